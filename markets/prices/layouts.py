"""The `pool-prices` and `smp` files: the AESO's Pool Price and System Marginal Price reports."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np

from iso_core.files import BadValue, Coded, Column, Layout, ReadOptions, Source, Table, read_table
from iso_core.files.hourly import read_hours, read_stretches, time_column
from iso_core.files.time_columns import REPORT_HOUR, hourly_layout
from iso_core.files.values import DASHES, plain
from iso_core.intervals import describe_hour
from iso_core.money import MISSING, MONEY_PLACES
from iso_core.words import count_of, some_of

PRICE_CAP = 1000

_LONGEST_PRICE = 24 * 60  # minutes


def _price(*names: str) -> Column:
    headings = (name + unit for name in ("price", *names) for unit in ("", " ($/MWh)"))
    return Column("price", *headings, numeric=True, sparse=True)


def _layouts(title: str, columns: list[Column], foreign: tuple[str, ...] = ()) -> list[Layout]:
    """Return the layout with `date` and `he`, or whatever stands for them, and then the AESO's own."""
    hour = [Column("date"), Column("he", "hour ending", "hour")]
    return [
        hourly_layout(title, [*hour, *columns], foreign, parts={"time": ()}),
        Layout(title, [Column(REPORT_HOUR), *columns], foreign),
    ]


POOL_PRICES = _layouts(
    "a Pool Price report", [_price("pool price", "actual pool price", "actual posted pool price")], ("time", "asset")
)
MARGINAL_PRICES = _layouts(
    "a System Marginal Price report", [Column("time"), _price("smp", "system marginal price", "price in dollar")]
)

# A spreadsheet keeps 24:06 as a day and six minutes, and may write it after a date or a count of days.
_CLOCK = re.compile(r"(?:.*[ T])?([0-9]{1,2}):([0-5][0-9])(?::(00(?:\.0[0-9]*)?|59\.9[0-9]*))?(?: ?[AP]M)? ?\*?")


@dataclass(frozen=True)
class PoolPrices:
    """Cents by hour. An hour whose price is empty or `-` is left out."""

    cents: dict[int, int]
    warnings: list[str]


@dataclass(frozen=True)
class MarginalPrices:
    """Sixty one-minute prices, in cents, by hour. An hour that cannot be completed is left out.

    `last_change` is the minute of the file's last price, if nothing shows that it held to the end of its hour.
    """

    minutes: dict[int, list[int]]
    warnings: list[str]
    last_change: int | None = None


def read_pool_prices(source: Source, options: ReadOptions) -> PoolPrices:
    """Return the actual pool prices in a file. A forecast beside them is never read."""
    table = read_table(source, options, *POOL_PRICES)
    hours, cents = read_hours(table), _cents(table)
    table.unique(time_column(table), "a price for this hour", hours)
    table.refuse_if_any()
    prices = dict(sorted(zip(hours.tolist(), cents, strict=True)))
    return PoolPrices(
        {hour: price for hour, price in prices.items() if price != MISSING},
        _left_out("the price is empty or '-'", (hour for hour, price in prices.items() if price == MISSING)),
    )


def read_marginal_prices(source: Source, options: ReadOptions) -> MarginalPrices:
    """Return each minute's price. A price holds until the next change, or until its own end if the file gives one.

    Beside an HE, only the minute is taken from the time.
    """
    table = read_table(source, options, *MARGINAL_PRICES)
    clocks = table.parsed("time", _minute) if table.has("time") else Coded([None], np.zeros(len(table), np.int32))
    given = np.array([MISSING if minute is None else minute for minute in clocks.values], np.int64)[clocks.codes]
    (hours, minutes, lengths), cents = read_stretches(table, "time", given), _cents(table)
    table.fault(lengths > _LONGEST_PRICE, "end time", "it is more than a day after the start")
    starts = hours.astype(np.int64) * 60 + np.maximum(minutes, 0)
    table.unique(time_column(table, "time"), "a price for this hour and minute", hours, np.maximum(minutes, 0))
    table.refuse_if_any()
    changes = dict(zip(starts.tolist(), cents, strict=True))
    ends = _ends(table, starts.tolist(), lengths.tolist())
    table.refuse_if_any()

    covered = {hour for start in changes for hour in range(start // 60, (ends.get(start, start + 1) + 59) // 60)}
    stops = set(ends.values()) - set(changes)
    filled: dict[int, list[int]] = {}
    for hour in sorted(covered):
        price = filled[hour - 1][-1] if hour - 1 in filled else MISSING
        filled[hour] = [
            price := changes.get(minute, MISSING if minute in stops else price)
            for minute in range(hour * 60, hour * 60 + 60)
        ]
    incomplete = {hour for hour, prices in filled.items() if MISSING in prices}
    dashed = {start // 60 for start, price in changes.items() if price == MISSING}
    stopped = {stop // 60 for stop in stops if stop % 60} - dashed
    last = max(changes)
    return MarginalPrices(
        {hour: prices for hour, prices in filled.items() if hour not in incomplete},
        _left_out("a price is empty or '-'", sorted(dashed))
        + _left_out("a price ends and none follows it", sorted(stopped))
        + _left_out(
            "there is no price at minute 00, and none to carry over from the hour before",
            sorted(incomplete - dashed - stopped),
        ),
        None if last in ends or last % 60 == 59 else last,
    )


def _ends(table: Table, starts: list[int], lengths: list[int]) -> dict[int, int]:
    """Return, by the minute at which it starts, the end of each price that has one. Note those that overlap."""
    ends = {}
    for index, following in pairwise([*sorted(range(len(starts)), key=starts.__getitem__), None]):
        if index is not None and lengths[index] != MISSING:
            ends[starts[index]] = starts[index] + lengths[index]
            if following is not None and starts[following] < ends[starts[index]]:
                table.fault(index, "end time", f"the price in row {table.rows[following]} starts before this one ends")
    return ends


def _cents(table: Table) -> list[int]:
    cents: list[int] = table.scaled("price", MONEY_PLACES, least=0, most=PRICE_CAP, gaps=DASHES).tolist()
    return cents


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
    """Return the warning that these hours were not loaded, if there are any."""
    named = [describe_hour(hour) for hour in hours]
    return [f"Left out {count_of(len(named), 'hour')} in which {reason}: {some_of(named)}."] if named else []
