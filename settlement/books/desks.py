from rest_framework import serializers

from iso_core.actions.views import page
from iso_core.desks.sections import Desk, Section
from settlement.books import actions, forms, queries, tables, views
from settlement.books.reports import REPORTS
from settlement.ledger.models import ClosedMonth

section = Section("books")
for report in REPORTS:
    section.page(report.tab, report.route, f"books/{report.route}/", views.report_page(report))
section.add(
    "Journal",
    Desk(
        "journal",
        "Journal",
        "Every posting, by its date in the books. Each journal's debits equal its credits.",
        views.bookkeepers,
        queries.journal,
        tables.PostingTable,
        filters=forms.JournalFilter,
        search=["journal__reference", "journal__description", "participant", "organisation__name"],
        api_fields={
            "subaccount": serializers.CharField(read_only=True, help_text="A kind of revenue, or a security's number."),
            "posted_at": serializers.DateTimeField(source="journal.posted_at", read_only=True),
        },
    ),
)
section.page("Account activity", "activity", "books/activity/", views.activity)
section.add(
    "Month end",
    Desk(
        "closed-months",
        "Closed months",
        "Nothing can be dated in a closed month, or before it. A late entry falls on the first open day.",
        views.bookkeepers,
        lambda actor: ClosedMonth.objects.select_related("closing").order_by("-period"),
        tables.ClosedMonthTable,
        [actions.CLOSE_MONTH],
    ),
)
section.page("General ledger", "ledger-codes", "books/ledger-codes/", views.ledger_codes)
section.page("", "set-code", "books/ledger-codes/set/", page(actions.SET_CODE))
