"""Who may look after whose access, and when that takes a signed-in person or a second administrator."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from iso_core.accounts.actors import Actor, is_same_mailbox
from iso_core.accounts.models import Organisation, User
from iso_core.accounts.queries import holders_of
from iso_core.accounts.roles import MEMBERS, STAFF, Role, role_names, with_implied
from iso_core.errors import Forbidden, Refusal
from iso_core.people.telling import tell_overseers

ADMINISTRATORS = (Role.ADMINISTRATOR, Role.ISO_ADMINISTRATOR, Role.ISO_REGISTRATION)
# An approver is the check on other staff, and an administrator could make one.
GUARDED_ROLES = frozenset({Role.ISO_APPROVER, Role.ISO_ADMINISTRATOR})


def require_administrator(actor: Actor, organisation: Organisation | None) -> None:
    """Refuse unless the actor looks after an organisation's users, as registration staff can help it to do.

    With no organisation the users are ISO staff, and only the ISO's administrator looks after them, in person.
    """
    if organisation is None:
        actor.require(Role.ISO_ADMINISTRATOR)
        require_in_person(actor, "invite ISO staff or change their access")
    else:
        actor.require(*ADMINISTRATORS, organisation=organisation)


def check_roles(actor: Actor, organisation: Organisation | None, roles: Sequence[str]) -> None:
    """Refuse unless the actor can give roles in an organisation, or on ISO staff, and these are roles of that side."""
    require_administrator(actor, organisation)
    allowed = MEMBERS if organisation else STAFF
    if not roles or not set(roles) <= set(allowed):
        raise Refusal(f"Choose one or more of these roles: {role_names(allowed)}.", code="bad_roles")


def require_in_person(actor: Actor, to: str) -> None:
    """Refuse if the actor, or whoever approved the act, came with a token."""
    if actor.token or (actor.seconded_by and actor.seconded_by.token):
        raise Forbidden(f"A token cannot {to}. Sign in to do it.", code="needs_sign_in")


def speaks_for_person(actor: Actor) -> bool:
    """Return whether the actor can see to their user's own affairs. A token can only if it has all of their roles."""
    if actor.token is None:
        return actor.user is not None
    return with_implied(actor.token.roles) >= Actor.of_member(actor.token.user, actor.token.organisation).roles


def require_person(actor: Actor) -> User:
    """Return the actor's user, or refuse if the actor cannot see to that person's own affairs."""
    if actor.user is None:
        raise Forbidden("Sign in first.")
    if actor.user.roles and not actor.roles:
        raise Forbidden("Whom you act for has changed. Load the page again.")
    if not speaks_for_person(actor):
        raise Forbidden("This needs a token that has all of your roles. Or sign in to do it.", code="needs_sign_in")
    return actor.user


def refuse_own_gain(actor: Actor, email: str) -> None:
    """Refuse if the address that is to gain roles is that of the actor, or of whoever approved the act."""
    for each in (actor, actor.seconded_by):
        if each and each.user and is_same_mailbox(each.user.email, email):
            raise Forbidden("Nobody raises their own roles. Ask another administrator.", code="own_roles")


def require_second_administrator(
    actor: Actor, now: datetime, email: str, gained: Iterable[str], held: Iterable[str] = ()
) -> None:
    """Have a second ISO administrator approve a guarded role. If there is none, tell the auditors and approvers.

    Whoever gains the role does not count as the second. Call it last, so that only a sound act is proposed.
    """
    if actor.user is None or not (guarded := role_names(GUARDED_ROLES.intersection(gained), " and ")):
        return
    others = holders_of(Role.ISO_ADMINISTRATOR, None).exclude(user=actor.user).values_list("user__email", flat=True)
    if any(not is_same_mailbox(other, email) for other in others):
        because = f"Giving anybody the {guarded} role needs a second ISO administrator."
        if present := role_names(held):  # so that an approval cannot undo a later change
            because += f" At present they are {present}."
        actor.require_second_person(Role.ISO_ADMINISTRATOR, because=because)
    else:
        tell_overseers(actor, now, "user.unseconded", f"{email} is being given the {guarded} role")
