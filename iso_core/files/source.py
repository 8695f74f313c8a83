"""What is to be read, the answers to what a file can leave open, and the limits on its size."""

import datetime
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from iso_core.files.problems import FileRefused

MAX_FILE_BYTES = 2**30
MAX_UNPACKED_BYTES = 2**30
MAX_COLUMNS = 1_000
MAX_CELLS = 150_000_000


@dataclass(frozen=True)
class Source:
    """`name` is what messages call the file; `path` is where its bytes are."""

    name: str
    path: Path


@dataclass(frozen=True)
class ReadOptions:
    """The flags --date, --date-order, --decimal and --encoding."""

    date: datetime.date | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None


def check_size(name: str, size: int) -> None:
    """Refuse a file that is past the limit, before any of it is read."""
    if size > MAX_FILE_BYTES:
        raise FileRefused(
            f"{name} is too large: it has {size:,} bytes and the limit is {MAX_FILE_BYTES:,} (1 GiB). Split it."
        )
