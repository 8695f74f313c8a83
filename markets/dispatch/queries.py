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
FOLLOW_DEMAND = "follow demand"  # the name of the schedule


def dispatches(actor: Actor) -> QuerySet[Dispatch]:
    return held_rows(actor, Dispatch.objects.all(), TRADED)


def round_at(minute: int) -> Round | None:
    return Round.objects.filter(minute__lte=minute, minute__gt=minute - ROUND_LASTS).order_by("minute", "id").last()


def last_round(minute: int) -> Round | None:
    """Return the last round up to a minute, however old it is."""
    return Round.objects.filter(minute__lte=minute).order_by("minute", "id").last()


def readings() -> QuerySet[Demand]:
    """Return every version of every reading of demand, whatever its status, and no forecast."""
    return Demand.objects.filter(is_forecast=False)


def demand_at(instant: datetime, *, is_forecast: bool = False, or_held: bool = False) -> Demand | None:
    """Return the trusted reading, or the forecast, that stands at an instant. With `or_held`, a held one counts too."""
    minute, statuses = minute_of(instant), [*Demand.ACTED_ON, *([Demand.Status.HELD] if or_held else [])]
    recent = Demand.objects.filter(is_forecast=is_forecast, minute__lte=minute, minute__gt=minute - DEMAND_LASTS)
    return recent.filter(status__in=statuses).order_by("minute", "id").last()


def held_at(instant: datetime) -> Demand | None:
    """Return the latest reading, if it is held."""
    latest = demand_at(instant, or_held=True)
    return latest if latest and latest.is_held else None


def last_trusted(minute: int) -> Demand | None:
    """Return the last trusted reading up to a minute, however old it is."""
    return readings().filter(minute__lte=minute, status__in=Demand.ACTED_ON).order_by("minute", "id").last()


def trusted_demand(minutes: range) -> list[Demand | None]:
    """Return, by one query, the trusted reading that stands in each of some minutes, or None where none does."""
    rows = readings().filter(
        minute__gt=minutes.start - DEMAND_LASTS, minute__lt=minutes.stop, status__in=Demand.ACTED_ON
    )
    newest = {each.minute: each for each in rows.order_by("id")}
    standing: list[Demand | None] = []
    latest = None
    for minute in range(minutes.start - DEMAND_LASTS, minutes.stop):
        latest = newest.get(minute, latest)
        standing.append(latest if latest and minute - latest.minute < DEMAND_LASTS else None)
    return standing[DEMAND_LASTS:]


def following() -> Following | None:
    """Return the row that turned unattended dispatch on, unless it is off."""
    newest = Following.objects.order_by("id").last()
    return newest if newest and newest.is_on else None


def is_following() -> bool:
    return following() is not None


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
