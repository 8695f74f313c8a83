from django import forms

from iso_core.accounts.roles import MEMBERS, STAFF
from iso_core.actions.declaring import Action, Page, declare, its_row
from iso_core.actions.subjects import Row
from iso_core.proposals import operations, queries
from iso_core.web.access import allow

# Each proposal names the roles that can answer it.
readers = allow(*STAFF, *MEMBERS)
_PROPOSAL = Row(queries.proposals, queries.PROPOSALS, "proposal", "number")


class ApprovalForm(forms.Form):
    note = forms.CharField(max_length=2000, required=False, widget=forms.Textarea({"rows": 2}))


class RejectionForm(forms.Form):
    note = forms.CharField(label="Reasons", max_length=2000, widget=forms.Textarea({"rows": 3}))


APPROVE = declare(
    "proposals",
    Action(
        "approve",
        "Approve",
        readers,
        operations.approve,
        ApprovalForm,
        "It is then carried out at once, exactly as it was proposed.",
        on=_PROPOSAL,
        when=lambda attempt: operations.check_answer(attempt.actor, attempt.row),
        done="Approved, and done.",
        page=Page(heading="Approve {row}", back=its_row, template="proposals/answer.html"),
    ),
)
REJECT = declare(
    "proposals",
    Action(
        "reject",
        "Reject",
        readers,
        operations.reject,
        RejectionForm,
        "Whoever proposed it reads your reasons.",
        on=_PROPOSAL,
        when=lambda attempt: operations.check_answer(attempt.actor, attempt.row),
        done="Rejected. Nothing was changed.",
        page=Page(heading="Reject {row}", back=its_row, template="proposals/answer.html"),
    ),
)
WITHDRAW = declare(
    "proposals",
    Action(
        "withdraw",
        "Withdraw",
        readers,
        operations.withdraw,
        on=_PROPOSAL,
        when=lambda attempt: operations.check_withdrawal(attempt.actor, attempt.row),
        done="Withdrawn. Nothing was changed.",
        page=Page(back=its_row, is_button=True),
    ),
)
