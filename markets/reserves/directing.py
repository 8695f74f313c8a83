"""Directing reserve across its providers, and beyond their offers (205.2(2)(3) and (3)(2))."""

from datetime import datetime
from decimal import Decimal

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.audit.operations import record
from iso_core.db import lock
from iso_core.errors import Refusal
from iso_core.intervals import local_date
from iso_core.money import ZERO
from iso_core.web.formats import power
from markets.directives.models import Directive
from markets.directives.operations import CONTROLLERS, end_directive
from markets.facilities.queries import facility_of, standing_faults
from markets.outages.queries import lost_mw_at
from markets.reserves.availability import holds_at
from markets.reserves.calls import keep_directive, positions_at, reserve_directives, willing_parts
from markets.reserves.delivering import dispatch_standby
from markets.reserves.models import Commitment
from markets.reserves.queries import qualification
from markets.reserves.rules import DIRECTABLE
from registration.participants.models import Holding


@transaction.atomic
def direct_reserves(*, actor: Actor, now: datetime, mw: Decimal) -> list[Directive]:
    """Direct up to that many more MW, and return the new directive of each asset that is called on.

    Reserve that is dispatched goes first. If that is not enough, standby is dispatched for the rest of the hour.
    """
    actor.require(*CONTROLLERS)
    lock("reserves")
    positions, left = positions_at(now), mw
    parts, assets = willing_parts(now, positions), []
    standby: dict[Commitment, Decimal] = {}
    for part, is_standby in [(part, is_standby) for is_standby in (False, True) for part in parts]:
        if (taken := min(left, part.standby_mw if is_standby else part.ready_mw)) > 0:
            part.directed_mw += taken
            left -= taken
            assets.append(part.commitment.holding)
            standby |= {part.commitment: taken} if is_standby else {}
    if not assets:
        message = "No spinning or supplemental reserve is left to direct." if mw > 0 else "Direct more than 0 MW."
        raise Refusal(message, code="nothing_to_direct", rule="205.2(3)")
    dispatch_standby(actor, now, standby)
    made = (keep_directive(actor, now, asset, positions[asset.pk]) for asset in dict.fromkeys(assets))
    return [each for each in made if each]


@transaction.atomic
def direct_additional_reserve(*, actor: Actor, now: datetime, asset: Holding, mw: Decimal, reason: str) -> Directive:
    """Direct an asset to deliver MW beyond what it offered, until the directive is ended (205.2(3)(2)).

    They replace any additional MW that it was directed to before.
    """
    actor.require(*CONTROLLERS)
    lock("reserves")
    holds, positions = holds_at(now), positions_at(now)
    waiting = sum((each.mw - each.dispatched_mw for each in holds), ZERO)
    waiting -= sum(part.standby_mw for each in positions.values() if each.has_refused for part in each.parts)
    room = facility_of(asset).maximum_mw - lost_mw_at(now).get(asset.pk, ZERO)
    room -= sum(each.mw for each in holds if each.commitment.holding_id == asset.pk)
    has_room = 0 < mw <= room
    faults = {
        f"Dispatch the {power(waiting)} MW of standby reserve that are still waiting first.": waiting > 0,
        f"{asset.asset} is not qualified for spinning or supplemental reserve.": not any(
            qualification(asset, product) for product in DIRECTABLE
        ),
        f"Direct more than 0 MW, within the {power(max(room, ZERO))} that it has beyond its reserve.": not has_room,
        "Say why the system needs it.": not reason.strip(),
    }
    if details := standing_faults(asset, local_date(now)) + [fault for fault, applies in faults.items() if applies]:
        raise Refusal("Additional reserve cannot be directed.", code="no_grounds", rule="205.2(3)(2)", details=details)
    positions[asset.pk].additional_mw = mw
    text = f"{power(mw)} MW of this are beyond the reserve that you offered (205.2(3)(2)). {reason}"
    directive = keep_directive(actor, now, asset, positions[asset.pk], text)
    assert directive is not None  # it is for more than 0 MW
    summary = f"Directed {power(mw)} MW of additional reserve from {asset.asset}: {reason}"
    record(actor, now, "reserve.additional", summary, directive, asset.participant.organisation)
    return directive


@transaction.atomic
def end_reserve_directives(*, actor: Actor, now: datetime) -> list[Directive]:
    """End every reserve directive that is in force, and return them. Standby that was dispatched stays so."""
    actor.require(*CONTROLLERS)
    lock("reserves")
    return [end_directive(actor=actor, now=now, row=each) for each in reserve_directives(now)]
