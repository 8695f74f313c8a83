"""Released names, which now live in settlement.disputes.actions."""

import settlement.disputes.actions  # noqa: F401
