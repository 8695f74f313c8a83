from django.http import HttpResponse
from django.shortcuts import redirect, render

from iso_core.actions.declaring import Attempt
from iso_core.people import actions, invitations, queries
from iso_core.people.authority import ADMINISTRATORS
from iso_core.people.tables import InvitationTable, MembershipTable, OwnMembershipTable
from iso_core.web.access import Request, public, signed_in
from iso_core.web.tables import list_page


@actions.any_role
def user_list(request: Request) -> HttpResponse:
    """Show the actor's colleagues, or to staff who look after users, every membership."""
    actor, own = request.actor, request.actor.organisation
    reference = f"Your reference is {own.reference}. " if own and not actor.is_agent else ""
    return list_page(
        request,
        MembershipTable,
        queries.colleagues(actor),
        title="Users",
        intro=reference and f"{reference}Give it to anyone appointing you as agent or transferring to you.",
        actions=[
            ("Require a second factor", "users:second_factor"),
            ("Invitations", "users:invitations"),
            ("Invite a user", "users:invite"),
        ],
        search=["user__name", "user__email", "organisation__name"],
        exclude=[*(["organisation"] if own else []), *([] if actor.has(*ADMINISTRATORS) else ["actions", "has_app"])],
        empty="An agent does not see its principal's users" if actor.is_agent else "No users",
    )


@actions.invitation_readers
def invitation_list(request: Request) -> HttpResponse:
    """Show the invitations that have been sent."""
    return list_page(
        request,
        InvitationTable,
        queries.with_standing(queries.invitations(request.actor), request.now),
        title="Invitations",
        intro="Nobody becomes a user until they accept. An invitation lasts seven days, and can be sent again.",
        actions=[("Invite a user", "users:invite")],
        search=["name", "email", "organisation__name"],
        exclude=["organisation"] if request.actor.organisation else [],
        empty="No invitations",
    )


@signed_in
def own_organisations(request: Request) -> HttpResponse:
    """Show a person where they belong, and the invitations that wait for their answer."""
    actor = request.actor
    return list_page(
        request,
        OwnMembershipTable,
        queries.own_memberships(actor),
        title="Your organisations",
        intro="You act for one at a time, with the roles that you have there.",
        template="people/organisations.html",
        context={
            "waiting": queries.awaiting_answer(actor, request.now),
            "may_found": actions.FOUND.is_offered(Attempt(actor, request.now)),
        },
        export=False,
        empty="You do not belong to an organisation",
        hint="ISO staff cannot." if actor.is_staff else "Apply for one, set one up, or ask to be invited.",
    )


@public
def invitation_link(request: Request, key: str) -> HttpResponse:
    """Lead whoever opens an invitation's link to the page on which they can answer it."""
    invitation, user = invitations.check_link(request.now, key), request.actor.user
    account = queries.account_at(invitation.email)
    if user is None and account is None:
        return redirect("users:join", key)
    if user and user == account:
        return redirect("users:accept", invitation.pk)
    return render(request, "people/invitation.html", {"invitation": invitation, "key": key})
