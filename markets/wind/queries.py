from datetime import datetime
from decimal import Decimal

from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.intervals import minute_of
from markets.facilities.queries import TRADED, held_rows
from markets.wind.models import FacilityLimit, PotentialForecast, SystemLimit
from markets.wind.rules import INTERVAL_MINUTES


def facility_limits(actor: Actor) -> QuerySet[FacilityLimit]:
    """Return the facilities' limits that the actor may read, newest first."""
    return held_rows(actor, FacilityLimit.objects.select_related("system"), TRADED)


def forecasts(actor: Actor) -> QuerySet[PotentialForecast]:
    """Return every version of the forecasts that the actor may read, newest first."""
    return held_rows(actor, PotentialForecast.objects.all(), TRADED)


def limit_at(instant: datetime) -> SystemLimit | None:
    """Return the system limit that stands at an instant, which is the last one issued, unless limits were lifted."""
    minute = minute_of(instant)
    last = SystemLimit.objects.filter(minute__lte=minute).order_by("minute", "id").last()
    if last is None or last.is_lifted or (last.lapses and last.minute <= minute - INTERVAL_MINUTES):
        return None
    return last


def facility_limits_at(instant: datetime) -> dict[int, Decimal]:
    limit = limit_at(instant)
    return dict(limit.shares.values_list("holding", "mw")) if limit else {}
