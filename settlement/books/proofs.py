"""Checking the ledger against itself, for the audit. Each fault is a sentence."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db.models import Count, F, Q, Sum

from iso_core.money import ZERO
from settlement.books.queries import holders
from settlement.ledger.balances import postings_to, totals_by_holder
from settlement.ledger.models import Account, Allocation, OpenItem, Payment, Posting
from settlement.ledger.queries import total_of
from settlement.payouts.models import PaymentRun, Payout
from settlement.statements.models import Kind, Statement

Status = Payment.Status
_ALLOCATED = Sum("allocations__amount", default=ZERO)


def ledger_faults() -> list[str]:
    """Return each way in which the journals, items and payments disagree."""
    checks = (_journals, _statements, _allocations, _accounts, _cash, _splits, _set_offs, _reversals)
    return [fault for check in checks for fault in check()]


def payment_run_faults() -> Iterator[str]:
    """Yield each way in which a payment run differs from its payouts, or they from the ledger."""
    runs = PaymentRun.objects.annotate(paid=Sum("payouts__amount", default=ZERO))
    for run in runs.exclude(total=F("paid")):
        yield f"The payment run {run} is for {run.total}, and its payouts come to {run.paid}."
    in_runs = Payment.objects.filter(pk__in=Payout.objects.values("payment"))
    at_bank = Posting.objects.filter(account=Account.BANK, journal__payment__in=in_runs)
    banked = dict(at_bank.values_list("journal__payment").annotate(Sum("amount")))
    allocated: dict[int, dict[int, Decimal]] = defaultdict(dict)
    allocations = Allocation.objects.filter(payment__in=in_runs).values_list("payment", "item")
    for payment, item, net in allocations.annotate(net=Sum("amount")).exclude(net=0):
        allocated[payment][item] = -net
    for payout in Payout.objects.select_related("run", "payment").prefetch_related("items"):
        key = payout.payment_id or 0
        if fault := _payout_fault(payout, banked.get(key, ZERO), allocated[key]):
            yield f"{payout}, in the payment run {payout.run}, {fault}."
    sent = Payment.objects.filter(kind=Payment.Kind.PAYOUT, batch__in=PaymentRun.objects.values("number"))
    for stray in sent.exclude(pk__in=in_runs):
        yield f"The ledger has {stray} in the payment run {stray.batch}, which does not have it."


def _payout_fault(payout: Payout, banked: Decimal, allocated: dict[int, Decimal]) -> str:
    """Return what is wrong with a payout, given what its payment posted to the bank and now has on each item."""
    run, payment = payout.run, payout.payment
    lines = {line.item_id: line.amount for line in payout.items.all() if line.amount}
    if payout.amount != (total := sum(lines.values(), ZERO)):
        return f"is for {payout.amount}, and its items come to {total}"
    if payment is None:
        return "is not in the ledger" if payout.amount and run.approved_at else ""
    is_standing = payment.status == Status.STANDING
    if run.approved_at is None or (is_standing and run.status != PaymentRun.Status.APPROVED):
        return "is paid in the ledger, although the run is not approved"
    expected = (-payout.amount, -payout.amount, payout.organisation_id, run.number)
    if (payment.amount, banked, payment.organisation_id, payment.batch) != expected:
        return "differs from its payment in the ledger"
    return "" if allocated == (lines if is_standing else {}) else "pays other items in the ledger"


def _journals() -> Iterator[str]:
    totals = Posting.objects.values_list("journal", "journal__reference").annotate(total=Sum("amount"))
    for _, reference, total in totals.exclude(total=0):
        yield f"The journal for {reference} is out by {total}."


def _statements() -> Iterator[str]:
    billed = Posting.objects.filter(account=Account.PARTICIPANTS, journal__payment=None)
    posted = dict(billed.values_list("journal__reference").annotate(Sum("amount")))
    items = dict(OpenItem.objects.values_list("reference", "amount"))
    for number, total in Statement.objects.exclude(issue__kind=Kind.PRELIMINARY).values_list("number", "total"):
        if not total == posted.get(number, ZERO) == items.get(number, ZERO):
            yield f"{number} is for {total}, with {posted.get(number, ZERO)} posted and {items.get(number, ZERO)} due."


def _allocations() -> Iterator[str]:
    for item in OpenItem.objects.annotate(allocated=_ALLOCATED).exclude(outstanding=F("amount") - F("allocated")):
        yield f"What is outstanding on {item} is not its amount less its payments."
    payments = Payment.objects.annotate(allocated=_ALLOCATED)
    for payment in payments.exclude(unapplied=F("amount") - F("allocated") - F("set_aside")):
        yield f"What is left of the payment {payment} is not its amount less what it paid."


def _accounts() -> Iterator[str]:
    differences = defaultdict(Decimal, totals_by_holder(Posting.objects.filter(account=Account.PARTICIPANTS)))
    for key, amount in OpenItem.objects.values_list("organisation").annotate(Sum("outstanding")):
        differences[key] -= amount
    for key, amount in (
        Payment.objects.exclude(organisation=None).values_list("organisation").annotate(Sum("unapplied"))
    ):
        differences[key] += amount
    for key, holder in holders(key for key, amount in differences.items() if amount).items():
        yield f"The account of {holder.name} ({holder.code}) differs from its open items by {differences[key]}."


def _cash() -> Iterator[str]:
    bank, unmatched = (total_of(postings_to(date.max).filter(account=key)) for key in (Account.BANK, Account.UNMATCHED))
    if bank != total_of(Payment.objects.filter(kind__in=Payment.CASH)):
        yield "The bank account differs from the payments."
    waiting = total_of(Payment.objects.filter(organisation=None, kind__in=Payment.RECEIPTS, status=Status.STANDING))
    if waiting + unmatched:
        yield f"The unmatched account holds {ZERO - unmatched}, and the receipts that wait come to {waiting}."


def _splits() -> Iterator[str]:
    is_part = Q(followers__kind=Payment.Kind.PART, followers__status=Status.STANDING)
    wholes = Payment.objects.annotate(parts=Sum("followers__amount", filter=is_part, default=ZERO))
    for whole in wholes.filter(status=Status.SPLIT).exclude(parts=F("amount")):
        yield f"The receipt {whole} is for {whole.amount}, and its parts come to {whole.parts}."
    parts = Payment.objects.filter(kind=Payment.Kind.PART, status=Status.STANDING)
    for part in parts.exclude(origin__status=Status.SPLIT):
        yield f"{part} is part of a receipt that is not split."


def _set_offs() -> Iterator[str]:
    halves = Payment.objects.filter(kind=Payment.Kind.SET_OFF)
    given = list(halves.filter(amount__gt=0).select_related("origin"))
    for half in given:
        other = half.origin
        mirrored = other and (other.kind, other.organisation_id, -other.amount, -other.set_aside, -other.unapplied)
        if mirrored != (half.kind, half.organisation_id, half.amount, half.set_aside, half.unapplied):
            yield f"The set-off {half} does not agree with its other half."
    for half in halves.filter(amount__lt=0).exclude(pk__in=[each.origin_id for each in given if each.origin_id]):
        yield f"The set-off {half} has no other half."


def _reversals() -> Iterator[str]:
    undone = (Status.VOIDED, Status.RETURNED)
    for reversal in Payment.objects.filter(status=Status.REVERSAL).select_related("origin"):
        origin = reversal.origin
        if origin is None or origin.status not in undone or origin.amount + reversal.amount:
            yield f"The reversal {reversal} does not agree with the payment that it undoes."
    payments = Payment.objects.filter(status__in=undone)
    reversals = Count("followers", filter=Q(followers__status=Status.REVERSAL))
    for payment in payments.filter(kind__in=Payment.CASH).annotate(reversals=reversals).exclude(reversals=1):
        yield f"{payment} is {payment.status}, and has {payment.reversals} reversals in place of one."
    for counted in payments.exclude(set_aside=F("amount")):
        yield f"{counted} is {counted.status}, and still counts toward an account."
