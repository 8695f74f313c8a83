"""Issuing, rotating and revoking API tokens."""

from django.http import HttpResponse
from django.shortcuts import render

from iso_core.actions.declaring import Action, Attempt, Page, declare
from iso_core.people import (
    subjects,
    tokens,
)
from iso_core.people.actions.shared import any_role
from iso_core.people.token_forms import TokenForm
from iso_core.web.access import Request, allow


def _show_secret(request: Request, attempt: Attempt) -> HttpResponse:
    # No redirect follows, because the secret would have to wait somewhere for the next request.
    token, secret = attempt.result
    return render(request, "accounts/token_issued.html", {"token": token, "secret": secret})


ISSUE_TOKEN = declare(
    "people",
    Action(
        "issue_token",
        "Issue a token",
        allow(*tokens.TOKEN_ISSUERS),
        tokens.issue_token,
        TokenForm,
        form_options=lambda attempt: {"actor": attempt.actor},
        done="You have already issued {result[0]}, and its secret cannot be shown again.",
        page=Page(submit="Issue token", back="tokens:list", answer=_show_secret),
    ),
)
ROTATE_TOKEN = declare(
    "people",
    Action(
        "rotate_token",
        "Rotate this token",
        any_role,
        tokens.rotate_token,
        intro="It keeps its ID, roles and expiry. The old secret works until the new one is first used.",
    ),
)
REVOKE_TOKEN = declare(
    "people",
    Action(
        "revoke_token",
        "Revoke a token",
        any_role,
        tokens.revoke_token,
        intro="Any tokens that it issued are revoked with it.",
        on=subjects.TOKEN,
        is_done=lambda token: token.revoked_at,
        is_repeatable=True,
        done="Revoked {row}.",
        page=Page(back="tokens:list", is_button=True),
    ),
)
