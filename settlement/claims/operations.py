"""Claims under 103.4(5) and (6) and 202.7(12): made, assessed, paid, and recovered from those who consumed."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

import numpy as np
from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.business_days.queries import business_calendar
from iso_core.cases.operations import Documents, begin_move, make_move, open_case
from iso_core.cases.queries import last_mover
from iso_core.db import lock
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.intervals import date_and_he, local_date, overlap, periods_of
from iso_core.money import MISSING, ZERO, Ints, dollars, format_money, format_number, mwh, share
from iso_core.series import columns
from markets.directives.models import Declaration, Directive
from markets.directives.queries import in_force
from markets.dispatch.queries import dispatch_records
from registration.participants.models import Holding, Participant
from settlement.claims import rules
from settlement.claims.models import CostClaim
from settlement.claims.workflows import CLAIM, SETTLEMENT_USERS
from settlement.runs.inputs import current_basis, pinned_volumes
from settlement.runs.rules import codes, margins
from settlement.runs.rules.basis import Basis
from settlement.runs.rules.checks import check
from settlement.runs.rules.codes import define_code
from settlement.statements.adjustments import add_pending

CODES = {
    basis: (
        define_code(f"{basis}_payment", f"{title} costs paid", paid_under, is_payment=True, is_pool=True),
        define_code(f"{basis}_charge", f"{title} costs recovered", charged_under, is_pool=True),
    )
    for basis, title, paid_under, charged_under in (
        ("long_lead", "Long lead time", "103.4(5)", "103.6(6)"),
        ("outage_cancellation", "Outage cancellation", "103.4(6)", "306.5(12)"),
        ("suspension", "Markets suspension", "202.7(12)", "202.7(12)(4)"),
    )
}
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
) -> CostClaim:
    """Open a claim for the costs that a directive or suspension caused an asset. It can have one for each."""
    actor.require(*SETTLEMENT_USERS, organisation=asset.participant.organisation)
    if isinstance(event, Directive):
        basis = BASES.get(event.kind, "") if event.holding == asset else ""
    else:
        basis = rules.SUSPENSION if event.kind == Declaration.Kind.SUSPENSION else ""
    if not basis:
        raise Refusal(f"{event} gives {asset.asset} no claim.", code="not_eligible")
    if not (hours := rules.hours_claimable(event.start_at, event.end_at, now)):
        raise Refusal(f"Costs can be claimed once {event} has run and ended.", code="not_ended")
    if basis == rules.LONG_LEAD:
        rules.check_long_lead(
            is_storage=asset.asset.kind == "storage",
            has_complied=not (isinstance(event, Directive) and event.inability),
            was_in_suspension=in_force(Declaration, event.start_at).filter(kind=Declaration.Kind.SUSPENSION).exists(),
        )
    rules.check_in_time(business_calendar(), basis, hours, local_date(now))
    lock(f"claims {asset.pk}")
    if CostClaim.objects.filter(holding=asset, event=str(event)).exclude(state__in=["rejected", "withdrawn"]).exists():
        raise Conflict(f"{asset.asset} already has a claim for {event}. Add to that one.")
    claim = CostClaim(
        organisation=asset.participant.organisation,
        title=f"Costs of {asset.asset} under {event}",
        basis=basis,
        event=str(event),
        holding=asset,
        first_hour=hours.start,
        stop_hour=hours.stop,
        claimed=claimed,
        explanation=explanation,
    )
    return open_case(actor, now, CLAIM, claim, note=note, documents=documents)


def _metered(hours: range) -> Iterator[tuple[Basis, Ints]]:
    """Yield today's basis and its readings for each month concerned, with zero outside the hours."""
    for period in periods_of(hours):
        part = overlap(hours, period.hours)
        basis = current_basis(date_and_he(part[0])[0], date_and_he(part[-1])[0])
        read = pinned_volumes(basis)
        findings = check(basis, read)
        if findings.blockers or findings.gaps or (read == MISSING).all():
            details = [*findings.blockers, *findings.gaps]
            raise Refusal(
                "Load the prices and readings of the days concerned first.", code="incomplete_data", details=details
            )
        metered, at = np.zeros_like(read), columns(part, basis.hours)
        metered[:, at] = np.where(basis.held_array() & (read != MISSING), read, 0)[:, at]
        yield basis, metered


def energy_receipts(claim: CostClaim) -> Decimal:
    """Return what comes off a claim: the asset's production at the pool price, and its uplift."""
    energy = uplift = ZERO
    for basis, metered in _metered(claim.hours) if rules.is_net_of_receipts(claim.basis) else ():
        if claim.holding_id in basis.holding_ids:
            own = metered[basis.holding_ids.index(claim.holding_id)].tolist()
            energy += rules.energy_value(
                (mwh(units), dollars(cents or 0)) for units, cents in zip(own, basis.prices, strict=True)
            )
            dispatches = dispatch_records(basis.hours, basis.dispatches_through, [claim.holding_id])
            uplift -= dollars(margins.payments(basis, metered, dispatches)[codes.UPLIFT_PAYMENT].cents.sum())
    return rules.receipts(energy, uplift)


@transaction.atomic
def assess(
    *, actor: Actor, now: datetime, case: CostClaim, allowed: Decimal, note: str = "", documents: Documents = ()
) -> None:
    """Record the costs that are allowed, and work out what is payable."""
    begin_move(actor, case, "assess")
    if allowed > case.claimed:
        raise Refusal(f"Only {format_money(case.claimed)} was claimed.", code="too_much")
    receipts = energy_receipts(case)
    payable = rules.payable(allowed, receipts)
    make_move(
        actor, now, case, "assess", note=note, documents=documents, allowed=allowed, receipts=receipts, payable=payable
    )


@transaction.atomic
def approve(*, actor: Actor, now: datetime, case: CostClaim, note: str = "", documents: Documents = ()) -> None:
    """Approve a claim that somebody else assessed, and queue its payment and each consumer's share of it."""
    begin_move(actor, case, "approve")
    if actor.user is None or actor.is_one_of(last_mover(case, "assess")):
        raise Forbidden("A claim is approved by someone other than the person who assessed it.")
    if energy_receipts(case) != case.receipts:
        raise Conflict("The asset's energy receipts have changed since the claim was assessed. Assess it again.")
    make_move(actor, now, case, "approve", note=note, documents=documents)
    if not case.amount:
        return
    consumed: defaultdict[str, Decimal] = defaultdict(Decimal)
    for basis, metered in _metered(case.hours):
        for (who, _), units in margins.weights(basis, metered, codes.UPLIFT_CHARGE).items():
            consumed[who] += mwh(units.sum())
    payment, charge = CODES[case.basis]
    add_pending(now, case.organisation, payment, case.number, f"{case}: {case.title}", -case.amount)
    payers = Participant.objects.select_related("organisation").in_bulk(consumed, field_name="code")
    whole = format_number(sum(consumed.values(), ZERO), 4)
    for code, amount in share(case.amount, consumed).items():
        working = (
            f"{format_money(case.amount)} × {format_number(consumed[code], 4)} ÷ {whole} MWh, {case.hours_concerned}"
        )
        add_pending(now, payers[code].organisation, charge, f"/{case.number}", working, amount)
