"""Imports that have no offer, which the controller approves to manage a supply shortfall (202.2(4)(3))."""

from datetime import datetime
from decimal import Decimal

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import date_and_he, hour_of
from iso_core.money import ZERO, units_of
from iso_core.web.formats import power
from markets.directives.operations import CONTROLLERS
from markets.facilities.queries import facility_of, standing_faults
from markets.interties.models import Tag, Transaction, minute_in
from markets.interties.operations import (
    check_not_over,
    check_room,
    check_this_or_next,
    receive_tag,
    set_tagged,
    valid_tags,
    validate_late_tag,
)
from markets.interties.rules import EMERGENCY, IMPORT
from registration.participants.models import Holding


@transaction.atomic
def tag_emergency_import(
    *,
    actor: Actor,
    now: datetime,
    asset: Holding,
    hour: int,
    path: str,
    mw: Decimal,
    tag: str,
    source_authority: str,
    sink_authority: str,
    carries_reserves: bool = False,
) -> Tag:
    """Enter an e-tag for an import with no offer, in this hour or the next.

    A controller's is approved at once, and flows from this minute. A trader's waits for the controller.
    """
    actor.require(Role.TRADING, *CONTROLLERS, organisation=asset.participant.organisation)
    if asset.asset.kind != IMPORT:
        raise Refusal(f"{asset.asset} is not an import asset.", code="wrong_asset")
    check_this_or_next(now, hour, "202.2(4)(3)")
    facility_of(asset)  # without one, it would not be dispatched
    lock("interties")
    empty = {"direction": IMPORT, "offered_mw": ZERO, "allocated_mw": ZERO}
    row, _ = Transaction.objects.get_or_create(holding=asset, hour=hour, path=path, service=EMERGENCY, defaults=empty)
    made = Tag(transaction=row, tag=tag, mw=mw, source_authority=source_authority, sink_authority=sink_authority)
    is_approved = actor.has(*CONTROLLERS)
    receive_tag(actor, now, made, carries_reserves=carries_reserves, is_announced=not is_approved)
    if made.status == Tag.Status.REJECTED:
        raise Refusal(made.reasons, code="invalid_tag", rule="203.6(7)(4)")
    if is_approved:
        validate_late_tag(actor, now, made)
    return made


def check_is_emergency(now: datetime, row: Transaction) -> None:
    """Refuse unless a transaction is an emergency import that was approved or loaded, and its hour is not over."""
    check_not_over(now, row)
    if row.service != EMERGENCY or not (row.is_loaded or valid_tags(row)):
        raise Conflict(f"{row} is not an approved emergency import.")


@transaction.atomic
def change_emergency_import(
    *, actor: Actor, now: datetime, row: Transaction, mw: Decimal, reason: str, from_minute: int | None = None
) -> Transaction:
    """Set an emergency import's MW from now to the end of its hour. Zero ends it.

    With `from_minute`, it corrects what was recorded from that minute of the running hour on.
    """
    actor.require(*CONTROLLERS)
    lock("interties")
    row.refresh_from_db()
    check_is_emergency(now, row)
    if mw and (faults := standing_faults(row.holding, date_and_he(row.hour)[0])):
        raise Refusal(" ".join(faults), code="invalid_tag", rule="203.6(7)(4)")
    this_minute = minute_in(row.hour, now)
    first = this_minute if from_minute is None else from_minute
    if not 0 <= first <= this_minute:
        raise Refusal(f"A correction starts in a minute that has begun, so by minute {this_minute}.", code="too_early")
    for minute in range(first, this_minute + 1):
        if units_of(mw) > row.flow_at(minute):
            check_room(now, row, mw, minute)
    tags = list(row.tags.filter(status=Tag.Status.VALID).order_by("tag", "-id").distinct("tag"))
    for old in tags:  # one of them carries all the MW
        if old.mw != (new_mw := mw if old is tags[-1] else ZERO):
            old.pk, old.mw, old.received_at, old.reasons = None, new_mw, now, reason
            old.save()
    row.forget_minutes(first)
    set_tagged(now, row, first, mw)
    summary = f"Set the emergency import {row} to {power(mw)} MW from minute {first}: {reason}"
    record(actor, now, "interchange.emergency", summary, row, row.holding.participant.organisation)
    row.refresh_from_db()
    return row


@transaction.atomic
def end_emergency_imports(*, actor: Actor, now: datetime, reason: str) -> list[Transaction]:
    """End every emergency import of this hour and the next, and return them."""
    actor.require(*CONTROLLERS)
    lock("interties")
    rows = Transaction.objects.filter(service=EMERGENCY, hour__gte=hour_of(now), tagged_mw__gt=0).order_by("id")
    return [change_emergency_import(actor=actor, now=now, row=each, mw=ZERO, reason=reason) for each in rows]
