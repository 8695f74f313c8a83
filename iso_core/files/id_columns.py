"""Hourly files with a row for each hour and a column for each asset, such as the AESO's data requests."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from iso_core.files.conversions import VALUE_CELLS
from iso_core.files.grid import Grid
from iso_core.files.headers import Column, Layout
from iso_core.files.mangling import is_made_date
from iso_core.files.roles import role_of
from iso_core.files.rows import data_rows
from iso_core.files.table import Table
from iso_core.files.time_columns import HourlyLayout

_LIKE_AN_ID = re.compile(r"[A-Z0-9][A-Z0-9+-]{2,3}")  # as the AESO gives them
_NOT_IDS = ("AIL", "SMP", "DAY", "YEAR", "HOUR", "TIME", "DATE", "DST", "SUM", "NOTE")


@dataclass(frozen=True)
class IdColumnsLayout(HourlyLayout):
    """A layout with a row for each asset and hour, which also fits a header whose headings are assets' IDs.

    Those columns then stand for the two that `replaced` names. `known` returns the IDs that are registered. One of them
    must be a heading, and any other heading that looks like an ID is then taken for one, so that none is passed over.
    """

    replaced: Collection[str] = ()
    known: Callable[[], Collection[str]] = tuple
    id_places: Sequence[int] = ()

    @property
    def value_places(self) -> Sequence[int]:
        """The positions of the assets' columns."""
        return self.id_places

    def fitted(self, cells: Sequence[str], below: Sequence[Sequence[str]]) -> Layout:
        """Return the layout for this header, with a column for each asset if it has them in place of `replaced`."""
        layout = super().fitted(cells, below)
        if not isinstance(layout, IdColumnsLayout) or set(layout.missing(cells)) != set(self.replaced):
            return layout
        known, taken = self.known(), {at for places in layout.find(cells).values() for at in places}
        others = {at: heading for at, heading in enumerate(cells) if at not in taken}
        if not any(heading in known for heading in others.values()):
            return layout
        places = {_name(at): at for at, heading in others.items() if _is_id(heading, known)}
        columns = [column for column in layout.columns if column.name not in self.replaced]
        columns += [Column(name, numeric=True, sparse=True) for name in places]
        return replace(layout, columns=columns, placed={**layout.placed, **places}, id_places=list(places.values()))


class IdCells(Table):
    """A table with a row for each cell under an asset's ID, in the one column "value".

    `labels` has the file's other columns. Each cell is in its row `label_index`, under the ID `asset_ids[id_index]`.
    """

    def __init__(self, grid: Grid) -> None:
        places = grid.places(grid.header_row, grid.header)
        rows, names = data_rows(grid, places), [_name(at) for at in grid.layout.value_places]
        self.asset_ids = [grid.header[at].upper() for at in grid.layout.value_places]
        for code in sorted({code for code in self.asset_ids if self.asset_ids.count(code) > 1}):
            grid.problems.add(grid.header_row, code, None, "two columns have this ID. Remove one")
        self.labels = Table(grid, rows.drop(names), {name: grid.header[at] for name, at in places.items()})
        self.id_index, self.label_index = np.divmod(np.arange(len(names) * rows.height, dtype=np.int32), rows.height)
        cells = pl.concat([rows.select("row", pl.col(name).alias(VALUE_CELLS)) for name in names], rechunk=False)
        layout = Layout(grid.layout.title, [Column(VALUE_CELLS, numeric=True)])
        super().__init__(replace(grid, layout=layout), cells, {})

    def heading(self, name: str, index: int) -> str:
        """Return the ID that a cell is under."""
        return self.asset_ids[self.id_index[index]]


def _name(place: int) -> str:
    return f"column {place + 1}"


def _is_id(heading: str, known: Collection[str]) -> bool:
    """Return whether a heading is an ID, even one that is not registered or that a spreadsheet has made a date of."""
    if heading.upper() in _NOT_IDS or role_of(heading, ()):
        return heading in known
    return heading.upper() in known or bool(_LIKE_AN_ID.fullmatch(heading)) or is_made_date(heading)
