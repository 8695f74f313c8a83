"""Billing debts, and posting receipts. One lock, "ledger", orders every write, so nothing is applied twice."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import prefetch_related_objects

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.deadlines.models import Deadline
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import local_date
from iso_core.money import ZERO, format_money
from settlement.ledger.applying import apply_receipts, payment_deadline
from settlement.ledger.following import followed
from settlement.ledger.journals import CASHIERS, Entry, post, require_new_reference
from settlement.ledger.matching import banked_like, place_named, places_for, refuse_if_posted
from settlement.ledger.models import Account, OpenItem, Payment
from settlement.ledger.offsetting import set_off_before_paying
from settlement.ledger.paying import pay
from settlement.ledger.placing import Place, check_standing_receipt, divide, note_correction, put, take_off
from settlement.ledger.queries import total_of
from settlement.ledger.reclaiming import reclaiming_refunds

Debt = tuple[OpenItem, Mapping[str, Decimal]]


def bill(now: datetime, item: OpenItem, credits: Mapping[str, Decimal]) -> None:
    """Post a new debt, for the sum of what it credits to each account, and put any prepayment toward it."""
    bill_all(now, [(item, credits)])


def bill_all(now: datetime, debts: Sequence[Debt]) -> None:
    """Post several new debts at once, as `bill` does."""
    lock("ledger")
    entries, today = [], local_date(now)
    for item, credits in debts:
        item.amount = item.outstanding = sum(credits.values(), ZERO)
        item.billed_date = today
        if any(credits.values()):
            amounts = {Account.PARTICIPANTS: item.amount, **{account: -amount for account, amount in credits.items()}}
            entries.append(Entry(today, item.reference, item.description, item.organisation, amounts))
    post(now, *entries)
    items = OpenItem.objects.bulk_create(item for item, _ in debts if item.amount)
    prefetch_related_objects([item.organisation for item in items if item.amount < 0], "participant")
    Deadline.objects.bulk_create(payment_deadline(now, item) for item in items)
    prepaid = Payment.objects.filter(organisation__in=[item.organisation for item in items], unapplied__gt=0)
    for organisation in Organisation.objects.filter(pk__in=prepaid.values("organisation")):
        apply_receipts(now, organisation, today)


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
    kind: str = Payment.Kind.RECEIPT,
) -> Payment:
    """Post a receipt: to `organisation`, or else wherever its payer and memo agree that it belongs.

    The caller has authorised it.
    """
    lock("ledger")
    if amount <= 0 or day > local_date(now):
        raise Refusal("A receipt is more than nothing, and is not dated in the future.", code="bad_receipt")
    require_new_reference(reference)
    payment = Payment.objects.create(
        reference=reference, date=day, amount=amount, unapplied=amount, payer=payer[:200], memo=memo[:200], kind=kind
    )
    places = [Place(organisation, amount)] if organisation else places_for(now, payment, memo)
    description = f"Receipt {payment.memo}".strip()
    if len(places) == 1:
        put(now, payment, places[0], description, source=Account.BANK)
    else:
        post(now, Entry(day, reference, description, None, {Account.BANK: amount, Account.UNMATCHED: -amount}, payment))
    summary = f"Received {format_money(amount)} as {reference}"
    record(actor, now, "receipt.posted", summary, payment, payment.organisation)
    if len(places) > 1:
        divide(actor, now, payment, places)
    return payment


@transaction.atomic
def record_receipt(
    *, actor: Actor, now: datetime, reference: str, day: date, amount: Decimal, payer: str = "", memo: str = ""
) -> Payment:
    """Post a receipt for a program, with no questions. Defaults and demands follow it at the scheduler's next tick."""
    actor.require(*CASHIERS)
    return receive(actor, now, reference=reference, day=day, amount=amount, payer=payer, memo=memo)


@followed
def enter_receipt(
    *,
    actor: Actor,
    now: datetime,
    reference: str,
    day: date,
    amount: Decimal,
    payer: str = "",
    memo: str = "",
    is_other_money: bool = False,
) -> Payment:
    """Post a receipt as `record_receipt` does, but ask first if the ledger may already have that money."""
    payment = record_receipt(actor=actor, now=now, reference=reference, day=day, amount=amount, payer=payer, memo=memo)
    if not is_other_money:
        refuse_if_posted(banked_like(payment))
    return payment


def check_unmatched(payment: Payment) -> None:
    """Refuse if a receipt is already on somebody's account."""
    if payment.organisation:
        raise Conflict(f"{payment} is already matched to {payment.organisation}.")
    check_standing_receipt(payment)


def matched_payer(payment: Payment) -> Organisation:
    """Return the organisation that a receipt is matched to, or refuse if it is not a matched receipt."""
    if payment.organisation is None or payment.amount < 0:
        raise Conflict(f"{payment} is not a matched receipt.")
    check_standing_receipt(payment)
    return payment.organisation


def check_payable(item: OpenItem) -> None:
    """Refuse unless the ISO owes something on an item."""
    if item.outstanding >= 0:
        raise Conflict(f"The ISO owes nothing on {item}.")


@followed
def match_receipt(*, actor: Actor, now: datetime, payment: Payment, organisation: Organisation, pays: str = "") -> None:
    """Put a receipt on an account. `pays` names debts to pay first, whatever the memo says, or awaited money."""
    actor.require(*CASHIERS)
    lock("ledger")
    payment.refresh_from_db()
    check_unmatched(payment)
    named = OpenItem.objects.filter(organisation=organisation, reference=pays.upper(), outstanding=0).first()
    if named and _was_paid_by(named, payment.date):
        raise Refusal(f"{organisation} owes nothing on {pays}.", code="not_owed")
    put(now, payment, place_named(now, organisation, payment.amount, pays), "Receipt matched")
    record(actor, now, "receipt.matched", f"Matched {payment} to {organisation}", payment, organisation)


def _was_paid_by(item: OpenItem, day: date) -> bool:
    """Return whether an item was paid in full by a day. Later money or a write-off would give way to a receipt."""
    paid = item.allocations.filter(payment__date__lte=day).exclude(payment__kind=Payment.Kind.WRITE_OFF)
    return total_of(paid) == item.amount


@followed
def reverse_match(*, actor: Actor, now: datetime, payment: Payment, reason: str) -> None:
    """Send a receipt back to the unmatched queue, by opposite allocations and a journal. What it paid is owed again."""
    actor.require(*CASHIERS)
    lock("ledger")
    payment.refresh_from_db()
    organisation = matched_payer(payment)
    with reclaiming_refunds(actor, now, payment):
        take_off(now, payment, "Match reversed")
    changes = {"organisation": [str(organisation), ""]}
    record(actor, now, "receipt.reversed", f"Reversed the match of {payment}", payment, organisation, changes)
    note_correction(actor, now, payment, f"The match of {payment} was reversed", reason)


@transaction.atomic
def withhold(*, actor: Actor, now: datetime, item: OpenItem, reason: str) -> None:
    """Withhold what the ISO owes on an item (103.4(20)(7)). With no reason, the payment is let go again."""
    actor.require(*CASHIERS)
    lock("ledger")
    item.refresh_from_db()
    check_payable(item)
    changes = change(item, withheld_because=reason, withheld_amount=-item.outstanding if reason else None)
    summary = f"Withheld payment of {item}: {reason}" if reason else f"Stopped withholding {item}"
    record(actor, now, "payment.withheld", summary, item, item.organisation, changes)


@transaction.atomic
def pay_out(*, actor: Actor, now: datetime, references: Sequence[str]) -> int:
    """Record that the ISO has paid these items today. Any that is paid already, or withheld, is passed over.

    This is for a program that records payments made by other means. Pages and the API pay through a payment run.
    """
    actor.require(*CASHIERS)
    lock("ledger")
    today, owed = local_date(now), OpenItem.objects.filter(reference__in=references, outstanding__lt=0)
    for organisation in Organisation.objects.filter(pk__in=owed.values("organisation")):
        set_off_before_paying(actor, now, organisation)
    items = list(owed.filter(withheld_because="").select_related("organisation"))
    for item in items:
        earlier = Payment.objects.filter(reference__startswith=f"PAID {item}", amount__lt=0).count()
        reference = f"PAID {item}/{earlier + 1}" if earlier else f"PAID {item}"
        payment = pay(actor, now, item.organisation, {item: -item.outstanding}, reference=reference, day=today)
        refuse_if_posted(banked_like(payment), f"Reopen its bank line before you record the payment of {item}.")
    return len(items)


# Released names
from settlement.ledger.hooks import reversal_blockers as reversal_blockers
