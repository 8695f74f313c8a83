"""The `rates` file."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from iso_core.files import Column, Layout, ReadOptions, Source, read_table
from iso_core.files.values import parse_text

RATES = Layout(
    "a file of rates",
    [Column("name", "rate name"), Column("effective_from", "effective date"), Column("value", numeric=True)],
)


@dataclass(frozen=True)
class RateRow:
    row: int
    name: str
    effective_from: date
    value: Decimal


def read_rates(source: Source, options: ReadOptions) -> list[RateRow]:
    """Whether a name is known, and its value in range, is for the caller to say."""
    table = read_table(source, options, RATES)
    names, days = table.parsed("name", lambda text: parse_text(text).lower()), table.dates("effective_from")
    values = table.decimals("value", 6, percent=True)
    table.unique("effective_from", "this rate from this date", names, days)
    rates = table.records(RateRow, names, days, values)
    for index, rate in rates.items():
        if "%" in table.cell("value", index) and "percent" not in rate.name:
            table.fault(index, "value", f"{rate.name} is not a percentage")
    table.refuse_if_any()
    return list(rates.values())
