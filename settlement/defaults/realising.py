"""Realising security when no payment need have been missed (103.7(5)(b), 103.3(11) and 201.1(8)(2)).

The money goes on the organisation's account. It pays what is billed, and the rest waits for later statements.
"""

from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.cases.models import Case
from iso_core.cases.operations import Documents, make_move, open_case, post_message
from iso_core.errors import Conflict, Refusal, require_reason
from iso_core.money import ZERO, format_money
from registration.participants.registrations import is_suspended_under, predates_registration
from settlement.credit.models import Security
from settlement.credit.operations.demands import meet_demands
from settlement.credit.operations.securities import count_as_drawn
from settlement.defaults import drawing, wires
from settlement.defaults.models import Drawing, Realisation
from settlement.defaults.queries import securities_to_draw
from settlement.defaults.restoring import demand_replacement
from settlement.defaults.termination import Line, bring_up_to_date, outstanding_amounts
from settlement.defaults.workflows import CREDIT_STAFF, REALISATION
from settlement.ledger.corrections import count_as_realised
from settlement.ledger.following import followed, following
from settlement.ledger.matching import refuse_if_posted
from settlement.ledger.models import Payment

Ground = Realisation.Ground
_GROUNDS = {
    "adverse": (Ground.INSOLVENCY, ("reported", "suspended", "terminated")),
    "demand": (Ground.DEMAND, ("defaulted", "terminated")),
    "review": (Ground.STANDING, ("suspended", "terminated")),
}


def cases_with_grounds() -> list[Case]:
    """Return the cases under which security can be realised. A suspension that a dispute has stayed is not one."""
    wanted = Q()
    for kind, (_, states) in _GROUNDS.items():
        wanted |= Q(kind=kind, state__in=states)
    found = Case.objects.filter(wanted).select_related("organisation__participant").order_by("id")
    return [
        case
        for case in found
        if (case.state != "suspended" or is_suspended_under(case))
        and (case.state == "defaulted" or not predates_registration(case))
    ]


@transaction.atomic
def realise_security(
    *,
    actor: Actor,
    now: datetime,
    under: Case,
    security: Security,
    note: str,
    amount: Decimal | None = None,
    is_insolvent: bool = False,
    restore: bool = False,
    receipt: Payment | None = None,
    is_other_money: bool = False,
    documents: Documents = (),
) -> Realisation:
    """Draw on a security for what its organisation owes, billed or not, or for a lesser `amount`, and give notice.

    `receipt` is the issuer's wire, if that has already been posted. It is then the drawing.
    """
    actor.require(*CREDIT_STAFF)
    require_reason(note)
    with following(now):
        ground = _ground_of(under, is_insolvent, restore)
        security.refresh_from_db()
        if security.organisation == under.organisation:
            drawing.require_deposit_held_apart(security)
        if not (most := securities_to_draw(under.organisation).get(security)):
            raise Conflict(f"{security} is not security of {under.organisation} that can be drawn on.")
        if receipt:
            wires.check_wire(security, most, receipt, wires.free_receipts(under))
        lines = _exposure(actor, now, under, receipt)
        exposure = sum((each for _, each in lines), ZERO)
        amount = _amount_to_draw(under, exposure, most, amount, receipt)
        summary = f"{format_money(amount)} of {security} is realised under {under}, and put on the account."
        if receipt:
            count_as_realised(actor, now, receipt, under.organisation, "", security.number)
            drawn = Drawing.objects.create(security=security, payment=receipt)
            count_as_drawn(actor, now, security, amount, summary)
        else:
            if not (security.is_cash or is_other_money):
                refuse_if_posted(wires.wires_like(under, security, amount), wires.ADVICE)
            drawn = drawing.draw(actor, now, None, security, amount, [], summary)
        case = Realisation(
            organisation=under.organisation,
            title=f"{security} is realised",
            closed_at=now,
            ground=ground,
            under=under,
            drawing=drawn,
            exposure=exposure,
        )
        figures = [f"{what}: {format_money(each)}" for what, each in lines if each]
        open_case(actor, now, REALISATION, case, note="\n".join([summary, note, *figures]), documents=documents)
    if restore:
        demand_replacement(actor, now, drawn, summary)
    return Realisation.objects.get(pk=case.pk)


def _ground_of(under: Case, is_insolvent: bool, restore: bool) -> str:
    if under.pk not in [each.pk for each in cases_with_grounds()]:
        message = f"{under} is not an adverse change, a missed demand, or a suspension or termination that is in force."
        raise Refusal(message, code="no_grounds", rule="103.7(5)")
    ground = _GROUNDS[under.kind][0]
    if ground == Ground.INSOLVENCY and not is_insolvent:
        message = "An adverse change is a ground only if, in the ISO's opinion, it or its guarantor is insolvent."
        raise Refusal(message, code="no_grounds", rule="103.7(5)")
    if ground == Ground.STANDING and restore:
        raise Refusal("Only a defaulter can be told to restore its security.", code="no_grounds", rule="103.7(6)")
    return ground


def _exposure(actor: Actor, now: datetime, under: Case, wire: Payment | None) -> list[Line]:
    """Return the amounts that an organisation owes today, leaving out any wire that is to be the drawing."""
    bring_up_to_date(actor, now, under.organisation)
    lines = outstanding_amounts(now, under.organisation)[0]
    if wire and (wire.organisation or wire.status == Payment.Status.SPLIT):
        parts = Payment.objects.filter(Q(pk=wire.pk) | Q(origin=wire), status=Payment.Status.STANDING)
        lines += [(f"Paid by {each}", each.amount) for each in parts.filter(organisation=under.organisation)]
    return lines


def _amount_to_draw(
    under: Case, exposure: Decimal, most: Decimal, asked: Decimal | None, wire: Payment | None
) -> Decimal:
    if exposure <= 0:
        message = f"{under.organisation} owes nothing, billed or not, so there is nothing to realise security for."
        raise Refusal(message, code="nothing_owed", rule="103.7(5)")
    if wire and asked not in (None, wire.amount):
        raise Refusal(f"{wire} is for {format_money(wire.amount)}. Leave the amount empty.", code="invalid")
    if wire:  # the money has come, and what is not needed can be refunded
        return wire.amount
    if asked is not None and not 0 < asked <= min(exposure, most):
        limits = f"{under.organisation} owes {format_money(exposure)}, and {format_money(most)} of the security is left"
        raise Refusal(f"That cannot be drawn: {limits}.", code="too_much", rule="103.7(5)")
    return asked or min(exposure, most)


@followed
def give_back(*, actor: Actor, now: datetime, case: Realisation, note: str = "", documents: Documents = ()) -> None:
    """Hold as collateral again the cash that was realised, and has paid nothing."""
    make_move(actor, now, case, "give_back", note=note, documents=documents)
    done = drawing.put_back_cash(actor, now, Drawing.objects.filter(pk=case.drawing_id))
    post_message(actor=actor, now=now, case=case, note="\n".join(done))
    meet_demands(now, case.organisation)
