"""The console's buttons. The other actions of dispatch are on its desks."""

from iso_core.actions.declaring import Action, Page, declare
from markets.dispatch import operations
from markets.dispatch.forms import FollowForm, IssueForm
from markets.facilities.access import controllers

_BUTTON = Page(is_button=True, back="dispatch:console")

ISSUE = declare(
    "console",
    Action(
        "issue",
        "Issue",
        controllers,
        operations.issue_dispatches,
        IssueForm,
        is_repeatable=True,
        done="Issued.",
        page=_BUTTON,
    ),
)
FOLLOW = declare(
    "console",
    Action(
        "follow",
        "Follow demand",
        controllers,
        operations.set_following,
        FollowForm,
        is_repeatable=True,
        done=lambda attempt: f"Unattended dispatch is {'on' if attempt.given['is_on'] else 'off'}.",
        page=_BUTTON,
    ),
)
