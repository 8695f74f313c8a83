from datetime import datetime
from decimal import Decimal

from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.intervals import minute_of
from markets.facilities.queries import TRADED, held_rows
from markets.wind.models import FacilityLimit, SystemLimit
from markets.wind.rules import INTERVAL_MINUTES


def facility_limits(actor: Actor) -> QuerySet[FacilityLimit]:
    """Return the facilities' limits that the actor may read, newest first."""
    return held_rows(actor, FacilityLimit.objects.select_related("system"), TRADED)


def limit_at(instant: datetime) -> SystemLimit | None:
    minute = minute_of(instant)
    return (
        SystemLimit.objects.filter(minute__lte=minute, minute__gt=minute - INTERVAL_MINUTES)
        .order_by("minute", "id")
        .last()
    )


def facility_limits_at(instant: datetime) -> dict[int, Decimal]:
    limit = limit_at(instant)
    return dict(limit.shares.values_list("holding", "mw")) if limit else {}
