"""Billing a default's charges: on the next statement or, to draw security for them or write them off, at once.

The caller holds the locks on statements and the ledger.
"""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, count

from django.conf import settings
from django.db.models import Q, QuerySet

from iso_core.accounts.models import Organisation
from iso_core.audit.operations import change, next_numbers
from iso_core.intervals import Period, local_date
from iso_core.money import ZERO, format_money, round_cents
from iso_core.rates.catalogue import GST
from iso_core.rates.queries import rate_on
from settlement.defaults.models import CollectionCost, PaymentDefault
from settlement.ledger.models import Account, OpenItem, Posting, Revenue, subaccount
from settlement.ledger.operations import bill
from settlement.ledger.queries import total_of
from settlement.runs.rules.codes import describe_code
from settlement.statements.adjustments import add_pending
from settlement.statements.models import PendingItem, StatementLine
from settlement.statements.rules import (
    COLLECTION_COSTS,
    DEFAULT_CHARGE,
    INTEREST,
    LATE_CHARGE,
    gst_by_class,
    gst_by_class_and_rate,
    tax_class_of,
)
from settlement.statements.taxing import line_for, line_that_billed, tax_lines

# What the debtor is charged, in the order in which security pays it, with the revenue that each is.
CHARGES = {INTEREST: Revenue.INTEREST, LATE_CHARGE: Revenue.INTEREST, COLLECTION_COSTS: Revenue.OTHER}


def raise_item(
    now: datetime,
    case: PaymentDefault,
    whose: Organisation,
    code: str,
    description: str,
    amount: Decimal,
    *,
    corrects: PendingItem | None = None,
) -> PendingItem | None:
    """Queue an amount under a default for somebody's next statement, taxed as any item that it `corrects`."""
    if not amount:
        return None
    used = set(PendingItem.objects.filter(organisation=whose, code=code).values_list("reference", flat=True))
    references = chain([case.number] if code == DEFAULT_CHARGE else [], (f"{case}/{n}" for n in count(1)))
    reference = next(each for each in references if each not in used)
    return add_pending(now, whose, code, reference, description, amount, corrects=corrects)


def raise_costs(now: datetime, cost: CollectionCost, amount: Decimal) -> None:
    """Queue some collection costs, or with a negative amount their withdrawal, unless that undoes what still waits."""
    case = cost.case
    if opposite := cost.items.filter(statement=None, amount=-amount).first():
        opposite.delete()
    elif item := raise_item(now, case, case.organisation, COLLECTION_COSTS, f"{case}: {cost}", amount):
        cost.items.add(item)


def raised_under(case: PaymentDefault) -> QuerySet[PendingItem]:
    """Return the debtor's interest, late charges and costs that are on a statement, or wait for one."""
    own = PendingItem.objects.filter(organisation=case.organisation, code__in=list(CHARGES))
    return own.filter(reference__regex=f"^{numbers_pattern(case)}/").order_by("id")


def numbers_pattern(case: PaymentDefault) -> str:
    """Return a regular expression for the numbers under which a default's charges were raised.

    A charge keeps the number of the default that raised it, though another has since taken over that one's debts.
    """
    cases = PaymentDefault.objects.filter(Q(item__defaulted__case=case) | Q(pk=case.pk, item__defaulted=None))
    return f"({'|'.join(cases.values_list('number', flat=True))})"


def unbilled_charges(case: PaymentDefault) -> dict[str, Decimal]:
    """Return the total of each charge that waits for the debtor's next statement."""
    totals = dict.fromkeys(CHARGES, ZERO)
    for item in raised_under(case).filter(statement=None):
        totals[item.code] += item.amount
    return totals


def tax_on(whose: Organisation, amounts: Iterable[tuple[str, Decimal]], day: date) -> Decimal:
    """Return the GST that a statement would add to some amounts, each given with its code."""
    taxed = [(tax_class_of(describe_code(code)), n) for code, n in amounts if code not in settings.GST_FREE_CODES]
    return ZERO if whose.gst_exempt else sum((tax.amount for tax in gst_by_class(taxed, rate_on(GST, day))), ZERO)


def tax_on_waiting(
    whose: Organisation, items: Iterable[PendingItem], day: date, others: Iterable[tuple[str, Decimal]] = ()
) -> Decimal:
    """Return the GST that a statement would add to pending items, some of which may be corrections, and `others`."""
    period = Period.of(day)
    lines = [line_for(item, period) for item in items] + [StatementLine(code=code, amount=n) for code, n in others]
    for line in lines:
        line.tax_class = line.tax_class or tax_class_of(describe_code(line.code))
    return sum((tax.amount for tax in tax_lines(period, lines, rate_on(GST, day), is_exempt=whose.gst_exempt)), ZERO)


def tax_borne(items: Iterable[PendingItem]) -> Decimal:
    """Return the GST that a statement added to some of the items that it billed."""
    lines = [line for item in items if (line := line_that_billed(item)) and line.is_taxed]
    taxed = gst_by_class_and_rate((line.tax_class, line.applied_percent or ZERO, line.amount) for line in lines)
    return sum((tax.amount for _, tax in taxed), ZERO)


def invoice_charges(now: datetime, case: PaymentDefault, most: Decimal | None = None) -> OpenItem | None:
    """Bill the unbilled charges today, up to `most` with their tax, and take them off the next statement."""
    waiting, today = unbilled_charges(case), local_date(now)
    tax = tax_on(case.organisation, waiting.items(), today)
    if (total := sum(waiting.values(), tax)) <= 0 or (most is not None and most <= 0):
        return None
    is_taxed = not case.organisation.gst_exempt
    if most is None or total <= most:
        return _invoice(now, case, waiting, tax, is_taxed=is_taxed)
    taken, tax = dict.fromkeys(CHARGES, ZERO), ZERO
    for code in sorted(waiting, key=lambda code: waiting[code] > 0):  # a credit makes room
        own_tax, room = tax_on(case.organisation, [(code, waiting[code])], today), most - sum(taken.values(), tax)
        if waiting[code] + own_tax > room:
            taken[code] = round_cents(room * waiting[code] / (waiting[code] + own_tax))
            tax += room - taken[code]
            break
        taken[code], tax = waiting[code], tax + own_tax
    return _invoice(now, case, taken, tax, is_taxed=is_taxed)


def credit_invoiced_charges(now: datetime, case: PaymentDefault) -> OpenItem | None:
    """Credit at once, with the tax that they bore, any charges that were invoiced and have since been taken back."""
    invoices = OpenItem.objects.filter(defaulted__case=case, defaulted__is_charges=True)
    credits = {code: min(amount, ZERO) for code, amount in unbilled_charges(case).items()}
    if not (any(credits.values()) and invoices):
        return None
    # The tax is read from the books, because the rate for an invoice's day may have been corrected since.
    borne = -total_of(Posting.objects.filter(account=Account.GST, journal__reference__in=invoices.values("reference")))
    taxable = sum(item.amount - (item.gst_free or ZERO) for item in invoices) - borne
    taken_back = -sum((amount for code, amount in credits.items() if code not in settings.GST_FREE_CODES), ZERO)
    invoiced = min(taken_back, taxable)  # any more was on a statement, and is credited at its rate
    percent = _percent_last_billed(now, case)
    tax = (borne * invoiced / taxable if invoiced else ZERO) + (taken_back - invoiced) * percent / 100
    is_taxed = any(item.is_taxed for item in invoices) if invoiced else bool(percent)
    return _invoice(now, case, credits, -round_cents(tax), is_taxed=is_taxed)


def _percent_last_billed(now: datetime, case: PaymentDefault) -> Decimal:
    """Return the rate of GST on the last taxable charge that a statement carried or, if none has, today's."""
    billed = raised_under(case).filter(amount__gt=0, statement__isnull=False).exclude(code__in=settings.GST_FREE_CODES)
    if (item := billed.last()) and (line := line_that_billed(item)):
        return line.applied_percent or ZERO
    return ZERO if case.organisation.gst_exempt else rate_on(GST, local_date(now))


def new_invoice(now: datetime, case: PaymentDefault, description: str) -> OpenItem:
    """Return a numbered invoice or credit note under a default, due today and not yet billed."""
    return OpenItem(
        organisation=case.organisation,
        reference=f"DI-{next_numbers('DI')[0]:06}",
        description=description,
        url=case.get_absolute_url(),
        due_date=local_date(now),
    )


def _invoice(
    now: datetime, case: PaymentDefault, amounts: dict[str, Decimal], tax: Decimal, *, is_taxed: bool
) -> OpenItem:
    amounts = {code: amount for code, amount in amounts.items() if amount}
    parts = [f"{describe_code(code).title.lower()} {format_money(amount)}" for code, amount in amounts.items()]
    item = new_invoice(now, case, f"{case}: {', '.join([*parts, *([f'GST {format_money(tax)}'] if tax else [])])}")
    credits: defaultdict[str, Decimal] = defaultdict(Decimal, {Account.GST: tax})
    for code, amount in amounts.items():
        credits[subaccount(Account.REVENUE, CHARGES[code])] += amount
        _take_off_statement(case, code, amount, item)
    item.gst_free = sum((amount for code, amount in amounts.items() if code in settings.GST_FREE_CODES), ZERO)
    item.is_taxed = is_taxed
    bill(now, item, credits)
    item.refresh_from_db()
    if item.amount > 0:
        case.debts.create(item=item, is_charges=True)
    return item


def _take_off_statement(case: PaymentDefault, code: str, amount: Decimal, invoice: OpenItem) -> None:
    """Take what an invoice bills of a charge off the items that wait for a statement, the oldest first."""
    waiting = raised_under(case).filter(statement=None, code=code)
    if amount == total_of(waiting):
        waiting.delete()
        return
    for item in waiting:
        if amount < item.amount:
            if amount:
                less = f", less {format_money(amount)} billed on {invoice}"
                change(item, amount=item.amount - amount, description=item.description[: 300 - len(less)] + less)
            return
        amount -= item.amount
        item.delete()


def keep_totals(case: PaymentDefault) -> None:
    """Set a default's own figures to the totals of its debts."""
    debts = list(case.debts.order_by("id"))
    levied = [debt for debt in debts if debt.levied is not None]
    change(
        case,
        interest=sum((debt.interest for debt in debts), ZERO),
        late_charge=sum((debt.late_charge for debt in debts), ZERO),
        charged_date=max((debt.charged_date for debt in debts if debt.charged_date), default=None),
        levied=sum((debt.levied or ZERO for debt in levied), ZERO) if levied else None,
        recovered=sum((debt.recovered or ZERO for debt in levied), ZERO) if levied else None,
    )
