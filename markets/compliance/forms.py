"""The forms of compliance cases, complaints and findings."""

from django import forms

from iso_core.actions.forms import ActionForm
from iso_core.cases.forms import CaseForm, DocumentsField, LongText, NoteForm
from iso_core.web.fields import DateField
from markets.compliance.models import ComplianceCase
from registration.participants.forms import ParticipantField


class InquiryForm(CaseForm):
    participant = ParticipantField("Participant in question")
    provision = forms.CharField(label="Rule in question", max_length=60)
    matter = LongText("The matter", help_text="The participant will read this, so say nothing of any complainant.")


class InformationRequestForm(NoteForm):
    answer_due = DateField(label="To be given by")
    note = LongText("What is needed, and why")


class ClosingForm(NoteForm):
    assessment = LongText("Assessment", help_text="Weigh its representations, and the exceptions of 103.12(13).")


class ReferralForm(ClosingForm):
    referred_to = forms.ChoiceField(
        choices=ComplianceCase.Body.choices, help_text="The Commission takes load settlement."
    )


class ComplaintForm(CaseForm):
    about = forms.CharField(label="Who it is about", max_length=200)
    particulars = LongText("Particulars, and the facts that support them")
    contact = forms.CharField(label="Your name, address and telephone", max_length=300)
    documents = DocumentsField()


class MonitorForm(ActionForm):
    date = DateField(label="Day")


class ExceptionForm(ActionForm):
    exception = forms.CharField(
        max_length=300, help_text="Such as governor response, or another of 203.4(6) or 103.12(13)."
    )
