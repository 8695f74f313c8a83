"""Running the allocation and the curtailment as their times come."""

from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import QuerySet, prefetch_related_objects
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.db import lock, try_lock
from iso_core.intervals import hour_of
from iso_core.money import ZERO, mwh, units_of
from iso_core.notices.operations import Message, notify
from iso_core.web.formats import power
from markets.directives.operations import CONTROLLERS
from markets.facilities.giving_up import tell_of_hours_lost, zero_hours_not_held
from markets.interties.models import Posting, Transaction, minute_in
from markets.interties.queries import (
    Constraints,
    as_offered,
    as_tagged,
    constraints_in,
    limits_in,
    limits_of,
    transactions_in,
)
from markets.interties.rules import ALLOCATION_AT, CURTAILMENT_AT, ENERGY, LEVELS, allocate, curtail
from markets.interties.stretches import MINUTES, energy_of, stretches_of
from markets.offers.operations import withdraw_offers
from registration.participants.models import Holding, Participant

SCHEDULE_INTERCHANGE = "schedule interchange"  # the name of the periodic work
_DETERMINED = ("scheduled_mw", "steps", "allocated_mw", "hour_ahead_mw")


@transaction.atomic
def run_schedule(*, now: datetime) -> None:
    """Allocate and schedule every hour that is due and not done, so that it catches up after downtime.

    Dispatch runs beside it, so it does not wait for a load of transactions or limits. Its next run does the work.
    """
    if try_lock("interties"):
        _run_due(now)


def _run_due(now: datetime) -> None:
    unallocated = Transaction.objects.filter(allocated_mw=None, hour__lte=hour_of(now + ALLOCATION_AT))
    coming = Transaction.objects.filter(hour__range=(hour_of(now), hour_of(now + ALLOCATION_AT)))
    unposted = coming.exclude(hour__in=Posting.objects.filter(hour__gte=hour_of(now)).values("hour"))
    for hour in sorted(_hours(unallocated) | _hours(unposted)):
        _allocate(now, hour)
    unscheduled = Transaction.objects.filter(scheduled_mw=None, hour__lte=hour_of(now + CURTAILMENT_AT))
    determine(now, _hours(unscheduled))


def _hours(rows: QuerySet[Transaction]) -> set[int]:
    return set(rows.values_list("hour", flat=True))


def _allocate(now: datetime, hour: int) -> None:
    hours = range(hour, hour + 1)
    rows, limits = transactions_in(hours)[hour], limits_of(limits_in(hours), hour)
    for row, units in zip(rows, curtail(as_offered(rows), limits)[0], strict=True):
        row.allocated_mw = mwh(units) if row.allocated_mw is None else row.allocated_mw
    Transaction.objects.bulk_update(rows, ["allocated_mw"])
    results = {direction: allocate(as_offered(rows), direction, its) for direction, its in limits.items()}
    postings = [
        Posting(
            hour=hour,
            direction=direction,
            path=level,
            offered_mw=mwh(sum(result.offered[path] for path in paths)),
            limit_mw=mwh(limits[direction][level]) if level in limits[direction] else None,
            allocated_mw=mwh(sum(result.allocated[path] for path in paths)),
            posted_at=now,
        )
        for direction, result in results.items()
        for level, paths in LEVELS.items()
    ]
    Posting.objects.bulk_create(postings, ignore_conflicts=True)


def redetermine(now: datetime, hours: Collection[int]) -> None:
    """After a change, work out again any of some hours whose schedule is determined or due (203.6(8)(5), (10)(4))."""
    determine(now, _hours(Transaction.objects.filter(hour__in=hours, scheduled_mw__isnull=False)))
    if any(hour_of(now) <= hour <= hour_of(now + CURTAILMENT_AT) for hour in hours):
        _run_due(now)


def determine(now: datetime, hours: Collection[int]) -> None:
    """Store the schedules of some hours, and tell those whose MW change. The caller holds the lock on interties."""
    if not hours:
        return
    span = range(min(hours), max(hours) + 1)
    constraints, changed, to_tell = constraints_in(span), [], []
    for hour, rows in transactions_in(span).items():
        if hour not in hours:
            continue
        for row, values in zip(rows, _schedules(rows, constraints[hour]), strict=True):
            # A slow load's `now` may be from before a schedule that the dispatch worker has since made.
            is_early = row.scheduled_mw is None and not row.is_loaded and hour > hour_of(now + CURTAILMENT_AT)
            if is_early or values == tuple(getattr(row, name) for name in _DETERMINED):
                continue
            if hour >= hour_of(now) and values[:2] != (row.scheduled_mw, row.steps):
                to_tell.append((row, row.scheduled_mw is None))
            row.scheduled_mw, row.steps, row.allocated_mw, row.hour_ahead_mw = values
            changed.append(row)
    # Far quicker than bulk_update, whose statement grows with the square of a month's rows.
    Transaction.objects.bulk_create(
        changed, 2000, update_conflicts=True, unique_fields=["id"], update_fields=_DETERMINED
    )
    prefetch_related_objects([row for row, _ in to_tell], "holding__participant__organisation")
    notify(now, *(message for row, is_first in to_tell for message in _messages(row, is_first)))


def _schedules(rows: Sequence[Transaction], constraints: Constraints) -> Iterator[tuple[Any, ...]]:
    """Yield the `_DETERMINED` values of each of an hour's transactions, curtailing afresh wherever anything changes."""
    changes = {terms[0] for row in rows for terms in row.earlier_terms} | {each[0] for each in constraints.versions}
    kept = {minute: constraints.curtail(as_tagged(rows, minute), minute)[0] for minute in sorted({0, *changes})}
    for at, row in enumerate(rows):
        steps = [(minute, units[at]) for minute, units in kept.items()]
        allocated = max(units for _, units in steps) if row.allocated_mw is None else units_of(row.allocated_mw)
        ahead = [(minute, _hour_ahead(row, minute, units, allocated)) for minute, units in steps]
        stretches = stretches_of(steps)
        stored = [[each.start_minute, units_of(each.mw)] for each in stretches] if len(stretches) > 1 else []
        yield stretches[-1].mw, stored, mwh(allocated), energy_of(stretches_of(ahead))


def _hour_ahead(row: Transaction, minute: int, scheduled: int, allocated: int) -> int:
    """Return what an export's minimum charge rests on in a minute (XOS 3(2)(b)). The ISO's cuts are not billed."""
    if scheduled < row.flow_at(minute):
        return scheduled
    _, cap = row.terms_at(minute)
    return allocated if cap is None else min(allocated, cap)


def _messages(row: Transaction, is_first: bool) -> Iterator[Message]:
    """Yield the notices of a new schedule. One that is as it was tagged, and has not changed, goes only to the feed."""
    organisation, url = row.holding.participant.organisation, reverse("interties:interchange-transactions")
    is_as_tagged = units_of(row.scheduled_mw or 0) == row.terms_at(MINUTES)[0]
    subject = f"{row}: scheduled at {power(row.scheduled_mw)} MW"
    is_quiet = is_first and is_as_tagged and not row.steps
    yield Message(
        "interchange.scheduled",
        subject,
        organisation,
        (Role.TRADING,),
        row.by_minute,
        url,
        str(row.pk),
        feed_only=is_quiet,
    )
    if is_first and row.service == ENERGY and row.shortfall_of_tags:
        subject = f"{row}: {row.shortfall_of_tags}"
        body = "E-tags must add up to the MW offered. The rest must be tagged, or the offer restated (203.6(6))."
        for whose, roles in ((organisation, (Role.TRADING,)), (None, CONTROLLERS)):
            yield Message("interchange.under_tagged", subject, whose, roles, body, url, str(row.pk))


def withdraw_hours_not_held(actor: Actor, now: datetime, holding: Holding, _: object) -> None:
    """Lower to zero a holding's offers for coming hours when it is not held, and tell it and the controllers."""
    if holding.asset.kind not in ("import", "export"):
        return
    lock("interties")
    if not (rows := zero_hours_not_held(now, holding, Transaction.objects.filter(is_loaded=False), "offered_mw")):
        return
    hours, url = [each.hour for each in rows], reverse("interties:interchange-transactions")
    withdraw_offers(actor, now, holding, hours, "intertie")
    redetermine(now, set(hours))
    subject = tell_of_hours_lost(now, holding, "interchange.withdrawn", "interchange is withdrawn", hours, url)
    record(actor, now, "interchange.offered", subject, rows[0], holding.participant.organisation)


def withdraw_suspended(actor: Actor, now: datetime, participant: Participant) -> None:
    """Lower a suspended participant's transactions to zero from this minute, since it is no longer dispatched."""
    standing = Transaction.objects.filter(holding__participant=participant, hour__gte=hour_of(now), offered_mw__gt=0)
    if not standing.exists():
        return
    lock("interties")
    rows = list(standing.select_related("holding__asset", "holding__participant__organisation").order_by("hour", "id"))
    for row in rows:
        row.change_from(minute_in(row.hour, now), offered_mw=ZERO)
    for holding in dict.fromkeys(row.holding for row in rows):
        hours = [row.hour for row in rows if row.holding == holding]
        withdraw_offers(actor, now, holding, hours, "intertie", "The participant is suspended.")
    redetermine(now, {row.hour for row in rows})
    subject = f"{participant.code}'s interchange is withdrawn, because it is suspended"
    record(actor, now, "interchange.offered", subject, rows[0], participant.organisation)
    body, url = "Once it is reinstated, it must offer again.", reverse("interties:interchange-transactions")
    readers = ((participant.organisation, (Role.TRADING,)), (None, CONTROLLERS))
    notify(now, *(Message("interchange.withdrawn", subject, whose, roles, body, url) for whose, roles in readers))
