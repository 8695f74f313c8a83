"""The `volumes` file, in the long layout (a row for each reading) or the wide one (the Metered Volumes report)."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from iso_core.files import Coded, Column, FileRefused, ReadOptions, Source, Table, open_grid
from iso_core.files.coded import groups
from iso_core.files.day_blocks import DayBlockLayout, DayBlocks
from iso_core.files.hourly import read_hours, time_column
from iso_core.files.time_columns import hourly_layout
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
LONG = hourly_layout(
    "a file of metered volumes",
    [*_HOLDING, Column("asset_class", optional=True), Column("date"), Column("he", "hour ending", "hour"), _MWH],
    foreign=["quarter"],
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


def read_volumes(source: Source, options: ReadOptions) -> Volumes:
    grid = open_grid(source, options, LONG, WIDE)
    return (
        _read_wide(DayBlocks(grid, "asset")) if isinstance(grid.layout, DayBlockLayout) else _read_long(Table.of(grid))
    )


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
    key_index, hours, rows = key_index[cells.label_index], cells.intervals, cells.rows
    if len(gaps := np.flatnonzero(values == MISSING)):
        if len(gaps) == len(values):
            raise FileRefused(f"{table.problems.file_name} has no readings: every hour is empty or '-'.")
        first = gaps[np.argsort(rows[gaps], kind="stable")[:3]]
        named = [
            f"{keys[key_index[at]].asset_code} at {describe_hour(int(hours[at]))} (row {rows[at]})" for at in first
        ]
        warnings.append(
            f"No reading in {count_of(len(gaps), 'cell')} left empty or '-', "
            f"{'starting with ' if len(gaps) > len(named) else 'namely '}{', '.join(named)}."
        )
        given = values != MISSING
        key_index, hours, values, rows = key_index[given], hours[given], values[given], rows[given]
        # A holding with nothing but gaps has no readings, so the file does not name it after all.
        used = np.bincount(key_index, minlength=len(keys)) > 0
        keys = [key for key, is_used in zip(keys, used, strict=True) if is_used]
        key_index = (np.cumsum(used, dtype=np.int32) - 1)[key_index]
    return Volumes(keys, key_index, hours, values, rows, blocks.dated_by_option, warnings)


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
