"""The `facilities` and `telemetry` files, and what the markets' other layouts share."""

from decimal import Decimal
from typing import NamedTuple

from iso_core.files import Coded, Column, Layout, ReadOptions, Source, Table, read_table
from iso_core.files.hourly import read_minutes, time_column
from iso_core.files.table import as_decimals
from iso_core.files.time_columns import hourly_layout
from iso_core.money import ENERGY_PLACES

MOST_MW = 100_000
PARTICIPANT = Column("participant", "participant id", "pool participant id", optional=True)
ASSET = Column("asset", "asset id")
DATE, HE = Column("date"), Column("he", "hour ending")
TECHNOLOGIES = ("thermal", "hydro", "wind", "solar", "storage", "load", "intertie")
FACILITIES = Layout(
    "a file of facilities",
    [
        PARTICIPANT,
        ASSET,
        Column("maximum_mw", "maximum capability", numeric=True),
        Column("technology"),
        Column("area", optional=True),
    ],
)


def power(table: Table, name: str) -> Coded[Decimal]:
    return table.decimals(name, ENERGY_PLACES, least=0, most=MOST_MW)


class FacilityRow(NamedTuple):
    row: int
    participant: str | None
    asset: str
    maximum_mw: Decimal
    technology: str
    area: str | None


def read_facilities(source: Source, options: ReadOptions) -> list[FacilityRow]:
    table = read_table(source, options, FACILITIES)
    key = table.ids("participant"), table.ids("asset")
    values = power(table, "maximum_mw"), table.choices("technology", TECHNOLOGIES), table.texts("area")
    table.unique("asset", "this holding", *key)
    rows = table.records(FacilityRow, *key, *values)
    table.refuse_if_any()
    return list(rows.values())


TELEMETRY = hourly_layout(
    "a file of output readings",
    [
        PARTICIPANT,
        ASSET,
        DATE,
        HE,
        Column("minute", numeric=True),
        Column("mw", numeric=True),
        Column("potential_mw", optional=True, numeric=True),
    ],
    parts={"minute": ()},
)


class TelemetryRow(NamedTuple):
    row: int
    participant: str | None
    asset: str
    hour: int
    minute: Decimal
    mw: Decimal
    potential_mw: Decimal | None


def read_telemetry(source: Source, options: ReadOptions) -> list[TelemetryRow]:
    table = read_table(source, options, TELEMETRY)
    holding = table.ids("participant"), table.ids("asset")
    hours, minutes = read_minutes(table, "minute", table.scaled("minute", 0, least=0, most=59))
    key = (*holding, hours, as_decimals(minutes, 0))
    values = table.decimals("mw", ENERGY_PLACES, least=-MOST_MW, most=MOST_MW), power(table, "potential_mw")
    table.unique(time_column(table, "minute"), "this asset and minute", *key)
    rows = table.records(TelemetryRow, *key, *values)
    table.refuse_if_any()
    return list(rows.values())
