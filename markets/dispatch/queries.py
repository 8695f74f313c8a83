from collections.abc import Collection
from datetime import datetime

import numpy as np
from django.db.models import Max, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.db import fetch_binary
from iso_core.intervals import minute_of
from iso_core.money import Ints
from iso_core.series import unpack
from markets.dispatch.models import Demand, Dispatch, DispatchedHour, Following, Round
from markets.dispatch.rules.records import HOLDING, WIDTH
from markets.facilities.queries import TRADED, held_rows

# A round stands for at most this long, and so does a reading of demand.
ROUND_LASTS, DEMAND_LASTS = 24 * 60, 60


def dispatches(actor: Actor) -> QuerySet[Dispatch]:
    return held_rows(actor, Dispatch.objects.all(), TRADED)


def round_at(minute: int) -> Round | None:
    return Round.objects.filter(minute__lte=minute, minute__gt=minute - ROUND_LASTS).order_by("minute", "id").last()


def demand_at(instant: datetime, *, is_forecast: bool = False) -> Demand | None:
    minute = minute_of(instant)
    recent = Demand.objects.filter(is_forecast=is_forecast, minute__lte=minute, minute__gt=minute - DEMAND_LASTS)
    return recent.order_by("minute", "id").last()


def is_following() -> bool:
    return bool(Following.objects.order_by("id").values_list("is_on", flat=True).last())


def record_versions(hours: range, through: int | None = None) -> QuerySet[DispatchedHour]:
    rows = DispatchedHour.objects.filter(hour__gte=hours.start, hour__lt=hours.stop)
    rows = rows if through is None else rows.filter(id__lte=through)
    return DispatchedHour.objects.filter(id__in=rows.order_by("hour", "-id").distinct("hour").values("id"))


def last_version(hours: range) -> int:
    """Pinning this pins every dispatch record of those hours."""
    return record_versions(hours).aggregate(last=Max("id"))["last"] or 0


def dispatch_down_hours(hours: range, through: int) -> list[int]:
    return sorted(record_versions(hours, through).filter(has_dispatch_down=True).values_list("hour", flat=True))


def dispatch_records(hours: range, through: int | None = None, holding_ids: Collection[int] | None = None) -> Ints:
    """The newest version of each hour, in order. Callers scope the holdings to the actor."""
    found = (
        [] if through == 0 else fetch_binary(record_versions(hours, through).values_list("hour", "row_count", "packed"))
    )
    parts = [unpack(packed, count * WIDTH).reshape(-1, WIDTH) for _, count, packed in sorted(found) if count]
    matrix = np.concatenate(parts) if parts else np.zeros((0, WIDTH), np.int64)
    return matrix if holding_ids is None else matrix[np.isin(matrix[:, HOLDING], list(holding_ids))]
