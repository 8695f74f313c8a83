"""How somebody answers an invitation."""

from typing import Any

from django.urls import reverse

from iso_core.actions.declaring import Action, Attempt, Page, declare
from iso_core.people import (
    forms,
    invitations,
    queries,
    subjects,
)
from iso_core.people.actions.shared import go_on_as_result
from iso_core.web.access import public, signed_in


def _linked(attempt: Attempt) -> Any:
    return queries.invitation_with_key(attempt.row)


ACCEPT = declare(
    "people",
    Action(
        "accept",
        "Accept an invitation",
        signed_in,
        invitations.accept,
        on=subjects.RECEIVED_INVITATION,
        when=lambda attempt: invitations.check_acceptance(attempt.actor, attempt.now, attempt.row),
        is_repeatable=True,
        page=Page(
            heading="Join {row.place}",
            submit="Accept",
            back="users:organisations",
            template="people/accept.html",
            context=lambda attempt: {"invitation": attempt.row},
            answer=go_on_as_result,
        ),
    ),
)
DECLINE = declare(
    "people",
    Action(
        "decline",
        "Decline an invitation",
        signed_in,
        invitations.decline,
        on=subjects.RECEIVED_INVITATION,
        when=lambda attempt: invitations.check_answer(attempt.actor, attempt.now, attempt.row),
        done="You have declined the invitation.",
        page=Page(back="users:organisations", is_button=True),
    ),
)
JOIN = declare(
    "people",
    Action(
        "join",
        "Accept your invitation",
        public,
        invitations.join,
        forms.JoiningForm,
        on=subjects.LINK,
        when=lambda attempt: invitations.check_joining(attempt.actor, attempt.now, attempt.row),
        is_repeatable=True,
        form_options=lambda attempt: {"initial": {"name": getattr(_linked(attempt), "name", "")}},
        done="Your account is ready. Sign in as {result.email}.",
        page=Page(
            submit="Accept",
            back="account_login",
            template="people/join.html",
            context=lambda attempt: {"invitation": _linked(attempt)},
        ),
    ),
)
DECLINE_BY_LINK = declare(
    "people",
    Action(
        "decline_by_link",
        "Decline an invitation",
        public,
        invitations.decline_by_link,
        on=subjects.LINK,
        when=lambda attempt: invitations.check_link(attempt.now, attempt.row),
        is_repeatable=True,
        done="You have declined the invitation.",
        page=Page(back=lambda attempt: reverse("home" if attempt.actor.user else "account_login"), is_button=True),
    ),
)
