"""The `pool-prices` and `smp` files: the AESO's Pool Price and System Marginal Price reports."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from iso_core.files import BadValue, Column, Layout, ReadOptions, Source, Table, read_table
from iso_core.files.table import Hours
from iso_core.files.values import DASHES, plain
from iso_core.intervals import describe_hour
from iso_core.money import MISSING, MONEY_PLACES
from iso_core.words import count_of, some_of

PRICE_CAP = 1000

_HOUR_COLUMNS = ([Column("Date (HE)")], [Column("date"), Column("he", "hour ending", "hour")])
_UNITS = ("", " ($/MWh)")
_POOL_PRICE = Column("price", *(name + unit for name in ("price", "pool price") for unit in _UNITS), numeric=True)
_MARGINAL_PRICE = Column(
    "price", *(name + unit for name in ("price", "smp", "system marginal price") for unit in _UNITS), numeric=True
)
POOL_PRICES = [Layout("a Pool Price report", [*hour, _POOL_PRICE], ("time", "asset")) for hour in _HOUR_COLUMNS]
MARGINAL_PRICES = [
    Layout("a System Marginal Price report", [*hour, Column("time"), _MARGINAL_PRICE]) for hour in _HOUR_COLUMNS
]

# A spreadsheet keeps 24:06 as a day and six minutes, and may write it after a date or a count of days.
_CLOCK = re.compile(r"(?:.*[ T])?([0-9]{1,2}):([0-5][0-9])(?::(00(?:\.0[0-9]*)?|59\.9[0-9]*))?(?: ?[AP]M)? ?\*?")


@dataclass(frozen=True)
class PoolPrices:
    """Cents by hour. An hour whose price is `-` is left out."""

    cents: dict[int, int]
    warnings: list[str]


@dataclass(frozen=True)
class MarginalPrices:
    """Sixty one-minute prices, in cents, by hour. An hour that cannot be completed is left out."""

    minutes: dict[int, list[int]]
    warnings: list[str]


def read_pool_prices(source: Source, options: ReadOptions) -> PoolPrices:
    table = read_table(source, options, *POOL_PRICES)
    hour_column, hours, cents = _hours_and_cents(table)
    table.unique(hour_column, "a price for this hour", hours)
    table.refuse_if_any()
    prices = dict(sorted(zip(hours.tolist(), cents, strict=True)))
    return PoolPrices(
        {hour: price for hour, price in prices.items() if price != MISSING},
        _left_out("the price is '-'", (hour for hour, price in prices.items() if price == MISSING)),
    )


def read_marginal_prices(source: Source, options: ReadOptions) -> MarginalPrices:
    """A price holds until the next change. The hour comes from the HE, and only the minute from the time."""
    table = read_table(source, options, *MARGINAL_PRICES)
    _, hours, cents = _hours_and_cents(table)
    minutes = table.parsed("time", _minute)
    table.unique("time", "a price for this hour and minute", hours, minutes)
    table.refuse_if_any()
    changes: dict[int, dict[int, int]] = defaultdict(dict)
    for hour, minute, price in zip(hours.tolist(), minutes.tolist(), cents, strict=True):
        changes[hour][minute or 0] = price

    filled: dict[int, list[int]] = {}
    for hour in sorted(changes):
        price = filled[hour - 1][-1] if hour - 1 in filled else MISSING
        filled[hour] = [price := changes[hour].get(minute, price) for minute in range(60)]
    incomplete = [hour for hour, prices in filled.items() if MISSING in prices]
    dashed = {hour for hour in incomplete if MISSING in changes[hour].values()}
    return MarginalPrices(
        {hour: prices for hour, prices in filled.items() if MISSING not in prices},
        _left_out("a price is '-'", sorted(dashed))
        + _left_out(
            "there is no price at minute 00, and none to carry over from the hour before",
            (hour for hour in incomplete if hour not in dashed),
        ),
    )


def _hours_and_cents(table: Table) -> tuple[str, Hours, list[int]]:
    """The name of the column that gives the hour, and each row's hour and price."""
    name = "he" if table.has("he") else "Date (HE)"
    hours = table.hours("date", "he") if table.has("he") else table.report_hours(name)
    return name, hours, table.scaled("price", MONEY_PLACES, least=0, most=PRICE_CAP, gaps=DASHES).tolist()


def _minute(text: str) -> int:
    text = plain(text).upper()
    if (found := _CLOCK.fullmatch(re.sub(r" (?=[AP]M|\*)", "", text))) and int(found[1]) <= 24:
        return (int(found[2]) + (found[3] or "").startswith("59")) % 60
    if re.fullmatch(r"[01]|[01]\.[0-9]{1,20}", text):  # a time cell that has lost its format is a fraction of a day
        minutes = Fraction(text) * 24 * 60
        if abs(minutes - round(minutes)) < Fraction(1, 1000) and minutes < 25 * 60:
            return round(minutes) % 60
    raise BadValue("this is not a time in hours and whole minutes, such as 13:05")


def _left_out(reason: str, hours: Iterable[int]) -> list[str]:
    named = [describe_hour(hour) for hour in hours]
    return [f"Left out {count_of(len(named), 'hour')} in which {reason}: {some_of(named)}."] if named else []
