"""The lists of deposits and fees: all of them, and those that the ledger does not hold."""

from django.db.models import QuerySet
from django.template.loader import render_to_string
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import MEMBERS, Role
from iso_core.accounts.whose import for_staff, owned_by
from iso_core.actions.declaring import Action, Attempt, Page, only_if
from iso_core.actions.subjects import EACH_ROW
from iso_core.api.fields import money
from iso_core.desks.sections import Desk, Section
from iso_core.web import columns
from iso_core.web.access import allow
from iso_core.web.tables import Table
from settlement.credit import forms
from settlement.credit.candidates import candidates_for
from settlement.credit.collateral import missing_deposits
from settlement.credit.models import Deposit
from settlement.credit.operations import finding
from settlement.credit.queries import STAFF_READERS
from settlement.ledger.journals import CASHIERS
from settlement.ledger.naming import AccountColumn, AccountIdField, account_search

DEPOSITS = owned_by("case__organisation", staff=STAFF_READERS, scopes=[Role.SETTLEMENT])
cashiers, finders = allow(*CASHIERS), allow(*finding.FINDERS)
_SEARCH = ["case__number", *account_search("case__organisation")]


class _CaseTable(Table):
    row_type = Deposit

    number = columns.Column("Case", accessor="case__number", css="nowrap key")
    participant = AccountColumn(accessor="case__organisation")
    title = columns.Column("For", orderable=False)
    state = columns.Column("Status", accessor="case__state")

    def render_state(self, record: Deposit) -> str:
        return record.case.standing.label


class DepositTable(_CaseTable):
    whose = DEPOSITS

    amount = columns.MoneyColumn("Called for", orderable=False)
    held = columns.MoneyColumn("In the ledger", orderable=False)
    awaited = columns.MoneyColumn("To come", orderable=False)


class MissingDepositTable(_CaseTable):
    whose = for_staff(*STAFF_READERS)

    missing = columns.MoneyColumn(orderable=False)
    receipts = columns.Column("Receipts that might be it", accessor="pk", orderable=False)

    def render_receipts(self, record: Deposit) -> str:
        return render_to_string("credit/candidates.html", {"candidates": candidates_for(record)})

    def value_receipts(self, record: Deposit) -> str:
        return " ".join(f"{each.receipt}: {each.why} {each.effect}" for each in candidates_for(record))


class DepositCandidateSerializer(serializers.Serializer):
    """A receipt that might be a missing deposit or fee."""

    reference = serializers.CharField(source="receipt.reference")
    date = serializers.DateField(source="receipt.date")
    amount = money(source="receipt.amount")
    why = serializers.CharField()
    effect = serializers.CharField(help_text="What moving it would do.")


@extend_schema_field(DepositCandidateSerializer(many=True))
class _CandidatesField(serializers.ReadOnlyField):
    def to_representation(self, value: Deposit) -> object:
        return DepositCandidateSerializer(candidates_for(value), many=True).data


def _visible_deposits(actor: Actor) -> QuerySet[Deposit]:
    return DEPOSITS.visible(actor, Deposit.with_figures().order_by("-pk"))


def _beside_the_form(attempt: Attempt) -> dict[str, object]:
    return {"deposit": attempt.row, "candidates": candidates_for(attempt.row)}


def _page(heading: str, submit: str) -> Page:
    return Page(heading=heading, submit=submit, template="credit/find.html", context=_beside_the_form)


section = Section("collateral")
section.add(
    "Deposits and fees",
    Desk(
        "deposits",
        "Deposits and fees",
        "What the ledger holds for each cash security and application. Quote the case's number with a payment.",
        allow(*MEMBERS, *STAFF_READERS).within(Role.SETTLEMENT),
        _visible_deposits,
        DepositTable,
        [
            Action(
                "take-out",
                "Take a receipt out",
                cashiers,
                finding.take_out,
                forms.HeldReceiptForm,
                "It goes back to the unmatched receipts, where it can be returned, voided or moved. A repayment of it "
                "that is still to be paid is cancelled. A debt that it was drawn for is owed again, and what has been "
                "paid back is billed to the payer.",
                on=EACH_ROW,
                when=only_if(lambda attempt: attempt.row.has_receipts, "No receipt is held for {row}."),
                done="The receipt is unmatched again.",
            ),
            Action(
                "list-again",
                "List as missing",
                finders,
                finding.list_again,
                forms.WhyForm,
                "It was recorded as needing nothing.",
                on=EACH_ROW,
                when=lambda attempt: finding.check_excused(attempt.row),
            ),
        ],
        search=_SEARCH,
        api_fields={"account": AccountIdField(source="case.organisation")},
    ),
)
section.add(
    "Not in the ledger",
    Desk(
        "missing-deposits",
        "Deposits and fees not in the ledger",
        "The ISO has relied on this money, but the ledger does not hold it for its case. Nothing moves until you say.",
        allow(*STAFF_READERS),
        lambda actor: missing_deposits(),
        MissingDepositTable,
        [
            Action(
                "move",
                "Move a receipt",
                cashiers,
                finding.move_in,
                forms.FoundReceiptForm,
                "A debt that the receipt paid is owed again from its due date, and may bear interest.",
                on=EACH_ROW,
                done="Moved {given[receipt]} to {row}.",
                page=_page("Move a receipt to {row}", "Move it"),
            ),
            Action(
                "bring-forward",
                "Bring forward",
                finders,
                finding.bring_forward,
                forms.BroughtForwardForm,
                "For money that reached the bank before the ledger began, and is in no receipt. An approver must "
                "agree. Any that the case no longer calls for is then owed back.",
                on=EACH_ROW,
                may_be_proposed=True,
                page=_page("Record {row} as received before the ledger began", "Ask for approval"),
            ),
            Action(
                "excuse",
                "Needs nothing",
                finders,
                finding.excuse,
                forms.WhyForm,
                "It leaves this list, and nothing is posted. If it still counts as cover, an approver must agree.",
                on=EACH_ROW,
                may_be_proposed=True,
                page=_page("Record that {row} needs nothing", "Save"),
            ),
        ],
        search=_SEARCH,
        api_fields={"account": AccountIdField(source="case.organisation"), "receipts": _CandidatesField(source="*")},
    ),
)
