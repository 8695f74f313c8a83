"""Restatements, substitutions, dispatches and directives (205.2 and 205.3)."""

from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import date_and_he, describe_hour, hour_of, minute_of, start_of
from iso_core.notices.operations import Message, notify
from iso_core.web.formats import power
from markets.directives.models import Directive
from markets.directives.operations import CONTROLLERS, issue_directive
from markets.directives.queries import in_force
from markets.facilities.giving_up import tell_of_hours_lost, zero_hours_not_held
from markets.facilities.queries import standing_faults
from markets.reserves import rules
from markets.reserves.models import Commitment
from markets.reserves.procuring import capacity_faults
from markets.reserves.queries import qualification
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
    if row.hour != hour_of(now) or row.offer.requirement.product == "regulating" or not row.dispatched_mw:
        raise _not_dispatched()


def _not_dispatched() -> Refusal:
    message = "A directive is for spinning or supplemental reserve that is dispatched now, and for no more MW."
    return Refusal(message, code="not_dispatched", rule="205.2(3)")


def _begin(actor: Actor, now: datetime, row: Commitment) -> None:
    actor.require(Role.TRADING, organisation=row.holding.participant.organisation)
    lock("reserves")
    row.refresh_from_db()
    check_not_over(now, row)


def release_hours_not_held(actor: Actor, now: datetime, holding: Holding, _: object) -> None:
    """Restate to zero a holding's reserve in coming hours when it is not held, and tell it and the controllers."""
    lock("reserves")
    if rows := zero_hours_not_held(now, holding, Commitment.objects.all(), "mw"):
        hours, url = [each.hour for each in rows], reverse("reserves:reserve-commitments")
        subject = tell_of_hours_lost(now, holding, "reserve.released", "reserve is restated to zero", hours, url)
        record(actor, now, "reserve.restated", subject, rows[0], holding.participant.organisation)


@transaction.atomic
def restate(*, actor: Actor, now: datetime, row: Commitment, mw: Decimal) -> Commitment:
    _begin(actor, now, row)
    product = row.offer.requirement.product
    is_directed = (
        in_force(Directive, max(now, start_of(row.hour)))
        .filter(holding=row.holding, kind=Directive.Kind.RESERVE)
        .exists()
    )
    faults = {
        f"Restate to zero, or to at least {rules.LEAST_MW} MW (205.3(3)(5)).": 0 < mw < rules.LEAST_MW,
        "MW can be raised only until 30 minutes before the hour (205.3(3)(1)).": (
            mw > row.mw and now >= start_of(row.hour) - rules.RAISE_GATE
        ),
        f"{row.holding} is not held in that hour.": mw > row.mw
        and not span_on(row.holding.spans, date_and_he(row.hour)[0]),
        "It cannot be lowered once a directive has been received (205.3(3)(2)).": (
            mw < row.mw and is_directed and product != "regulating"
        ),
    }
    details = capacity_faults(row.holding, product, [row.hour], mw - row.mw) if mw > row.mw else []
    if details := details + [fault for fault, applies in faults.items() if applies]:
        raise Refusal("The restatement is not valid.", code="invalid_offer", details=details)
    summary = f"Restated {row} for {describe_hour(row.hour)}"
    record(actor, now, "reserve.restated", summary, row, row.holding.participant.organisation, change(row, mw=mw))
    return row


@transaction.atomic
def substitute(*, actor: Actor, now: datetime, row: Commitment, asset: Holding, mw: Decimal) -> Commitment:
    """205.3(4): another of the participant's assets provides some or all of it."""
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
    changes = change(
        row,
        mw=left,
        awarded_mw=row.awarded_mw - mw,
        activated_mw=row.activated_mw - moved,
        activated_mw_minutes=row.activated_mw_minutes - moved * 60,
    )
    summary = f"{asset.asset} takes {power(mw)} MW of {row} in {describe_hour(row.hour)}"
    record(actor, now, "reserve.substituted", summary, row, asset.participant.organisation, changes)
    return made


@transaction.atomic
def activate_standby(*, actor: Actor, now: datetime, hours: range, product: str, mw: Decimal) -> list[Commitment]:
    """205.2(2)(2): dispatch more MW in each hour, lowest activation price first, from now to the hour's end."""
    actor.require(*CONTROLLERS)
    lock("reserves")
    standby = Commitment.objects.filter(
        offer__requirement__market=rules.STANDBY, offer__requirement__product=product, mw__gt=0
    ).select_related("offer__requirement", "holding__participant__organisation", "holding__asset")
    made = []
    for hour in (hour for hour in hours if hour >= hour_of(now)):
        left = mw
        for each in standby.filter(hour=hour).order_by("offer__activation_price", "id"):
            if (taken := min(left, each.provided_mw - each.activated_mw)) > 0:
                minutes = each.activated_mw_minutes + taken * min((hour + 1) * 60 - minute_of(now), 60)
                change(each, activated_mw=each.activated_mw + taken, activated_mw_minutes=minutes)
                left -= taken
                made.append(each)
    if not made:
        raise Refusal(f"No standby {product} reserve is waiting in those hours.", code="nothing_to_dispatch")
    record(actor, now, "reserve.activated", f"Dispatched up to {power(mw)} MW of standby {product} reserve", made[0])
    url = reverse("reserves:reserve-commitments")
    notify(
        now,
        *(
            Message(
                "reserve.activated",
                f"{each}: {power(each.activated_mw)} MW dispatched for {describe_hour(each.hour)}",
                each.holding.participant.organisation,
                (Role.TRADING,),
                url=url,
            )
            for each in made
        ),
    )
    return made


@transaction.atomic
def direct_reserve(*, actor: Actor, now: datetime, row: Commitment, mw: Decimal) -> Commitment:
    """Direct an asset to deliver its dispatched reserve until the hour ends (205.2(2)(3) and (3)(1))."""
    actor.require(*CONTROLLERS)
    lock("reserves")
    row.refresh_from_db()
    check_directable(now, row)
    if not 0 < mw <= row.dispatched_mw:
        raise _not_dispatched()
    issue_directive(
        actor=actor, now=now, kind=Directive.Kind.RESERVE, asset=row.holding, mw=mw, end_at=start_of(row.hour + 1)
    )
    return row
