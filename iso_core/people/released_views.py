"""Released views that the product no longer uses. Each is a thin stand-in for a declared action."""

from django.http import HttpResponse

from iso_core.accounts.models import User
from iso_core.accounts.queries import USERS
from iso_core.actions.views import serve
from iso_core.people import actions as declared
from iso_core.web import columns
from iso_core.web.access import Request
from iso_core.web.tables import Table


class UserTable(Table):
    row_type, whose = User, USERS

    name = columns.Column(css="key")
    email = columns.Column("E-mail address")
    organisation = columns.Column(default="ISO staff", order_by="organisation__name")
    role_names = columns.Column("Roles", orderable=False)
    last_login = columns.DateColumn("Last signed in", default="Not yet", css="wide-only")
    actions = columns.ActionsColumn(
        """{% button "Roles" "users:roles" record.pk %}
        {% post_button "Reset authenticator" "users:reset" record.pk confirm="Remove their app?" %}
        {% post_button "Remove" "users:remove" record.pk confirm="Remove this user and revoke their tokens?" %}"""
    )


@declared.administrators
def invite(request: Request, reference: str = "") -> HttpResponse:
    return serve(declared.INVITE_TO, request, reference) if reference else serve(declared.INVITE, request)


@declared.SET_ROLES.access
def roles(request: Request, pk: int) -> HttpResponse:
    return serve(declared.SET_ROLES, request, pk)


@declared.REMOVE.access
def remove(request: Request, pk: int) -> HttpResponse:
    return serve(declared.REMOVE, request, pk)


@declared.RESET.access
def reset_second_factor(request: Request, pk: int) -> HttpResponse:
    return serve(declared.RESET, request, pk)


@declared.FOUND.access
def new_organisation(request: Request) -> HttpResponse:
    return serve(declared.FOUND, request)


@declared.SWITCH_PRINCIPAL.access
def switch_principal(request: Request) -> HttpResponse:
    return serve(declared.SWITCH_PRINCIPAL, request)


@declared.ISSUE_TOKEN.access
def issue_token(request: Request) -> HttpResponse:
    return serve(declared.ISSUE_TOKEN, request)


@declared.REVOKE_TOKEN.access
def revoke_token(request: Request, pk: int) -> HttpResponse:
    return serve(declared.REVOKE_TOKEN, request, pk)
