"""Released operations that the product no longer uses. Each names a user where its successor takes a membership."""

from collections.abc import Sequence
from datetime import datetime

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation, User
from iso_core.people import invitations, second_factor
from iso_core.people.membership import change_roles, membership_meant


def invite_user(
    *, actor: Actor, now: datetime, organisation: Organisation | None, email: str, name: str, roles: Sequence[str]
) -> User:
    """Invite somebody, and return a stand-in for them that `set_roles` and `remove_user` take. It cannot be stored."""
    given = invitations.invite(actor=actor, now=now, organisation=organisation, email=email, name=name, roles=roles)
    return given.as_user()


def set_roles(*, actor: Actor, now: datetime, user: User, roles: Sequence[str]) -> None:
    """Set a user's roles in the actor's organisation. For staff and the system, set those of their first membership."""
    change_roles(actor=actor, now=now, membership=membership_meant(actor, user), roles=roles)


def reset_second_factor(*, actor: Actor, now: datetime, user: User) -> None:
    """Remove a user's authenticator and recovery codes."""
    if user.roles:
        second_factor.reset(actor=actor, now=now, membership=membership_meant(actor, user))
    else:
        second_factor.reset_newcomer(actor=actor, now=now, user=user)
