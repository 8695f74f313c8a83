from functools import partial

from iso_core.cases.doors import Doors, Opening, Step
from iso_core.cases.forms import NoteForm, ReasonForm
from iso_core.web.access import allow
from settlement.disputes import forms, operations
from settlement.disputes.workflows import DISPUTE, OWN

Doors(
    DISPUTE,
    "disputes",
    (
        Opening(
            "line",
            "Dispute a statement's line",
            "Its figures go with it. The statement is still to be paid in full.",
            allow(*OWN),
            forms.LineForm,
            operations.dispute_line,
        ),
        Opening(
            "written",
            "Submit a written dispute",
            "To the ISO's general counsel, when informal efforts have failed.",
            allow(*OWN),
            forms.WrittenForm,
            operations.dispute_in_writing,
        ),
    ),
    {
        "refuse": Step(ReasonForm),
        "acknowledge": Step(forms.AcknowledgementForm),
        "object": Step(ReasonForm),
        "refer": Step(forms.ReferralForm),
        **{move: Step(forms.DecisionForm, partial(operations.rule_on, move=move)) for move in ("decide", "conclude")},
        **{move: Step(NoteForm, partial(operations.finish, move=move)) for move in ("accept", "withdraw")},
    },
)
