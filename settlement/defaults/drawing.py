"""Drawing on security (103.7(5)), and putting back what was not needed. The caller holds the locks."""

from contextlib import suppress
from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import Q, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.audit.operations import change
from iso_core.business_days.queries import close_of_business
from iso_core.cases.operations import post_message
from iso_core.errors import Refusal
from iso_core.intervals import local_date
from iso_core.money import ZERO, format_money
from settlement.credit.models import Security
from settlement.credit.operations.allowances import allowing_for_drawing, undo_allowance
from settlement.credit.operations.securities import draw_down
from settlement.defaults.billing import invoice_charges, raised_under, tax_borne
from settlement.defaults.interest import charge_through
from settlement.defaults.models import Drawing, PaymentDefault
from settlement.defaults.queries import debts_of
from settlement.defaults.restoring import count_as_deposited, withdraw_demand
from settlement.ledger.applying import allocations_of, apply_receipts, set_aside
from settlement.ledger.corrections import count_as_realised
from settlement.ledger.journals import Entry, post
from settlement.ledger.models import Account, OpenItem, Payment, subaccount
from settlement.ledger.offsetting import draw_collateral
from settlement.ledger.operations import receive
from settlement.ledger.queries import collateral_held, total_of
from settlement.ledger.rules import named_in


def owed_under(now: datetime, case: PaymentDefault, most: Decimal) -> dict[OpenItem, Decimal]:
    """Return what a drawing of up to `most` would pay on each item, invoicing the charges that it reaches.

    Statements that are not yet due come last, since a payment that names one would go on to pay its energy too.
    """
    owed, not_yet_due = {debt.item: debt.item.outstanding for debt in debts_of(case)}, charges_not_yet_due(case)
    if (room := most - sum((owed | not_yet_due).values(), ZERO)) > 0:
        with suppress(Refusal), transaction.atomic():  # with no prime rate, the debt itself can still be drawn
            charge_through(now, case, local_date(now))
        if invoice := invoice_charges(now, case, room):
            owed[invoice] = invoice.outstanding
    return {item: amount for item, amount in (owed | not_yet_due).items() if amount}


def require_deposit_held_apart(security: Security) -> None:
    """Refuse if the ledger took a cash deposit for an ordinary receipt, since drawing it would count it twice."""
    if security.form != Security.Form.CASH or collateral_held(security.number):
        return
    whose = Q(organisation=security.organisation) | Q(organisation=None)
    own = Payment.objects.filter(whose, kind__in=Payment.RECEIPTS, held_for="")
    items = list(OpenItem.objects.filter(organisation=security.organisation).values_list("reference", flat=True))
    for each in own.filter(status=Payment.Status.STANDING).order_by("id"):
        is_named = named_in(f"{each.reference} {each.memo}", [security.number, security.reference])
        is_alike = each.amount == security.amount and not named_in(each.memo, items)
        if (is_named or is_alike) and not named_in(each.pays, items):
            message = f"The receipt {each}, of {format_money(each.amount)}, looks like the deposit for {security}."
            advice = "Have settlement staff move it to the security first or, if it is not, to the debt that it pays."
            raise Refusal(f"{message} {advice}", code="deposit_on_account", rule="103.7(5)")


def draw(
    actor: Actor,
    now: datetime,
    case: PaymentDefault | None,
    security: Security,
    amount: Decimal,
    pays: list[OpenItem],
    note: str,
) -> Drawing:
    """Take an amount from a security, and put it on its organisation's account, toward some items first."""
    with allowing_for_drawing(now, security):
        payment = _take(actor, now, security, amount, pays)
        draw_down(actor, now, security, max(security.amount - amount, collateral_held(security.number)), note)
    return Drawing.objects.create(case=case, security=security, payment=payment)


def _take(actor: Actor, now: datetime, security: Security, amount: Decimal, pays: list[OpenItem]) -> Payment:
    if collateral_held(security.number):
        payment = draw_collateral(actor, now, security.organisation, security.number, amount, pays=pays)
    else:
        payment = receive(
            actor,
            now,
            reference=f"{security}/{security.events.count() + 1}",
            day=local_date(now),
            amount=amount,
            payer="Security realised",
            kind=Payment.Kind.REALISED,
            memo=" ".join(map(str, pays)),
            organisation=security.organisation,
        )
        count_as_deposited(security, -amount)
    return payment


def take_wire(actor: Actor, now: datetime, case: PaymentDefault, security: Security, wire: Payment) -> list[OpenItem]:
    """Count a receipt as what was drawn from a security, and return the items that it pays. Bank is not posted to."""
    debts = [debt.item for debt in debts_of(case)]
    count_as_realised(actor, now, wire, case.organisation, " ".join(map(str, debts)), security.number)
    spare = wire.amount - wire.set_aside - total_of(wire.allocations.filter(item__in=debts))
    change(wire, pays=" ".join(map(str, dict.fromkeys([*debts, *owed_under(now, case, spare)]))))
    apply_receipts(now, case.organisation, local_date(now))
    case.drawings.create(security=security, payment=wire)
    return list(allocations_of(wire))


def put_back(actor: Actor, now: datetime, case: PaymentDefault) -> list[str]:
    """Return to its security whatever is left over of the cash drawn, and say what was done."""
    return put_back_cash(actor, now, case.drawings.all())


def put_back_cash(actor: Actor, now: datetime, drawings: QuerySet[Drawing]) -> list[str]:
    """Return to their securities what is left over of some drawings on cash, and say what was done."""
    done = []
    left_over = Q(payment__kind=Payment.Kind.COLLATERAL, payment__unapplied__gt=0)
    for each in drawings.filter(left_over).order_by("id"):
        payment, security, amount = each.payment, each.security, each.payment.unapplied
        if security.state == "released":
            message = f"{security} has been released, so have settlement staff refund what is left of {payment}."
            raise Refusal(message, code="security_released")
        note = f"{format_money(amount)} of {payment} was not needed, and is held for {security} again."
        set_aside(payment, amount)
        amounts = {Account.PARTICIPANTS: amount, subaccount(Account.COLLATERAL, security.number): -amount}
        post(now, Entry(local_date(now), payment.reference, note, security.organisation, amounts, payment))
        change(security, amount=security.amount + amount)
        if security.state == "realised":
            change(security, state="held", closed_at=None, moved_at=now)
        post_message(actor=actor, now=now, case=security, note=note)
        undo_allowance(now, security, amount)
        # Before its deadline, the cash simply meets the demand. After it, nobody is in default for a needless drawing.
        if amount == payment.amount and each.demand and now > close_of_business(each.demand.due_date or payment.date):
            withdraw_demand(now, security, payment, note)
        done.append(note)
    return done


def charges_not_yet_due(case: PaymentDefault) -> dict[OpenItem, Decimal]:
    """Return the charges, with their tax, that are on statements which are unpaid but not in default."""
    billed, found, ahead = raised_under(case).exclude(statement=None), {}, ZERO
    statements = OpenItem.objects.filter(reference__in=billed.values("statement__number"), defaulted=None)
    for item in statements.order_by("id"):
        charges = list(billed.filter(statement__number=item.reference))
        drawn = total_of(item.allocations.filter(payment__in=case.drawings.values("payment")))
        left = sum((each.amount for each in charges), tax_borne(charges)) - drawn - ahead
        found[item] = max(min(item.outstanding, left), ZERO)
        ahead = min(drawn + ahead, max(-left, ZERO))  # what was drawn for a later statement went to this one's energy
    return found
