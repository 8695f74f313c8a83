"""The action that does another to many rows."""

from iso_core.accounts.roles import MEMBERS, STAFF
from iso_core.actions.bulk import operations, views
from iso_core.actions.bulk.forms import BulkForm
from iso_core.actions.declaring import Action, Page, declare
from iso_core.web.access import allow

IN_BULK = declare(
    "bulk",
    Action(
        "act",
        "Act on many rows",
        allow(*STAFF, *MEMBERS),  # the action that is chosen has roles of its own
        operations.act_on_rows,
        BulkForm,
        "Each row is checked and done by itself, so one that is refused does not hold up the others.",
        is_repeatable=True,  # nothing is offered that could be done twice to one row
        commits_in_parts=True,
        form_options=lambda attempt: {"now": attempt.now},
        page=Page(back=views.the_list, template=views.REVIEW, answer=views.report_page),
    ),
)
