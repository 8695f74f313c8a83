from datetime import datetime
from decimal import Decimal

from iso_core.intervals import minute_of
from markets.wind.models import SystemLimit
from markets.wind.rules import INTERVAL_MINUTES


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
