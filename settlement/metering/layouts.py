"""The `volumes` file: a row for each reading, a column for each hour (Metered Volumes), or one for each asset."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache

import numpy as np
from numpy.typing import NDArray

from iso_core.files import Coded, Column, FileRefused, ReadOptions, Source, Table, open_grid
from iso_core.files.coded import groups
from iso_core.files.day_blocks import DayBlockLayout, DayBlocks
from iso_core.files.hourly import read_hours, time_column
from iso_core.files.id_columns import IdCells, IdColumnsLayout
from iso_core.files.time_columns import TIME_COLUMNS
from iso_core.files.values import DASHES, parse_text
from iso_core.intervals import describe_hour
from iso_core.money import ENERGY_PLACES, MISSING, Ints
from iso_core.words import count_of, some_of

MAX_READING = Decimal("999999.9999")

_HOLDING = [
    Column(
        "participant", "pool participant id", "participant id", "participant code", "pool participant", optional=True
    ),
    Column("asset_type", optional=True),
    Column("asset", "asset id", "asset code"),
]
_MWH = Column("mwh", "volume", "volume (mwh)", "metered volume", "metered volume (mwh)", "energy (mwh)", numeric=True)
_WHEN = [Column("date"), Column("he", "hour ending", "hour")]
LONG = IdColumnsLayout(
    "a file of metered volumes",
    [*_HOLDING, Column("asset_class", optional=True), *_WHEN, _MWH, *TIME_COLUMNS],
    foreign=["quarter"],
    replaced=("asset", "mwh"),
)
# The wide layout's days come from its date lines, so a date column could only be ignored or contradicted.
WIDE = DayBlockLayout(
    "a Metered Volumes report", [*_HOLDING, Column("Hour 1", "hour 01", "he 1", "he 01", "1", "01")], foreign=["date"]
)


@dataclass(frozen=True)
class VolumeKey:
    """A holding as the file names it, and the row where it first does. A part that is left out is ""."""

    participant_code: str
    asset_code: str
    asset_type: str
    row: int


@dataclass(frozen=True)
class Volumes:
    """The arrays have an element for each reading. `values` are ten-thousandths of a MWh."""

    keys: list[VolumeKey]
    key_index: NDArray[np.int32]
    hours: NDArray[np.int32]
    values: Ints
    rows: NDArray[np.int32]
    dated_by_option: bool
    warnings: list[str]


def read_volumes(source: Source, options: ReadOptions, assets: Callable[[], Collection[str]] = tuple) -> Volumes:
    """Return a file's readings. `assets` returns the registered IDs, which show that a file has a column for each."""
    grid = open_grid(source, options, replace(LONG, known=cache(assets)), WIDE)
    if isinstance(grid.layout, DayBlockLayout):
        return _read_wide(DayBlocks(grid, "asset"))
    return _read_by_asset(IdCells(grid)) if grid.layout.value_places else _read_long(Table.of(grid))


def _read_long(table: Table) -> Volumes:
    keys, key_index, warnings = _holdings(table)
    hours = read_hours(table)
    values = table.scaled("mwh", ENERGY_PLACES, least=-MAX_READING, most=MAX_READING)

    def reading(index: int) -> str:
        return f"a reading for {keys[key_index[index]].asset_code} at {describe_hour(int(hours[index]))}"

    table.unique(time_column(table), reading, key_index, hours)
    table.refuse_if_any()
    return Volumes(keys, key_index, hours, values, table.rows, False, warnings)


def _read_wide(blocks: DayBlocks) -> Volumes:
    table, cells = blocks.labels, blocks.cells
    keys, key_index, warnings = _holdings(table)
    table.unique("asset", "this holding's readings for this day", key_index, blocks.first_hours)
    values = cells.scaled("value", ENERGY_PLACES, least=-MAX_READING, most=MAX_READING, gaps=("", *DASHES))
    table.refuse_if_any()
    key_index = key_index[cells.label_index]
    found = Volumes(keys, key_index, cells.intervals, values, cells.rows, blocks.dated_by_option, warnings)
    return _without_gaps(found, table.problems.file_name)


def _read_by_asset(cells: IdCells) -> Volumes:
    table = cells.labels
    participants, hours = table.ids("participant"), read_hours(table)
    table.unique(time_column(table), "the readings for this hour", participants, hours)
    values = cells.scaled("value", ENERGY_PLACES, least=-MAX_READING, most=MAX_READING, gaps=("", *DASHES))
    table.refuse_if_any()
    firsts, holder_index = groups(participants)
    keys = [
        VolumeKey(participants[at] or "", code, "", int(table.rows[at])) for code in cells.asset_ids for at in firsts
    ]
    key_index = (cells.id_index * len(firsts) + holder_index[cells.label_index]).astype(np.int32)
    found = Volumes(keys, key_index, hours[cells.label_index], values, cells.rows, False, [])
    return _without_gaps(found, table.problems.file_name)


def _without_gaps(found: Volumes, file_name: str) -> Volumes:
    """Return the readings without the cells that are empty or '-', and with a warning of those."""
    given = found.values != MISSING
    if given.all():
        return found
    if not given.any():
        raise FileRefused(f"{file_name} has no readings: every hour is empty or '-'.")
    gaps = np.flatnonzero(~given)
    named = [
        f"{found.keys[found.key_index[at]].asset_code} at {describe_hour(int(found.hours[at]))} (row {found.rows[at]})"
        for at in gaps[np.argsort(found.rows[gaps], kind="stable")[:3]]
    ]
    warning = (
        f"No reading in {count_of(len(gaps), 'cell')} left empty or '-', "
        f"{'starting with ' if len(gaps) > len(named) else 'namely '}{', '.join(named)}."
    )
    # A holding with nothing but gaps has no readings, so the file does not name it after all.
    used = np.bincount(found.key_index[given], minlength=len(found.keys)) > 0
    return Volumes(
        [key for key, is_used in zip(found.keys, used, strict=True) if is_used],
        (np.cumsum(used, dtype=np.int32) - 1)[found.key_index[given]],
        found.hours[given],
        found.values[given],
        found.rows[given],
        found.dated_by_option,
        [*found.warnings, warning],
    )


def _holdings(table: Table) -> tuple[list[VolumeKey], NDArray[np.int32], list[str]]:
    """The holdings in order of appearance, each row's index into them, and any warning."""
    participants, assets = table.ids("participant"), table.ids("asset")
    firsts, key_index = groups(participants, assets)
    types: dict[int, str] = {}
    retyped: list[str] = []
    type_column = "asset_type" if table.has("asset_type") else "asset_class"  # the AESO's API has the second
    if table.has(type_column):
        given: Coded[str] = table.parsed(type_column, lambda text: parse_text(text).upper())
        for index in groups(key_index, given)[0].tolist():
            if (text := given[index]) and types.setdefault(int(key_index[index]), text) != text:
                retyped.append(f"{assets[index]} (row {table.rows[index]})")
    keys = [
        VolumeKey(participants[index] or "", assets[index] or "", types.get(at, ""), int(table.rows[index]))
        for at, index in enumerate(firsts.tolist())
    ]
    return keys, key_index, [f"The asset type changes for {some_of(retyped)}; the first is used."] if retyped else []
