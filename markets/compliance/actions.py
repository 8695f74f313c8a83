from iso_core.actions.declaring import Action
from iso_core.cases.declaring import CaseActions
from iso_core.cases.forms import MessageForm, ReasonForm
from iso_core.web.access import allow
from markets.compliance import operations
from markets.compliance.forms import ClosingForm, ComplaintForm, InformationRequestForm, InquiryForm, ReferralForm
from markets.compliance.workflows import ADMINISTRATORS, ANALYSTS, COMPLAINT, INQUIRY

compliance_cases = CaseActions(INQUIRY, "compliance-cases")
compliance_cases.start(
    Action(
        "compliance",
        "Open a compliance case",
        allow(*ANALYSTS),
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
        allow(*ADMINISTRATORS),
        operations.complain,
        ComplaintForm,
        "The ISO keeps the source of a complaint confidential.",
    )
)
complaints.move("accept", InquiryForm, operations.accept_complaint)
complaints.move("decline", ReasonForm)
complaints.move("conclude", MessageForm)
