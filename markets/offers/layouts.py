"""A participant's file of offers and bids: a row for each block."""

from typing import Any

from iso_core.files import Column, ReadOptions, Source, read_table
from iso_core.files.hourly import read_hours
from iso_core.files.time_columns import hourly_layout
from markets.facilities.layouts import ASSET, DATE, HE, power
from markets.offers.rules import DDS, ENERGY, REASONS, OfferedBlock

_POWERS = ("available_mw", "minimum_stable_mw", "ramp_rate")
_TERMS = (*_POWERS, "start_up_hours", "reason")
OFFERS = hourly_layout(
    "a file of offers and bids",
    [
        ASSET,
        DATE,
        HE,
        Column("price", numeric=True),
        Column("mw", numeric=True),
        Column("flexible", optional=True),
        Column("service", optional=True),
        *(Column(name, optional=True, numeric=name != "reason") for name in _TERMS),
    ],
    foreign=("start_minute",),
)


def read_offers(source: Source, options: ReadOptions) -> dict[tuple[str, str, int], tuple[int, dict[str, Any]]]:
    """By asset, service and hour: the first row, and the blocks with whichever terms any of its rows gives."""
    table = read_table(source, options, OFFERS)
    rows = table.records(
        lambda *values: values,
        table.ids("asset"),
        table.choices("service", (ENERGY, DDS)),
        read_hours(table),
        table.decimals("price", 2, least=-100_000, most=100_000),
        power(table, "mw"),
        table.flags("flexible"),
        *(power(table, name) for name in _POWERS),
        table.decimals("start_up_hours", 2, least=0, most=999),
        table.choices("reason", [name for name, _ in REASONS]),
    )
    found: dict[tuple[str, str, int], tuple[int, dict[str, Any]]] = {}
    for index, (row, asset, service, hour, price, mw, flexible, *terms) in rows.items():
        _, values = found.setdefault((asset, service or ENERGY, hour), (row, {"blocks": []}))
        values["blocks"].append(OfferedBlock(price, mw, flexible is not False))
        for name, value in zip(_TERMS, terms, strict=True):
            if value is not None and values.setdefault(name, value) != value:
                table.fault(index, name, f"an earlier block of this hour gives {values[name]}")
    table.refuse_if_any()
    return found
