"""What is to be read, the answers to what a file can leave open, and the limits on its size."""

import datetime
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from iso_core.files.notes import Notes
from iso_core.files.problems import FileRefused

MAX_FILE_BYTES = 2**30
MAX_UNPACKED_BYTES = 2**30
MAX_COLUMNS = 1_000
MAX_CELLS = 150_000_000


@dataclass(frozen=True)
class Source:
    """`name` is what messages call the file; `path` is where its bytes are. The reader fills in `notes`."""

    name: str
    path: Path
    notes: Notes = field(default_factory=Notes, compare=False, repr=False)


@dataclass(frozen=True)
class ReadOptions:
    """The flags --date, --date-order, --decimal, --encoding and --column, and what a load adds from the database.

    `columns` has a heading for each column's name, and `remembered` has such a choice for each shape of header.
    With `stored_ids`, an ID that a spreadsheet has changed is refused unless it is among those that are returned.
    """

    date: datetime.date | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    columns: Mapping[str, str] | None = field(default=None, hash=False)
    remembered: Mapping[str, Mapping[str, str]] | None = field(default=None, hash=False)
    stored_ids: Callable[[], Collection[str]] | None = None


def check_size(name: str, size: int) -> None:
    """Refuse a file that is past the limit, before any of it is read."""
    if size > MAX_FILE_BYTES:
        raise FileRefused(
            f"{name} is too large: it has {size:,} bytes and the limit is {MAX_FILE_BYTES:,} (1 GiB). Split it."
        )
