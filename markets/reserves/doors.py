from django import forms

from iso_core.cases.doors import Doors, Opening, Step
from iso_core.cases.forms import DocumentsField, LongText, MessageForm, NoteForm, ReasonForm
from iso_core.web.access import allow
from markets.facilities.forms import AssetForm, PowerField
from markets.reserves.models import PRODUCT_CHOICES
from markets.reserves.qualifying import OWN, QUALIFICATION, apply_to_qualify, qualify


class ApplicationForm(AssetForm):
    product = forms.ChoiceField(choices=PRODUCT_CHOICES)
    mw = PowerField("Amount")
    evidence = LongText("How it meets the technical requirements")
    documents = DocumentsField()


class ApprovalForm(NoteForm):
    mw = PowerField("Amount qualified")
    may_substitute = forms.BooleanField(label="Approve it for substitutions; 205.3(4)", required=False)

    def prepare(self) -> None:
        self.start_from(self.case, "mw")


Doors(
    QUALIFICATION,
    "reserve-qualifications",
    (
        Opening(
            "reserve-qualification",
            "Qualify an asset for operating reserve",
            "At least 15 MW of regulating, 10 MW of spinning or 5 MW of supplemental reserve.",
            allow(*OWN),
            ApplicationForm,
            apply_to_qualify,
        ),
    ),
    {
        "qualify": Step(ApprovalForm, qualify),
        "ask": Step(MessageForm),
        "answer": Step(MessageForm),
        "deny": Step(ReasonForm),
        "revoke": Step(ReasonForm),
    },
)
