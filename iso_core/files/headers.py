"""Declaring a layout's columns, and recognising them in a header row."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache


@lru_cache(maxsize=4096)
def heading_key(text: str) -> str:
    """A heading without its case, spacing and punctuation: `Start Date` and `start_date` are the same."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text[:200]).casefold().replace("%", "percent"))


class Column:
    """A column, by its name and its other headings.

    An `optional` column may be left out, and its cells may be empty. A `sparse` one must be there, but its cells may be
    empty. Columns that are read as numbers must say `numeric`: together they show which decimal mark the file uses.
    """

    def __init__(
        self, name: str, *aliases: str, optional: bool = False, numeric: bool = False, sparse: bool = False
    ) -> None:
        self.may_be_empty = optional or sparse
        self.name, self.optional, self.numeric = name, optional, numeric
        self.keys = {heading_key(heading) for heading in (name, *aliases)}


@dataclass(frozen=True)
class Layout:
    """`title` completes "This is not ...". A heading in `foreign` marks a similar file of another kind."""

    title: str
    columns: Sequence[Column]
    foreign: Sequence[str] = ()

    @property
    def required(self) -> list[str]:
        return [column.name for column in self.columns if not column.optional]

    def fitted(self, cells: Sequence[str], below: Sequence[Sequence[str]]) -> "Layout":
        """Return the layout as it applies to a header row with these rows below it.

        Most layouts do not vary. In an hourly one, a column of timestamps can take the place of `date` and `he`.
        """
        return self

    def find(self, cells: Sequence[str]) -> dict[str, list[int]]:
        """Where each column's heading is among a row's cells; columns that are not there are left out."""
        keys = [heading_key(cell) for cell in cells]
        found = {column.name: [at for at, key in enumerate(keys) if key in column.keys] for column in self.columns}
        return {name: places for name, places in found.items() if places}

    def missing(self, cells: Sequence[str]) -> list[str]:
        found = self.find(cells)
        return [name for name in self.required if name not in found]
