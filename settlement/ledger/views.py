from decimal import Decimal
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import MEMBERS, Role
from iso_core.intervals import local_date
from iso_core.money import format_money
from iso_core.web.access import Request, allow
from iso_core.web.fields import DateField, MoneyField
from iso_core.web.forms import button_action, done, form_page
from iso_core.web.tables import list_page, listing
from iso_core.words import count_of
from settlement.ledger import operations, queries, tables
from settlement.ledger.models import Acceleration

BOOKKEEPERS = (Role.ISO_SETTLEMENT, Role.ISO_APPROVER, Role.ISO_CREDIT, Role.ISO_AUDITOR)
bookkeepers, cashiers = allow(*BOOKKEEPERS), allow(*operations.CASHIERS)


class ReceiptForm(forms.Form):
    reference = forms.CharField(label="Bank reference", max_length=100)
    day = DateField(label="Received on")
    amount = MoneyField(min_value=Decimal("0.01"))
    payer = forms.CharField(max_length=200, required=False, help_text="A participant ID or legal name matches it.")
    memo = forms.CharField(max_length=200, required=False, help_text="So does a final statement's number.")


class MatchForm(forms.Form):
    organisation = forms.ModelChoiceField(Organisation.objects.order_by("name"))
    pays = forms.CharField(
        label="Pay first", max_length=40, required=False, help_text="A statement's or invoice's number, over the memo."
    )


class ReversalForm(forms.Form):
    reason = forms.CharField(max_length=250)


class WithholdingForm(forms.Form):
    reason = forms.CharField(
        max_length=300, required=False, help_text="The metering error. Leave it empty to let the payment go."
    )


def _book(request: Request, table: Any, rows: Any, name: str, **options: Any) -> HttpResponse:
    actions = [("Load a bank file", "/loads/upload/?kind=receipts"), ("Enter a receipt", "ledger:receipt")]
    return list_page(
        request, table, rows, title="Accounts", name=name, actions=actions, template="ledger/books.html", **options
    )


@allow(*BOOKKEEPERS, *MEMBERS)
def accounts(request: Request) -> HttpResponse:
    if request.actor.organisation:
        return account(request, request.actor.organisation.reference)
    rows = queries.ageing(request.actor, local_date(request.now))
    return _book(
        request, tables.AgeingTable, rows, "Ageing", search=["organisation__name"], empty="No final statements yet"
    )


@allow(*BOOKKEEPERS, *MEMBERS)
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
        queries.payments(request.actor).filter(organisation=None),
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


@cashiers
def receipt_form(request: Request) -> HttpResponse:
    def act(given: dict[str, Any]) -> HttpResponse:
        payment = operations.record_receipt(actor=request.actor, now=request.now, **given)
        if payment.organisation:
            return done(request, "ledger:accounts", f"Posted to the account of {payment.organisation}.")
        return done(request, "ledger:unmatched", "Posted, but it matches nobody yet.")

    return form_page(request, ReceiptForm, act, title="Enter a receipt", submit="Post", cancel="ledger:accounts")


@cashiers
def match_form(request: Request, pk: int) -> HttpResponse:
    payment = get_object_or_404(queries.payments(request.actor), pk=pk)

    def act(given: dict[str, Any]) -> HttpResponse:
        operations.match_receipt(actor=request.actor, now=request.now, payment=payment, **given)
        return done(request, "ledger:unmatched", f"Matched {payment}.")

    return form_page(
        request,
        MatchForm,
        act,
        title=f"Match {payment}",
        intro=f"{format_money(payment.amount)} from {payment.payer} {payment.memo}",
        cancel="ledger:unmatched",
    )


@cashiers
def reversal_form(request: Request, pk: int) -> HttpResponse:
    payment = get_object_or_404(queries.payments(request.actor), pk=pk)

    def act(given: dict[str, Any]) -> HttpResponse:
        operations.reverse_match(actor=request.actor, now=request.now, payment=payment, **given)
        return done(request, "ledger:unmatched", f"{payment} is unmatched again.")

    return form_page(
        request,
        ReversalForm,
        act,
        title=f"Reverse the match of {payment}",
        intro=f"{format_money(payment.amount)} goes back to the unmatched queue, and what it paid is owed again.",
        submit="Reverse",
        cancel="ledger:accounts",
    )


@cashiers
def withholding_form(request: Request, pk: int) -> HttpResponse:
    item = get_object_or_404(queries.open_items(request.actor), pk=pk)

    def act(given: dict[str, Any]) -> HttpResponse:
        operations.withhold(actor=request.actor, now=request.now, item=item, **given)
        return done(request, "ledger:payment_list", "Saved.")

    return form_page(
        request,
        WithholdingForm,
        act,
        title=f"Withhold payment of {item}",
        cancel="ledger:payment_list",
        initial={"reason": item.withheld_because},
    )


@cashiers
def pay(request: Request) -> HttpResponse:
    def act() -> HttpResponse:
        references = request.POST.get("references", "").replace("\0", "").split()
        paid = operations.pay_out(actor=request.actor, now=request.now, references=references)
        return done(request, "ledger:payment_list", f"Recorded {count_of(paid, 'payment')}.")

    return button_action(request, act, back="ledger:payment_list")
