"""Settlement intervals and periods in Alberta time.

An interval is an hour, identified by the number of whole hours from 1970-01-01 00:00 UTC to its start. A stretch of
hours is a half-open `range` of those numbers. People see an interval as an Alberta date and an hour ending (HE).
"""

import re
import zoneinfo
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from typing import Self

from iso_core.errors import Refusal

# Alberta stopped changing its clocks in 2026 and operating systems may not know. With an empty search path, zoneinfo
# reads the tzdata package alone, for Django as well as for this module.
zoneinfo.reset_tzpath(())
zoneinfo.ZoneInfo.clear_cache()
ALBERTA = zoneinfo.ZoneInfo("America/Edmonton")

FIRST_YEAR, LAST_YEAR = 1990, 2199
ONE_DAY = timedelta(days=1)


def hour_of(instant: datetime) -> int:
    """The interval that an aware instant falls in."""
    return int(instant.timestamp()) // 3600


def start_of(hour: int) -> datetime:
    """The instant, in UTC, at which an interval begins."""
    return datetime.fromtimestamp(hour * 3600, UTC)


def minute_of(instant: datetime) -> int:
    """Whole minutes from 1970-01-01 00:00 UTC, so that minute // 60 is its interval."""
    return int(instant.timestamp()) // 60


def start_of_minute(minute: int) -> datetime:
    return datetime.fromtimestamp(minute * 60, UTC)


def local_date(instant: datetime) -> date:
    return instant.astimezone(ALBERTA).date()


def at_local(day: date, clock: time) -> datetime:
    """The instant, in UTC, at which Alberta's clocks first show `clock` on `day`."""
    return datetime.combine(day, clock, ALBERTA).astimezone(UTC)


@lru_cache(maxsize=4096)
def first_hour(day: date) -> int:
    return hour_of(at_local(day, time()))


def hours_between(first_day: date, last_day: date) -> range:
    """The intervals of the days from `first_day` to `last_day`, both included."""
    return range(first_hour(first_day), first_hour(last_day + ONE_DAY))


def days_between(first_day: date, last_day: date) -> list[date]:
    return [first_day + timedelta(days=offset) for offset in range((last_day - first_day).days + 1)]


@lru_cache(maxsize=4096)
def hour_endings(day: date) -> tuple[str, ...]:
    """A day's HE labels in order: a 23-hour day has no 02, and a 25-hour day has 02* after 02."""
    labels = [f"{number:02}" for number in range(1, 25)]
    length = len(hours_between(day, day))
    if length == 23:
        labels.remove("02")
    elif length == 25:
        labels.insert(2, "02*")
    return tuple(labels)


def hour_at(day: date, he: str) -> int:
    """The interval with that date and two-digit HE label. Refuses a label that the day does not have."""
    labels = hour_endings(day)
    if he not in labels:
        raise Refusal(f"{day} has {len(labels)} hours, and HE {he} is not one of them.", code="no_such_hour")
    return first_hour(day) + labels.index(he)


@lru_cache(maxsize=32768)
def date_and_he(hour: int) -> tuple[date, str]:
    day = local_date(start_of(hour))
    return day, hour_endings(day)[hour - first_hour(day)]


def describe_hour(hour: int) -> str:
    day, he = date_and_he(hour)
    return f"{day} HE {he}"


def describe_hours(hours: range) -> str:
    if len(hours) == 1:
        return describe_hour(hours[0])
    return f"{describe_hour(hours[0])} to {describe_hour(hours[-1])}"


@dataclass(frozen=True, order=True)
class Period:
    """A settlement period: one calendar month, written YYYY-MM."""

    year: int
    month: int

    @classmethod
    def parse(cls, text: str) -> Self:
        found = re.fullmatch(r"([0-9]{4})-(0[1-9]|1[0-2])", text.strip())
        if not found or not FIRST_YEAR <= int(found[1]) <= LAST_YEAR:
            raise Refusal(
                f"'{text}' is not a settlement period. Write a month from {FIRST_YEAR} to {LAST_YEAR} as YYYY-MM.",
                code="bad_period",
            )
        return cls(int(found[1]), int(found[2]))

    @classmethod
    def of(cls, day: date) -> Self:
        return cls(day.year, day.month)

    def shifted(self, months: int) -> "Period":
        year, month = divmod(self.year * 12 + self.month - 1 + months, 12)
        return Period(year, month + 1)

    @property
    def first_date(self) -> date:
        return date(self.year, self.month, 1)

    @property
    def last_date(self) -> date:
        return self.shifted(1).first_date - ONE_DAY

    @property
    def hours(self) -> range:
        return hours_between(self.first_date, self.last_date)

    @property
    def name(self) -> str:
        """Such as "February 2021"."""
        return f"{self.first_date:%B %Y}"

    def __str__(self) -> str:
        return f"{self.year:04}-{self.month:02}"


def periods_of(hours: range) -> list[Period]:
    """The periods that a non-empty stretch of hours touches, in order."""
    periods = [Period.of(date_and_he(hours[0])[0])]
    while periods[-1].hours.stop < hours.stop:
        periods.append(periods[-1].shifted(1))
    return periods


def overlap(one: range, other: range) -> range:
    """The hours that two stretches share; empty if there are none."""
    start = max(one.start, other.start)
    return range(start, max(start, min(one.stop, other.stop)))
