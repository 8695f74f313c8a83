from functools import partial

from iso_core.cases.doors import Doors, Opening, Step
from iso_core.cases.forms import MessageForm, NoteForm, ReasonForm
from iso_core.web.access import allow
from registration.waivers import forms, operations
from registration.waivers.workflows import OWN, WAIVER

Doors(
    WAIVER,
    "waivers",
    (
        Opening(
            "waiver",
            "Ask for a waiver or variance",
            "From the wind and solar rules, or a facility's technical requirements.",
            allow(*OWN),
            forms.RequestForm,
            operations.request_waiver,
        ),
    ),
    {
        "ask": Step(MessageForm),
        "answer": Step(MessageForm),
        "revise": Step(forms.RequestForm, operations.revise),
        "decide": Step(forms.DecisionForm, operations.decide),
        "require": Step(forms.ObligationForm, operations.require),
        "fulfil": Step(forms.FulfilmentForm, operations.fulfil),
        "report_change": Step(MessageForm),
        "confirm": Step(NoteForm, operations.confirm),
        "give_notice": Step(forms.NoticeForm, operations.give_notice),
        "amend": Step(forms.TermsForm, operations.amend),
        "revoke": Step(ReasonForm, operations.revoke),
        "offer": Step(
            forms.TransferForm, operations.offer, "The other organisation will see this case, and must agree."
        ),
        "decline": Step(NoteForm, partial(operations.settle_transfer, move="decline")),
        "consent": Step(NoteForm, partial(operations.settle_transfer, move="consent")),
        "refuse_transfer": Step(ReasonForm, partial(operations.settle_transfer, move="refuse_transfer")),
    },
)
