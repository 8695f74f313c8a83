"""Following up money that is in the ledger, and that the bank has not shown or seems to have taken back."""

from datetime import date, datetime

from django.db import transaction
from django.db.models import Q, QuerySet

from iso_core.business_days.queries import business_calendar, close_of_business, due_in_business_days
from iso_core.db import lock
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import close_deadlines, set_deadline
from iso_core.money import format_money
from settlement.banking.models import BankLine
from settlement.banking.queries import uncleared_payments, whose_payment
from settlement.banking.recognising import possibly_made_by, returned_by
from settlement.banking.reconciling import first_day_of_lines
from settlement.ledger.journals import CASHIERS
from settlement.ledger.models import Payment
from settlement.ledger.queries import standing_parts
from settlement.payouts.queueing import BUSINESS_DAYS_TO_CLEAR

_DEADLINE = "show_at_bank"


def not_shown(since: date) -> QuerySet[Payment]:
    """Return the cash entries from a day on that no line of the bank's shows.

    An entry and its return are passed over if the bank shows neither, because together they claim nothing.
    """
    rows = uncleared_payments().filter(date__gte=since)
    returns = rows.filter(status=Payment.Status.REVERSAL, origin__in=rows.values("pk"))
    return rows.exclude(Q(pk__in=returns.values("pk")) | Q(pk__in=returns.values("origin")))


@transaction.atomic
def chase_entries(*, now: datetime) -> None:
    """Queue each entry that the bank is slow to show, until it does or the entry is voided. A run chases its own."""
    lock("ledger")
    entries = {f"payment {each.pk}": each for each in not_shown(first_day_of_lines() or date.max).filter(batch="")}
    running, calendar = Deadline.objects.filter(key=_DEADLINE, closed_at=None), business_calendar()
    close_deadlines(now, running.exclude(subject__in=entries))
    for subject in sorted(entries.keys() - set(running.values_list("subject", flat=True))):
        entry = entries[subject]
        if now > close_of_business(calendar.after(entry.date, BUSINESS_DAYS_TO_CLEAR)):
            what, way = ("receipt", "from") if entry.amount > 0 else ("payment", "to")
            whose = f" {way} {name}" if (name := whose_payment(entry)) else ""
            title = f"The bank has not shown the {what} {entry}, of {format_money(abs(entry.amount))}{whose}"
            due_at, url = due_in_business_days(now, 1), entry.get_absolute_url()
            set_deadline(now, subject, _DEADLINE, title=title, due_at=due_at, roles=CASHIERS, url=url)


def returns_to_explain() -> dict[int, str]:
    """Return a sentence for each organisation, by its key, whose receipt an unexplained debit may be returning."""
    return {
        each.organisation_id: f"The bank's line {line} may return {receipt}, so explain that line first."
        for line in BankLine.objects.filter(status=BankLine.Status.WAITING, amount__lt=0)
        for receipt in returned_by(line)[0]
        for each in (receipt, *standing_parts(receipt))
        if each.organisation_id
    }


def payments_to_explain() -> dict[int, str]:
    """Return a sentence for each organisation, by its key, that an unexplained debit may have paid in error."""
    return {
        each.organisation_id: f"The bank's line {line} may have paid it already, so explain that line first."
        for line in BankLine.objects.filter(status=BankLine.Status.WAITING, amount__lt=0)
        for each in possibly_made_by(line)
        if each.organisation_id
    }
