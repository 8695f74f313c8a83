"""The lists of balances, securities and limits that were brought forward."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.urls import reverse

from iso_core.accounts.roles import Role
from iso_core.accounts.whose import for_staff
from iso_core.actions.declaring import Action, Attempt, Page
from iso_core.actions.subjects import EACH_ROW
from iso_core.desks.sections import Desk
from iso_core.money import format_money
from iso_core.web import columns
from iso_core.web.access import allow
from iso_core.web.components import badge
from iso_core.web.fields import DateField, MoneyField, PeriodField
from iso_core.web.tables import Table
from settlement.credit.forms import WhyForm
from settlement.credit.models import OpeningCover, Security
from settlement.credit.queries import STAFF_READERS
from settlement.credit.workflows import CREDIT_STAFF
from settlement.ledger.journals import CASHIERS
from settlement.ledger.models import BroughtForward
from settlement.ledger.naming import AccountColumn, AccountField, AccountIdField, account_search
from settlement.ledger.queries import BOOKKEEPERS
from settlement.opening import taking_out
from settlement.opening.balance_changes import enter_balance
from settlement.opening.window import marked_if_fixed, unless_fixed


class BalanceForm(forms.Form):
    organisation = AccountField()
    reference = forms.CharField(
        label="Old reference",
        max_length=200,
        help_text="If the account already has a balance with this reference, that one is replaced.",
    )
    due_date = DateField(label="Due on")
    amount = MoneyField(help_text="With its tax. It is negative if the ISO owes it, and 0 takes a stored balance out.")
    period = PeriodField(required=False, help_text="The month that was billed. By default, the due date decides.")
    interest_charged_date = DateField(
        label="Interest charged to", required=False, help_text="If the earlier system has already charged some."
    )
    reason = forms.CharField(max_length=250, help_text="Only staff read this.")


class OpeningBalanceTable(Table):
    row_type, whose = BroughtForward, for_staff(*BOOKKEEPERS)

    participant = AccountColumn(
        accessor="item__organisation",
        linkify=lambda record: reverse("ledger:account", args=[record.item.organisation.reference]),
    )
    reference = columns.Column("Old reference", css="key nowrap")
    number = columns.Column("Number here", accessor="item__reference", css="nowrap wide-only")
    period = columns.Column("Period", accessor="item__period", css="nowrap wide-only")
    due_date = columns.DateColumn("Due", accessor="item__due_date", css="wide-only")
    interest_charged_date = columns.DateColumn("Interest charged to", css="two-lines wide-only")
    amount = columns.MoneyColumn("Brought forward", accessor="item__amount", total=True)
    outstanding = columns.MoneyColumn("Outstanding", accessor="item__outstanding", total=True)


class _CoverTable(Table):
    row_type, whose = OpeningCover, for_staff(*STAFF_READERS)

    number = columns.LinkColumn("Case", accessor="case__number", css="nowrap")
    participant = AccountColumn(accessor="case__organisation")
    state = columns.Column("Status", accessor="case__state", css="wide-only")

    def render_state(self, record: OpeningCover) -> str:
        return badge(record.case.standing.label, record.case.standing.tone)


class OpeningSecurityTable(_CoverTable):
    form = columns.Column("Form")
    reference = columns.Column("Reference", css="nowrap wide-only")
    issuer = columns.Column("Issuer", css="wide-only")
    expiry_date = columns.DateColumn("Expiry", css="wide-only")
    amount = columns.MoneyColumn("As loaded", total=True)

    def render_form(self, value: str) -> str:
        return str(Security.Form(value).label)


class OpeningLimitTable(_CoverTable):
    guarantor = columns.Column("Guarantor", accessor="issuer")
    amount = columns.MoneyColumn("As loaded", total=True)


def _taking_out(roles: tuple[Role, ...], operation: Callable[..., Any], intro: str, instead: str) -> Action:
    def whose_and_how_much(attempt: Attempt) -> str:
        row = attempt.row
        owned, amount = (row.item, row.item.amount) if isinstance(row, BroughtForward) else (row.case, row.amount)
        return f"{owned.organisation.with_id}, for {format_money(amount)}. {intro}"

    return Action(
        "take-out",
        "Take out",
        allow(*roles),
        operation,
        WhyForm,
        intro,
        on=EACH_ROW,
        when=unless_fixed(instead),
        done="Took {row} out of the opening data.",
        page=Page(intro=whose_and_how_much, is_dangerous=True),
    )


def _cover() -> QuerySet[OpeningCover]:
    return marked_if_fixed(
        OpeningCover.objects.select_related("case__organisation__participant").order_by("case__number")
    )


_WHOSE_COVER = {"account": AccountIdField(source="case.organisation")}
_COVER_SEARCH = ["case__number", "reference", "issuer", *account_search("case__organisation")]

BALANCES = Desk(
    "opening-balances",
    "Balances brought forward",
    "What the earlier system left unpaid, tax included. A negative amount is owed by the ISO.",
    allow(*BOOKKEEPERS),
    lambda actor: marked_if_fixed(
        BroughtForward.objects.select_related("item__organisation__participant").order_by("item__reference")
    ),
    OpeningBalanceTable,
    [
        Action(
            "new",
            "Enter a balance",
            allow(*CASHIERS),
            enter_balance,
            BalanceForm,
            "For an item that the earlier system left unpaid, and that the file missed or had wrong. Give what was "
            "unpaid before any receipt here. It is not taxed again. Once statements are out, an approver confirms it. "
            "In the first period and after, a debt that is already past due goes into default within minutes.",
            may_be_proposed=True,
            done="Entered {result}.",
            page=Page(submit="Enter the balance"),
        ),
        _taking_out(
            CASHIERS,
            taking_out.take_out_balance,
            "It is undone, with any interest. Money that paid it goes to other debts, or is held as a prepayment.",
            taking_out.INSTEAD_OF_BALANCES,
        ),
    ],
    search=["reference", "item__reference", *account_search("item__organisation")],
    file_kind="balances",
    api_fields={"account": AccountIdField(source="item.organisation")},
)
SECURITIES = Desk(
    "opening-securities",
    "Security already held",
    "Each as it was loaded. Its case has the terms as they now stand.",
    allow(*STAFF_READERS),
    lambda actor: _cover().exclude(form=""),
    OpeningSecurityTable,
    [
        _taking_out(
            CREDIT_STAFF,
            taking_out.take_out_cover,
            "This is for a row that was loaded by mistake. It stops counting as cover, and no cash is paid back.",
            taking_out.INSTEAD_OF_SECURITIES,
        )
    ],
    search=_COVER_SEARCH,
    file_kind="securities",
    api_fields=_WHOSE_COVER,
)
LIMITS = Desk(
    "opening-credit-limits",
    "Unsecured limits already granted",
    "Each as it was loaded. It counts only as far as the rating allows (103.3(5)), which the Credit page shows.",
    allow(*STAFF_READERS),
    lambda actor: _cover().filter(form=""),
    OpeningLimitTable,
    [
        _taking_out(
            CREDIT_STAFF,
            taking_out.take_out_cover,
            "This is for a row that was loaded by mistake. It stops counting as cover.",
            taking_out.INSTEAD_OF_LIMITS,
        )
    ],
    search=_COVER_SEARCH,
    file_kind="credit-limits",
    api_fields=_WHOSE_COVER,
)
