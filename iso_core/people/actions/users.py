"""What administrators do about an organisation's users."""

from iso_core.accounts.roles import Role
from iso_core.actions.declaring import Action, Attempt, Page, declare
from iso_core.people import (
    authority,
    forms,
    invitations,
    membership,
    second_factor,
    subjects,
)
from iso_core.people.actions.shared import administrators
from iso_core.web.access import allow

_INVITED = "They get an e-mail, and become a user only if they accept it within seven days."


def _looks_after_row(attempt: Attempt) -> None:
    authority.require_administrator(attempt.actor, attempt.row.organisation)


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
