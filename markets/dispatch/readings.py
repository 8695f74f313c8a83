"""Holding a reading of demand that is far from the last trusted one, until the controller confirms or rejects it."""

from collections.abc import Collection, Sequence
from datetime import datetime

from django.conf import settings
from django.db import transaction
from django.db.models import Min

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.errors import Conflict
from iso_core.intervals import minute_of
from iso_core.jobs.dispatch_worker import hurry
from markets.dispatch.alarms import settle_held_alarms
from markets.dispatch.models import Demand
from markets.dispatch.queries import FOLLOW_DEMAND, held_at, last_trusted, readings
from markets.dispatch.rules.trust import is_plausible

Status = Demand.Status


def judge(now: datetime, stored: Sequence[Demand]) -> list[Demand]:
    """Trust or hold some readings that were just stored, and return those that are held. Forecasts are never held."""
    new = {each.pk: each for each in stored if not each.is_forecast}
    if not new:
        return []
    minutes = [each.minute for each in new.values()]
    held = [new[pk] for pk in _judge_from(now, min(minutes), max(minutes), new) if pk in new]
    for each in held:
        each.status = Status.HELD
    return held


def _judge_from(now: datetime, first: int, last: int, new: Collection[int] = ()) -> list[int]:
    """Judge the readings that a change to some minutes bears on, and return the IDs of those that it newly holds.

    Each is set against the last trusted one before it. One that is held, or is still to come, is judged afresh. One
    whose minute has come stays trusted, since it may have been acted on, so nothing after it is affected.
    """
    present, before = minute_of(now), last_trusted(first - 1)
    rows = readings().filter(minute__gte=first).exclude(status=Status.REJECTED)
    settled = rows.filter(minute__gt=last, minute__lte=present, status__in=Demand.ACTED_ON)
    if stop := settled.aggregate(stop=Min("minute"))["stop"]:
        rows = rows.filter(minute__lte=stop)
    trusted_mw, to_hold, to_trust = before.mw if before else None, [], []
    for pk, minute, mw, status in rows.order_by("minute", "id").values_list("pk", "minute", "mw", "status"):
        is_open = status == Status.HELD or (status == Status.TRUSTED and (pk in new or minute > present))
        if not is_open or is_plausible(mw, trusted_mw, settings.DEMAND_STEP_PERCENT):
            trusted_mw = mw
            to_trust += [pk] if status == Status.HELD else []
        elif status == Status.TRUSTED:
            to_hold.append(pk)
    # Nothing is locked, so that a reading never waits for a load. What a controller has decided meanwhile stands.
    Demand.objects.filter(pk__in=to_hold, status=Status.TRUSTED).update(status=Status.HELD)
    Demand.objects.filter(pk__in=to_trust, status=Status.HELD).update(status=Status.TRUSTED)
    return to_hold


@transaction.atomic
def confirm_reading(*, actor: Actor, now: datetime, row: Demand, reason: str = "") -> Demand:
    """Trust a reading that is held or rejected, and the held ones around it that are at its level."""
    return _decide(actor, now, row, Status.CONFIRMED, reason)


@transaction.atomic
def reject_reading(*, actor: Actor, now: datetime, row: Demand, reason: str) -> Demand:
    """Set a reading aside, with the held ones around it that are at its level. What was dispatched on it stands."""
    return _decide(actor, now, row, Status.REJECTED, reason)


def _decide(actor: Actor, now: datetime, row: Demand, status: Demand.Status, reason: str) -> Demand:
    actor.require(Role.ISO_CONTROLLER)
    if row.is_forecast:
        raise Conflict("A forecast is never held. To correct one, enter another.")
    alike, was_held = _held_like(now, row), row.is_held
    Demand.objects.filter(pk__in=[row.pk, *alike]).update(status=status)
    row.status = status
    _judge_from(now, row.minute, row.minute)
    summary = f"{status.label} the reading of {row.described}" + (f", and {len(alike):,} like it" if alike else "")
    summary += f": {reason}" if reason else ""
    record(actor, now, f"dispatch.demand_{status}", summary, row)
    if was_held and not held_at(now):
        settle_held_alarms(actor, now, summary)
    hurry(FOLLOW_DEMAND)
    return row


def _held_like(now: datetime, row: Demand) -> list[int]:
    """Return the IDs of the other held readings at one's level, between the trusted ones on either side of it."""
    after = readings().filter(minute__gt=row.minute, status__in=Demand.ACTED_ON).aggregate(first=Min("minute"))["first"]
    before, present = last_trusted(row.minute - 1), max(minute_of(now), row.minute)
    span = before.minute if before else 0, min(after or present, present)
    held = readings().filter(status=Status.HELD, minute__range=span).exclude(pk=row.pk)
    return [pk for pk, mw in held.values_list("pk", "mw") if is_plausible(mw, row.mw, settings.DEMAND_STEP_PERCENT)]
