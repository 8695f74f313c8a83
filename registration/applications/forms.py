from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.validators import RegexValidator

from iso_core.actions.forms import Pick
from iso_core.cases.forms import CaseForm, DocumentsField, LongText, NoteForm, OrganisationField, ReasonForm, Ticks
from iso_core.money import format_money
from iso_core.web.fields import DateField, EnergyField, FigureField
from registration.applications import rules
from registration.applications.models import BILLING_DETAILS, DETAILS, REVIEW_GROUNDS
from registration.applications.operations.agents import WARRANTY
from registration.participants.forms import BillingCopiesField, BillingEmailField, ParticipantField, offer_own_holdings


class DetailsForm(CaseForm):
    name = forms.CharField(label="Legal name", max_length=200)
    address = LongText("Address", rows=3, max_length=500, required=False)
    contact_name = forms.CharField(max_length=200, required=False)
    contact_email = forms.EmailField(label="Contact's e-mail address", max_length=254, required=False)
    contact_phone = forms.CharField(label="Contact's telephone", max_length=40, required=False)
    billing_email = BillingEmailField()
    billing_copies = BillingCopiesField()
    gst_number = forms.CharField(
        label="GST number",
        max_length=20,
        required=False,
        validators=[RegexValidator(r"^[0-9]{9} ?[Rr][Tt] ?[0-9]{4}$", "Write it as nine digits, RT, and four digits.")],
    )
    gst_exempt = forms.BooleanField(label="We are exempt from GST, and attach the evidence", required=False)
    documents = DocumentsField()

    def prepare(self) -> None:
        if self.case:
            self.start_from(self.case)
        elif self.actor.organisation:
            self.start_from(self.actor.organisation, *DETAILS, *BILLING_DETAILS)


class ApplicationForm(DetailsForm):
    activities = Ticks(label="What you intend to do", choices=rules.ACTIVITIES, required=False)
    metering_agreement = forms.CharField(
        max_length=300, required=False, help_text="Who will give the ISO your meter data."
    )
    system_access_agreement = forms.CharField(
        max_length=300, required=False, help_text="Its number, to import or export."
    )
    ancillary_contract = forms.CharField(label="Ancillary services contract", max_length=300, required=False)
    estimate_mwh = EnergyField(
        label="Net consumption over two months",
        required=False,
        min_value=0,
        max_value=10**8,
        help_text="For your two highest months in a row (103.3(3)(2)); 0 if you produce more than you use.",
    )


class IntendedAssetForm(CaseForm):
    name = forms.CharField(label="Asset name", max_length=200)
    asset_type = forms.ChoiceField(choices=rules.ASSET_CHOICES)


class RemoveAssetForm(CaseForm):
    asset = Pick(help_text="By its name.")

    def prepare(self) -> None:
        assets = list(self.case.assets.all())
        # Storage has two assets, often with one name. The last goes by that name, and the others by name and type.
        last = {each.name: each for each in assets}
        self.offer("asset", ((each.name if each == last[each.name] else str(each), str(each), each) for each in assets))


class SubmitForm(CaseForm):
    fee_reference = forms.CharField(label="Payment reference", max_length=100)
    documents = DocumentsField()

    def prepare(self) -> None:
        fee = format_money(self.case.fee)
        self.fields["fee_reference"].help_text = f"Of your payment of the {fee} fee, which is not refunded."


class ApprovalForm(NoteForm):
    criteria = Ticks(label="Criteria of 201.1(4) that are met", choices=rules.CRITERIA, required=False)
    participant_code = forms.CharField(
        label="Participant ID", max_length=20, required=False, help_text="By default, one from its name."
    )

    def prepare(self) -> None:
        self.fields["criteria"].choices = rules.criteria_for(self.case.activities)  # type: ignore[attr-defined]


class NewAssetForm(NoteForm):
    asset_name = forms.CharField(max_length=200)
    asset_type = forms.ChoiceField(choices=rules.ASSET_CHOICES)
    effective_date = DateField(label="First day")


class RetirementForm(NoteForm):
    asset = Pick(help_text="By its asset ID.")
    effective_date = DateField(label="First day on which you no longer hold it")

    def prepare(self) -> None:
        offer_own_holdings(self, "asset")


class TransferForm(RetirementForm):
    transferee = ParticipantField("Transfer to")


class UpdateApprovalForm(NoteForm):
    effective_date = DateField(label="Takes effect from", required=False)
    asset_code = forms.CharField(
        label="Asset ID", max_length=20, required=False, help_text="By default, the next free one."
    )

    def prepare(self) -> None:
        self.start_from(self.case, "effective_date")
        if self.case.change != "add":
            del self.fields["asset_code"]
        if self.case.change == "details":
            del self.fields["effective_date"]


class TechnicalForm(NoteForm):
    is_technical = forms.BooleanField(label="It has technical requirements: 20 business days, not 10", required=False)

    def prepare(self) -> None:
        self.start_from(self.case, "is_technical")


class NoticeForm(NoteForm):
    participant = ParticipantField("Participant")
    grounds = Ticks(label="What it seems not to meet", choices=REVIEW_GROUNDS)
    reply_date = DateField(label="Explanation due by")
    note = LongText("The ISO's reasons for believing so")


class TerminationForm(NoteForm):
    last_date = DateField(label="Last day as a pool participant")
    retire_assets = forms.BooleanField(label="We ask the ISO to retire all of our assets after that day")


class AcceptanceForm(NoteForm):
    last_date = DateField(
        label="A later last day",
        required=False,
        help_text="Leave it empty to keep the day in the notice. Give one, up to today, only if the participant "
        "traded after that day, and say so in the note. A day in a new year brings that year's fees.",
    )

    def __init__(self, *args: Any, today: date | None = None, **options: Any) -> None:
        super().__init__(*args, **options)
        if today and today <= self.case.notified_date:  # no later day has come
            self.fields["last_date"].widget = forms.HiddenInput()


class LastDayForm(ReasonForm):
    last_date = DateField(label="Last day as a pool participant", help_text="From the day in the notice up to today.")

    def prepare(self) -> None:
        self.start_from(self.case, "last_date")


_SCOPE_CHOICES = [
    (key, f"{label}: {does}, and read {reads}") for key, (label, does, reads) in rules.AGENT_SCOPES.items()
]


class AgentForm(CaseForm):
    agent = OrganisationField("Agent")
    scope = Ticks(
        label="What it may do",
        choices=_SCOPE_CHOICES,
        help_text=f"Every agent reads {rules.READ_BY_EVERY_AGENT}. No agent sees or makes a complaint.",
    )
    start_date = DateField(label="First day")
    end_date = DateField(label="Last day", required=False)
    warranty = forms.BooleanField(label=WARRANTY)
    documents = DocumentsField()


class ScopeReductionForm(NoteForm):
    remove = Ticks(label="Scopes to take away", choices=_SCOPE_CHOICES, help_text="At least one must be left.")

    def prepare(self) -> None:
        held = [(key, label) for key, label in _SCOPE_CHOICES if key in self.case.scope]
        self.fields["remove"].choices = held  # type: ignore[attr-defined]


class AgentApprovalForm(NoteForm):
    authorised = forms.BooleanField(label="The participant has duly authorised the agent to bind it")
    no_preferential_sharing = forms.BooleanField(
        label="The agency shares no records preferentially, or an exception applies"
    )


class RecordsForm(CaseForm):
    records = LongText("Records wanted")


class ProvisionForm(NoteForm):
    hours = FigureField(label="Hours of work", places=2, min_value=Decimal(0), max_value=Decimal(10_000))
