from iso_core.actions.declaring import Action
from iso_core.cases.declaring import CaseActions
from iso_core.cases.forms import MessageForm, NoteForm, ReasonForm
from iso_core.web.access import allow
from settlement.claims import forms, operations
from settlement.claims.workflows import CLAIM, SETTLEMENT_USERS

cost_claims = CaseActions(CLAIM, "cost-claims")
cost_claims.start(
    Action(
        "claim",
        "Claim costs",
        allow(*SETTLEMENT_USERS),
        operations.submit_claim,
        forms.ClaimForm,
        "For a long lead time directive, a cancelled outage or a markets suspension. "
        "A legal owner can claim for a cancelled outage.",
    )
)
cost_claims.move("supplement", forms.SupplementForm, operations.supplement)
cost_claims.move("assess", forms.AssessmentForm, operations.assess)
cost_claims.move("approve", NoteForm, operations.approve)
cost_claims.move(
    "correct",
    forms.AssessmentForm,
    operations.correct,
    "Once an approver agrees, the differences go on the next statements of the claimant and of those who consumed.",
    may_be_proposed=True,
)
cost_claims.move(
    "cancel",
    ReasonForm,
    operations.cancel,
    "Once an approver agrees, what was paid is taken back, and those who consumed get their shares back.",
    may_be_proposed=True,
)
cost_claims.move("ask", MessageForm)
cost_claims.move("answer", MessageForm)
cost_claims.move("reject", ReasonForm)
