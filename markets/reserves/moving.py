"""Moving regulating reserve to an asset that can give it at a lower output, in a supply surplus (202.5(2)(3))."""

from datetime import datetime
from decimal import Decimal

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.audit.operations import record
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import date_and_he, describe_hour, minute_of
from iso_core.money import ZERO
from iso_core.notices.operations import notify
from iso_core.web.formats import power
from markets.directives.operations import CONTROLLERS
from markets.facilities.queries import standing_faults
from markets.reserves.availability import minutes_in
from markets.reserves.delivering import amend, check_not_over
from markets.reserves.models import Commitment
from markets.reserves.procuring import capacity_faults
from markets.reserves.reviewing import provider_message, review
from markets.reserves.rules import LEAST_MW, REGULATING
from registration.participants.models import Holding


def check_movable(now: datetime, row: Commitment) -> None:
    """Refuse unless a commitment is of active regulating reserve that was not itself moved, in an hour not yet over."""
    check_not_over(now, row)
    if row.product != REGULATING or not row.is_active or not row.provided_mw or row.moved_from_id:
        message = "Only active regulating reserve can be moved, and only from the asset that was awarded it."
        raise Refusal(message, code="no_grounds", rule="202.5(2)(3)")


def check_returnable(now: datetime, row: Commitment) -> None:
    """Refuse unless a commitment holds reserve that was moved to it, in an hour that is not yet over."""
    check_not_over(now, row)
    if not row.moved_from_id or not row.awarded_mw:
        raise Conflict(f"{row} has nothing that was moved to it.")


@transaction.atomic
def move_regulating(
    *, actor: Actor, now: datetime, row: Commitment, asset: Holding, mw: Decimal, reason: str
) -> Commitment:
    """Move MW to another asset for the rest of the hour, and return its commitment. Each is paid for its minutes."""
    actor.require(*CONTROLLERS)
    lock("reserves")
    row.refresh_from_db()
    check_movable(now, row)
    left = row.provided_mw - mw
    faults = {
        "Name another asset.": asset == row.holding,
        f"Each asset must be left with at least {LEAST_MW} MW, or none.": mw < LEAST_MW or (left and left < LEAST_MW),
        "Say why the surplus needs it.": not reason.strip(),
    }
    details = standing_faults(asset, date_and_he(row.hour)[0]) + capacity_faults(asset, REGULATING, [row.hour], mw)
    if details := details + [fault for fault, applies in faults.items() if applies]:
        raise Refusal("The reserve cannot be moved.", code="invalid_offer", rule="202.5(2)(3)", details=details)
    made = Commitment.objects.create(
        offer=row.offer, holding=asset, hour=row.hour, awarded_mw=ZERO, mw=ZERO, moved_from=row
    )
    _shift(actor, now, row, made, mw, reason)
    return made


@transaction.atomic
def return_regulating(*, actor: Actor, now: datetime, row: Commitment) -> Commitment:
    """Move reserve back to the asset that was awarded it, as a surplus ends (202.5(3)), and return that commitment."""
    actor.require(*CONTROLLERS)
    lock("reserves")
    row.refresh_from_db()
    check_returnable(now, row)
    source = Commitment.objects.get(pk=row.moved_from_id or 0)
    _shift(actor, now, row, source, row.awarded_mw, "It goes back to the asset that was awarded it.")
    return source


def _shift(actor: Actor, now: datetime, source: Commitment, target: Commitment, mw: Decimal, reason: str) -> None:
    """Pass an award from one commitment to another, unless that one's asset cannot give it."""
    rows = {source: -mw, target: mw}
    for row, more in rows.items():
        changes = amend(now, row, awarded_mw=row.awarded_mw + more, mw=max(row.provided_mw + more, ZERO))
        subject = f"{row}: {power(row.provided_mw)} MW dispatched for {describe_hour(row.hour)}"
        record(actor, now, "reserve.moved", f"{subject}. {reason}", row, row.holding.participant.organisation, changes)
        notify(now, provider_message("reserve.activated", subject, row.holding, reason))
    stretches = minutes_in(range(target.hour, target.hour + 1), [target.holding_id])[target]
    if causes := [each.cause for each in stretches if each.lost and target.hour * 60 + each.stop > minute_of(now)]:
        raise Refusal(f"{target.holding.asset} cannot give it: {causes[0]}.", code="too_much", rule="202.5(2)(3)")
    review(now, rows)
