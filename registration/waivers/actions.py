from functools import partial

from iso_core.actions.declaring import Action
from iso_core.cases.declaring import CaseActions
from iso_core.cases.forms import MessageForm, NoteForm, ReasonForm
from iso_core.web.access import allow
from registration.waivers import forms, operations
from registration.waivers.workflows import ADMINISTRATORS, WAIVER

waivers = CaseActions(WAIVER, "waivers")
waivers.start(
    Action(
        "waiver",
        "Ask for a waiver or variance",
        allow(*ADMINISTRATORS),
        operations.request_waiver,
        forms.RequestForm,
        "From the wind and solar rules, or a facility's technical requirements.",
    )
)
waivers.move("ask", MessageForm)
waivers.move("answer", MessageForm)
waivers.move(
    "close_unanswered", ReasonForm, intro="For a requester that has left, or does not answer. It can ask again."
)
waivers.move("revise", forms.RequestForm, operations.revise)
waivers.move("decide", forms.DecisionForm, operations.decide)
waivers.move("require", forms.ObligationForm, operations.require)
waivers.move("fulfil", forms.FulfilmentForm, operations.fulfil)
waivers.move("report_change", MessageForm)
waivers.move("confirm", NoteForm, operations.confirm)
waivers.move("give_notice", forms.NoticeForm, operations.give_notice)
waivers.move("amend", forms.TermsForm, operations.amend)
waivers.move("revoke", ReasonForm, operations.revoke)
waivers.move(
    "offer", forms.TransferForm, operations.offer, "The other organisation will see this case, and must agree."
)
waivers.move("decline", NoteForm, partial(operations.settle_transfer, move="decline"))
waivers.move("consent", NoteForm, partial(operations.settle_transfer, move="consent"))
waivers.move("refuse_transfer", ReasonForm, partial(operations.settle_transfer, move="refuse_transfer"))
