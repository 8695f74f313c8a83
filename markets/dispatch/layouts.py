"""The `dispatches` and `demand` files."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from iso_core.files import Coded, Column, Layout, ReadOptions, Source, Table, read_table
from iso_core.files.hourly import read_minutes, read_stretches, time_column
from iso_core.files.table import as_decimals
from iso_core.files.time_columns import END, START, hourly_layout
from iso_core.files.values import DASHES
from iso_core.intervals import describe_hour
from iso_core.money import ENERGY_PLACES, MISSING, MONEY_PLACES, Ints
from iso_core.words import count_of, some_of
from markets.dispatch.rules.planning import DDS
from markets.dispatch.rules.records import SERVICES
from markets.facilities.layouts import ASSET, DATE, HE, MOST_MW, PARTICIPANT, power
from markets.offers.rules import PRICE_CAP

DISPATCHES = hourly_layout(
    "a file of dispatches",
    [
        PARTICIPANT,
        ASSET,
        DATE,
        HE,
        Column("service"),
        *(Column(name, numeric=True) for name in ("price", "mw", "start_minute", "minutes")),
    ],
    parts={"start_minute": (START,), "minutes": (START, END)},
)


def _in_mw(*headings: str) -> list[str]:
    return [heading + unit for heading in headings for unit in ("", " (MW)")]


def _demand_layout(*quantities: Column) -> Layout:
    minute, opportunity = (Column(name, optional=True, numeric=True) for name in ("minute", "opportunity_mw"))
    columns = [DATE, HE, minute, *quantities, opportunity, Column("forecast", optional=True)]
    return hourly_layout("a file of demand", columns, foreign=("asset", "path"))


_LOADS = ("ail", "ail demand", "alberta internal load", "load")
_ACTUALS = _in_mw(*_LOADS, *(f"actual {name}" for name in (*_LOADS, "demand")))
_FORECASTS = _in_mw(*(words for name in (*_LOADS, "demand") for words in (f"forecast {name}", f"{name} forecast")))
DEMAND = _demand_layout(Column("mw", *_in_mw("demand"), numeric=True))
# The AESO's reports give Alberta's load beside its forecast, and leave an hour that has not ended empty.
_DEMAND_REPORTS = (
    _demand_layout(
        Column("actual_mw", *_ACTUALS, numeric=True, sparse=True),
        Column("forecast_mw", *_FORECASTS, numeric=True, optional=True),
    ),
    _demand_layout(Column("forecast_mw", *_FORECASTS, numeric=True, sparse=True)),
)


class DispatchRows(NamedTuple):
    """`matrix` is laid out as `rules.records` says, with its holdings still to be filled in."""

    rows: Ints
    participants: Coded[str]
    assets: Coded[str]
    matrix: Ints


def read_dispatches(source: Source, options: ReadOptions) -> DispatchRows:
    table = read_table(source, options, DISPATCHES)
    participants, assets = table.ids("participant"), table.ids("asset")
    named = table.choices("service", SERVICES)
    services = np.array([SERVICES.index(each) if each else 0 for each in named.values], np.int64)[named.codes]
    prices = table.scaled("price", MONEY_PLACES, least=-PRICE_CAP, most=PRICE_CAP)
    units = table.scaled("mw", ENERGY_PLACES, least=0, most=MOST_MW)
    starts = table.scaled("start_minute", 0, least=0, most=59)
    hours, starts, minutes = read_stretches(table, "start_minute", starts, "minutes")
    sound, is_down = table.sound.copy(), services == SERVICES.index(DDS)
    length = "minutes" if table.has("minutes") else "end time"
    table.fault(sound & (starts + minutes > 60), length, "from its start minute, it runs past the end of the hour")
    table.fault(sound & is_down & (prices > 0), "price", "dispatch down service is offered at $0 or less")
    table.fault(sound & ~is_down & (prices < 0), "price", "energy is offered and bid at $0 or more")
    table.refuse_if_any()
    matrix = np.column_stack([hours, np.zeros_like(units), services, prices, units, starts, minutes])
    return DispatchRows(table.rows.astype(np.int64), participants, assets, matrix)


class DemandRow(NamedTuple):
    row: int
    hour: int
    minute: Decimal | None
    mw: Decimal
    opportunity_mw: Decimal | None
    is_forecast: bool | None


class DemandReadings(NamedTuple):
    rows: list[DemandRow]
    warnings: list[str]


def read_demand(source: Source, options: ReadOptions) -> list[DemandRow]:
    """Return the readings in a file of demand."""
    return read_demand_readings(source, options).rows


def read_demand_readings(source: Source, options: ReadOptions) -> DemandReadings:
    """Return the readings in a file of demand, with warnings. A forecast counts only where there is no actual."""
    table = read_table(source, options, DEMAND, *_DEMAND_REPORTS)
    if not table.has("mw"):
        table.expect_thousands()
    hours, minutes = read_minutes(table, "minute", table.scaled("minute", 0, least=0, most=59), may_be_hourly=True)
    actual = (
        table.scaled("mw", ENERGY_PLACES, least=0, most=MOST_MW) if table.has("mw") else _reported(table, "actual_mw")
    )
    units = np.where(actual == MISSING, _reported(table, "forecast_mw"), actual)
    values = as_decimals(units, ENERGY_PLACES), power(table, "opportunity_mw"), table.flags("forecast")
    rows, forecast, empty = [], [], []
    seen: dict[object, int] = {}
    for index, row in table.records(DemandRow, hours, as_decimals(minutes, 0), *values).items():
        if units[index] == MISSING:
            empty.append(row.hour)
            continue
        if actual[index] == MISSING:
            row = row._replace(is_forecast=True)
            forecast.append(row.hour)
        if (first := seen.setdefault((row.hour, row.minute or 0, bool(row.is_forecast)), row.row)) != row.row:
            table.fault(index, time_column(table), f"row {first} already has this minute")
        if (row.opportunity_mw or 0) > row.mw:
            table.fault(index, "opportunity_mw", "it is part of the demand, so it cannot be more")
        rows.append(row)
    table.refuse_if_any()
    warnings = [
        words.format(count_of(len(found), "row"), some_of([describe_hour(hour) for hour in sorted(set(found))]))
        for words, found in (
            ("Loaded only a forecast from {} with no actual demand: {}.", forecast),
            ("Left out {} in which the demand is empty or '-': {}.", empty),
        )
        if found
    ]
    return DemandReadings(rows, warnings)


def _reported(table: Table, name: str) -> Ints:
    return table.scaled(name, ENERGY_PLACES, least=0, most=MOST_MW, gaps=DASHES)
