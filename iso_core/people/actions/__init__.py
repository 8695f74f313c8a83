"""What can be done about people and their tokens. Importing this declares all of it."""

from iso_core.people.actions.invitees import ACCEPT, DECLINE, DECLINE_BY_LINK, JOIN
from iso_core.people.actions.own import (
    CHANGE_ADDRESS,
    CONFIRM_ADDRESS,
    FOUND,
    LEAVE,
    SWITCH_ORGANISATION,
    SWITCH_PRINCIPAL,
)
from iso_core.people.actions.shared import administrators, any_role, invitation_readers
from iso_core.people.actions.tokens import ISSUE_TOKEN, REVOKE_TOKEN, ROTATE_TOKEN
from iso_core.people.actions.users import (
    INVITE,
    INVITE_TO,
    REMOVE,
    REQUIRE_SECOND_FACTOR,
    RESEND,
    RESET,
    SET_ROLES,
    WITHDRAW,
)

__all__ = [
    "ACCEPT",
    "CHANGE_ADDRESS",
    "CONFIRM_ADDRESS",
    "DECLINE",
    "DECLINE_BY_LINK",
    "FOUND",
    "INVITE",
    "INVITE_TO",
    "ISSUE_TOKEN",
    "JOIN",
    "LEAVE",
    "REMOVE",
    "REQUIRE_SECOND_FACTOR",
    "RESEND",
    "RESET",
    "REVOKE_TOKEN",
    "ROTATE_TOKEN",
    "SET_ROLES",
    "SWITCH_ORGANISATION",
    "SWITCH_PRINCIPAL",
    "WITHDRAW",
    "administrators",
    "any_role",
    "invitation_readers",
]
