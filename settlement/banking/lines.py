"""Tying a bank line to the ledger, and untying it. The caller has authorised it, and holds the ledger's lock."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal

from iso_core.accounts.actors import Actor
from iso_core.audit.operations import change
from iso_core.business_days.queries import business_calendar, close_of_business
from iso_core.deadlines.operations import close_deadlines, open_deadlines, set_deadline
from iso_core.intervals import local_date
from iso_core.money import format_money
from settlement.banking import rules
from settlement.banking.models import BankLine
from settlement.ledger.corrections import require_approver_of_return, return_payment, void_payment
from settlement.ledger.journals import CASHIERS
from settlement.ledger.models import Account, Payment
from settlement.ledger.operations import receive
from settlement.ledger.paying import pay_anyway, pay_twice, post_bank_entry
from settlement.ledger.placing import unused_reference
from settlement.ledger.reinstating import reinstate

Status = BankLine.Status
BUSINESS_DAYS_TO_EXPLAIN = 3


def wait(now: datetime, line: BankLine, why: str) -> None:
    """Leave a line unexplained, in the cashiers' work queue."""
    change(line, status=Status.WAITING, note=why, original=None)
    set_deadline(
        now,
        line.number,
        "explain",
        title=f"Explain a bank {'credit' if line.amount > 0 else 'debit'} of {format_money(abs(line.amount))}",
        due_at=close_of_business(business_calendar().after(local_date(now), BUSINESS_DAYS_TO_EXPLAIN)),
        roles=CASHIERS,
        url=line.get_absolute_url(),
    )


def clear(now: datetime, line: BankLine, status: str, payments: Sequence[Payment]) -> None:
    """Record that a line is these payments, which the bank therefore shows on its day."""
    line.payments.set(payments)
    for payment in payments:
        change(payment, cleared_date=line.date)
    change(line, status=status, note="")
    close_deadlines(now, open_deadlines(line.number))


def post_receipt(actor: Actor, now: datetime, line: BankLine) -> Payment:
    """Post a credit as a new receipt, and return it."""
    sender = line.sender_reference if rules.is_real(line.sender_reference) else ""
    memo = line.memo if sender in line.memo else f"{line.memo} {sender}".strip()
    payment = receive(
        actor, now, reference=_reference(line), day=line.date, amount=line.amount, payer=line.party, memo=memo
    )
    clear(now, line, Status.RECEIPT, [payment])
    return payment


def post_return(actor: Actor, now: datetime, line: BankLine, payment: Payment, reason: str = "") -> None:
    """Post a line as the return of a payment, so that what it paid is owed again.

    Anybody can write a bank file, so this needs a second person whenever recording the return by hand would.
    """
    reason = reason or f"The bank's statement shows it, as {line}. {line.memo}".strip()
    reversal = return_payment(actor=actor, now=now, payment=payment, day=line.date, reason=reason)
    require_approver_of_return(actor, payment)
    clear(now, line, Status.RETURN, [reversal])


def post_fee(actor: Actor, now: datetime, line: BankLine, fee: Decimal) -> None:
    """Post the bank's fee by which a line, just cleared, differs from its payments."""
    reference, memo = unused_reference(line.number, "fee"), f"The bank's fee within {line}"
    entry = post_bank_entry(
        actor, now, reference=reference, day=line.date, amount=-fee, account=Account.BANK_CHARGES, memo=memo
    )
    change(entry, cleared_date=line.date)
    line.payments.add(entry)
    change(line, fee=entry)


def post_entry(actor: Actor, now: datetime, line: BankLine, account: Account) -> None:
    """Post a line as money that is no participant's."""
    memo = line.memo or account.label
    entry = post_bank_entry(
        actor, now, reference=_reference(line), day=line.date, amount=line.amount, account=account, memo=memo
    )
    clear(now, line, Status.BANK_ENTRY, [entry])


def post_cancelled(actor: Actor, now: datetime, line: BankLine, payments: Sequence[Payment]) -> None:
    """Post a debit as some payments of runs. The bank made the cancelled ones anyway, and the rest are confirmed."""
    made = [
        pay_anyway(actor, now, each, reference=_reference(line), day=line.date)
        if each.status == Payment.Status.VOIDED
        else each
        for each in payments
    ]
    clear(now, line, Status.BANK_ENTRY, made)


def post_repeats(actor: Actor, now: datetime, line: BankLine, payments: Sequence[Payment]) -> None:
    """Post a debit as payments that the bank made a second time."""
    made = [pay_twice(actor, now, each, reference=_reference(line), day=line.date) for each in payments]
    clear(now, line, Status.BANK_ENTRY, made)


def mark_duplicate(now: datetime, line: BankLine, original: BankLine) -> None:
    """Record that a line is money that another line already stands for."""
    original = original.original or original
    line.duplicates.update(original=original)
    change(line, original=original)
    clear(now, line, Status.DUPLICATE, [])


def untie(actor: Actor, now: datetime, line: BankLine, reason: str) -> None:
    """Undo whatever a line posted, and leave uncleared whatever it confirmed."""
    payments, fee = list(line.payments.order_by("id")), line.fee
    line.payments.clear()
    change(line, fee=None)
    for payment in payments:
        change(payment, cleared_date=None)
        is_confirmed = line.status == Status.CONFIRMED or payment.batch  # no line posts a run's own payment
        if payment == fee or not (is_confirmed or line.status == Status.RETURN):
            void_payment(actor=actor, now=now, payment=payment, reason=reason)
        elif line.status == Status.RETURN:
            reinstate(actor, now, payment, reason)


def _reference(line: BankLine) -> str:
    """Return a reference for a line's payment: the bank's, unless it has none or another payment has it."""
    if not rules.is_real(line.reference):
        return unused_reference("No reference", line.number)
    is_taken = Payment.objects.filter(reference=line.reference).exists()
    return unused_reference(line.reference, line.number) if is_taken else line.reference
