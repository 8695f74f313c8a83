from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import MEMBERS, Role
from iso_core.intervals import local_date
from iso_core.web.access import Request, allow
from iso_core.web.tables import list_page, listing
from settlement.ledger import operations, queries, tables
from settlement.ledger.models import Acceleration

BOOKKEEPERS = (Role.ISO_SETTLEMENT, Role.ISO_APPROVER, Role.ISO_CREDIT, Role.ISO_AUDITOR)
bookkeepers = allow(*BOOKKEEPERS)
readers = allow(*BOOKKEEPERS, *MEMBERS).within(Role.SETTLEMENT)


def _book(request: Request, table: Any, rows: Any, name: str, **options: Any) -> HttpResponse:
    actions = [("Load a bank file", "/loads/upload/?kind=receipts"), ("Enter a receipt", "ledger:receipt")]
    return list_page(
        request, table, rows, title="Accounts", name=name, actions=actions, template="ledger/books.html", **options
    )


@readers
def accounts(request: Request) -> HttpResponse:
    if request.actor.organisation:
        return account(request, request.actor.organisation.reference)
    rows = queries.ageing(request.actor, local_date(request.now))
    return _book(
        request, tables.AgeingTable, rows, "Ageing", search=["organisation__name"], empty="No final statements yet"
    )


@readers
def account(request: Request, reference: str) -> HttpResponse:
    actor = request.actor
    visible = (
        Organisation.objects.all()
        if actor.is_staff
        else Organisation.objects.filter(pk=getattr(actor.organisation, "pk", 0))
    )
    organisation = get_object_or_404(visible, reference=reference)
    items, paid = (query(actor).filter(organisation=organisation) for query in (queries.open_items, queries.payments))
    payment_table = tables.ReversibleTable if actor.has(*operations.CASHIERS) else tables.PaymentTable
    shown = {
        "organisation": organisation,
        "balance": queries.balance(organisation),
        "accelerations": Acceleration.objects.filter(organisation=organisation, end_date__gte=local_date(request.now)),
        "items": listing(
            request,
            tables.ItemTable,
            items,
            name="Statements and invoices",
            prefix="items",
            empty="Nothing has been billed",
        ),
        "payments": listing(request, payment_table, paid, name="Payments", prefix="payments", empty="No payments yet"),
    }
    return render(request, "ledger/account.html", shown)


@bookkeepers
def unmatched(request: Request) -> HttpResponse:
    return _book(
        request,
        tables.UnmatchedTable,
        queries.unmatched_receipts(request.actor),
        "Unmatched receipts",
        empty="Every receipt is matched",
    )


@bookkeepers
def payment_list(request: Request) -> HttpResponse:
    owed = queries.open_items(request.actor).filter(outstanding__lt=0)
    references = " ".join(owed.filter(withheld_because="").values_list("reference", flat=True))
    return _book(
        request,
        tables.PayableTable,
        owed,
        "Payment list",
        empty="The ISO owes nothing",
        context={"references": references},
    )


@bookkeepers
def trial_balance(request: Request) -> HttpResponse:
    return _book(request, tables.TrialBalanceTable, queries.trial_balance(request.actor), "Trial balance")


@bookkeepers
def journal(request: Request) -> HttpResponse:
    search = ["journal__reference", "organisation__name"]
    return _book(
        request,
        tables.JournalTable,
        queries.postings(request.actor),
        "Journal",
        search=search,
        empty="Nothing is posted yet",
    )


# Released names
from settlement.ledger.actions import cashiers as cashiers
from settlement.ledger.forms import MatchForm as MatchForm
from settlement.ledger.forms import ReceiptForm as ReceiptForm
from settlement.ledger.forms import ReversalForm as ReversalForm
from settlement.ledger.forms import WithholdingForm as WithholdingForm
from settlement.ledger.released import match_form as match_form
from settlement.ledger.released import pay as pay
from settlement.ledger.released import receipt_form as receipt_form
from settlement.ledger.released import reversal_form as reversal_form
from settlement.ledger.released import withholding_form as withholding_form
