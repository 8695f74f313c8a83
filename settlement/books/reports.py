"""The reports that are worked out for a day or a span. Each is declared once, and has a page and an API route."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from iso_core.money import ZERO
from iso_core.web.tables import Table
from settlement.books import balances, forms, revenue, tables, tax
from settlement.ledger.balances import age_accounts

Figures = list[tuple[str, Decimal]]


@dataclass(frozen=True)
class DatedReport:
    """A table whose `rows` take its form's fields as keywords. One with no `tab` is reached from another's figures."""

    route: str
    tab: str
    title: str
    intro: str
    form: type[forms.ReportForm]
    rows: Callable[..., Sequence[Any]]
    table: type[Table]
    search: Sequence[str] = ()
    figures: Callable[[Sequence[Any], Mapping[str, Any]], Figures] = lambda rows, given: []  # shown above the table


def _gst_figures(rows: Sequence[tax.Taxed], given: Mapping[str, Any]) -> Figures:
    account, net = tax.gst_account(**given), sum((row.net for row in rows), ZERO)
    return [
        ("Opening balance", account.opening),
        ("Net GST", net),
        ("Remitted", account.remitted),
        ("Closing balance", account.closing),
        ("Unexplained", net - account.net_tax),
    ]


_BY_HOLDER = ("participant", "name")
REPORTS = (
    DatedReport(
        "trial-balance",
        "Trial balance",
        "Trial balance",
        "The balance of each of the ISO's accounts at the end of a day.",
        forms.DayForm,
        balances.chart_balances,
        tables.DatedTrialBalanceTable,
    ),
    DatedReport(
        "balances",
        "Balances",
        "Balances",
        "What each account owed at the end of a day, and its cash collateral. A negative balance was owed by the ISO.",
        forms.DayForm,
        balances.holder_balances,
        tables.HolderBalanceTable,
        _BY_HOLDER,
    ),
    DatedReport(
        "ageing",
        "Ageing",
        "Ageing",
        "What each account owed at the end of a day, and for how long. A negative amount was owed by the ISO.",
        forms.DayForm,
        age_accounts,
        tables.AgedAccountTable,
        _BY_HOLDER,
    ),
    DatedReport(
        "aged-items",
        "",
        "Aged items",
        "What was left of each statement and invoice at the end of a day.",
        forms.AgedItemsForm,
        balances.aged_items,
        tables.AgedItemTable,
    ),
    DatedReport(
        "revenue",
        "Revenue",
        "Revenue by kind",
        "What the ISO earned before tax, by the day on which it was billed.",
        forms.SpanForm,
        revenue.revenue_by_kind,
        tables.RevenueTable,
    ),
    DatedReport(
        "revenue-entries",
        "",
        "Revenue entries",
        "What each statement, invoice and fee earned before tax.",
        forms.RevenueEntriesForm,
        revenue.revenue_entries,
        tables.RevenueEntryTable,
        _BY_HOLDER,
    ),
    DatedReport(
        "gst",
        "GST",
        "GST report",
        "Tax collected on charges and paid on payments, when billed. A positive net is owed to the government.",
        forms.SpanForm,
        tax.gst_by_participant,
        tables.GstTable,
        _BY_HOLDER,
        _gst_figures,
    ),
    DatedReport(
        "gst-documents",
        "",
        "GST by document",
        "The tax on each statement, invoice and fee.",
        forms.HolderSpanForm,
        tax.gst_documents,
        tables.GstDocumentTable,
    ),
)
