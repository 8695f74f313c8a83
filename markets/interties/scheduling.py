"""Running the allocation and the curtailment as their times come."""

from collections.abc import Collection
from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet, prefetch_related_objects
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.db import lock
from iso_core.intervals import hour_of
from iso_core.money import mwh
from iso_core.notices.operations import Message, notify
from iso_core.web.formats import power
from markets.facilities.giving_up import tell_of_hours_lost, zero_hours_not_held
from markets.interties.models import Posting, Transaction
from markets.interties.queries import as_offered, as_tagged, limits_in, limits_of, transactions_in
from markets.interties.rules import ALLOCATION_AT, CURTAILMENT_AT, LEVELS, allocate, curtail
from markets.offers.operations import withdraw_offers
from registration.participants.models import Holding


@transaction.atomic
def run_schedule(*, now: datetime) -> None:
    """It takes every hour that is due and not done, so it catches up after downtime."""
    lock("interties")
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
    """After a change, those of the hours whose schedule had been determined (203.6(8)(5) and (10)(4))."""
    determine(now, _hours(Transaction.objects.filter(hour__in=hours, scheduled_mw__isnull=False)))


def determine(now: datetime, hours: Collection[int]) -> None:
    """The caller holds the lock on interties."""
    span = range(min(hours), max(hours) + 1) if hours else range(0)
    posted, changed, to_tell = limits_in(span), [], []
    for hour, rows in transactions_in(span).items():
        if hour not in hours:
            continue
        flows = as_tagged(rows)
        kept, _ = curtail(flows, limits_of(posted, hour))
        for row, flow, units in zip(rows, flows, kept, strict=True):
            is_early = not row.is_loaded and hour > hour_of(now + CURTAILMENT_AT)
            if is_early or (row.scheduled_mw == mwh(units) and row.allocated_mw is not None):
                continue
            is_cut = units < flow.units
            if row.allocated_mw is None or is_cut or row.capped_mw is not None:  # the ISO's cuts are not billed
                row.allocated_mw = mwh(units)
            row.scheduled_mw = mwh(units)
            changed.append(row)
            if hour >= hour_of(now):
                to_tell.append((row, is_cut))
    # Far quicker than bulk_update, whose statement grows with the square of a month's rows.
    Transaction.objects.bulk_create(
        changed, 2000, update_conflicts=True, unique_fields=["id"], update_fields=["scheduled_mw", "allocated_mw"]
    )
    prefetch_related_objects([row for row, _ in to_tell], "holding__participant__organisation")
    notify(now, *(_message(row, is_cut) for row, is_cut in to_tell))


def _message(row: Transaction, is_cut: bool) -> Message:
    return Message(
        "interchange.scheduled",
        f"{row}: scheduled at {power(row.scheduled_mw)} MW",
        row.holding.participant.organisation,
        (Role.TRADING,),
        url=reverse("interties:interchange-transactions"),
        reference=str(row.pk),
        feed_only=not is_cut,
    )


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
