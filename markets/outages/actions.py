from functools import partial

from iso_core.actions.declaring import Action
from iso_core.cases.declaring import CaseActions
from iso_core.cases.forms import NoteForm, ReasonForm
from iso_core.web.access import allow
from markets.outages import operations
from markets.outages.forms import AttestationForm, DirectionForm, OutageForm, OutageTermsForm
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
outages.move("cancel", NoteForm, operations.cancel)
outages.move("warn", ReasonForm, operations.warn, "Your text is posted for everyone, so do not name the asset.")
outages.move(
    "direct", DirectionForm, operations.direct_cancellation, "Weigh the factors of 306.5(7)(7) in your reasons."
)
