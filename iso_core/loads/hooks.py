"""What loading needs to know from the apps above it."""

from collections.abc import Iterable

from iso_core.hooks import Hook

# Return the IDs that are stored. One of these is never taken for a spreadsheet's mistake, however it looks.
stored_ids: Hook[[], Iterable[str]] = Hook("stored_ids")
