from collections.abc import Iterator
from datetime import date, datetime

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.business_days.models import DayOverride
from iso_core.business_days.queries import business_calendar
from iso_core.business_days.rules import BusinessCalendar
from iso_core.db import lock
from iso_core.errors import Conflict
from iso_core.intervals import Period, local_date

CALENDAR_KEEPERS = (Role.ISO_SETTLEMENT, Role.ISO_ADMINISTRATOR)
_DATE_NAMES = {"preliminary": "preliminary statement", "final": "final statement", "settlement": "settlement"}


@transaction.atomic
def set_business_day(*, actor: Actor, now: datetime, day: date, is_business_day: bool, reason: str) -> None:
    """Open or close a day. One that has passed needs an approver. Dates on statements stay as they were issued."""
    actor.require(*CALENDAR_KEEPERS)
    lock("business days")
    state = "a business day" if is_business_day else "a non-business day"
    calendar = business_calendar()
    if calendar.is_business_day(day) == is_business_day:
        raise Conflict(f"{day} is already {state}.")
    if day < local_date(now):
        because = f"{day} has passed, and making it {state} changes dates that people have relied on."
        moved = _dates_moved(calendar, BusinessCalendar({**calendar.overrides, day: is_business_day}), day)
        actor.require_second_person(Role.ISO_APPROVER, because=" ".join([because, *moved]))
    DayOverride.objects.filter(date=day).delete()
    if BusinessCalendar().is_business_day(day) != is_business_day:
        DayOverride.objects.create(date=day, is_business_day=is_business_day, reason=reason)
    record(actor, now, "calendar.changed", f"Made {day} {state}: {reason}")


def _dates_moved(before: BusinessCalendar, after: BusinessCalendar, day: date) -> Iterator[str]:
    """Yield a sentence for each date of the settlement calendar that a change to one day moves."""
    for period in (Period.of(day).shifted(months) for months in (-2, -1)):  # 20 business days can pass a month's end
        for field, name in _DATE_NAMES.items():
            old, new = (getattr(calendar.settlement_dates(period), field) for calendar in (before, after))
            if old != new:
                yield f"The {name} date for {period.name} moves from {old} to {new}."
