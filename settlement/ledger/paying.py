"""Money that leaves the bank, and the bank's own entries. The caller has authorised each."""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.errors import Conflict
from iso_core.money import ZERO, format_money
from settlement.ledger.applying import allocate, keep_deadlines
from settlement.ledger.journals import Entry, post, require_new_reference
from settlement.ledger.models import Account, OpenItem, Payment
from settlement.ledger.refunds import owe_both_ways


def pay(
    actor: Actor,
    now: datetime,
    organisation: Organisation,
    amounts: Mapping[OpenItem, Decimal],
    *,
    reference: str,
    day: date,
    batch: str = "",
) -> Payment:
    """Post one payment to an organisation, of a positive amount toward each of some items that the ISO owes it."""
    lock("ledger")
    require_new_reference(reference)
    for item, amount in amounts.items():
        item.refresh_from_db()
        if item.organisation != organisation or not 0 < amount <= -item.outstanding:
            raise Conflict(f"The ISO does not owe {format_money(amount)} to {organisation} on {item}.")
    total, numbers = sum(amounts.values(), ZERO), " ".join(map(str, amounts))
    payment = Payment.objects.create(
        reference=reference,
        date=day,
        amount=-total,
        unapplied=-total,
        memo=numbers[:200],
        organisation=organisation,
        kind=Payment.Kind.PAYOUT,
        batch=batch,
    )
    postings: dict[str, Decimal] = {Account.BANK: -total, Account.PARTICIPANTS: total}
    post(now, Entry(day, reference, f"Payment of {numbers}", organisation, postings, payment))
    for item, amount in amounts.items():
        allocate(payment, item, -amount, day)
    keep_deadlines(now, amounts)
    record(actor, now, "payment.made", f"Paid {format_money(total)} on {numbers}", payment, organisation)
    return payment


def first_paid(payment: Payment) -> dict[int, Decimal]:
    """Return the negative amount that a payment put toward each item, by its ID, whether or not it has been undone."""
    return dict(payment.allocations.order_by("-id").values_list("item", "amount"))


def pay_anyway(actor: Actor, now: datetime, voided: Payment, *, reference: str, day: date) -> Payment:
    """Post an undone payment that the bank made anyway. It pays what is left of its items, and the rest is a debt."""
    lock("ledger")
    assert voided.organisation
    paid = first_paid(voided)
    amounts = {
        item: -max(item.outstanding, paid[item.pk]) for item in OpenItem.objects.filter(pk__in=paid, outstanding__lt=0)
    }
    if excess := -voided.amount - sum(amounts.values(), ZERO):
        amounts[owe_both_ways(now, voided.organisation, f"Paid in error, as {reference}", excess)] = excess
    made = pay(actor, now, voided.organisation, amounts, reference=reference, day=day)
    change(made, origin=voided)
    return made


def pay_twice(actor: Actor, now: datetime, first: Payment, *, reference: str, day: date) -> Payment:
    """Post the bank's second making of a payment. The payee owes it back, unless the first was returned."""
    lock("ledger")
    assert first.organisation
    if first.status != Payment.Status.STANDING:
        return pay_anyway(actor, now, first, reference=reference, day=day)
    item = owe_both_ways(now, first.organisation, f"Second payment of {first}", -first.amount)
    second = pay(actor, now, first.organisation, {item: -first.amount}, reference=reference, day=day)
    change(second, origin=first)
    return second


def post_bank_entry(
    actor: Actor, now: datetime, *, reference: str, day: date, amount: Decimal, account: Account, memo: str
) -> Payment:
    """Post money that is no participant's, such as the bank's fee, against an account. Positive is money in."""
    lock("ledger")
    require_new_reference(reference)
    payment = Payment.objects.create(
        reference=reference,
        date=day,
        amount=amount,
        set_aside=amount,
        unapplied=ZERO,
        memo=memo[:200],
        kind=Payment.Kind.BANK_ENTRY,
    )
    post(now, Entry(day, reference, memo, None, {Account.BANK: amount, account: -amount}, payment))
    record(
        actor, now, "payment.bank_entry", f"Posted {format_money(amount)} to {account.label} as {reference}", payment
    )
    return payment
