from functools import partial

from iso_core.actions.declaring import Action
from iso_core.cases.declaring import CaseActions
from iso_core.cases.forms import NoteForm, ReasonForm
from iso_core.web.access import allow
from markets.outages import cancelling, operations
from markets.outages.forms import (
    AttestationForm,
    ConcernForm,
    DirectionForm,
    EstimateForm,
    OutageForm,
    OutageTermsForm,
    ReportForm,
)
from markets.outages.workflows import OUTAGE, TRADERS

outages = CaseActions(OUTAGE, "outages")
outages.start(
    Action(
        "outage",
        "Report an outage",
        allow(*TRADERS),
        operations.report_outage,
        OutageForm,
        "Of 5 MW or more, or 40 MW for a load. Also telephone the ISO about a forced one.",
    )
)
outages.move("revise", OutageTermsForm, operations.revise)
outages.move("agree", NoteForm, partial(operations.answer, move="agree"))
outages.move("refuse", ReasonForm, partial(operations.answer, move="refuse"))
outages.move("attest", AttestationForm, operations.attest)
outages.move("cancel", NoteForm, operations.cancel, "If it has begun, the capability is back from this minute.")
outages.move("warn", ConcernForm, cancelling.warn, "Your text is posted for everyone, so do not name the asset.")
outages.move(
    "direct", DirectionForm, cancelling.direct_cancellation, "Weigh the factors of 306.5(7)(7) in your reasons."
)
outages.move("lift", ReasonForm, cancelling.lift_concern, "Your text is posted for everyone, so do not name the asset.")
outages.move("estimate", EstimateForm, cancelling.estimate_costs)
outages.move(
    "report",
    ReportForm,
    cancelling.post_report,
    "It is posted for everyone, with the outage's type, MW and times, and the date of each step. Rule 306.5(10).",
)
