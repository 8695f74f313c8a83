"""Taking back a charge that has been billed, by a credit note, where the next statement would not undo it exactly.

The caller holds the locks on statements and the ledger.
"""

import re
from datetime import date, datetime
from decimal import Decimal

from django.conf import settings
from django.db.models import Max, QuerySet, Sum

from iso_core.audit.operations import change
from iso_core.intervals import Period, local_date
from iso_core.money import ZERO, format_money, round_cents
from iso_core.rates.catalogue import GST
from iso_core.rates.queries import rate_on
from settlement.defaults.billing import CHARGES, credit_invoiced_charges, new_invoice, numbers_pattern, raised_under
from settlement.defaults.interest import late_costs
from settlement.defaults.models import PaymentDefault
from settlement.defaults.offsets import set_off_as_of
from settlement.defaults.queries import debts_of, money_by_day, unpaid, unpaid_after
from settlement.ledger.models import Account, OpenItem, Posting, subaccount
from settlement.ledger.operations import bill
from settlement.ledger.queries import last_due_date, total_of
from settlement.runs.rules.codes import describe_code
from settlement.statements.models import Issue, PendingItem, Statement
from settlement.statements.rules import COLLECTION_COSTS, GST_ON_CHARGES, INTEREST


def waiting_credits() -> QuerySet[PendingItem]:
    """Return the credits of debtors' charges that wait for a statement."""
    return PendingItem.objects.filter(statement=None, code__in=list(CHARGES), amount__lt=0)


def credit_statements(now: datetime, case: PaymentDefault) -> bool:
    """Credit at once what a statement should not have carried, and return whether anything was.

    That is done if the statement was not paid in full on time, so that a wrong charge bears no interest and its credit
    recovers no other debt; or if the next statement would tax the credit differently.
    """
    is_credited = False
    for code in CHARGES:
        own = raised_under(case).filter(code=code)
        credits = own.filter(statement=None, amount__lt=0)
        carried = dict(own.exclude(statement=None).values_list("statement").annotate(Sum("amount")).order_by())
        before = ZERO
        for statement in Statement.objects.filter(pk__in=carried).select_related("issue").order_by("id"):
            if not (waiting := -total_of(credits)):
                break
            so_far = _due_by(case, code, local_date(statement.issue.issued_at))
            wrong = carried[statement.pk] - (so_far - before) - _credited(case, statement, code)
            before = so_far
            if (amount := min(waiting, wrong)) > 0 and _credit(now, case, statement, code, amount):
                _use_up(credits, amount)
                is_credited = True
            elif amount == waiting:  # the rate or the debtor's status may yet change before the next statement
                credits.filter(corrects_line=None).update(corrects_line=statement.lines.filter(code=code).first())
    return is_credited


def credit_invoices(now: datetime, case: PaymentDefault) -> bool:
    """Credit at once any invoiced charges that are taken back, against their invoices, and return whether any were."""
    if (note := credit_invoiced_charges(now, case)) is None:
        return False
    for debt in reversed(debts_of(case)):
        if debt.is_charges:
            set_off_as_of(now, debt.item, note, unpaid(debt.item), debt.item.due_date)
    return True


def _due_by(case: PaymentDefault, code: str, day: date) -> Decimal:
    """Return the interest or late charges that would have been raised by a day, had the payments been right then."""
    if code == COLLECTION_COSTS:
        return ZERO  # the earliest are withdrawn first, so any statement's may be wrong
    found = ZERO
    for debt in debts_of(case):
        item = debt.item
        paid_date = max(money_by_day(item), default=item.due_date)
        through = Period.of(day).shifted(-1).last_date if unpaid_after(item, day) else paid_date
        if through > item.due_date and not debt.is_charges:
            interest, late_charge = late_costs(item, through)
            found += interest if code == INTEREST else late_charge
    return found


def _description(statement: Statement, code: str) -> str:
    return f"{describe_code(code).title.lower()} on {statement} taken back"


def _credited(case: PaymentDefault, statement: Statement, code: str) -> Decimal:
    """Return how much of one charge on a statement has been taken back by credit notes, before tax."""
    words = f"^{numbers_pattern(case)}: {re.escape(_description(statement, code))}"
    notes = OpenItem.objects.filter(organisation=case.organisation, description__regex=words)
    postings = Posting.objects.filter(account=Account.REVENUE, journal__reference__in=notes.values("reference"))
    return total_of(postings)


def _credit(now: datetime, case: PaymentDefault, statement: Statement, code: str, amount: Decimal) -> bool:
    """Issue a credit note for some of a statement's charge, and return True, unless the next statement will do."""
    debt = OpenItem.objects.filter(reference=statement.number, amount__gt=0, due_date__lte=last_due_date(now)).first()
    short = unpaid_after(debt, debt.due_date) if debt else ZERO
    percent = statement.gst_percent if statement.lines.filter(code=code, is_taxed=True).exists() else ZERO
    if not short and percent == _next_percent(case, statement, code):
        return False
    # GST was rounded once for all of the statement's charges at this rate, so credit what it would have been less by.
    at_its_rate = statement.lines.filter(code=GST_ON_CHARGES, gst_percent=None)
    taxable = at_its_rate.values_list("taxable", flat=True).first() or ZERO
    taxable -= _credited(case, statement, code)
    tax = round_cents(taxable * percent / 100) - round_cents((taxable - amount) * percent / 100)
    figures = format_money(amount) + (f" and GST {format_money(tax)}" if tax else "")
    note = new_invoice(now, case, f"{case}: {_description(statement, code)}, {figures}")
    note.is_taxed = bool(percent)
    bill(now, note, {subaccount(Account.REVENUE, CHARGES[code]): -amount, Account.GST: -tax})
    if debt:
        set_off_as_of(now, debt, note, short, debt.due_date)
    return True


def _next_percent(case: PaymentDefault, statement: Statement, code: str) -> Decimal:
    """Return the rate of GST that a charge would bear on the debtor's next statement."""
    if case.organisation.gst_exempt or code in settings.GST_FREE_CODES:
        return ZERO
    newest = Issue.objects.filter(kind=statement.issue.kind).aggregate(newest=Max("period"))["newest"]
    return rate_on(GST, newest.shifted(1).last_date)


def _use_up(credits: QuerySet[PendingItem], amount: Decimal) -> None:
    """Take an amount off the credits that wait for the next statement, the oldest first."""
    for item in credits.all():
        if amount < -item.amount:
            change(item, amount=item.amount + amount)
            return
        amount += item.amount
        item.delete()
