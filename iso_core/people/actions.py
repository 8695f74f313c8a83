from typing import Any
from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import MEMBERS, STAFF, Role
from iso_core.actions.declaring import Action, Attempt, Page, declare
from iso_core.errors import Refusal
from iso_core.people import (
    addresses,
    authority,
    forms,
    invitations,
    membership,
    queries,
    second_factor,
    subjects,
    tokens,
)
from iso_core.people.token_forms import TokenForm
from iso_core.web.access import Request, act_as, allow, public, signed_in
from iso_core.web.forms import done
from iso_core.web.links import open_address

any_role = allow(*MEMBERS, *STAFF)
administrators = allow(*authority.ADMINISTRATORS)
invitation_readers = allow(*authority.ADMINISTRATORS, Role.ISO_AUDITOR)
_INVITED = "They get an e-mail, and become a user only if they accept it within seven days."


def _go_on_as_result(request: Request, attempt: Attempt) -> HttpResponse:
    """Act as the result from now on, and go to the page that the form names as `next`, or else home."""
    act_as(request, attempt.result)
    wanted = request.POST.get("next", "")
    then = wanted if wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None) else "home"
    return done(request, then, f"You are now acting for {attempt.result.organisation or 'the ISO'}")


def _go_on_as_founder(request: Request, attempt: Attempt) -> HttpResponse:
    act_as(request, attempt.result)
    name = attempt.given["name"]
    application = open_address(attempt.result, "cases:new-application") if "apply" in attempt.query else None
    then = f"{application}?{urlencode({'name': name})}" if application else "users:list"
    return done(request, then, f"You are the administrator of {name}, and are now acting for it.")


def _go_on_after_leaving(request: Request, attempt: Attempt) -> HttpResponse:
    if attempt.actor.own_organisation == attempt.row.organisation:
        act_as(request, Actor.of(attempt.row.user))
    return done(request, "users:organisations", f"You have left {attempt.row.organisation}")


def _show_secret(request: Request, attempt: Attempt) -> HttpResponse:
    # No redirect follows, because the secret would have to wait somewhere for the next request.
    token, secret = attempt.result
    return render(request, "accounts/token_issued.html", {"token": token, "secret": secret})


def _looks_after_row(attempt: Attempt) -> None:
    authority.require_administrator(attempt.actor, attempt.row.organisation)


def _linked(attempt: Attempt) -> Any:
    return queries.invitation_with_key(attempt.row)


def _new_address(attempt: Attempt) -> str:
    return addresses.address_in(authority.require_person(attempt.actor), attempt.now, attempt.query.get("key", ""))


# An organisation's users
INVITE = declare(
    "people",
    Action(
        "invite",
        "Invite a user",
        allow(Role.ADMINISTRATOR, Role.ISO_ADMINISTRATOR),
        invitations.invite_colleague,
        forms.InvitationForm,
        _INVITED,
        when=lambda attempt: authority.require_administrator(attempt.actor, attempt.actor.organisation),
        may_be_proposed=True,
        is_repeatable=True,  # the operation refuses a second invitation to one address
        form_options=lambda attempt: {"organisation": attempt.actor.organisation},
        done="{result.email} will get an invitation by e-mail.",
        page=Page(
            heading=lambda attempt: f"Invite a user to {attempt.actor.organisation or 'ISO staff'}",
            submit="Invite",
            back="users:list",
            then="users:invitations",
        ),
    ),
)
INVITE_TO = declare(
    "people",
    Action(
        "invite_to",
        "Invite a user",
        administrators,
        invitations.invite,
        forms.InvitationForm,
        _INVITED,
        on=subjects.ORGANISATION,
        is_repeatable=True,
        form_options=lambda attempt: {"organisation": attempt.row},
        done="{result.email} will get an invitation by e-mail.",
        page=Page(heading="Invite a user to {row}", submit="Invite", back="users:list", then="users:invitations"),
    ),
)
RESEND = declare(
    "people",
    Action(
        "resend",
        "Send an invitation again",
        administrators,
        invitations.resend,
        intro="It gets a new link and seven more days, and the old link stops working.",
        on=subjects.INVITATION,
        when=lambda attempt: invitations.check_change(attempt.actor, attempt.row),
        may_be_proposed=True,
        is_repeatable=True,
        done="{row.email} will get a new link by e-mail.",
        page=Page(back="users:invitations", is_button=True),
    ),
)
WITHDRAW = declare(
    "people",
    Action(
        "withdraw",
        "Withdraw an invitation",
        administrators,
        invitations.withdraw,
        on=subjects.INVITATION,
        when=lambda attempt: invitations.check_change(attempt.actor, attempt.row),
        done="Withdrew the invitation to {row.email}.",
        page=Page(back="users:invitations", is_button=True),
    ),
)
SET_ROLES = declare(
    "people",
    Action(
        "roles",
        "Set a user's roles",
        administrators,
        membership.change_roles,
        forms.RolesForm,
        "Nobody can add to their own roles.",
        on=subjects.MEMBERSHIP,
        when=_looks_after_row,
        may_be_proposed=True,
        is_repeatable=True,
        form_options=lambda attempt: {
            "organisation": attempt.row.organisation,
            "initial": {"roles": attempt.row.roles},
        },
        done="Changed the roles of {row.user}.",
        page=Page(
            heading=lambda attempt: f"Roles of {attempt.row.user} at {attempt.row.organisation or 'the ISO'}",
            submit="Save",
            back="users:list",
        ),
    ),
)
REMOVE = declare(
    "people",
    Action(
        "remove",
        "Remove a user",
        administrators,
        membership.end_membership,
        intro="Their tokens for this organisation are revoked, and the invitations that they sent are withdrawn.",
        on=subjects.MEMBERSHIP,
        when=_looks_after_row,
        is_repeatable=True,
        done="Removed {row.user}.",
        page=Page(
            back="users:list",
            then=lambda attempt: "home" if attempt.row.user == attempt.actor.user else "users:list",
            is_button=True,
        ),
    ),
)
RESET = declare(
    "people",
    Action(
        "reset",
        "Reset a user's authenticator",
        administrators,
        second_factor.reset,
        intro="They can then set up a new one. Only the ISO can do this for somebody who also belongs elsewhere.",
        on=subjects.MEMBERSHIP,
        when=lambda attempt: second_factor.check_reset(attempt.actor, attempt.row),
        is_repeatable=True,
        done="{row.user} can now set up a new authenticator app.",
        page=Page(back="users:list", is_button=True),
    ),
)
REQUIRE_SECOND_FACTOR = declare(
    "people",
    Action(
        "second_factor",
        "Require a second factor",
        allow(Role.ADMINISTRATOR),
        second_factor.set_requirement,
        forms.RequirementForm,
        "It holds for your own users, and for your agents' users while they act for you. "
        "Whoever has no authenticator app must set one up to go on, and their tokens do not work until they do.",
        is_repeatable=True,
        form_options=lambda attempt: {
            "initial": {"is_required": getattr(attempt.actor.organisation, "requires_second_factor", False)}
        },
        done=lambda attempt: f"A second factor is {'' if attempt.result.requires_second_factor else 'not '}required.",
        page=Page(submit="Save", back="users:list"),
    ),
)

# An invitee's answer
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
            answer=_go_on_as_result,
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

# A person's own affairs
FOUND = declare(
    "people",
    Action(
        "found",
        "Set up an organisation",
        signed_in,
        membership.found_organisation,
        forms.OrganisationForm,
        "You become its administrator, and keep any other memberships.",
        when=lambda attempt: membership.check_founding(attempt.actor),
        done="You set up {given[name]}",
        page=Page(
            intro=lambda attempt: (
                "Name the applicant first. You become its administrator, and then apply for it."
                if "apply" in attempt.query
                else "For an agent, or a facility's owner or operator. It can apply to be a participant later."
            ),
            submit="Set it up",
            back="users:organisations",
            answer=_go_on_as_founder,
        ),
    ),
)
SWITCH_ORGANISATION = declare(
    "people",
    Action(
        "switch_organisation",
        "Switch organisation",
        signed_in,
        membership.switch_organisation,
        on=subjects.OWN_MEMBERSHIP,
        is_repeatable=True,
        page=Page(is_button=True, answer=_go_on_as_result),
    ),
)
SWITCH_PRINCIPAL = declare(
    "people",
    Action(
        "switch_principal",
        "Act for a principal",
        allow(*MEMBERS),
        membership.switch_principal,
        forms.PrincipalForm,
        is_repeatable=True,
        page=Page(is_button=True, answer=_go_on_as_result),
    ),
)


def _why_they_cannot_leave(attempt: Attempt) -> dict[str, object]:
    """Return the refusal that leaving would meet, so that its page says at once what to do first."""
    try:
        membership.check_leaving(attempt.actor, attempt.row)
    except Refusal as refusal:
        return {"refused": refusal}
    return {}


LEAVE = declare(
    "people",
    Action(
        "leave",
        "Leave an organisation",
        signed_in,
        membership.leave,
        intro="You lose your roles there, and your tokens for it are revoked. To come back takes a new invitation.",
        on=subjects.OWN_MEMBERSHIP,
        is_repeatable=True,
        page=Page(
            heading="Leave {row.organisation}",
            context=_why_they_cannot_leave,
            submit="Leave",
            back="users:organisations",
            is_dangerous=True,
            answer=_go_on_after_leaving,
        ),
    ),
)
CHANGE_ADDRESS = declare(
    "people",
    Action(
        "change_address",
        "Change your e-mail address",
        signed_in,
        addresses.request_change,
        forms.AddressForm,
        "A link goes to the new address. Nothing changes until you open it, signed in, and give your password.",
        when=lambda attempt: authority.require_person(attempt.actor),
        done="A link is on its way to {given[email]}. It works for three days.",
        page=Page(submit="Send the link"),
    ),
)
CONFIRM_ADDRESS = declare(
    "people",
    Action(
        "confirm_address",
        "Confirm your new address",
        signed_in,
        addresses.confirm_change,
        forms.AddressConfirmationForm,
        when=_new_address,
        is_repeatable=True,
        done="Your address is now {result.email}. Sign in with it from now on.",
        page=Page(
            intro=lambda attempt: (
                f"You will sign in as {_new_address(attempt)} and get your notices there. Your old address is told."
            ),
            submit="Confirm",
        ),
    ),
)

# API tokens
ISSUE_TOKEN = declare(
    "people",
    Action(
        "issue_token",
        "Issue a token",
        allow(*tokens.TOKEN_ISSUERS),
        tokens.issue_token,
        TokenForm,
        is_repeatable=True,  # the form's `newest_seen` has the operation refuse a reload
        form_options=lambda attempt: {"actor": attempt.actor},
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
