from django import forms

from iso_core.actions.declaring import Action
from iso_core.cases.declaring import CaseActions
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


reserve_qualifications = CaseActions(QUALIFICATION, "reserve-qualifications")
reserve_qualifications.start(
    Action(
        "reserve-qualification",
        "Qualify an asset for operating reserve",
        allow(*OWN),
        apply_to_qualify,
        ApplicationForm,
        "At least 15 MW of regulating, 10 MW of spinning or 5 MW of supplemental reserve.",
    )
)
reserve_qualifications.move("qualify", ApprovalForm, qualify)
reserve_qualifications.move("ask", MessageForm)
reserve_qualifications.move("answer", MessageForm)
reserve_qualifications.move("deny", ReasonForm)
reserve_qualifications.move("revoke", ReasonForm)
