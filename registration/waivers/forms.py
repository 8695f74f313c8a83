from django import forms

from iso_core.cases.forms import (
    CaseForm,
    DocumentsField,
    LongText,
    MessageForm,
    NoteForm,
    OrganisationField,
    Pick,
    ReasonForm,
    Ticks,
)
from iso_core.web.fields import DateField
from registration.waivers.models import Waiver
from registration.waivers.rules import CRITERIA, GROUNDS


class RequestForm(CaseForm):
    relief = forms.ChoiceField(label="What you ask for", choices=Waiver.Relief.choices)
    section = forms.CharField(max_length=10, help_text="304.3, 304.9, or a section of Division 502 such as 502.8.")
    predecessor = forms.CharField(
        label="Predecessor document",
        max_length=200,
        required=False,
        help_text="If it is an older document that binds you.",
    )
    requirement = LongText("Requirement", rows=2, help_text="Its subsection, and what it requires.")
    facility = forms.CharField(max_length=200)
    grounds = Ticks(choices=GROUNDS)
    explanation = LongText("Explanation")
    documents = DocumentsField()

    def prepare(self) -> None:
        if self.case:
            self.start_from(self.case)


class TermsForm(ReasonForm):
    extent = LongText("What is granted", rows=2, required=False, help_text="Needed for a grant in part.")
    effective_date = DateField(required=False, help_text="Needed for any grant.")
    expiry_date = DateField(label="Last day in force", required=False)
    conditions = LongText(
        "Conditions", rows=3, required=False, help_text="Add milestones and reports from the case's page."
    )

    def prepare(self) -> None:
        self.start_from(self.case, "extent", "effective_date", "expiry_date", "conditions")


class DecisionForm(TermsForm):
    outcome = forms.ChoiceField(label="Decision", choices=Waiver.Outcome.choices, widget=forms.RadioSelect)
    criteria = Ticks(label="Criteria used", choices=CRITERIA)
    field_order = ["outcome", "criteria"]


class ObligationForm(CaseForm):
    title = forms.CharField(label="Milestone or report", max_length=200)
    due_date = DateField()


class FulfilmentForm(MessageForm):
    obligation = Pick(label="Milestone or report", help_text="By the number that the case shows before it.")

    def prepare(self) -> None:
        self.offer("obligation", ((each.pk, str(each), each) for each in self.case.obligations.filter(met_date=None)))


class NoticeForm(ReasonForm):
    proposal = forms.ChoiceField(label="The ISO proposes to", choices=Waiver.Proposal.choices)
    ground = forms.ChoiceField(
        choices=[("change", "A material change"), ("breach", "Its terms have not been fulfilled")]
    )
    proposal_date = DateField(label="Not before")


class TransferForm(NoteForm):
    transferee = OrganisationField("Transfer to")
