"""The `wind-forecasts` file."""

from decimal import Decimal
from typing import NamedTuple

from iso_core.files import Column, ReadOptions, Source, read_table
from iso_core.files.hourly import read_hours, time_column
from iso_core.files.time_columns import hourly_layout
from markets.facilities.layouts import ASSET, DATE, HE, PARTICIPANT, power

FORECASTS = hourly_layout(
    "a file of wind and solar forecasts",
    [PARTICIPANT, ASSET, DATE, HE, Column("forecast_mw", "forecast", "potential_mw", "mw", numeric=True)],
    foreign=("minute",),
)


class ForecastRow(NamedTuple):
    row: int
    participant: str | None
    asset: str
    hour: int
    mw: Decimal


def read_forecasts(source: Source, options: ReadOptions) -> list[ForecastRow]:
    """Return the rows of a file of forecasts, or refuse it with every fault."""
    table = read_table(source, options, FORECASTS)
    key = table.ids("participant"), table.ids("asset"), read_hours(table)
    mw = power(table, "forecast_mw")
    table.unique(time_column(table), "this asset and hour", *key)
    rows = table.records(ForecastRow, *key, mw)
    table.refuse_if_any()
    return list(rows.values())
