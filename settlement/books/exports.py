"""Balances and the journal, as rows of CSV for other systems. The first row of each is its header."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db.models import Q, QuerySet, Sum
from django.db.models.functions import Coalesce

from iso_core.errors import Refusal
from iso_core.money import ZERO
from iso_core.web.downloads import csv_cell
from settlement.books.balances import holder_balances
from settlement.books.chart import key_of
from settlement.books.codes import coded_accounts
from settlement.books.queries import postings_between
from settlement.ledger.models import Posting

Row = tuple[object, ...]


def balance_rows(as_of: date) -> Iterator[Row]:
    """Yield what each account owes, and its cash collateral. Unmatched money is a credit, with no participant."""
    yield "participant", "balance", "cash_collateral"
    for row in holder_balances(as_of):
        yield row.participant, f"{row.balance:.2f}", f"{row.cash_collateral:.2f}"


def journal_rows(from_date: date, to_date: date, *, summed: bool = False) -> list[Row]:
    """Return a span's postings under the ISO's general-ledger codes, or the debits and credits of each code.

    It refuses if an account that was posted to has no code. Text that a spreadsheet would run gets an apostrophe.
    """
    if to_date < from_date:
        raise Refusal("The last day is before the first.", code="bad_span")
    postings = postings_between(from_date, to_date)
    return _summed(postings) if summed else _in_detail(postings)


def _codes(used: set[str]) -> dict[str, str]:
    accounts = coded_accounts()
    if missing := [each for each in accounts if each.account in used and not each.code]:
        raise Refusal(
            "The journal cannot be exported until these accounts have general-ledger codes. Set them under Books.",
            code="missing_code",
            details=[f"{each.title} ({each.account})" for each in missing],
        )
    return {each.account: each.code for each in accounts}


def _summed(postings: QuerySet[Posting]) -> list[Row]:
    sides = postings.values_list("account", "subaccount").annotate(
        debit=Sum("amount", filter=Q(amount__gt=0), default=ZERO),
        credit=Sum("amount", filter=Q(amount__lt=0), default=ZERO),
    )
    rows = [(key_of(account, part), debit, credit) for account, part, debit, credit in sides]
    codes = _codes({key for key, _, _ in rows})
    debits: dict[str, Decimal] = defaultdict(Decimal)
    credits: dict[str, Decimal] = defaultdict(Decimal)
    for key, debit, credit in rows:
        debits[codes[key]] += debit
        credits[codes[key]] -= credit
    return [
        ("gl_code", "debit", "credit", "net"),
        *((code, *_plain(debits[code], credits[code], debits[code] - credits[code])) for code in sorted(debits)),
    ]


def _in_detail(postings: QuerySet[Posting]) -> list[Row]:
    whose = Coalesce("organisation__participant__code", "organisation__reference")
    columns = ("journal__date", "journal", "journal__reference", "journal__description", "account", "subaccount")
    stored = list(postings.order_by("journal__date", "journal", "id").values_list(*columns, whose, "amount"))
    codes = _codes({key_of(*row[4:6]) for row in stored})
    header = ("date", "journal", "reference", "description", "gl_code", "account", "participant", "debit", "credit")
    rows: list[Row] = [header]
    for day, journal, reference, description, account, part, participant, amount in stored:
        key, sides = key_of(account, part), _plain(max(ZERO, amount), max(ZERO, -amount))
        rows.append((day, journal, csv_cell(reference), csv_cell(description), codes[key], key, participant, *sides))
    return rows


def _plain(*amounts: Decimal) -> list[Decimal]:
    return [round(amount, 2) for amount in amounts]
