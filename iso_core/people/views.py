from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from iso_core.accounts import queries
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import MEMBERS, STAFF, Role
from iso_core.errors import Refusal
from iso_core.intervals import local_date
from iso_core.people import membership
from iso_core.people.forms import InvitationForm, OrganisationForm, RolesForm
from iso_core.people.users import ADMINISTRATORS, require_administrator
from iso_core.web import columns
from iso_core.web.access import PRINCIPAL, Request, allow, signed_in
from iso_core.web.forms import button_action, done, form_page
from iso_core.web.tables import Table, list_page

administrators = allow(*ADMINISTRATORS)


class UserTable(Table):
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


@allow(*MEMBERS, *STAFF)
def user_list(request: Request) -> HttpResponse:
    actor, own = request.actor, request.actor.organisation
    return list_page(
        request,
        UserTable,
        queries.users(actor),
        title="Users",
        intro=f"Your reference is {own.reference}. Give it to anyone appointing you as agent or transferring to you."
        if own
        else "",
        actions=[("Invite a user", "users:invite")] if own or actor.has(Role.ISO_ADMINISTRATOR) else [],
        search=["name", "email", "organisation__name"],
        exclude=[*(["organisation"] if own else []), *([] if actor.has(*ADMINISTRATORS) else ["actions"])],
        empty="An agent does not see its principal's users",
    )


@administrators
def invite(request: Request, reference: str = "") -> HttpResponse:
    organisations = request.actor.visible(Organisation.objects.all(), "users__organisation").distinct()
    organisation = get_object_or_404(organisations, reference=reference) if reference else request.actor.organisation
    require_administrator(request.actor, organisation)

    def act(given: dict[str, Any]) -> HttpResponse:
        user = membership.invite_user(actor=request.actor, now=request.now, organisation=organisation, **given)
        return done(request, "users:list", f"{user.email} will get an invitation by e-mail.")

    title = f"Invite a user to {organisation or 'ISO staff'}"
    return form_page(
        request, InvitationForm, act, title=title, submit="Invite", cancel="users:list", organisation=organisation
    )


@administrators
def roles(request: Request, pk: int) -> HttpResponse:
    user = get_object_or_404(queries.users(request.actor), pk=pk)

    def act(given: dict[str, Any]) -> HttpResponse:
        membership.set_roles(actor=request.actor, now=request.now, user=user, **given)
        return done(request, "users:list", f"Changed the roles of {user}.")

    form = partial(RolesForm, organisation=user.organisation, initial={"roles": user.roles})
    return form_page(request, form, act, title=f"Roles of {user}", cancel="users:list")


@administrators
def remove(request: Request, pk: int) -> HttpResponse:
    user = get_object_or_404(queries.users(request.actor), pk=pk)
    act = partial(membership.remove_user, actor=request.actor, now=request.now, user=user)
    return button_action(
        request, act, back="home" if user == request.actor.user else "users:list", message=f"Removed {user}."
    )


@administrators
def reset_second_factor(request: Request, pk: int) -> HttpResponse:
    user = get_object_or_404(queries.users(request.actor), pk=pk)
    act = partial(membership.reset_second_factor, actor=request.actor, now=request.now, user=user)
    return button_action(request, act, back="users:list", message=f"{user} can now set up a new authenticator app.")


@signed_in
def new_organisation(request: Request) -> HttpResponse:
    def act(given: dict[str, Any]) -> HttpResponse:
        membership.found_organisation(actor=request.actor, now=request.now, **given)
        return done(request, "users:list", f"You are the administrator of {given['name']}.")

    intro = "For an agent, or a facility's owner or operator, that is not applying to be a pool participant."
    return form_page(request, OrganisationForm, act, title="Set up your organisation", intro=intro, cancel="home")


@allow(*MEMBERS)
def switch_principal(request: Request) -> HttpResponse:
    def act() -> None:
        request.session.pop(PRINCIPAL, None)
        if code := request.POST.get("principal"):
            delegation = queries.delegation_from(code, request.actor.user, local_date(request.now))
            if delegation is None:
                raise Refusal("You are not that participant's agent today.", rule="201.2")
            request.session[PRINCIPAL] = delegation.principal_id

    return button_action(request, act, back="home")
