from iso_core.actions.declaring import Action
from iso_core.cases.declaring import CaseActions
from iso_core.cases.forms import MessageForm, ReasonForm
from iso_core.web.access import allow
from markets.reserves.forms import ApplicationForm, ApprovalForm
from markets.reserves.qualifying import apply_to_qualify, qualify
from markets.reserves.workflows import QUALIFICATION, TRADERS

reserve_qualifications = CaseActions(QUALIFICATION, "reserve-qualifications")
reserve_qualifications.start(
    Action(
        "reserve-qualification",
        "Qualify an asset for operating reserve",
        allow(*TRADERS),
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
