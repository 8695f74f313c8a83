from django.http import HttpResponse

from iso_core.people import queries
from iso_core.people.actions import any_role
from iso_core.people.tables import TokenTable
from iso_core.web.access import Request
from iso_core.web.tables import list_page


@any_role
def token_list(request: Request) -> HttpResponse:
    return list_page(
        request,
        TokenTable,
        queries.tokens_with_status(request.actor, request.now),
        title="API tokens",
        intro="A token lets one of your systems use the API in your name, with the roles that you give it.",
        actions=[("API reference", "api-docs"), ("Issue a token", "tokens:issue")],
        search=["name", "prefix", "user__name", "user__email"],
        empty="No tokens yet",
        hint="Issue one for each system that needs the API, so that each can be revoked on its own.",
    )
