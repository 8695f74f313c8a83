"""Keeping a security in step with a drawing on it that is voided or returned. The caller holds the locks."""

from datetime import datetime
from decimal import Decimal

from iso_core.accounts.actors import Actor
from iso_core.audit.operations import change
from iso_core.cases.operations import make_move
from iso_core.errors import Conflict
from iso_core.intervals import local_date
from iso_core.jobs.operations import SCHEDULER
from iso_core.money import ZERO, format_money
from registration.participants.models import Participant
from settlement.credit.models import Security, SecurityDemand
from settlement.credit.operations import securities
from settlement.credit.operations.allowances import undo_allowance
from settlement.credit.operations.demands import clear_up_after, demand
from settlement.credit.operations.deposits import deposit_of
from settlement.credit.workflows import OUTSTANDING
from settlement.defaults.models import Drawing, PaymentDefault
from settlement.defaults.queries import had_grounds
from settlement.ledger.models import OpenItem, Payment

Status = Payment.Status


def security_behind(payment: Payment) -> Security | None:
    """Return the security that a payment was realised from. The first release said so only in the reference."""
    if payment.kind != Payment.Kind.REALISED:
        return None
    drawing = Drawing.objects.filter(payment=payment).first()
    return drawing.security if drawing else Security.objects.filter(number=payment.reference.partition("/")[0]).first()


def follow_drawing(now: datetime, payment: Payment) -> None:
    """Give a security back what was drawn but never kept, or take it again if the money stands after all."""
    if (security := security_behind(payment)) is None:
        return
    what = f"The drawing of {format_money(payment.amount)} on {payment.date}"
    count_as_deposited(security, -payment.amount if payment.status == Status.STANDING else payment.amount)
    if payment.status != Status.STANDING:
        undo_allowance(now, security, payment.amount)
    if payment.status == Status.VOIDED:
        securities.restore(SCHEDULER, now, security, payment.amount, f"{what} was never made.")
        withdraw_demand(now, security, payment, f"The drawing on {security} was never made.")
    elif payment.status == Status.RETURNED:
        note = f"{what} was dishonoured. It can be drawn again, but is no cover until the ISO accepts an amendment."
        securities.restore(SCHEDULER, now, security, payment.amount, note, dishonoured_date=local_date(now))
    elif security.amount < payment.amount:
        raise Conflict(f"{security} has been drawn on or reduced since {payment} was returned. Undo that first.")
    else:
        returned = Drawing.objects.filter(security=security, payment__status=Status.RETURNED)
        terms = {"dishonoured_date": security.dishonoured_date if returned.exists() else None}
        securities.count_as_drawn(SCHEDULER, now, security, payment.amount, f"{what} was honoured after all.", **terms)


def count_as_deposited(security: Security, amount: Decimal) -> None:
    """Add to the cash that is taken to have come for a security before the ledger began. A drawing is negative."""
    if deposit := deposit_of(security):
        change(deposit, earlier=max(deposit.earlier + amount, ZERO))


def demand_replacement(actor: Actor, now: datetime, drawing: Drawing, note: str) -> None:
    """Demand that what was drawn be replaced, unless the registration has been terminated (103.7(6)(1))."""
    whose, amount = drawing.security.organisation, drawing.payment.amount
    if not Participant.objects.filter(organisation=whose, status=Participant.Status.TERMINATED).exists():
        ground = SecurityDemand.Ground.RESTORE
        change(
            drawing, demand=demand(actor=actor, now=now, organisation=whose, ground=ground, amount=amount, note=note)
        )


def withdraw_demands(now: datetime, case: PaymentDefault) -> None:
    """Withdraw the demands to replace what was drawn under a default that has turned out not to be one."""
    for each in case.drawings.exclude(payment__status=Status.VOIDED):
        if case.state != "mistaken" and had_grounds(case, each.payment.date):
            continue
        note = f"The debts of {case} were paid on time, so {each.security} should not have been drawn on."
        withdraw_demand(now, each.security, each.payment, note)


def withdraw_demands_under(now: datetime, missed: SecurityDemand) -> None:
    """Withdraw the demands to replace what was realised under a demand that has turned out to be no default event."""
    drawn = Drawing.objects.filter(realisation__under=missed.pk).exclude(payment__status=Status.VOIDED)
    for each in drawn.order_by("id"):
        note = f"{missed} was no default event, so {each.security} should not have been drawn on."
        withdraw_demand(now, each.security, each.payment, note)


def deposit_found_since(payment: Payment, paid: list[OpenItem]) -> list[str]:
    """Return why a drawing on cash cannot be undone, if its deposit has since been found and charged with it."""
    security = security_behind(payment)
    deposit = security and deposit_of(security)
    if deposit and deposit.realised - payment.amount < deposit.realised_found:
        return [f"The deposit for {security} has since been found, and the drawing was taken from it."]
    return []


def withdraw_demand(now: datetime, security: Security, payment: Payment, note: str) -> None:
    """Withdraw the demand to replace what was drawn, which 103.7(6) allows only once security has been realised."""
    demands = SecurityDemand.objects.filter(organisation=security.organisation, state__in=OUTSTANDING)
    linked = Drawing.objects.exclude(demand=None)
    if drawing := linked.filter(payment=payment).first():
        demands = demands.filter(pk__in=[drawing.demand_id])
    else:  # staff made it separately, or before drawings named their demands
        alike = demands.filter(ground=SecurityDemand.Ground.RESTORE, amount=payment.amount)
        demands = alike.exclude(pk__in=linked.values("demand"))
    if (case := demands.order_by("id").last()) and local_date(case.opened_at) >= payment.date:
        make_move(SCHEDULER, now, case, "withdraw", note=note)
        clear_up_after(now, case)
