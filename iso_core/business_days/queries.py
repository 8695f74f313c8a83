from datetime import date, datetime, time

from django.conf import settings

from iso_core.business_days.models import DayOverride
from iso_core.business_days.rules import BusinessCalendar
from iso_core.intervals import at_local, local_date


def business_calendar() -> BusinessCalendar:
    return BusinessCalendar(dict(DayOverride.objects.values_list("date", "is_business_day")))


def close_of_business(day: date) -> datetime:
    return at_local(day, time.fromisoformat(settings.CLOSE_OF_BUSINESS))


def due_in_business_days(now: datetime, count: int) -> datetime:
    """Close of business on the `count`th business day after the day of `now`."""
    return close_of_business(business_calendar().after(local_date(now), count))
