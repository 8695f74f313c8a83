"""Debts, receipts and payments. One lock orders them all, so nothing is applied twice."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction
from django.db.models import Sum

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.business_days.queries import close_of_business
from iso_core.db import lock
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import close_deadlines, new_deadline, open_deadlines
from iso_core.errors import Conflict, Refusal
from iso_core.hooks import Hook
from iso_core.intervals import local_date
from iso_core.money import ZERO, format_money
from registration.participants.hooks import refuse_if_blocked
from registration.participants.models import Participant
from settlement.ledger.models import Account, Allocation, Journal, OpenItem, Payment, Posting

CASHIERS = (Role.ISO_SETTLEMENT,)
# Given a receipt and the debts that it paid, a sentence for each thing that reversing its match would not undo.
reversal_blockers: Hook[[Payment, list[OpenItem]], list[str]] = Hook("reversal_blockers")

Debt = tuple[OpenItem, Mapping[str, Decimal]]


class _Entry(NamedTuple):
    day: date
    reference: str
    description: str
    organisation: Organisation | None
    amounts: Mapping[str, Decimal]


def _post(now: datetime, *entries: _Entry) -> None:
    journals = Journal.objects.bulk_create(
        Journal(date=each.day, posted_at=now, reference=each.reference, description=each.description[:300])
        for each in entries
    )
    Posting.objects.bulk_create(
        Posting(
            journal=journal,
            account=account,
            amount=amount,
            organisation=entry.organisation if account == Account.PARTICIPANTS else None,
        )
        for journal, entry in zip(journals, entries, strict=True)
        for account, amount in entry.amounts.items()
        if amount
    )


def bill(now: datetime, item: OpenItem, credits: Mapping[str, Decimal]) -> None:
    """Post a new debt, for the sum of what it credits to each account, and put any prepayment toward it."""
    bill_all(now, [(item, credits)])


def bill_all(now: datetime, debts: Sequence[Debt]) -> None:
    lock("ledger")
    entries = []
    for item, credits in debts:
        item.amount = item.outstanding = sum(credits.values(), ZERO)
        if any(credits.values()):
            amounts = {Account.PARTICIPANTS: item.amount, **{account: -amount for account, amount in credits.items()}}
            entries.append(_Entry(local_date(now), item.reference, item.description, item.organisation, amounts))
    _post(now, *entries)
    items = OpenItem.objects.bulk_create(item for item, _ in debts if item.amount)
    Deadline.objects.bulk_create(_deadline(now, item) for item in items)
    prepaid = Payment.objects.filter(organisation__in=[item.organisation for item in items], unapplied__gt=0)
    for organisation in Organisation.objects.filter(pk__in=prepaid.values("organisation")):
        _apply(now, organisation)


def _deadline(now: datetime, item: OpenItem) -> Deadline:
    is_owed = item.amount > 0
    return new_deadline(
        now,
        item.reference,
        "pay",
        title=f"Pay {format_money(abs(item.amount))}{'' if is_owed else f' to {item.organisation}'}",
        rule="103.4(20)",
        due_at=close_of_business(item.due_date),
        roles=[Role.SETTLEMENT] if is_owed else CASHIERS,
        watchers=CASHIERS,
        url=f"/ledger/accounts/{item.organisation.reference}/" if is_owed else "/ledger/payment-list/",
        organisation=item.organisation,
    )


def _allocate(now: datetime, payment: Payment, item: OpenItem, amount: Decimal) -> None:
    Allocation.objects.create(payment=payment, item=item, amount=amount)
    change(payment, unapplied=payment.unapplied - amount)
    change(item, outstanding=item.outstanding - amount)
    if not item.outstanding:  # it was met when the money moved, not when that was entered
        close_deadlines(min(now, close_of_business(payment.date)), open_deadlines(item.reference))


def _apply(now: datetime, organisation: Organisation) -> None:
    """Put receipts toward the debts that they name, and then toward the oldest (103.4(24))."""
    for payment in Payment.objects.filter(organisation=organisation, unapplied__gt=0).order_by("date", "id"):
        debts = OpenItem.objects.filter(organisation=organisation, outstanding__gt=0).order_by("due_date", "id")
        for item in sorted(debts, key=lambda each: each.reference not in payment.memo.upper()):
            if payment.unapplied:
                _allocate(now, payment, item, min(payment.unapplied, item.outstanding))


def _payer_of(payer: str, memo: str) -> Organisation | None:
    """Whoever alone is named by a statement's number in the memo or, failing that, by ID or legal name as payer."""
    named = OpenItem.objects.filter(reference__in=re.findall(r"[A-Z]{2}-[0-9]{6}", memo.upper())).values("organisation")
    by_id = Participant.objects.filter(code=payer.upper()).values("organisation")
    rows = Organisation.objects
    found = list(
        rows.filter(pk__in=named)
        or rows.filter(pk__in=by_id)
        or rows.filter(name__iexact=payer, participant__isnull=False)
    )
    return found[0] if len(found) == 1 else None


def receive(
    actor: Actor,
    now: datetime,
    *,
    reference: str,
    day: date,
    amount: Decimal,
    payer: str = "",
    memo: str = "",
    organisation: Organisation | None = None,
) -> Payment:
    """Post a receipt. The caller has authorised it."""
    lock("ledger")
    if amount <= 0 or day > local_date(now):
        raise Refusal("A receipt is more than nothing, and is not dated in the future.", code="bad_receipt")
    if Payment.objects.filter(reference=reference).exists():
        raise Conflict(f"The bank reference {reference} is already posted.")
    organisation = organisation or _payer_of(payer, memo)
    payment = Payment.objects.create(
        reference=reference,
        date=day,
        amount=amount,
        unapplied=amount,
        payer=payer,
        memo=memo,
        organisation=organisation,
    )
    account = Account.PARTICIPANTS if organisation else Account.UNMATCHED
    _post(
        now, _Entry(day, reference, f"Receipt {memo}".strip(), organisation, {Account.BANK: amount, account: -amount})
    )
    record(actor, now, "receipt.posted", f"Received {format_money(amount)} as {reference}", payment, organisation)
    if organisation:
        _apply(now, organisation)
    return payment


@transaction.atomic
def record_receipt(
    *, actor: Actor, now: datetime, reference: str, day: date, amount: Decimal, payer: str = "", memo: str = ""
) -> Payment:
    actor.require(*CASHIERS)
    return receive(actor, now, reference=reference, day=day, amount=amount, payer=payer, memo=memo)


def check_unmatched(payment: Payment) -> None:
    """Refuse if a receipt is already on somebody's account."""
    if payment.organisation:
        raise Conflict(f"{payment} is already matched to {payment.organisation}.")


def matched_payer(payment: Payment) -> Organisation:
    """Return the organisation that a receipt is matched to, or refuse if it is not a matched receipt."""
    if payment.organisation is None or payment.amount < 0:
        raise Conflict(f"{payment} is not a matched receipt.")
    return payment.organisation


def check_payable(item: OpenItem) -> None:
    """Refuse unless the ISO owes something on an item."""
    if item.outstanding >= 0:
        raise Conflict(f"The ISO owes nothing on {item}.")


@transaction.atomic
def match_receipt(*, actor: Actor, now: datetime, payment: Payment, organisation: Organisation, pays: str = "") -> None:
    """Put a receipt on an account. `pays` is the number of a debt to pay first, whatever the memo says."""
    actor.require(*CASHIERS)
    lock("ledger")
    payment.refresh_from_db()
    check_unmatched(payment)
    first = OpenItem.objects.filter(organisation=organisation, reference=pays.upper(), outstanding__gt=0).first()
    if pays and not first:
        raise Refusal(f"{organisation} owes nothing on {pays}.", code="not_owed")
    change(payment, organisation=organisation)
    amounts: dict[str, Decimal] = {Account.UNMATCHED: payment.amount, Account.PARTICIPANTS: -payment.amount}
    _post(now, _Entry(local_date(now), payment.reference, "Receipt matched", organisation, amounts))
    record(actor, now, "receipt.matched", f"Matched {payment} to {organisation}", payment, organisation)
    if first:
        _allocate(now, payment, first, min(payment.unapplied, first.outstanding))
    _apply(now, organisation)


@transaction.atomic
def reverse_match(*, actor: Actor, now: datetime, payment: Payment, reason: str) -> None:
    """Send a receipt back to the unmatched queue, by opposite allocations and a journal. What it paid is owed again."""
    actor.require(*CASHIERS)
    lock("ledger")
    payment.refresh_from_db()
    organisation = matched_payer(payment)
    paid = _paid_by(payment)
    refuse_if_blocked(reversal_blockers(payment, list(paid)), f"{payment} has been acted on.", code="acted_on", rule="")
    settled = list(OpenItem.objects.filter(organisation=organisation, outstanding=0).values_list("pk", flat=True))
    _unwind(now, payment, paid)
    if first := payment.allocations.order_by("id").first():
        _unwind_since(now, organisation, first)
    changes = change(payment, organisation=None)
    amounts: dict[str, Decimal] = {Account.PARTICIPANTS: payment.amount, Account.UNMATCHED: -payment.amount}
    _post(now, _Entry(local_date(now), payment.reference, f"Match reversed: {reason}", organisation, amounts))
    record(actor, now, "receipt.reversed", f"Reversed the match of {payment}", payment, organisation, changes)
    # The reason may well name the true payer, so it is for staff alone.
    record(actor, now, "receipt.reversal_reason", f"The match of {payment} was reversed because: {reason}", payment)
    _apply(now, organisation)
    reopened = OpenItem.objects.filter(pk__in=settled, outstanding__gt=0).select_related("organisation")
    Deadline.objects.bulk_create(_deadline(now, item) for item in reopened)


def _paid_by(payment: Payment) -> dict[OpenItem, Decimal]:
    items = OpenItem.objects.filter(allocations__payment=payment).annotate(net=Sum("allocations__amount"))
    return {item: item.net for item in items.exclude(net=0).order_by("id")}


def _unwind(now: datetime, payment: Payment, paid: Mapping[OpenItem, Decimal]) -> None:
    for item, amount in paid.items():
        _allocate(now, payment, item, -amount)


def _unwind_since(now: datetime, organisation: Organisation, wrong: Allocation) -> None:
    """Free the receipts that a wrong one pushed on to debts that they do not name, or a timely payer would be late."""
    later = Payment.objects.filter(organisation=organisation, amount__gt=0, allocations__id__gt=wrong.pk)
    for payment in later.exclude(pk=wrong.payment_id).distinct().order_by("id"):
        moved = {
            item: amount
            for item, amount in _paid_by(payment).items()
            if item.reference not in payment.memo.upper() and not any(reversal_blockers(payment, [item]))
        }
        _unwind(now, payment, moved)


@transaction.atomic
def withhold(*, actor: Actor, now: datetime, item: OpenItem, reason: str) -> None:
    """Withhold what the ISO owes on an item (103.4(20)(7)). With no reason, the payment is let go again."""
    actor.require(*CASHIERS)
    lock("ledger")
    item.refresh_from_db()
    check_payable(item)
    changes = change(item, withheld_because=reason)
    summary = f"Withheld payment of {item}: {reason}" if reason else f"Stopped withholding {item}"
    record(actor, now, "payment.withheld", summary, item, item.organisation, changes)


@transaction.atomic
def pay_out(*, actor: Actor, now: datetime, references: Sequence[str]) -> int:
    """Record that the ISO has paid these items today. Any that is paid already, or withheld, is passed over."""
    actor.require(*CASHIERS)
    lock("ledger")
    owed = OpenItem.objects.filter(reference__in=references, outstanding__lt=0, withheld_because="")
    today, items = local_date(now), list(owed.select_related("organisation"))
    for item in items:
        amount, organisation = item.outstanding, item.organisation
        payment = Payment.objects.create(
            reference=f"PAID {item}",
            date=today,
            amount=amount,
            unapplied=amount,
            memo=item.reference,
            organisation=organisation,
        )
        amounts: dict[str, Decimal] = {Account.BANK: amount, Account.PARTICIPANTS: -amount}
        _post(now, _Entry(today, payment.reference, f"Payment of {item}", organisation, amounts))
        _allocate(now, payment, item, amount)
        record(actor, now, "payment.made", f"Paid {format_money(-amount)} on {item}", payment, organisation)
    return len(items)
