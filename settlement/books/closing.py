"""Closing a month, after which nothing can be dated in it."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import Count, Min, Q, QuerySet, Sum
from django.db.models.functions import Abs
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.business_days.queries import due_in_business_days
from iso_core.db import lock
from iso_core.deadlines.operations import close_deadlines, open_deadlines, set_deadline
from iso_core.errors import Conflict, Refusal
from iso_core.installation.queries import is_before_first_period
from iso_core.intervals import Period, local_date
from iso_core.money import ZERO, format_money
from iso_core.words import count_of
from settlement.banking.reconciling import first_day_of_lines, reconciliation
from settlement.books.balances import chart_balances
from settlement.books.chasing import not_shown
from settlement.books.models import Closing
from settlement.ledger.models import ClosedMonth, Journal, Payment

BUSINESS_DAYS_TO_CLOSE = 10  # a service target, which no rule sets
_SUBJECT = "Month end"  # of the deadline


@dataclass(frozen=True)
class Checklist:
    """How the books stand on a month's last day."""

    period: Period
    debits: Decimal
    credits: Decimal
    bank_balance: Decimal | None
    ledger_balance: Decimal
    unexplained: Decimal | None
    waiting_lines: int
    unmatched_count: int
    unmatched_amount: Decimal
    unconfirmed_count: int
    unconfirmed_amount: Decimal
    unshown_count: int
    unshown_amount: Decimal

    @property
    def is_balanced(self) -> bool:
        return self.debits == self.credits

    @property
    def is_reconciled(self) -> bool:
        return self.bank_balance is not None and not (self.unexplained or self.waiting_lines or self.unshown_count)

    @property
    def bank_in_words(self) -> str:
        entries = f"{count_of(self.unshown_count, 'entry', 'entries')} ({format_money(self.unshown_amount)})"
        unshown = f" No statement shows {entries} in the ledger." if self.unshown_count else ""
        return f"{self._balances_in_words}{unshown}"

    @property
    def _balances_in_words(self) -> str:
        ledger = f"The ledger has {format_money(self.ledger_balance)} in the bank"
        if self.bank_balance is None:
            return f"{ledger}, and no statement gives the bank's balance on {self.period.last_date}."
        both = f"{ledger}, and the bank says {format_money(self.bank_balance)}."
        if self.waiting_lines and not self.unexplained:
            verb = "is" if self.waiting_lines == 1 else "are"
            return f"{both} {count_of(self.waiting_lines, 'bank line')} {verb} not yet explained."
        difference = f"{format_money(self.unexplained)} is" if self.unexplained else "Nothing is"
        return f"{both} {difference} unexplained."

    @property
    def in_words(self) -> str:
        return (
            f"{self.bank_in_words} Still open: {count_of(self.waiting_lines, 'bank line')}, "
            f"{count_of(self.unmatched_count, 'unmatched receipt')} ({format_money(self.unmatched_amount)}) and "
            f"{count_of(self.unconfirmed_count, 'unconfirmed payment')} ({format_money(self.unconfirmed_amount)})."
        )


def next_to_close() -> Period | None:
    """Return the month after the last closed one or, at first, the month of the earliest journal, if there is one."""
    if last := ClosedMonth.objects.order_by("period").last():
        return last.period.shifted(1)
    earliest = Journal.objects.aggregate(earliest=Min("date"))["earliest"]
    return Period.of(earliest) if earliest else None


def month_in_hand(now: datetime) -> Period:
    """Return the month that staff are to close next, which with nothing posted is last month."""
    return next_to_close() or Period.of(local_date(now)).shifted(-1)


def checklist(period: Period) -> Checklist:
    """Return what staff look over before they close a month."""
    bank, accounts = reconciliation(period.last_date), chart_balances(period.last_date)
    standing = Payment.objects.filter(status=Payment.Status.STANDING, date__lte=period.last_date)
    # An earlier month's payment that went out in no payment run may be older than the first bank statement.
    sent = standing.filter(~Q(batch="") | Q(date__gte=period.first_date), kind=Payment.Kind.PAYOUT)
    unshown = not_shown(first_day_of_lines() or period.first_date).filter(date__lte=period.last_date)
    unshown = unshown.exclude(kind=Payment.Kind.PAYOUT, status=Payment.Status.STANDING)
    return Checklist(
        period,
        sum((each.debit for each in accounts), ZERO),
        sum((each.credit for each in accounts), ZERO),
        bank.bank_balance,
        bank.ledger_balance,
        bank.unexplained,
        bank.waiting_lines,
        *_count_and_sum(standing.filter(organisation=None, kind__in=Payment.RECEIPTS)),
        *_count_and_sum(sent.filter(cleared_date=None)),
        *_count_and_sum(unshown),
    )


@transaction.atomic
def close_month(
    *, actor: Actor, now: datetime, period: Period, reason: str = "", with_earlier: bool = False
) -> ClosedMonth:
    """Close a month for good, with a second person. `with_earlier` lets the first closing take in all before it."""
    actor.require(Role.ISO_SETTLEMENT)
    lock("ledger")
    _check_turn(now, period, with_earlier)
    found, reason = checklist(period), reason.strip()
    if not found.is_balanced:
        difference = format_money(found.debits - found.credits)
        raise Refusal(f"The books are out by {difference}. Run the audit to find where.", code="unbalanced")
    if not found.is_reconciled and not reason:
        message = f"The bank is not reconciled for {period.name}. Reconcile it, or give a reason for closing anyway."
        raise Refusal(message, code="not_reconciled", details=[found.bank_in_words])
    months = f"{period.name} and every month before it" if with_earlier else period.name
    findings = f"{found.in_words} The reason given: {reason}" if reason else found.in_words
    actor.require_second_person(Role.ISO_APPROVER, because=f"Closing {months} cannot be undone. {findings}")
    month = ClosedMonth.objects.create(period=period, last_date=period.last_date, closed_at=now, closed_by=actor.name)
    Closing.objects.create(
        month=month,
        bank_balance=found.bank_balance,
        ledger_balance=found.ledger_balance,
        unexplained=found.unexplained,
        reason=reason,
    )
    close_deadlines(now, open_deadlines(_SUBJECT))
    record(actor, now, "books.month_closed", f"Closed {months}. {findings}", month)
    return month


@transaction.atomic
def remind_of_open_month(*, now: datetime) -> None:
    """Keep one deadline, for the next month to close. It runs from when it is set, so a backlog is never born late."""
    lock("ledger")
    period = next_to_close()
    if period is None or local_date(now) <= period.last_date or is_before_first_period(now):
        return
    running = open_deadlines(_SUBJECT)
    close_deadlines(now, running.exclude(key=str(period)), cancel=True)
    if not running.exists():
        set_deadline(
            now,
            _SUBJECT,
            str(period),
            title=f"Close the books for {period.name}",
            due_at=due_in_business_days(now, BUSINESS_DAYS_TO_CLOSE),
            roles=[Role.ISO_SETTLEMENT],
            url=reverse("books:closed-months-new"),
        )


def _check_turn(now: datetime, period: Period, with_earlier: bool) -> None:
    expected, is_first = next_to_close(), not ClosedMonth.objects.exists()
    if expected and not is_first and period < expected:
        raise Conflict(f"{period.name} is already closed.")
    if local_date(now) <= period.last_date:
        raise Refusal(f"{period.name} has not ended, so it cannot be closed.", code="period_open")
    if expected and (period < expected or (period > expected and not (is_first and with_earlier))):
        raise Refusal(f"Months close in order. Close {expected.name} first.", code="out_of_order")


def _count_and_sum(payments: QuerySet[Payment]) -> tuple[int, Decimal]:
    found = payments.aggregate(count=Count("pk"), total=Sum(Abs("amount"), default=ZERO))
    return found["count"], found["total"]
