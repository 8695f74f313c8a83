"""What can be done to a case of any workflow."""

from iso_core.accounts.roles import MEMBERS, STAFF, Role
from iso_core.actions.declaring import Action, Page, declare, its_row
from iso_core.actions.subjects import Row
from iso_core.cases import operations, queries
from iso_core.cases.forms import AssignForm, PostForm
from iso_core.web.access import allow

readers = allow(*STAFF, *MEMBERS)
staff_workers = allow(*(role for role in STAFF if role != Role.ISO_AUDITOR))
_CASE = Row(queries.cases, queries.CASES, "case", "number")

WRITE = declare(
    "cases",
    Action(
        "message",
        "Write on the case",
        readers,
        operations.post_message,
        PostForm,
        "The other parties read it, with any documents that you attach.",
        on=_CASE,
        done="Added to the case.",
        page=Page(
            submit="Send",
            back=its_row,
            context=lambda attempt: {"crumbs": [(attempt.row, attempt.row)]},
        ),
    ),
)
ASSIGN = declare(
    "cases",
    Action(
        "assign",
        "Assign",
        staff_workers,
        operations.assign,
        AssignForm,
        on=_CASE,
        is_repeatable=True,
        form_options=lambda attempt: {"case": attempt.row},
        done=lambda attempt: f"Assigned to {attempt.given['assignee'] or 'nobody'}.",
        page=Page(back=its_row, is_button=True),
    ),
)
