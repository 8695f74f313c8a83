"""How figures, dates and intervals read on a page. Each function is also a template filter of the same name."""

from datetime import date, datetime
from decimal import Decimal
from typing import Literal, TypeAlias

from django import template

from iso_core.intervals import ALBERTA, date_and_he, local_date
from iso_core.money import ENERGY_PLACES, format_money, format_number, format_rate, owed_in_words

register = template.Library()

NOTHING = "—"
Absent: TypeAlias = Literal[""] | None  # a template gives "" for a variable that does not exist
Figure: TypeAlias = Decimal | int | Absent


@register.filter
def money(value: Figure) -> str:
    """Such as "−$1,234.50"."""
    return NOTHING if value is None or value == "" else format_money(Decimal(value))


@register.filter
def number(value: Figure, places: int = 0) -> str:
    return NOTHING if value is None or value == "" else format_number(Decimal(value), places)


@register.filter
def mwh(value: Figure, places: int = ENERGY_PLACES) -> str:
    """Such as "1,234.5000". The unit belongs in the heading, or after the figure."""
    return number(value, places)


@register.filter
def power(value: Figure) -> str:
    """MW, with only the decimals that it needs."""
    return mwh(value).rstrip("0").removesuffix(".")


@register.filter
def price(value: Figure) -> str:
    """Such as "$45.10/MWh"."""
    return NOTHING if value is None or value == "" else f"{money(value)}/MWh"


@register.filter
def rate(value: Figure) -> str:
    return NOTHING if value is None or value == "" else format_rate(Decimal(value))


@register.filter
def owed(value: Figure) -> str:
    """Who is owed a signed amount, in words. Show the amount beside it as `amount|absolute|money`."""
    return NOTHING if value is None or value == "" else owed_in_words(Decimal(value))


@register.filter
def absolute(value: Figure) -> Decimal | None:
    return None if value is None or value == "" else abs(Decimal(value))


def _date_of(value: date) -> date:
    return local_date(value) if isinstance(value, datetime) else value


@register.filter
def day(value: date | Absent) -> str:
    """Such as "9 Feb 2021". An instant gives its date in Alberta."""
    if not value:
        return NOTHING
    shown = _date_of(value)
    return f"{shown.day} {shown:%b %Y}"


@register.filter
def weekday(value: date | Absent) -> str:
    """Such as "Tue 9 Feb 2021"."""
    return f"{_date_of(value):%a} {day(value)}" if value else NOTHING


@register.filter
def clock(value: datetime | Absent) -> str:
    """Such as "14:05", in Alberta. The repeated hour of a fall-back day is starred, as HE 02* is."""
    if not value:
        return NOTHING
    local = value.astimezone(ALBERTA)
    return f"{local:%H:%M}{'*' if local.fold else ''}"


@register.filter
def moment(value: datetime | Absent) -> str:
    """Such as "9 Feb 2021, 14:05"."""
    return f"{day(value)}, {clock(value)}" if value else NOTHING


@register.filter
def interval(hour: int | Absent) -> str:
    """Such as "9 Feb 2021 HE 01"."""
    if hour is None or hour == "":
        return NOTHING
    its_day, he = date_and_he(int(hour))
    return f"{day(its_day)} HE {he}"


@register.filter
def intervals(hours: range | Absent) -> str:
    if not hours:
        return NOTHING
    return interval(hours[0]) if len(hours) == 1 else f"{interval(hours[0])} to {interval(hours[-1])}"


@register.filter
def from_now(value: date | Absent, now: datetime) -> str:
    """Such as "today", "in 3 days" or "yesterday", counting Alberta's calendar days."""
    if not value:
        return NOTHING
    days = (_date_of(value) - local_date(now)).days
    near = {-1: "yesterday", 0: "today", 1: "tomorrow"}
    return near.get(days) or (f"in {days:,} days" if days > 0 else f"{-days:,} days ago")
