"""The `services`, `point-readings` and `tariff-costs` files."""

import re
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from iso_core.files import BadValue, Coded, Column, Layout, ReadOptions, Source, read_table
from iso_core.files.hourly import read_hours, read_quarters, time_column
from iso_core.files.time_columns import hourly_layout
from iso_core.money import ENERGY_PLACES, MISSING, Ints
from markets.facilities.layouts import DATE, HE, MOST_MW, power
from settlement.tariff.rules.schedule import TRIP_SETTINGS
from settlement.tariff.rules.terms import DEMAND_RATES, QUARTERS, RATES

_FLAGS = {
    "psc": "psc",
    "wind": "is_wind",
    "rider_f_exempt": "is_rider_f_exempt",
    "power_factor_waived": "is_power_factor_waived",
}
_FIGURES = ("contract_mw", "substation_fraction", "loss_factor_percent", "regulated_mw", "base_life_year")
SERVICES = Layout(
    "a file of system access services",
    [
        Column("point"),
        Column("participant", "participant id"),
        Column("rate"),
        Column("start_date"),
        *(Column(name, optional=True, numeric=True) for name in _FIGURES),
        *(Column(name, optional=True) for name in (*_FLAGS, "end_date", "ufls", "asset")),
    ],
)
READINGS = hourly_layout(
    "a file of 15-minute readings",
    [
        Column("point"),
        DATE,
        HE,
        Column("quarter", numeric=True),
        Column("mwh", numeric=True),
        Column("mvarh", optional=True, numeric=True),
    ],
    parts={"quarter": ()},
)
_COSTS = ("reserve_cost", "rainbow_mw", "rainbow_cost")
COSTS = hourly_layout(
    "a file of hourly tariff costs", [DATE, HE, *(Column(name, optional=True, numeric=True) for name in _COSTS)]
)


def parse_pairs(text: str) -> dict[str, str]:
    """From such as "59.1: 5; 58.5: 2.5"."""
    pairs: dict[str, str] = {}
    for part in filter(None, map(str.strip, re.split(r"[;\n]", text))):
        found = re.fullmatch(r"([0-9]{1,6}(?:\.[0-9]{1,4})?)\s*:\s*([0-9]{1,9}(?:\.[0-9]{1,4})?)", part)
        if not found or found[1] in pairs:
            raise BadValue("write pairs of numbers such as 59.1: 5, with semicolons between them and none repeated")
        pairs[found[1]] = found[2]
    return pairs


def parse_ufls(text: str) -> dict[str, str]:
    settings, pairs = {Decimal(each): each for each in TRIP_SETTINGS}, parse_pairs(text)
    found = {settings.get(Decimal(setting), ""): mw for setting, mw in pairs.items()}
    if "" in found or len(found) < len(pairs):
        raise BadValue(f"the trip settings are {', '.join(TRIP_SETTINGS)}, each given once")
    return found


def service_fault(values: dict[str, Any]) -> tuple[str, str] | None:
    """The column and cause of the first thing that is wrong with a service's terms."""
    rate, start_date, has_contract = values["rate"], values["start_date"], "contract_mw" in values
    is_dts, shed_mw = rate == "DTS", sum(map(Decimal, values.get("ufls", {}).values()))
    most_shed_mw = values.get("contract_mw", 0) if is_dts else 0
    faults = {
        ("end_date", "it is before the start"): (values.get("end_date") or start_date) < start_date,
        ("contract_mw", f"Rate {rate} needs a contract capacity"): rate in DEMAND_RATES and not has_contract,
        ("substation_fraction", "Rate DTS needs a substation fraction"): is_dts and "substation_fraction" not in values,
        ("psc", "the primary service credit goes only with Rate DTS"): not is_dts and values.get("psc"),
        ("ufls", "UFLS capacity is a part of Rate DTS contract capacity"): shed_mw > most_shed_mw,
    }
    return next((fault for fault, applies in faults.items() if applies), None)


def read_services(source: Source, options: ReadOptions) -> dict[int, dict[str, Any]]:
    """By row: the values that it gives, under the names of a service's fields."""
    table = read_table(source, options, SERVICES)
    columns: dict[str, Any] = {
        **{name: table.ids(name) for name in ("point", "participant", "asset")},
        **{name: table.dates(name) for name in ("start_date", "end_date")},
        **{name: power(table, name) for name in ("contract_mw", "regulated_mw")},
        **{field: table.flags(name) for name, field in _FLAGS.items()},
        "rate": table.choices("rate", RATES),
        "substation_fraction": table.decimals("substation_fraction", 6, least=0, most=9),
        "loss_factor_percent": table.decimals("loss_factor_percent", 4, least=-100, most=100, percent=True),
        "base_life_year": table.decimals("base_life_year", 0, least=1990, most=2199),
        "ufls": table.parsed("ufls", lambda text: tuple(parse_ufls(text).items())),
    }
    found = {}
    for index, (row, *cells) in table.records(lambda *cells: cells, *columns.values()).items():
        values = {name: cell for name, cell in zip(columns, cells, strict=True) if cell is not None}
        found[row] = values | {"ufls": dict(values.get("ufls", ()))}
        if fault := service_fault(found[row]):
            table.fault(index, *fault)
    table.refuse_if_any()
    return found


class PointReadings(NamedTuple):
    """`quarters` are numbered as four to each interval."""

    rows: Any
    points: Coded[str]
    quarters: Ints
    mwh: Ints
    mvarh: Ints


def read_point_readings(source: Source, options: ReadOptions) -> PointReadings:
    table = read_table(source, options, READINGS)
    points = table.ids("point")
    hours, quarter = read_quarters(table, "quarter")
    values = [table.scaled(name, ENERGY_PLACES, least=-MOST_MW, most=MOST_MW) for name in ("mwh", "mvarh")]
    quarters = hours * QUARTERS + np.where(quarter == MISSING, 0, quarter - 1).astype(np.int32)
    table.unique(time_column(table, "quarter"), "a reading for this point and quarter-hour", points, quarters)
    table.refuse_if_any()
    return PointReadings(table.rows, points, quarters.astype(np.int64), *values)


def read_costs(source: Source, options: ReadOptions) -> dict[int, dict[str, Decimal]]:
    """By hour: the values that are given."""
    table = read_table(source, options, COSTS)
    hours = read_hours(table)
    values = [
        power(table, name) if name.endswith("mw") else table.decimals(name, 2, least=0, most=10**8) for name in _COSTS
    ]
    table.unique(time_column(table), "this hour", hours)
    found = {}
    for index, (_, hour, *cells) in table.records(lambda *cells: cells, hours, *values).items():
        found[hour] = {name: cell for name, cell in zip(_COSTS, cells, strict=True) if cell is not None}
        if not found[hour]:
            table.fault(index, time_column(table), f"the row has none of {', '.join(_COSTS)}")
    table.refuse_if_any()
    return found
