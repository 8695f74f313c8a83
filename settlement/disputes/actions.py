from functools import partial

from iso_core.actions.declaring import Action, Page
from iso_core.cases.declaring import CaseActions
from iso_core.cases.forms import NoteForm, ReasonForm
from iso_core.web.access import allow
from settlement.disputes import forms, operations
from settlement.disputes.workflows import DISPUTE, SETTLEMENT_USERS
from settlement.statements.earlier_figures import earlier_bills

disputes = CaseActions(DISPUTE, "disputes")
disputes.start(
    Action(
        "line",
        "Dispute a statement's line",
        allow(*SETTLEMENT_USERS),
        operations.dispute_line,
        forms.LineForm,
        "Its figures go with it. The statement is still to be paid in full.",
    )
)
disputes.start(
    Action(
        "earlier-bill",
        "Dispute what the earlier system billed",
        allow(*SETTLEMENT_USERS),
        operations.dispute_earlier_bill,
        forms.EarlierBillForm,
        "For a month before this system took over. The bill is still to be paid in full.",
        page=Page(is_listed=lambda attempt: earlier_bills(attempt.actor).exists()),
    )
)
disputes.start(
    Action(
        "written",
        "Submit a written dispute",
        allow(*SETTLEMENT_USERS),
        operations.dispute_in_writing,
        forms.WrittenForm,
        "To the ISO's general counsel, when informal efforts have failed.",
    )
)
disputes.move("refuse", ReasonForm)
disputes.move("acknowledge", forms.AcknowledgementForm)
disputes.move("object", ReasonForm)
disputes.move("refer", forms.ReferralForm)
disputes.move("decide", forms.DecisionForm, partial(operations.rule_on, move="decide"), may_be_proposed=True)
disputes.move("conclude", forms.DecisionForm, partial(operations.rule_on, move="conclude"), may_be_proposed=True)
disputes.move(
    "set_apart",
    ReasonForm,
    partial(operations.mark_credit, stands_apart=True),
    "Corrections of the line will not take it back. The next statement gives again whatever they have taken.",
)
disputes.move(
    "make_advance",
    ReasonForm,
    partial(operations.mark_credit, stands_apart=False),
    "Corrections of the line will take it back. The next statement counts those that have already been billed.",
)
disputes.move("accept", NoteForm, partial(operations.finish, move="accept"))
disputes.move("withdraw", NoteForm, partial(operations.finish, move="withdraw"))
