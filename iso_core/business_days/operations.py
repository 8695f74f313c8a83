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

CALENDAR_KEEPERS = (Role.ISO_SETTLEMENT, Role.ISO_ADMINISTRATOR)


@transaction.atomic
def set_business_day(*, actor: Actor, now: datetime, day: date, is_business_day: bool, reason: str) -> None:
    """Open or close a day. Dates that are already on a statement stay as they were issued."""
    actor.require(*CALENDAR_KEEPERS)
    lock("business days")
    state = "a business day" if is_business_day else "a non-business day"
    if business_calendar().is_business_day(day) == is_business_day:
        raise Conflict(f"{day} is already {state}.")
    DayOverride.objects.filter(date=day).delete()
    if BusinessCalendar().is_business_day(day) != is_business_day:
        DayOverride.objects.create(date=day, is_business_day=is_business_day, reason=reason)
    record(actor, now, "calendar.changed", f"Made {day} {state}: {reason}")
