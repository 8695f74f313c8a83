"""Who belongs to an organisation, or to ISO staff, and in which roles."""

from collections.abc import Sequence
from datetime import datetime

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Membership, Organisation, User
from iso_core.accounts.queries import delegation_from, holders_of
from iso_core.accounts.roles import MEMBERS, Role, role_names, with_implied
from iso_core.audit.operations import record
from iso_core.db import lock
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.intervals import local_date
from iso_core.people import authority, invitations, queries, telling, tokens, users
from iso_core.people.billing_addresses import drop_billing_address
from iso_core.people.models import Invitation


@transaction.atomic
def found_organisation(*, actor: Actor, now: datetime, name: str) -> Actor:
    """Make an organisation, and return the actor as its administrator. They keep any other memberships."""
    user = authority.require_person(actor)
    lock("users")
    user.refresh_from_db()
    if user.roles and not actor.roles:  # a newcomer's request, sent twice
        raise Conflict("You have just joined an organisation. Load the page again.")
    check_founding(actor)
    organisation = Organisation.objects.create(name=name)
    users.store_roles(user, organisation, [Role.ADMINISTRATOR])
    founder = Actor.of_member(user, organisation)
    record(founder, now, "organisation.created", f"Set up {name}", organisation, organisation)
    return founder


def check_founding(actor: Actor) -> None:
    """Refuse unless the actor is a person who is not one of ISO staff."""
    user = authority.require_person(actor)
    if user.roles and user.organisation_id is None:
        raise Forbidden("ISO staff cannot belong to an organisation.")


def switch_organisation(*, actor: Actor, now: datetime, membership: Membership) -> Actor:
    """Return the actor as they act in another of their memberships."""
    _require_own(actor, membership)
    return Actor.of_member(membership.user, membership.organisation)


def switch_principal(*, actor: Actor, now: datetime, principal: str = "") -> Actor:
    """Return the actor as the agent of the participant with that ID, or with no ID as their own organisation's user."""
    actor.require(*MEMBERS)
    user, own = authority.require_person(actor), actor.own_organisation
    if not principal:
        return Actor.of_member(user, own)
    day = local_date(now)
    delegation = delegation_from(principal, user, day, through=own) or delegation_from(principal, user, day)
    if delegation is None:
        raise Refusal("You are not that participant's agent today.", rule="201.2")
    return Actor.of(user).acting_for(delegation)


@transaction.atomic
def change_roles(*, actor: Actor, now: datetime, membership: Membership, roles: Sequence[str]) -> None:
    """Set a member's roles, or those that somebody is invited to. Nobody adds to their own."""
    user, organisation = membership.user, membership.organisation
    authority.check_roles(actor, organisation, roles)
    after = sorted({str(role) for role in roles})
    if user.pk < 0:
        invitations.amend(actor=actor, now=now, invitation=Invitation.objects.get(pk=-user.pk), roles=roles)
    elif (before := _lock_roles(membership)) != after:
        gained = with_implied(after) - with_implied(before)
        if gained and (actor.is_staff or actor.user == user):
            authority.refuse_own_gain(actor, user.email)
        _keep_an_administrator(membership, after)
        authority.require_second_administrator(actor, now, user.email, gained, before)
        _tell_of_change(actor, now, membership, after, "user.changed", f"{user.email} was made {role_names(after)}")
        users.store_roles(user, organisation, after)
        invitations.withdraw_those_of(actor, now, user, organisation)
        changes = {"roles": [str(before), str(after)]}
        record(actor, now, "user.changed", f"Made {user.email} {role_names(after)}", user, organisation, changes)
    membership.roles = after


@transaction.atomic
def end_membership(*, actor: Actor, now: datetime, membership: Membership) -> None:
    """Take away a member's roles and tokens in one organisation, or withdraw their invitation. The account stays."""
    user = membership.user
    authority.require_administrator(actor, membership.organisation)
    if user.pk < 0:
        invitations.withdraw(actor=actor, now=now, invitation=Invitation.objects.get(pk=-user.pk))
    else:
        _lock_roles(membership)
        _keep_an_administrator(membership, [])
        _tell_of_change(actor, now, membership, [], "user.removed", f"{user.email} was removed")
        _end(actor, now, membership, "user.removed", f"Removed {user.email}")
    membership.roles = []


def remove_user(*, actor: Actor, now: datetime, user: User) -> None:
    """End a user's membership of the actor's organisation. For staff and the system, end their first."""
    end_membership(actor=actor, now=now, membership=membership_meant(actor, user))


def membership_meant(actor: Actor, user: User) -> Membership:
    """Return the membership that an actor means by naming only a user, or refuse if there is none."""
    found = (
        queries.find_membership(actor, str(user.pk)) or Membership.objects.filter(user=user.pk, is_first=True).first()
    )
    if found is None:
        raise Conflict(f"{user} has already been removed.")
    if found.user_id == user.pk:
        found.user = user  # so that the caller's object shows the change
    return found


@transaction.atomic
def leave(*, actor: Actor, now: datetime, membership: Membership) -> None:
    """End a membership of the actor's own, with its tokens."""
    _lock_roles(membership)
    check_leaving(actor, now, membership)
    user = membership.user
    _end(Actor(str(user), user), now, membership, "user.left", f"{user.email} left")
    body = "Their tokens here are revoked."
    telling.tell_administrators(now, membership.organisation, "user.left", f"{user} ({user.email}) has left", body)
    membership.roles = []


def check_leaving(actor: Actor, now: datetime, membership: Membership) -> None:
    """Refuse unless the membership is the actor's, and no users or business would be left with no administrator."""
    _require_own(actor, membership)
    organisation = membership.organisation
    if actor.token and actor.token.organisation != organisation:
        raise Forbidden("A token can leave only the organisation that it belongs to.")
    others = Membership.objects.filter(organisation=organisation).exclude(user=membership.user)
    if organisation is None or others.exists() or queries.has_business(organisation, local_date(now)):
        _keep_an_administrator(membership, [])


def _require_own(actor: Actor, membership: Membership) -> None:
    if authority.require_person(actor) != membership.user:
        raise Forbidden("That membership is somebody else's.")


def _lock_roles(membership: Membership) -> list[str]:
    """Take the lock on memberships, bring this one up to date, and return its roles."""
    lock("users")
    membership.user.refresh_from_db()
    stored = Membership.objects.filter(user=membership.user, organisation=membership.organisation).first()
    if stored is None:
        raise Conflict(f"{membership.user} has already been removed.")
    membership.roles = stored.roles
    return list(stored.roles)


def _keep_an_administrator(membership: Membership, roles: Sequence[str]) -> None:
    role, user = Role.ADMINISTRATOR if membership.organisation else Role.ISO_ADMINISTRATOR, membership.user
    others = holders_of(role, membership.organisation).exclude(user=user)
    if role in membership.roles and role not in roles and not others.exists():
        raise Refusal(f"{user} is the only administrator. Make someone else one first.", code="last_administrator")


def _tell_of_change(
    actor: Actor, now: datetime, membership: Membership, roles: Sequence[str], event: str, subject: str
) -> None:
    """Tell of a change before it is stored, so that an administrator who loses the role still hears of it."""
    telling.tell_if_by_staff(actor, now, membership.organisation, event, subject)
    # Removing the other administrator is a way round the need for their approval.
    if actor.user and Role.ISO_ADMINISTRATOR in set(membership.roles) - set(roles):
        telling.tell_overseers(actor, now, event, f"{membership.user.email} is no longer an ISO administrator")


def _end(actor: Actor, now: datetime, membership: Membership, action: str, summary: str) -> None:
    user, organisation = membership.user, membership.organisation
    record(actor, now, action, summary, user, organisation)
    tokens.revoke_all(now, user, organisation)
    users.drop_membership(user, organisation)
    if organisation:
        drop_billing_address(actor, now, organisation, user.email)
    invitations.withdraw_those_of(actor, now, user, organisation)
