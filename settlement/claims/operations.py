"""Claims under 103.4(5) and (6) and 202.7(12): made, assessed, approved, and corrected or cancelled."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.business_days.queries import business_calendar
from iso_core.cases.operations import Documents, begin_move, make_move, open_case, post_message
from iso_core.cases.queries import last_mover
from iso_core.db import lock
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.intervals import local_date
from iso_core.money import ZERO, format_money
from markets.directives.models import Declaration, Directive
from markets.directives.queries import in_force
from registration.participants.models import Holding
from settlement.claims import amounts, rules
from settlement.claims.ancillary import tariff_recovers
from settlement.claims.billing import bill_claim
from settlement.claims.models import CostClaim
from settlement.claims.owners import cancellations_of, has_standing
from settlement.claims.sharing import stop_waiting
from settlement.claims.workflows import APPROVERS, CLAIM, SETTLEMENT_USERS

BASES: dict[str, str] = {Directive.Kind.LONG_LEAD: rules.LONG_LEAD, Directive.Kind.CANCEL_OUTAGE: rules.OUTAGE}


@transaction.atomic
def submit_claim(
    *,
    actor: Actor,
    now: datetime,
    asset: Holding,
    event: Directive | Declaration,
    claimed: Decimal,
    explanation: str,
    note: str = "",
    documents: Documents = (),
    complete_date: date | None = None,
) -> CostClaim:
    """Open a claim for the costs that a directive or suspension caused an asset. A claimant can have one for each.

    The claimant is the asset's participant or, for a cancelled outage, a legal owner of it (103.4(6)(1)).
    With a `complete_date`, some of the costs are not yet known, and the claim waits for them (306.5(11)(2)(b)).
    """
    actor.require(*SETTLEMENT_USERS)
    lock("claims")
    claimant = asset.participant.organisation
    if actor.organisation and isinstance(event, Directive) and event in cancellations_of(actor.organisation):
        claimant = actor.organisation
    actor.require(*SETTLEMENT_USERS, organisation=claimant)
    if isinstance(event, Directive):
        basis = BASES.get(event.kind, "") if event.holding == asset else ""
    else:
        basis = rules.SUSPENSION if event.kind == Declaration.Kind.SUSPENSION else ""
    if not basis:
        raise Refusal(f"{event} gives {asset.asset} no claim.", code="not_eligible")
    if not (hours := rules.hours_claimable(event.start_at, event.end_at, now)):
        raise Refusal(f"Costs can be claimed once {event} has run and ended.", code="not_ended")
    has_complied = not (isinstance(event, Directive) and event.inability)
    if basis == rules.OUTAGE:
        rules.check_outage(is_import=asset.asset.kind == "import", has_complied=has_complied)
    if basis == rules.LONG_LEAD:
        rules.check_long_lead(
            is_storage=asset.asset.kind == "storage",
            has_complied=has_complied,
            was_in_suspension=in_force(Declaration, event.start_at).filter(kind=Declaration.Kind.SUSPENSION).exists(),
        )
    rules.check_in_time(business_calendar(), basis, hours, local_date(now))
    if complete_date:
        rules.check_complete_date(basis, hours, local_date(now), complete_date)
    claim = CostClaim(
        organisation=claimant,
        title=f"Costs of {asset.asset} under {event}",
        basis=basis,
        event=str(event),
        holding=asset,
        first_hour=hours.start,
        stop_hour=hours.stop,
        claimed=claimed,
        explanation=explanation,
        complete_date=complete_date,
    )
    _check_only_one(claim)
    state = "incomplete" if complete_date else "submitted"
    return open_case(actor, now, CLAIM, claim, state=state, note=note, documents=documents)


@transaction.atomic
def supplement(
    *, actor: Actor, now: datetime, case: CostClaim, claimed: Decimal, note: str, documents: Documents = ()
) -> None:
    """Complete a claim for a cancelled outage with its whole costs (306.5(11)(3)). It is then assessed afresh."""
    lock("claims")
    begin_move(actor, case, "supplement", now)
    note = f"{format_money(claimed)} is claimed, in place of {format_money(case.claimed)}.\n{note}"
    unassessed: dict[str, Any] = dict.fromkeys(["allowed", "receipts", "payable", "complete_date"])
    make_move(actor, now, case, "supplement", note=note, documents=documents, claimed=claimed, **unassessed)


@transaction.atomic
def assess(
    *,
    actor: Actor,
    now: datetime,
    case: CostClaim,
    allowed: Decimal,
    note: str = "",
    documents: Documents = (),
    is_separate: bool = False,
) -> None:
    """Record the costs that are allowed, and work out what is payable.

    `is_separate` says that none of them is allowed to another claimant for the same directive.
    """
    lock("claims")
    begin_move(actor, case, "assess")
    figures = _figures(actor, now, case, allowed, is_separate)
    make_move(actor, now, case, "assess", note=note, documents=documents, **figures)


@transaction.atomic
def approve(*, actor: Actor, now: datetime, case: CostClaim, note: str = "", documents: Documents = ()) -> None:
    """Approve a claim that somebody else assessed, and queue its payment and its recovery."""
    _begin_billing(actor, case, "approve")
    if actor.user is None or actor.is_one_of(last_mover(case, "assess")):
        raise Forbidden("A claim is approved by someone other than the person who assessed it.")
    if amounts.energy_receipts(case) != case.receipts:
        raise Conflict("The asset's energy receipts have changed since the claim was assessed. Assess it again.")
    is_ancillary = case.basis == rules.OUTAGE and any(tariff_recovers(case.hours))
    make_move(actor, now, case, "approve", note=note, documents=documents, is_ancillary=is_ancillary)
    bill_claim(now, case)


@transaction.atomic
def correct(
    *,
    actor: Actor,
    now: datetime,
    case: CostClaim,
    allowed: Decimal,
    note: str,
    documents: Documents = (),
    is_separate: bool = False,
) -> None:
    """Change the costs allowed on an approved claim, or restore a cancelled one, and bill the differences."""
    _begin_billing(actor, case, "correct")
    if case.state == "approved" and allowed == case.allowed:
        raise Conflict(f"{format_money(allowed)} is already allowed. Nothing was changed.")
    _check_only_one(case)
    if not has_standing(case):
        raise Refusal(
            f"{case.organisation} is no longer recorded as a legal owner for those days.", code="not_eligible"
        )
    figures = _figures(actor, now, case, allowed, is_separate)
    if figures["payable"] and not case.is_ancillary:
        amounts.consumption(case.hours)  # nobody is asked to approve what cannot be shared
    news = (
        f"The costs allowed become {format_money(allowed)}. "
        f"So {format_money(figures['payable'])} is payable, in place of {format_money(case.amount)}."
    )
    actor.require_second_person(*APPROVERS, because=news)
    make_move(actor, now, case, "correct", note=f"{news}\n{note}", documents=documents, **figures)
    bill_claim(now, case)
    stop_waiting(now, case.number)


@transaction.atomic
def cancel(*, actor: Actor, now: datetime, case: CostClaim, note: str, documents: Documents = ()) -> None:
    """Cancel an approved claim, taking back its payment and giving each consumer its share back."""
    _begin_billing(actor, case, "cancel")
    news = f"The {format_money(case.amount)} that was payable is taken back."
    actor.require_second_person(*APPROVERS, because=news)
    make_move(actor, now, case, "cancel", note=f"{news}\n{note}", documents=documents, payable=ZERO)
    bill_claim(now, case)
    stop_waiting(now, case.number)


def _begin_billing(actor: Actor, case: CostClaim, move: str) -> None:
    lock("statements")  # before the case, as the scheduler takes them
    lock("claims")
    begin_move(actor, case, move)


def _check_only_one(claim: CostClaim) -> None:
    """Refuse if the claimant has another claim for the same asset and event. Nothing is said of anybody else's."""
    same = CostClaim.objects.filter(organisation=claim.organisation, holding=claim.holding, event=claim.event)
    if same.exclude(state__in=CostClaim.VOID).exclude(pk=claim.pk).exists():
        raise Conflict(f"{claim.holding.asset} already has a claim for {claim.event}. Add to that one.")


def _figures(actor: Actor, now: datetime, case: CostClaim, allowed: Decimal, is_separate: bool) -> dict[str, Any]:
    """Return a claim's figures with some costs allowed, once those have been compared with any other claimant's."""
    if allowed > case.claimed:
        raise Refusal(f"Only {format_money(case.claimed)} was claimed.", code="too_much")
    if allowed and (others := case.others().filter(allowed__gt=0)):
        rivals = " and ".join(f"{format_money(each.allowed or ZERO)} on {each}" for each in others)
        if not is_separate:
            raise Refusal(
                f"Costs of {rivals} are already allowed for {case.event}. A cost is paid only once, so leave out "
                "any that are the same, and confirm that none is allowed to another claimant.",
                code="claimed_by_another",
                rule="306.5(11)(1)",
            )
        note = f"None of the {format_money(allowed)} allowed here is among the {rivals}."
        post_message(actor=actor, now=now, case=case, note=note, internal=True)
    receipts = amounts.energy_receipts(case)
    return {"allowed": allowed, "receipts": receipts, "payable": rules.payable(allowed, receipts)}


# Released names
from settlement.claims.amounts import energy_receipts as energy_receipts
from settlement.claims.billing import CODES as CODES
