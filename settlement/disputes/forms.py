from typing import Any

from django import forms
from django.conf import settings

from iso_core.actions.forms import Pick
from iso_core.cases.forms import CaseForm, DocumentsField, LongText, NoteForm, ReasonForm
from iso_core.cases.queries import cases
from iso_core.money import format_money
from iso_core.web.fields import DateField, MoneyField, PeriodField
from registration.applications.models import StandingReview
from settlement.disputes.models import Dispute
from settlement.statements.earlier_figures import earlier_bills
from settlement.statements.forms import take_line


class LineForm(CaseForm):
    statement = forms.CharField(label="Final statement", max_length=20)
    position = forms.IntegerField(label="Line", min_value=1, max_value=10**6)
    basis = LongText("What is wrong, and why")
    claimed = MoneyField(label="Credit claimed, before GST", required=False)
    documents = DocumentsField()
    combines = {"line": ("statement", "position")}

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if not self.errors:
            given["line"] = take_line(self.actor, given)
            if given["line"] is None:
                raise forms.ValidationError("You have no such statement and line.")
        return given


class EarlierBillForm(CaseForm):
    period = PeriodField(label="Month")
    asset = forms.CharField(label="Asset ID", max_length=20, required=False, help_text="Empty for a share of a cost.")
    code = forms.CharField(label="Line code", max_length=40, help_text="Such as energy_purchased.")
    basis = LongText("What is wrong, and why")
    claimed = MoneyField(label="Credit claimed, before GST", required=False)
    documents = DocumentsField()
    combines = {"billed": ("period", "asset", "code")}

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if not self.errors:
            rows = earlier_bills(self.actor).filter(period=given.pop("period"), code=given.pop("code").lower())
            given["billed"] = rows.filter(holding__asset__code=given.pop("asset").upper() or None).first()
            if given["billed"] is None:
                raise forms.ValidationError("The earlier system billed you nothing for that month, asset and code.")
        return given


class WrittenForm(CaseForm):
    matter = forms.ChoiceField(label="It concerns", choices=Dispute.Matter.choices[1:])
    basis = LongText("Nature and basis")
    solution = LongText("Proposed solution")
    informal_efforts = LongText("What you have tried informally", rows=2)
    contact = forms.CharField(label="Contact for notices", max_length=300)
    board_date = DateField(label="Date of the board's decision", required=False, help_text="For the budget review.")
    suspension = Pick(label="Suspension disputed", required=False, help_text="By its case's number.")
    signatory = forms.CharField(label="Signed by (name and office)", max_length=200)
    is_officer = forms.BooleanField(label="The signatory is an officer, a partner, or the participant in person")
    documents = DocumentsField()

    def prepare(self) -> None:
        self.offer(
            "suspension",
            ((each.number, each.number, each) for each in cases(self.actor, StandingReview).filter(state="suspended")),
        )


class AcknowledgementForm(NoteForm):
    accountable = forms.CharField(label="The vice president who is accountable", max_length=200)


class DecisionForm(ReasonForm):
    outcome = forms.ChoiceField(label="Decision", choices=Dispute.Outcome.choices, widget=forms.RadioSelect)
    credit = MoneyField(label="Whole credit to the participant, before GST", required=False)
    stands_apart = forms.BooleanField(
        label="The credit stands apart from the data",
        required=False,
        help_text="Otherwise it is an advance, which corrections of the line in the participant's favour take back.",
    )

    def prepare(self) -> None:
        self.start_from(self.case, "outcome", "credit", "stands_apart")
        if not self.case.is_of_a_calculated_line:
            self.fields["stands_apart"].widget = forms.HiddenInput()
        most = (
            "the claim or the line"
            if self.case.line_amount is not None
            else format_money(settings.DISPUTE_CREDIT_LIMIT)
        )
        advice = f"A credit above {most} waits for an approver."
        if others := [f"{format_money(each.credit)} on {each}" for each in self.case.others_credited()]:
            advice += f" What was credited before counts too: {', '.join(others)}."
        self.fields["credit"].help_text = advice


class ReferralForm(NoteForm):
    note = LongText("Mediation or arbitration, and before whom, as both sides have agreed")
