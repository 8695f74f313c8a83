"""The `dispatches` and `demand` files."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from iso_core.files import Coded, Column, Layout, ReadOptions, Source, read_table
from iso_core.money import ENERGY_PLACES, MONEY_PLACES, Ints
from markets.dispatch.rules.planning import DDS
from markets.dispatch.rules.records import SERVICES
from markets.facilities.layouts import ASSET, DATE, HE, MOST_MW, PARTICIPANT, power
from markets.offers.rules import PRICE_CAP

DISPATCHES = Layout(
    "a file of dispatches",
    [
        PARTICIPANT,
        ASSET,
        DATE,
        HE,
        Column("service"),
        *(Column(name, numeric=True) for name in ("price", "mw", "start_minute", "minutes")),
    ],
)
DEMAND = Layout(
    "a file of demand",
    [
        DATE,
        HE,
        Column("minute", optional=True, numeric=True),
        Column("mw", "demand", numeric=True),
        Column("opportunity_mw", optional=True, numeric=True),
        Column("forecast", optional=True),
    ],
    foreign=("asset", "path"),
)


class DispatchRows(NamedTuple):
    """`matrix` is laid out as `rules.records` says, with its holdings still to be filled in."""

    rows: Ints
    participants: Coded[str]
    assets: Coded[str]
    matrix: Ints


def read_dispatches(source: Source, options: ReadOptions) -> DispatchRows:
    table = read_table(source, options, DISPATCHES)
    participants, assets, hours = table.ids("participant"), table.ids("asset"), table.hours("date", "he")
    named = table.choices("service", SERVICES)
    services = np.array([SERVICES.index(each) if each else 0 for each in named.values], np.int64)[named.codes]
    prices = table.scaled("price", MONEY_PLACES, least=-PRICE_CAP, most=PRICE_CAP)
    units = table.scaled("mw", ENERGY_PLACES, least=0, most=MOST_MW)
    starts, minutes = table.scaled("start_minute", 0, least=0, most=59), table.scaled("minutes", 0, least=1, most=60)
    sound, is_down = table.sound.copy(), services == SERVICES.index(DDS)
    table.fault(sound & (starts + minutes > 60), "minutes", "from its start minute, it runs past the end of the hour")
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


def read_demand(source: Source, options: ReadOptions) -> list[DemandRow]:
    table = read_table(source, options, DEMAND)
    hours, minutes = table.hours("date", "he"), table.decimals("minute", 0, least=0, most=59)
    values = power(table, "mw"), power(table, "opportunity_mw"), table.flags("forecast")
    rows = table.records(DemandRow, hours, minutes, *values)
    seen: dict[object, int] = {}
    for index, row in rows.items():
        if (first := seen.setdefault((row.hour, row.minute or 0, bool(row.is_forecast)), row.row)) != row.row:
            table.fault(index, "he", f"row {first} already has this minute")
        if (row.opportunity_mw or 0) > row.mw:
            table.fault(index, "opportunity_mw", "it is part of the demand, so it cannot be more")
    table.refuse_if_any()
    return list(rows.values())
