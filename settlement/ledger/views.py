from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.db.models import Exists, OuterRef, Sum
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import MEMBERS, Role
from iso_core.actions.declaring import Attempt
from iso_core.intervals import Period, local_date
from iso_core.money import ZERO, format_money
from iso_core.web.access import Request, allow
from iso_core.web.forms import done
from iso_core.web.links import open_address
from iso_core.web.tables import list_page, listing
from settlement.ledger import actions, operations, queries, tables
from settlement.ledger.applying import allocations_of
from settlement.ledger.balances import BANDS
from settlement.ledger.describing import what_it_is, where_it_is, without_others_memos
from settlement.ledger.filters import PaymentFilter
from settlement.ledger.models import Acceleration, Correction, OpenItem, Refund
from settlement.ledger.naming import account_id, account_name, account_namer, account_search

bookkeepers = allow(*queries.BOOKKEEPERS)
readers = allow(*queries.BOOKKEEPERS, *MEMBERS).within(Role.SETTLEMENT)


def _book(request: Request, table: Any, rows: Any, name: str, **options: Any) -> HttpResponse:
    """Return one of the tabs of Accounts."""
    options.setdefault(
        "actions", [("Load a bank file", "/loads/upload/?kind=receipts"), ("Enter a receipt", "ledger:receipt")]
    )
    title = "Accounts" if name == "Ageing" else name
    return list_page(request, table, rows, title=title, name=name, template="ledger/books.html", **options)


def _leading_to(request: Request, label: str, url_name: str) -> dict[str, object]:
    """Return the context for a link to the page of an app above the ledger, if it admits the actor."""
    return {"further_label": label, "further_url": open_address(request.actor, url_name)}


@readers
def accounts(request: Request) -> HttpResponse:
    if request.actor.organisation:
        return account(request, request.actor.organisation.reference)
    rows = queries.ageing(request.actor, local_date(request.now))
    rows.sort(key=lambda row: not any(getattr(row, band) for band in BANDS))  # empty accounts go last
    return _book(
        request,
        tables.AgeingTable,
        rows,
        "Ageing",
        search=account_search(),
        empty="No final statements yet",
        context=_leading_to(request, "See the ageing as of any date", "books:ageing"),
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
    items = queries.open_items(actor).filter(organisation=organisation)
    paid = queries.payments(actor).filter(organisation=organisation)
    payment_table = tables.StaffPaymentTable if actor.is_staff else tables.PaymentTable
    if actor.has(*operations.CASHIERS):
        payment_table = tables.ReversibleTable
    collateral = queries.collateral_by_security(organisation)
    balance = queries.balance(organisation, local_date(request.now))
    later = queries.balance(organisation) - balance
    a_year_ago = Period.of(local_date(request.now)).shifted(-12).first_date
    shown = {
        "organisation": organisation,
        "name": account_name(organisation),
        "activity_query": urlencode({"participant": account_id(organisation), "from_date": a_year_ago}),
        "collateral": sum(collateral.values(), ZERO),
        "collateral_note": f"For {', '.join(collateral)}. It is no part of the balance.",
        "balance": balance,
        "balance_note": f"An approved run pays {format_money(later)} on a later day." if later > 0 else "",
        "accelerations": Acceleration.objects.filter(organisation=organisation, end_date__gte=local_date(request.now)),
        "items": listing(
            request,
            tables.ItemTable,
            items,
            name="Statements and invoices",
            prefix="items",
            empty="Nothing has been billed",
        ),
        "payments": listing(
            request,
            payment_table,
            without_others_memos(paid, actor.organisation),
            name="Payments",
            prefix="payments",
            empty="No payments yet",
        ),
    }
    return render(request, "ledger/account.html", shown)


@bookkeepers
def unmatched(request: Request) -> HttpResponse:
    return _book(
        request,
        tables.UnmatchedTable,
        queries.unmatched_receipts(request.actor),
        "Unmatched receipts",
        search=["reference", "payer", "memo"],
        empty="Every receipt is matched",
        intro="These receipts are in the bank, and on no account until somebody says whose they are.",
        per_page=20,
    )


@bookkeepers
def payments(request: Request) -> HttpResponse:
    return _book(
        request,
        tables.EveryPaymentTable,
        queries.payments(request.actor),
        "Receipts and payments",
        search=["reference", "payer", "memo", *account_search()],
        filters=PaymentFilter,
        empty="No receipts or payments yet",
        intro="A positive amount was received by the ISO, and a negative one was paid by it.",
    )


@bookkeepers
def payment(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(queries.payments(request.actor), pk=pk)
    attempt, name = Attempt(request.actor, request.now, found), account_namer()
    refunds = OpenItem.objects.filter(refunds__payment=found).annotate(net=Sum("refunds__amount")).order_by("id")
    shown = {
        "row": found,
        "where": where_it_is(found),
        "what": what_it_is(found),
        "offered": [
            ("Reverse the match" if each is actions.REVERSE else each.title, f"ledger:{each.name}")
            for each in actions.ON_A_PAYMENT
            if each.is_offered(attempt)
        ],
        "paid": allocations_of(found).items(),
        "refunds": [item for item in refunds if item.net],
        "followers": [
            (each, what_it_is(each), each.organisation and name(each.organisation))
            for each in found.followers.select_related("organisation").order_by("id")
        ],
        "postings": [
            (journal, each, each.organisation and name(each.organisation))
            for journal in queries.journals_behind(found)
            for each in journal.postings.all()
        ],
        "corrections": Correction.objects.filter(payment__in=filter(None, (found, found.origin))).order_by("id"),
    }
    return render(request, "ledger/payment.html", shown)


@bookkeepers
def payment_list(request: Request) -> HttpResponse:
    is_refund = Exists(Refund.objects.filter(item=OuterRef("pk")))
    prepare = open_address(request.actor, "payouts:prepare")
    return _book(
        request,
        tables.PayableTable,
        queries.open_items(request.actor).filter(outstanding__lt=0).annotate(is_refund=is_refund),
        "Payment list",
        search=["reference", *account_search()],
        empty="The ISO owes nothing",
        intro="What the ISO owes, as negative amounts. A payment run pays whatever is not withheld.",
        actions=[("Prepare a payment run", prepare)] if prepare else [],
    )


@actions.cashiers
def pay(request: Request) -> HttpResponse:
    """Lead to the page that prepares a payment run. Whatever is sent here, nothing is paid."""
    if request.method == "POST":
        messages.warning(request, "Nothing was paid. The ISO pays by a payment run, which a second person approves.")
    return done(request, open_address(request.actor, "payouts:prepare") or "ledger:payment_list")


@bookkeepers
def trial_balance(request: Request) -> HttpResponse:
    dated = _leading_to(request, "See the trial balance as of any date", "books:trial-balance")
    rows = queries.trial_balance(request.actor, local_date(request.now))
    intro = "The balance of each of the ISO's accounts today."
    return _book(request, tables.TrialBalanceTable, rows, "Trial balance", intro=intro, context=dated)


@bookkeepers
def journal(request: Request) -> HttpResponse:
    return _book(
        request,
        tables.JournalTable,
        queries.postings(request.actor),
        "Journal",
        search=["journal__reference", *account_search()],
        empty="Nothing is posted yet",
        intro="Every posting, the newest first.",
        context=_leading_to(request, "See the journal between any dates", "books:journal"),
    )


# Released names
from settlement.ledger.actions import cashiers as cashiers
from settlement.ledger.forms import ReceiptForm as ReceiptForm
from settlement.ledger.forms import ReversalForm as ReversalForm
from settlement.ledger.forms import WithholdingForm as WithholdingForm
from settlement.ledger.queries import BOOKKEEPERS as BOOKKEEPERS
from settlement.ledger.released import MatchForm as MatchForm
from settlement.ledger.released import match_form as match_form
from settlement.ledger.released import receipt_form as receipt_form
from settlement.ledger.released import reversal_form as reversal_form
from settlement.ledger.released import withholding_form as withholding_form
