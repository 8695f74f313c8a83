"""Declaring a layout's columns, and recognising them in a header row."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

from iso_core.files.units import Measure, could_describe, split_unit, unit_of_column


@lru_cache(maxsize=4096)
def heading_key(text: str) -> str:
    """A heading without its case, spacing and punctuation: `Start Date` and `start_date` are the same."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text[:200]).casefold().replace("%", "percent"))


class Column:
    """A column, by its name and its other headings.

    An `optional` column may be left out, and its cells may be empty. A `sparse` one must be there, but its cells may be
    empty. Columns that are read as numbers must say `numeric`: together they show which decimal mark the file uses.

    A column of numbers has the unit in its name: `contract_mw` is in MW, `price` in $/MWh, and `amount` or `cost` in
    dollars. Give `unit`, such as "$", if the name does not show it. A file in another unit is converted or refused.
    """

    def __init__(
        self,
        name: str,
        *aliases: str,
        optional: bool = False,
        numeric: bool = False,
        sparse: bool = False,
        unit: str = "",
    ) -> None:
        self.may_be_empty = optional or sparse
        self.name, self.optional, self.numeric = name, optional, numeric
        self.keys = {heading_key(heading) for heading in (name, *aliases)}
        self.unit = unit_of_column(unit or name) if numeric else None
        self.stems = {split_unit(heading)[0] for heading in (name, *aliases)} if self.unit else set()

    def is_in_other_unit(self, heading: str) -> bool:
        """Return whether a heading is one of this column's but for its unit, as `Volume (kWh)` is."""
        stem, unit = split_unit(heading)
        if not (self.unit and unit and stem in self.stems):
            return False
        if not stem:
            return unit.measure == self.unit.measure
        return could_describe(unit, self.unit) and (unit.measure != Measure.PRICE or self.unit.measure == Measure.PRICE)


@dataclass(frozen=True)
class Layout:
    """`title` completes "This is not ...". A heading in `foreign` marks a similar file of another kind.

    `void` adds to the words, such as "deleted", for which a status column that is not declared refuses a row.
    `positive_side` is the mark that goes with a positive amount.
    """

    title: str
    columns: Sequence[Column]
    foreign: Sequence[str] = ()
    void: Sequence[str] = field(default=(), kw_only=True)
    positive_side: Literal["debit", "credit"] = field(default="debit", kw_only=True)

    @property
    def required(self) -> list[str]:
        return [column.name for column in self.columns if not column.optional]

    @property
    def value_places(self) -> Sequence[int]:
        """The positions of the columns of MWh that are each headed by an asset's ID. Most layouts have none."""
        return ()

    def fitted(self, cells: Sequence[str], below: Sequence[Sequence[str]]) -> "Layout":
        """Return the layout as it applies to a header row with these rows below it.

        Most layouts do not vary. In an hourly one, a column of timestamps can take the place of `date` and `he`.
        """
        return self

    def find(self, cells: Sequence[str]) -> dict[str, list[int]]:
        """Where each column's heading is among a row's cells; columns that are not there are left out."""
        keys = [heading_key(cell) for cell in cells]
        found = {column.name: [at for at, key in enumerate(keys) if key in column.keys] for column in self.columns}
        taken = {at for places in found.values() for at in places}
        for column in self.columns:
            if column.unit and not found[column.name]:
                found[column.name] = [
                    at for at, cell in enumerate(cells) if at not in taken and column.is_in_other_unit(cell)
                ]
        return {name: places for name, places in found.items() if places}

    def missing(self, cells: Sequence[str]) -> list[str]:
        found = self.find(cells)
        return [name for name in self.required if name not in found]
