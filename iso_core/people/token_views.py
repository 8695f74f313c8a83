from typing import Any

from django.db.models import Case, Value, When
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from iso_core.accounts import queries
from iso_core.accounts.roles import MEMBERS, STAFF
from iso_core.people import tokens
from iso_core.people.tables import TokenTable
from iso_core.people.token_forms import TokenForm
from iso_core.web.access import Request, allow
from iso_core.web.forms import button_action, form_page
from iso_core.web.tables import list_page

any_role = allow(*MEMBERS, *STAFF)


@any_role
def token_list(request: Request) -> HttpResponse:
    status = Case(
        When(revoked_at__isnull=False, then=Value("revoked")),
        When(expires_at__lte=request.now, then=Value("expired")),
        default=Value("active"),
    )
    return list_page(
        request,
        TokenTable,
        queries.tokens(request.actor).annotate(status=status),
        title="API tokens",
        intro="A token lets one of your systems use the API in your name, with the roles that you give it.",
        actions=[("API reference", "api-docs"), ("Issue a token", "tokens:issue")],
        search=["name", "prefix", "user__name", "user__email"],
        empty="No tokens yet",
        hint="Issue one for each system that needs the API, so that each can be revoked on its own.",
    )


@allow(*tokens.TOKEN_ISSUERS)
def issue_token(request: Request) -> HttpResponse:
    def issue(data: dict[str, Any]) -> HttpResponse:
        token, secret = tokens.issue_token(actor=request.actor, now=request.now, **data)
        # No redirect follows, because the secret would have to wait somewhere for the next request.
        return render(request, "accounts/token_issued.html", {"token": token, "secret": secret})

    return form_page(
        request,
        TokenForm,
        issue,
        title="Issue a token",
        submit="Issue token",
        cancel="tokens:list",
        actor=request.actor,
    )


@any_role
def revoke_token(request: Request, pk: int) -> HttpResponse:
    token = get_object_or_404(queries.tokens(request.actor), pk=pk)
    return button_action(
        request,
        lambda: tokens.revoke_token(actor=request.actor, now=request.now, token=token),
        back="tokens:list",
        message=f"Revoked {token}.",
    )
