"""What a person does about their own memberships and address."""

from urllib.parse import urlencode

from django.http import HttpResponse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import MEMBERS
from iso_core.actions.declaring import Action, Attempt, Page, declare
from iso_core.errors import Refusal
from iso_core.people import (
    addresses,
    authority,
    forms,
    membership,
    subjects,
)
from iso_core.people.actions.shared import go_on_as_result
from iso_core.web.access import Request, act_as, allow, signed_in
from iso_core.web.forms import done
from iso_core.web.links import open_address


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


def _new_address(attempt: Attempt) -> str:
    return addresses.address_in(authority.require_person(attempt.actor), attempt.now, attempt.query.get("key", ""))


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
        page=Page(is_button=True, answer=go_on_as_result),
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
        page=Page(is_button=True, answer=go_on_as_result),
    ),
)


def _why_they_cannot_leave(attempt: Attempt) -> dict[str, object]:
    """Return the refusal that leaving would meet, so that its page says at once what to do first."""
    try:
        membership.check_leaving(attempt.actor, attempt.now, attempt.row)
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
