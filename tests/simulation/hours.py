"""Alberta's hours and months for the model. Nothing here comes from the product. A month is its first day."""

from datetime import date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo

ZONE, DAY = ZoneInfo("America/Edmonton"), timedelta(days=1)
_ENDINGS = {23: [1, *range(3, 25)], 24: list(range(1, 25)), 25: [1, 2, "2*", *range(3, 25)]}


@cache
def first_hour(day):
    """Return a day's first hour, counted from 1970 in UTC."""
    return int(datetime.combine(day, time(), ZONE).timestamp()) // 3600


@cache
def day_of(hour):
    return datetime.fromtimestamp(hour * 3600, ZONE).date()


@cache
def label(hour):
    """Return an hour as a file has it: its date and its hour ending."""
    day = day_of(hour)
    return f"{day},{_ENDINGS[first_hour(day + DAY) - first_hour(day)][hour - first_hour(day)]}"


def month_after(day, months=1):
    index = day.year * 12 + day.month - 1 + months
    return date(index // 12, index % 12 + 1, 1)


def hours_of(month):
    return range(first_hour(month), first_hour(month_after(month)))
