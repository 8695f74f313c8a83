"""Revenue by kind. What was posted without a kind is divided by the lines of its statement."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet, Sum

from iso_core.money import ZERO
from settlement.books.queries import holders, postings_between
from settlement.books.tax import payers
from settlement.ledger.models import Account, Journal, Posting, Revenue
from settlement.runs.rules.codes import RESERVE_PAYMENT, TCR_PAYMENT, TRADING_CHARGE
from settlement.statements.models import StatementLine
from settlement.statements.rules import DEFAULT_CHARGE, DEFAULT_REFUND, GST_CODES, INTEREST, LATE_CHARGE

_NOT_REVENUE = (*GST_CODES, TCR_PAYMENT, RESERVE_PAYMENT, DEFAULT_CHARGE, DEFAULT_REFUND)


class RevenueOfKind(NamedTuple):
    kind: str
    title: str
    amount: Decimal
    from_date: date
    to_date: date


class RevenueEntry(NamedTuple):
    date: date
    journal: int
    reference: str
    participant: str
    name: str
    kind: str
    amount: Decimal


def revenue_by_kind(from_date: date, to_date: date) -> list[RevenueOfKind]:
    """Return what the ISO earned of each kind in a span. The kinds add up to the ledger's revenue."""
    totals = dict.fromkeys(Revenue.values, ZERO)
    for (_, kind), amount in _earned(from_date, to_date).items():
        totals[kind] += amount
    return [RevenueOfKind(kind.value, kind.label, totals[kind], from_date, to_date) for kind in Revenue]


def revenue_entries(from_date: date, to_date: date, kind: str = "") -> list[RevenueEntry]:
    """Return the rows behind revenue: what each journal earned of each kind."""
    journals = Journal.objects.filter(pk__in=_postings(from_date, to_date).values("journal"))
    headings = {pk: (day, pk, reference) for pk, day, reference in journals.values_list("pk", "date", "reference")}
    whose = payers(journals)
    names = {key: holder[:2] for key, holder in holders(whose.values()).items()}
    return sorted(
        RevenueEntry(*headings[journal], *names.get(whose[journal] or 0, ("", "")), earned_as, amount)
        for (journal, earned_as), amount in _earned(from_date, to_date).items()
        if amount and kind in ("", earned_as)
    )


def _postings(from_date: date, to_date: date) -> QuerySet[Posting]:
    return postings_between(from_date, to_date).filter(account=Account.REVENUE)


def _earned(from_date: date, to_date: date) -> dict[tuple[int, str], Decimal]:
    """Return the credit to revenue of each journal and kind. What no statement's line accounts for counts as other."""
    postings, kinds = _postings(from_date, to_date), set(Revenue.values)
    earned: dict[tuple[int, str], Decimal] = defaultdict(Decimal)
    for journal, part, amount in postings.values_list("journal", "subaccount", "amount"):
        earned[journal, part if part in kinds else Revenue.OTHER.value] -= amount
    undivided = postings.filter(subaccount="", journal__payment=None)
    journals = dict(undivided.values_list("journal__reference", "journal"))
    lines = StatementLine.objects.filter(
        statement__number__in=undivided.values("journal__reference"), is_pool=False, is_tariff=False
    ).exclude(code__in=_NOT_REVENUE)
    for number, code, amount in lines.order_by().values_list("statement__number", "code").annotate(Sum("amount")):
        earned[journals[number], _kind_of(code)] += amount
        earned[journals[number], Revenue.OTHER.value] -= amount
    return earned


def _kind_of(code: str) -> str:
    if code == TRADING_CHARGE:
        return Revenue.TRADING_CHARGE.value
    if code in (INTEREST, LATE_CHARGE):
        return Revenue.INTEREST.value
    return (Revenue.FEES if code.endswith("_fee") else Revenue.OTHER).value
