"""Restatements, substitutions, dispatches and directives (205.2 and 205.3)."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from decimal import Decimal

from django.db import transaction
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import date_and_he, describe_hour, hour_of, minute_of, start_of
from iso_core.jobs.operations import SCHEDULER
from iso_core.money import ZERO, mwh
from iso_core.notices.operations import notify
from iso_core.web.formats import power
from markets.directives.models import Declaration
from markets.directives.operations import CONTROLLERS
from markets.directives.queries import in_force
from markets.facilities.giving_up import tell_of_hours_lost, zero_hours_not_held
from markets.facilities.queries import standing_faults
from markets.reserves import rules
from markets.reserves.availability import holds_at, minutes_in
from markets.reserves.calls import keep_directive, positions_at
from markets.reserves.models import Commitment
from markets.reserves.procuring import capacity_faults
from markets.reserves.queries import qualification
from markets.reserves.reviewing import controller_message, provider_message, review
from registration.participants.models import Holding
from registration.participants.rules import span_on


def check_not_over(now: datetime, row: Commitment) -> None:
    """Refuse if a commitment's hour is over."""
    if row.hour < hour_of(now):
        raise Conflict(f"{describe_hour(row.hour)} is over.")


def check_substitutable(now: datetime, row: Commitment) -> None:
    """Refuse once it is too late for another asset to take a commitment over (205.3(4))."""
    check_not_over(now, row)
    if now > start_of(row.hour) - rules.SUBSTITUTION_GATE:
        details = ["It was due an hour before the delivery hour."]
        raise Refusal("It is too late to substitute.", code="invalid_offer", rule="205.3(4)", details=details)


def check_directable(now: datetime, row: Commitment) -> None:
    """Refuse unless a commitment is of spinning or supplemental reserve that is dispatched now (205.2(3))."""
    if row.hour != hour_of(now) or row.product not in rules.DIRECTABLE:
        raise _not_dispatched()
    stretch = rules.stretch_at(row.as_reviewed or row.promised, _minutes_over(now, row))
    if not stretch.dispatched and not stretch.cause.startswith(rules.REFUSED):  # a new directive replaces that one
        raise _not_dispatched()


def _not_dispatched() -> Refusal:
    message = "A directive is for spinning or supplemental reserve that is dispatched now, and for no more MW."
    return Refusal(message, code="not_dispatched", rule="205.2(3)")


def _begin(actor: Actor, now: datetime, row: Commitment) -> None:
    actor.require(Role.TRADING, organisation=row.holding.participant.organisation)
    lock("reserves")
    row.refresh_from_db()
    check_not_over(now, row)


def _minutes_over(now: datetime, row: Commitment) -> int:
    return max(minute_of(now) - row.hour * 60, 0)


def amend(now: datetime, row: Commitment, **values: Decimal) -> dict[str, list[str]]:
    """Change a commitment from this minute on, and return the changes. Its minutes that are over keep what they had."""
    minute = max([_minutes_over(now, row), *(rules.Stretch(*each).stop for each in row.earlier)])
    earlier = [list(each._replace(stop=min(each.stop, minute))) for each in row.promised if each.start < minute]
    changes = change(row, **values)
    change(row, earlier=earlier)
    if not row.is_active:
        change(row, activated_mw_minutes=mwh(rules.mw_minutes(row.promised, "dispatched")))
    return changes


def release_hours_not_held(actor: Actor, now: datetime, holding: Holding, _: object) -> None:
    """Restate to zero a holding's reserve in coming hours when it is not held, and tell it and the controllers."""
    lock("reserves")
    if rows := zero_hours_not_held(now, holding, Commitment.objects.all(), "mw"):
        hours, url = [each.hour for each in rows], reverse("reserves:reserve-commitments")
        subject = tell_of_hours_lost(now, holding, "reserve.released", "reserve is restated to zero", hours, url)
        record(actor, now, "reserve.restated", subject, rows[0], holding.participant.organisation)


@transaction.atomic
def restate(*, actor: Actor, now: datetime, row: Commitment, mw: Decimal) -> Commitment:
    """Restate a commitment's MW from this minute on (205.3(3)). The controllers are told if it gives less."""
    _begin(actor, now, row)
    product, before, position = row.product, row.provided_mw, positions_at(now)[row.holding_id]
    is_directed = not position.has_refused and any(
        each.directed_mw for each in position.parts if each.commitment == row
    )
    faults = {
        f"Restate to zero, or to at least {rules.LEAST_MW} MW (205.3(3)(5)).": 0 < mw < rules.LEAST_MW,
        "MW can be raised only until 30 minutes before the hour (205.3(3)(1)).": (
            mw > row.mw and now >= start_of(row.hour) - rules.RAISE_GATE
        ),
        f"{row.holding} is not held in that hour.": mw > row.mw
        and not span_on(row.holding.spans, date_and_he(row.hour)[0]),
        "It cannot be lowered once a directive has been received (205.3(3)(2)).": mw < row.mw and is_directed,
    }
    details = capacity_faults(row.holding, product, [row.hour], mw - row.mw) if mw > row.mw else []
    if details := details + [fault for fault, applies in faults.items() if applies]:
        raise Refusal("The restatement is not valid.", code="invalid_offer", details=details)
    summary = f"Restated {row} for {describe_hour(row.hour)}"
    changes = amend(now, row, mw=mw, activated_mw=min(row.activated_mw, before, mw))
    record(actor, now, "reserve.restated", summary, row, row.holding.participant.organisation, changes)
    if mw < before:
        notify(now, controller_message("reserve.restated", f"{summary}, from {power(before)} to {power(mw)} MW"))
    review(now, [row])
    return row


@transaction.atomic
def substitute(*, actor: Actor, now: datetime, row: Commitment, asset: Holding, mw: Decimal) -> Commitment:
    """Pass some or all of a commitment to another of the participant's assets, and return that one's (205.3(4))."""
    _begin(actor, now, row)
    check_substitutable(now, row)
    product, left = row.offer.requirement.product, row.provided_mw - mw
    approval = qualification(row.holding, product)
    faults = {
        "The ISO has not approved this asset for substitutions.": not (approval and approval.may_substitute),
        "Name another asset of your own.": asset.participant_id != row.holding.participant_id or asset == row.holding,
        f"Each asset must be left with at least {rules.LEAST_MW} MW, or none.": (
            mw < rules.LEAST_MW or (left and left < rules.LEAST_MW)
        ),
    }
    details = standing_faults(asset, date_and_he(row.hour)[0]) + capacity_faults(asset, product, [row.hour], mw)
    if details := details + [fault for fault, applies in faults.items() if applies]:
        raise Refusal("The substitution is not valid.", code="invalid_offer", rule="205.3(4)", details=details)
    moved = min(row.activated_mw, mw)
    made = Commitment.objects.create(
        offer=row.offer,
        holding=asset,
        hour=row.hour,
        awarded_mw=mw,
        mw=mw,
        activated_mw=moved,
        activated_mw_minutes=moved * 60,
    )
    changes = amend(now, row, mw=left, awarded_mw=row.awarded_mw - mw, activated_mw=row.activated_mw - moved)
    summary = f"{asset.asset} takes {power(mw)} MW of {row} in {describe_hour(row.hour)}"
    record(actor, now, "reserve.substituted", summary, row, asset.participant.organisation, changes)
    review(now, [row, made])
    return made


def _standby(now: datetime, hours: range, product: str) -> list[tuple[Commitment, rules.Stretch]]:
    """Return a product's standby commitments that are not over, in merit order, with what each now holds."""
    found = minutes_in(range(max(hours.start, hour_of(now)), hours.stop))
    rows = [each for each in found if not each.is_active and each.product == product]
    rows.sort(key=lambda each: (each.hour, each.offer.activation_price, each.pk))
    return [(each, rules.stretch_at(found[each], _minutes_over(now, each))) for each in rows]


def dispatch_standby(actor: Actor, now: datetime, more: Mapping[Commitment, Decimal]) -> None:
    """Raise or lower the dispatch of standby commitments, and tell their providers. The caller holds the lock."""
    for row, mw in more.items():
        changes = amend(now, row, activated_mw=min(row.activated_mw, row.provided_mw) + mw)
        subject = f"{row}: {power(row.activated_mw)} MW dispatched for {describe_hour(row.hour)}"
        record(actor, now, "reserve.activated", subject, row, row.holding.participant.organisation, changes)
        notify(now, provider_message("reserve.activated", subject, row.holding))
    review(now, more)


@transaction.atomic
def activate_standby(*, actor: Actor, now: datetime, hours: range, product: str, mw: Decimal) -> list[Commitment]:
    """Dispatch more MW in each hour, lowest activation price first, from now to the hour's end (205.2(2)(2))."""
    actor.require(*CONTROLLERS)
    lock("reserves")
    left, more = dict.fromkeys(hours, mw), {}
    for row, held in _standby(now, hours, product):
        if (taken := min(left[row.hour], mwh(held.units - held.dispatched))) > 0:
            left[row.hour] -= taken
            more[row] = taken
    if not more:
        raise Refusal(f"No standby {product} reserve is waiting in those hours.", code="nothing_to_dispatch")
    dispatch_standby(actor, now, more)
    return list(more)


@transaction.atomic
def end_standby(
    *, actor: Actor, now: datetime, hours: range, product: str, mw: Decimal | None = None
) -> list[Commitment]:
    """End the dispatch of that many MW in each hour, or of all, from now on. The dearest go back to standby first."""
    actor.require(*CONTROLLERS)
    lock("reserves")
    ended, more = dict.fromkeys(hours, ZERO), {}
    for row, _ in reversed(_standby(now, hours, product)):
        activated = min(row.activated_mw, row.provided_mw)
        if (taken := activated if mw is None else min(mw - ended[row.hour], activated)) > 0:
            ended[row.hour] += taken
            more[row] = -taken
    if not more:
        raise Refusal(f"No standby {product} reserve is dispatched in those hours.", code="not_dispatched")
    kept, ending = _kept_standby(now).get(product), ended.get(hour_of(now))
    if kept and ending and _standby_at(now)[product] - ending < kept:
        message = f"{power(kept)} MW were dispatched as limited markets operations began, and stay so until they end."
        raise Refusal(message, code="limited_operations", rule="202.7(4)(b)")
    dispatch_standby(actor, now, more)
    return list(more)


def _standby_at(instant: datetime) -> defaultdict[str, Decimal]:
    """Return the standby reserve that is dispatched at an instant, by product."""
    found: defaultdict[str, Decimal] = defaultdict(Decimal)
    for each in holds_at(instant):
        found[each.commitment.product] += ZERO if each.commitment.is_active else each.dispatched_mw
    return found


def _kept_standby(now: datetime) -> dict[str, Decimal]:
    """Return, by product, the standby reserve that limited markets operations keep dispatched."""
    declared = in_force(Declaration, now).filter(kind=Declaration.Kind.LIMITED).first()
    return _standby_at(declared.start_at) if declared else {}


@transaction.atomic
def keep_standby(*, now: datetime) -> None:
    """In limited operations, carry the standby that was dispatched as they began into each hour (202.7(4)(b))."""
    if kept := _kept_standby(now):
        lock("reserves")
        hour = hour_of(now + timedelta(minutes=2))  # so that it is there as the hour begins
        dispatched = _standby_at(max(now, start_of(hour)))
        for product, mw in kept.items():
            if (short := mw - dispatched[product]) > 0:
                with suppress(Refusal):  # none is waiting in that hour
                    activate_standby(actor=SCHEDULER, now=now, hours=range(hour, hour + 1), product=product, mw=short)


@transaction.atomic
def direct_reserve(*, actor: Actor, now: datetime, row: Commitment, mw: Decimal) -> Commitment:
    """Direct a commitment to deliver that many of its dispatched MW, in place of any before (205.2(2)(3), (3)(1))."""
    actor.require(*CONTROLLERS)
    lock("reserves")
    position = positions_at(now)[row.holding_id]
    part = next((each for each in position.parts if each.commitment == row), None)
    if part is None or not 0 < mw <= part.dispatched_mw:
        raise _not_dispatched()
    part.directed_mw = mw
    keep_directive(actor, now, row.holding, position)
    return row
