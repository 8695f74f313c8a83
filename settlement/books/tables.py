"""The reports' columns, which are also their fields in the API. Each figure links to the rows behind it."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from django.urls import reverse
from django.utils.html import format_html

from iso_core.money import ZERO
from iso_core.web import columns, formats
from iso_core.web.tables import Table
from settlement.books import activity, balances, codes, revenue, tax
from settlement.books.chart import CHART, key_of
from settlement.books.queries import ONE_ACCOUNT
from settlement.ledger.balances import BANDS, Ageing
from settlement.ledger.models import ClosedMonth, Posting, Revenue
from settlement.ledger.queries import BOOKS


def _link(name: str, *fields: str, **fixed: str) -> Callable[[Any], str]:
    """Return what links a row to a report, with some of the row's fields as its parameters."""
    return lambda record: reverse(f"books:{name}", query={**{each: getattr(record, each) for each in fields}, **fixed})


def _postings_of_account(record: balances.AccountBalance) -> str:
    return reverse("books:journal", query={"account": record.account, "to_date": str(record.as_of)})


def _linked(title: str, link: Callable[[Any], str]) -> columns.MoneyColumn:
    """Return a column of amounts that link to their rows. A zero does not, so that the others stand out."""
    return columns.MoneyColumn(title, total=True, linkify=lambda record, value: link(record) if value else None)


def _aged(title: str, **band: str) -> columns.MoneyColumn:
    return _linked(title, _link("aged-items", "participant", "as_of", **band))


def _item_or_postings(record: balances.AgedItem) -> str:
    query = {"reference": record.reference} if record.reference else {"account": "participants"}
    return record.url or reverse(
        "books:journal", query={**query, "participant": record.participant, "to_date": str(record.as_of)}
    )


class DatedTrialBalanceTable(Table):
    row_type, whose = balances.AccountBalance, BOOKS

    title = columns.LinkColumn("Account", linkify=_postings_of_account)
    account = columns.Column("Key", visible=False)
    debit = _linked("Debit", _postings_of_account)
    credit = _linked("Credit", _postings_of_account)


def _postings_of_holder(account: str) -> Callable[[balances.HolderBalance], str]:
    def link(record: balances.HolderBalance) -> str:
        whose = (
            {"account": account, "participant": record.participant} if record.participant else {"account": "unmatched"}
        )
        return reverse("books:journal", query={**whose, "to_date": str(record.as_of)})

    return link


class HolderBalanceTable(Table):
    row_type, whose = balances.HolderBalance, BOOKS

    participant = columns.Column("ID", css="key", default="")
    name = columns.Column("Name")
    balance = columns.MoneyColumn("Balance", total=True, linkify=_postings_of_holder("participants"))
    cash_collateral = columns.MoneyColumn("Cash collateral", total=True, linkify=_postings_of_holder("collateral"))


class PostingTable(Table):
    row_type, whose, annotated = Posting, BOOKS, ("participant",)

    date = columns.DateColumn("Date", accessor="journal__date")
    journal = columns.CountColumn("Journal", accessor="journal_id")
    reference = columns.Column(
        "Reference",
        accessor="journal__reference",
        css="phrase",
        linkify=lambda value: reverse("books:journal", query={"reference": value}),
    )
    description = columns.Column("Description", accessor="journal__description", css="wide-only")
    account = columns.Column("Account")
    participant = columns.Column("ID", default="")
    name = columns.Column("Name", accessor="organisation__name", default="")
    amount = columns.MoneyColumn("Debit or (−) credit", total=True)

    def render_journal(self, value: int) -> str:
        return str(value)

    def render_account(self, record: Posting) -> str:
        key = key_of(record.account, record.subaccount)
        return f"{CHART[key]}: {record.subaccount}" if record.subaccount and key == record.account else CHART[key]

    def value_account(self, record: Posting) -> str:
        return self.render_account(record)


class AgedAccountTable(Table):
    row_type, whose = Ageing, BOOKS

    participant = columns.LinkColumn("ID", linkify=_link("aged-items", "participant", "as_of"))
    name = columns.Column("Name")
    not_due = _aged("Not yet due", band="not_due")
    to_30_days = _aged("1 to 30 days late", band="to_30_days")
    to_60_days = _aged("31 to 60", band="to_60_days")
    over_60_days = _aged("Over 60", band="over_60_days")
    prepaid = _aged("Prepaid", band="prepaid")
    balance = _aged("Balance")


class AgedItemTable(Table):
    row_type, whose = balances.AgedItem, BOOKS

    participant = columns.Column("ID", css="key")
    name = columns.Column("Name")
    reference = columns.Column("Reference", css="nowrap")
    description = columns.Column("Description")
    due_date = columns.DateColumn("Due")
    band = columns.Column("Age")
    outstanding = columns.MoneyColumn("Outstanding", total=True, linkify=_item_or_postings)

    def render_band(self, value: str) -> str:
        return BANDS[value]


class RevenueTable(Table):
    row_type, whose = revenue.RevenueOfKind, BOOKS

    title = columns.LinkColumn("Revenue", linkify=_link("revenue-entries", "kind", "from_date", "to_date"))
    kind = columns.Column("Key", visible=False)
    amount = columns.MoneyColumn("Amount", total=True, linkify=_link("revenue-entries", "kind", "from_date", "to_date"))


class RevenueEntryTable(Table):
    row_type, whose = revenue.RevenueEntry, BOOKS

    date = columns.DateColumn("Date")
    reference = columns.LinkColumn("Reference", linkify=_link("journal", "reference"))
    participant = columns.Column("ID")
    name = columns.Column("Name")
    kind = columns.Column("Kind")
    amount = columns.MoneyColumn("Amount", total=True)

    def render_kind(self, value: str) -> str:
        return str(Revenue(value).label)


def _with_note(text: object, note: object) -> str:
    return format_html('{}<br><small class="muted">{}</small>', text, note) if note else str(text)


def _with_exempt(taxable: Decimal, exempt: Decimal) -> str:
    return _with_note(formats.money(taxable), exempt and f"{formats.money(exempt)} exempt")


def _taxable(title: str, side: str) -> columns.MoneyColumn:
    """Return the column of taxable charges or payments, whose total also gives what was exempt."""

    def total(table: Any) -> str:
        sums = (sum((getattr(row, f"{how}_{side}") for row in table.data), ZERO) for how in ("taxable", "exempt"))
        return _with_exempt(*sums)

    return columns.MoneyColumn(title, footer=total)


class _TaxedTable(Table):
    """To fit the page, a column that is not visible is shown under its neighbour. CSV and the API have them all."""

    whose = BOOKS

    participant = columns.Column("ID")
    name = columns.Column("Name")
    gst_number = columns.Column("GST number", visible=False)
    taxable_charges = _taxable("Taxable charges", "charges")
    exempt_charges = columns.MoneyColumn("Exempt charges", visible=False)
    collected = columns.MoneyColumn("GST collected", total=True)
    taxable_payments = _taxable("Taxable payments", "payments")
    exempt_payments = columns.MoneyColumn("Exempt payments", visible=False)
    paid = columns.MoneyColumn("GST paid", total=True)
    net = columns.MoneyColumn("Net GST", total=True)

    def render_name(self, record: tax.Taxed) -> str:
        return _with_note(record.name, record.gst_number)

    def value_name(self, record: tax.Taxed) -> str:
        return record.name

    def render_taxable_charges(self, record: tax.Taxed) -> str:
        return _with_exempt(record.taxable_charges, record.exempt_charges)

    def render_taxable_payments(self, record: tax.Taxed) -> str:
        return _with_exempt(record.taxable_payments, record.exempt_payments)


class GstTable(_TaxedTable):
    row_type = tax.TaxedAccount

    participant = columns.LinkColumn("ID", linkify=_link("gst-documents", "participant", "from_date", "to_date"))


class GstDocumentTable(_TaxedTable):
    row_type = tax.TaxedDocument

    date = columns.DateColumn("Date")
    reference = columns.LinkColumn("Reference", css="nowrap", linkify=_link("journal", "reference"))
    participant = columns.Column("ID", visible=False)

    class Meta:
        sequence = ("date", "reference", "...")

    def render_name(self, record: tax.Taxed) -> str:
        return _with_note(f"{record.name} ({record.participant})", record.gst_number)


class ActivityTable(Table):
    row_type, whose = activity.Line, ONE_ACCOUNT

    date = columns.DateColumn("Date")
    reference = columns.Column("Reference", default="", linkify=lambda record: record.url or None)
    description = columns.Column("Description")
    amount = columns.MoneyColumn("Amount", default="")
    balance = columns.MoneyColumn("Balance")

    class Meta:
        orderable = False  # a running balance has only one order


class LedgerCodeTable(Table):
    row_type, whose = codes.CodedAccount, BOOKS

    title = columns.Column("Account", css="key")
    account = columns.Column("Key", css="mono wide-only")
    code = columns.Column("General-ledger code", css="mono")


class EditableCodeTable(LedgerCodeTable):
    code = columns.Column("General-ledger code", empty_values=(), linkify=_link("set-code", "account", "code"))

    def render_code(self, value: str) -> str:
        return value or "None yet"

    def value_code(self, value: str) -> str:
        return value


class ClosedMonthTable(Table):
    row_type, whose = ClosedMonth, BOOKS

    period = columns.LinkColumn(
        "Month",
        css="nowrap",
        linkify=lambda record: reverse("books:trial-balance", query={"as_of": str(record.last_date)}),
    )
    closed_at = columns.MomentColumn("Closed")
    closed_by = columns.Column("By")
    ledger_balance = columns.MoneyColumn("Bank, in the ledger", accessor="closing__ledger_balance")
    bank_balance = columns.MoneyColumn("On the statement", accessor="closing__bank_balance")
    unexplained = columns.MoneyColumn("Unexplained", accessor="closing__unexplained")
    reason = columns.Column("Reason", accessor="closing__reason")
