"""Paying money back. A refund turns prepayments into an item that the ISO owes, which a payment run then pays."""

from datetime import date, datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import Exists, Max, OuterRef, Q, Sum

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.audit.operations import next_numbers, record
from iso_core.business_days.queries import business_calendar
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal, require_reason
from iso_core.intervals import local_date
from iso_core.money import ZERO, format_money
from iso_core.notices.operations import Message, notify
from settlement.ledger.applying import allocate, apply_receipts, keep_deadlines, set_aside, take_back_set_offs
from settlement.ledger.following import followed
from settlement.ledger.hooks import repayment_series
from settlement.ledger.journals import CASHIERS
from settlement.ledger.models import BroughtForward, Correction, OpenItem, Payment, Refund

SERIES = "RF"  # of the items by which money is paid back, or claimed again
BUSINESS_DAYS_TO_PAY = 5  # no rule sets this, either way


@transaction.atomic
def refund(*, actor: Actor, now: datetime, payment: Payment, reason: str, amount: Decimal | None = None) -> OpenItem:
    """Owe back some of what a receipt has left over, by default all of it, and return the item that says so."""
    actor.require(*CASHIERS)
    lock("ledger")
    payment.refresh_from_db()
    organisation = check_refundable(payment)
    amount = payment.unapplied if amount is None else amount
    if not 0 < amount <= payment.unapplied:
        raise Refusal(f"Up to {format_money(payment.unapplied)} of {payment} can be refunded.", code="too_much")
    require_reason(reason)
    item = _new_item(now, organisation, f"Refund of {payment}", -amount)
    Refund.objects.create(payment=payment, item=item, amount=amount)
    set_aside(payment, amount)
    summary = f"{format_money(amount)} of {payment} is to be refunded, as {item}"
    Correction.objects.create(payment=payment, at=now, actor_name=actor.name, summary=summary, reason=reason)
    record(actor, now, "receipt.refunded", summary, payment, organisation)
    _tell(now, item, "refund.raised", summary)
    return item


@followed
def cancel_refund(*, actor: Actor, now: datetime, item: OpenItem, reason: str) -> None:
    """Keep what has not yet been paid of a refund, which is a prepayment again."""
    actor.require(*CASHIERS)
    lock("ledger")
    item.refresh_from_db()
    payment = check_refund_unpaid(item)
    require_reason(reason)
    standing = item.refunds.filter(payment=payment).aggregate(net=Sum("amount"))["net"]
    summary = f"{format_money(_cancel_unpaid(now, payment, item, standing))} of the refund {item} is cancelled"
    apply_receipts(now, item.organisation, local_date(now))
    Correction.objects.create(payment=payment, at=now, actor_name=actor.name, summary=summary, reason=reason)
    record(actor, now, "receipt.refund_cancelled", summary, item, item.organisation)
    _tell(now, item, "refund.cancelled", summary)


def check_refundable(payment: Payment) -> Organisation:
    """Return whose a receipt is, or refuse unless it has something left over."""
    if payment.organisation is None or payment.unapplied <= 0:
        raise Conflict(f"Nothing of {payment} is left over on an account, so there is nothing to refund.")
    return payment.organisation


def check_refund_unpaid(item: OpenItem) -> Payment:
    """Return the receipt that an item refunds, or refuse unless it is a refund that is still to be paid."""
    source = (
        item.refunds.values_list("payment").annotate(net=Sum("amount")).filter(net__gt=0).order_by("payment").first()
    )
    if source is None or not item.outstanding:
        raise Conflict(f"{item} is not a refund that is still to be paid.")
    return Payment.objects.get(pk=source[0])


def is_repayment() -> Q:
    """Return the condition for an item by which the ISO pays money back, or reclaims what it should not have."""
    return Q(reference__regex=f"^({'|'.join((SERIES, *repayment_series()))})-")


def owed_since(credit: OpenItem) -> date:
    """Return the day from which the ISO has had a credit's money: for a refund, the day of its receipt.

    One that was brought forward can have been due before it was in these books.
    """
    if BroughtForward.of(credit):
        return min(credit.due_date, credit.billed_date or date.max)
    return credit.refunds.aggregate(day=Max("payment__date"))["day"] or credit.billed_date or date.min


def undo_refunds_of(now: datetime, payment: Payment) -> None:
    """Cancel the refunds of a receipt that is leaving its account. What has already been paid back is owed again.

    So is any debt that one was set off against, once the caller applies the account's receipts.
    """
    for item in (
        OpenItem.objects.filter(refunds__payment=payment).annotate(net=Sum("refunds__amount")).filter(net__gt=0)
    ):
        take_back_set_offs(now, item, item.net, local_date(now))
        if paid := item.net - _cancel_unpaid(now, payment, item, item.net):
            _reclaim(now, payment, item, paid, f"Refund {item}, of money that was not yours")


def undo_mistaken_refund(actor: Actor, now: datetime, payment: Payment, item: OpenItem, amount: Decimal) -> None:
    """Give some of a refund back to its receipt. What is unpaid is cancelled first, and the rest is owed again.

    A set-off counts as paid, so the debt that it settled stays settled. The caller then applies the account's receipts.
    """
    if unpaid := _cancel_unpaid(now, payment, item, amount):
        _tell(now, item, "refund.cancelled", f"{format_money(unpaid)} of the refund {item} is cancelled")
    if paid := amount - unpaid:
        _reclaim(now, payment, item, paid, f"Refund {item}, which was made in error")
    summary = f"{format_money(amount)} of the refund {item} is undone"
    reason = "Another receipt was taken off the account, so this one was not left over."
    Correction.objects.create(payment=payment, at=now, actor_name=actor.name, summary=summary, reason=reason)
    record(actor, now, "receipt.refund_cancelled", summary, item, item.organisation)


def owe_both_ways(now: datetime, organisation: Organisation, description: str, amount: Decimal) -> OpenItem:
    """Bill money that the ISO paid in error, and return an equal item for that payment to settle."""
    owed = _new_item(now, organisation, description, amount)
    apply_receipts(now, organisation, local_date(now))
    _tell(now, owed, "refund.reclaimed", f"{format_money(amount)} that was paid to you in error is owed back")
    return _new_item(now, organisation, description, -amount)


def is_paid_in_error() -> Exists:
    """Return the condition for a debt that `owe_both_ways` billed. Use it among debts only."""
    alike = OpenItem.objects.filter(organisation=OuterRef("organisation"), description=OuterRef("description"))
    return Exists(alike.filter(reference__startswith=f"{SERIES}-", amount=-OuterRef("amount")))


def billed_with(credit: OpenItem) -> OpenItem | None:
    """Return the debt that `owe_both_ways` billed with an item, if that is where the item came from."""
    alike = OpenItem.objects.filter(organisation=credit.organisation_id, description=credit.description)
    debts = alike.filter(reference__startswith=f"{SERIES}-", amount=-credit.amount, pk__lt=credit.pk)
    return debts.order_by("id").last()


def _reclaim(now: datetime, payment: Payment, item: OpenItem, paid: Decimal, description: str) -> None:
    Refund.objects.create(payment=payment, item=item, amount=-paid)
    set_aside(payment, -paid)
    owed = _new_item(now, item.organisation, description, paid)
    _tell(now, owed, "refund.reclaimed", f"{format_money(paid)} that was refunded as {item} is owed again")


def _cancel_unpaid(now: datetime, payment: Payment, item: OpenItem, most: Decimal) -> Decimal:
    if not (unpaid := min(ZERO - item.outstanding, most)):
        return ZERO
    cancellation = Payment.objects.create(
        reference=f"{item} (cancelled {item.allocations.count() + 1})",
        date=local_date(now),
        amount=-unpaid,
        unapplied=-unpaid,
        memo=item.reference,
        organisation=item.organisation,
        kind=Payment.Kind.CANCELLATION,
    )
    allocate(cancellation, item, -unpaid, cancellation.date)
    keep_deadlines(now, [item])
    Refund.objects.create(payment=payment, item=item, amount=-unpaid)
    set_aside(payment, -unpaid)
    return unpaid


def _new_item(now: datetime, organisation: Organisation, description: str, amount: Decimal) -> OpenItem:
    """Store an item that needs no journal, because the account's balance is the same with it as without."""
    today = local_date(now)
    item = OpenItem.objects.create(
        organisation=organisation,
        reference=f"{SERIES}-{next_numbers(SERIES)[0]:06}",
        description=description,
        billed_date=today,
        due_date=business_calendar().after(today, BUSINESS_DAYS_TO_PAY),
        amount=amount,
        outstanding=amount,
    )
    keep_deadlines(now, [item])
    return item


def _tell(now: datetime, item: OpenItem, event: str, subject: str) -> None:
    url = f"/ledger/accounts/{item.organisation.reference}/"
    body = f"It is due on {item.due_date}." if item.amount > 0 else ""
    notify(now, Message(event, subject, item.organisation, [Role.SETTLEMENT], body, url, item.reference))
