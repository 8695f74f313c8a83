"""The calendar that 103.4(20)(2) has the ISO publish: this year's settlement dates and next year's."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime

import icalendar

from iso_core.business_days.models import DayOverride
from iso_core.business_days.queries import business_calendar
from iso_core.business_days.rules import bank_holidays
from iso_core.intervals import ONE_DAY, Period

# The fields of `SettlementDates`, each with its name and its rule.
KINDS = {
    "preliminary": ("Preliminary statement", "103.4(19)(1)(a)"),
    "final": ("Final statement", "103.4(19)(1)(b)"),
    "settlement": ("Settlement date", "103.4(20)(1)"),
}


@dataclass(frozen=True)
class Event:
    period: Period
    kind: str
    date: date

    @property
    def label(self) -> str:
        return KINDS[self.kind][0]

    @property
    def next_label(self) -> str:
        return f"Next {self.label.lower()}"


@dataclass(frozen=True)
class SpecialDay:
    date: date
    reason: str
    is_business_day: bool = False
    is_override: bool = False


@dataclass(frozen=True)
class Year:
    number: int
    periods: list[tuple[Period, list[Event]]]
    special_days: list[SpecialDay]


def published_years(today: date) -> list[Year]:
    """This year and next. This year begins with those of last year's periods that settle in it."""
    calendar = business_calendar()
    carried = [dates for dates in calendar.settlement_year(today.year - 1) if dates.settlement.year == today.year]
    years = []
    for number, earlier in ((today.year, carried), (today.year + 1, [])):
        periods = [
            (dates.period, [Event(dates.period, kind, getattr(dates, kind)) for kind in KINDS])
            for dates in earlier + calendar.settlement_year(number)
        ]
        years.append(Year(number, periods, special_days(number)))
    return years


def special_days(year: int) -> list[SpecialDay]:
    """The bank holidays, and the days that staff have opened or closed."""
    days = {day: SpecialDay(day, name) for day, name in bank_holidays(year).items()}
    for override in DayOverride.objects.filter(date__year=year):
        days[override.date] = SpecialDay(override.date, override.reason, override.is_business_day, is_override=True)
    return [days[day] for day in sorted(days)]


def events_of(years: Iterable[Year]) -> list[Event]:
    return [event for year in years for _, events in year.periods for event in events]


def next_of_each_kind(events: Iterable[Event], today: date) -> list[Event]:
    """The next preliminary statement, final statement and settlement date, soonest first. Today counts."""
    first: dict[str, Event] = {}
    for event in sorted(events, key=lambda event: event.date):
        if event.date >= today:
            first.setdefault(event.kind, event)
    return list(first.values())


def as_icalendar(events: Iterable[Event], now: datetime) -> bytes:
    """All-day events. A UID names the period and kind, not the date, so a date that moves replaces the old one."""
    calendar = icalendar.Calendar()
    calendar.add("prodid", "-//ISO Portal//Settlement calendar//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", "Power pool settlement")
    for event in events:
        entry = icalendar.Event()
        entry.add("uid", f"{event.period}-{event.kind}@iso-portal")
        entry.add("dtstamp", now)
        entry.add("dtstart", event.date)
        entry.add("dtend", event.date + ONE_DAY)
        entry.add("summary", f"{event.label} for {event.period.name}")
        entry.add("description", f"Rule {KINDS[event.kind][1]}")
        entry.add("transp", "TRANSPARENT")
        calendar.add_component(entry)
    return calendar.to_ical()
