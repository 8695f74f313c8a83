from django import forms

from iso_core.actions.declaring import Action
from iso_core.cases.declaring import CaseActions
from iso_core.cases.forms import CaseForm, DocumentsField, LongText, MessageForm, NoteForm, ReasonForm
from iso_core.web.access import allow
from iso_core.web.fields import DateField
from markets.compliance import operations
from markets.compliance.models import ComplianceCase
from markets.compliance.workflows import COMPLAINT, INQUIRY, ISO, OWN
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


compliance_cases = CaseActions(INQUIRY, "compliance-cases")
compliance_cases.start(
    Action(
        "compliance",
        "Open a compliance case",
        allow(*ISO),
        operations.open_inquiry,
        InquiryForm,
        "The participant sees it once you write to it.",
    )
)
compliance_cases.move("ask", InformationRequestForm, operations.request_information)
compliance_cases.move("answer", MessageForm)
compliance_cases.move(
    "refer",
    ReferralForm,
    intro="This gives the participant written notice. Send the referral itself to the body named.",
)
compliance_cases.move("clear", ClosingForm)
compliance_cases.move("drop", ReasonForm)

complaints = CaseActions(COMPLAINT, "complaints")
complaints.start(
    Action(
        "complaint",
        "Complain about compliance",
        allow(*OWN),
        operations.complain,
        ComplaintForm,
        "The ISO keeps the source of a complaint confidential.",
    )
)
complaints.move("accept", InquiryForm, operations.accept_complaint)
complaints.move("decline", ReasonForm)
complaints.move("conclude", MessageForm)
