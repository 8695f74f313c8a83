"""Inviting somebody, and their answer. Nothing that the inviter sees depends on whether the address has an account."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Membership, Organisation, User
from iso_core.accounts.roles import role_names
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.errors import Conflict, Forbidden
from iso_core.people import authority, queries, users
from iso_core.people.models import Invitation
from iso_core.people.telling import tell_administrators, tell_if_by_staff

LIFETIME = timedelta(days=7)
Status = Invitation.Status


@transaction.atomic
def invite(
    *, actor: Actor, now: datetime, organisation: Organisation | None, email: str, name: str, roles: Sequence[str]
) -> Invitation:
    """Invite whoever reads an address to an organisation, or with None to ISO staff. The scheduler e-mails them."""
    authority.check_roles(actor, organisation, roles)
    email = email.strip().lower()
    if actor.is_staff:  # an organisation's administrator already has every role that they can give
        authority.refuse_own_gain(actor, email)
    lock("users")
    if Membership.objects.filter(organisation=organisation, user__email__iexact=email).exists():
        raise Conflict(f"{email} already belongs to {organisation or 'ISO staff'}.")
    if earlier := Invitation.objects.filter(organisation=organisation, email=email, status=Status.WAITING).first():
        if earlier.expires_at > now:
            raise Conflict(f"{email} has already been invited. Send that invitation again, or withdraw it.")
        _close(actor, now, earlier, Status.WITHDRAWN)
    authority.require_second_administrator(actor, now, email, roles)
    invitation = Invitation.objects.create(
        organisation=organisation,
        email=email,
        name=name,
        roles=sorted({str(role) for role in roles}),
        invited_at=now,
        expires_at=now + LIFETIME,
        **sent_by(actor),
    )
    record(actor, now, "user.invited", f"Invited {email} as {role_names(roles)}", invitation, organisation)
    tell_if_by_staff(actor, now, organisation, "user.invited", f"{email} was invited as {role_names(roles)}")
    return invitation


def invite_colleague(*, actor: Actor, now: datetime, email: str, name: str, roles: Sequence[str]) -> Invitation:
    """Invite somebody to the actor's own organisation, or to ISO staff if the actor is one of them."""
    return invite(actor=actor, now=now, organisation=actor.organisation, email=email, name=name, roles=roles)


@transaction.atomic
def resend(*, actor: Actor, now: datetime, invitation: Invitation) -> Invitation:
    """Send an unanswered invitation again, with a new link and its full time. The old link stops working."""
    _lock(invitation)
    check_change(actor, invitation)
    if actor.is_staff:
        authority.refuse_own_gain(actor, invitation.email)
    authority.require_second_administrator(actor, now, invitation.email, invitation.roles)
    change(invitation, digest="", awaits_mail=True, is_refused=False, expires_at=now + LIFETIME, **sent_by(actor))
    record(actor, now, "invitation.resent", f"Invited {invitation.email} again", invitation, invitation.organisation)
    return invitation


@transaction.atomic
def withdraw(*, actor: Actor, now: datetime, invitation: Invitation) -> Invitation:
    """Take back an invitation that has not been answered."""
    _lock(invitation)
    check_change(actor, invitation)
    return _close(actor, now, invitation, Status.WITHDRAWN)


@transaction.atomic
def amend(*, actor: Actor, now: datetime, invitation: Invitation, roles: Sequence[str]) -> None:
    """Change the roles that an unanswered invitation offers."""
    _lock(invitation)
    check_change(actor, invitation)
    email, organisation = invitation.email, invitation.organisation
    authority.check_roles(actor, organisation, roles)
    if actor.is_staff:
        authority.refuse_own_gain(actor, email)
    authority.require_second_administrator(actor, now, email, set(roles) - set(invitation.roles), invitation.roles)
    if changes := change(invitation, roles=sorted({str(role) for role in roles})):
        change(invitation, **sent_by(actor))
        summary = f"{email} is now invited as {role_names(roles)}"
        record(actor, now, "invitation.changed", summary, invitation, organisation, changes)
        tell_if_by_staff(actor, now, organisation, "user.invited", summary)


def withdraw_those_of(actor: Actor, now: datetime, inviter: User, organisation: Organisation | None) -> None:
    """Withdraw what a person has offered in a membership that has just ended or changed, if they could not now."""
    as_they_are = Actor.of_member(inviter, organisation)
    waiting = Invitation.objects.filter(invited_by=inviter, status=Status.WAITING).select_related("organisation")
    for invitation in waiting.filter(organisation=organisation) if organisation else waiting:
        try:
            authority.require_administrator(as_they_are, invitation.organisation)
        except Forbidden:
            _close(actor, now, invitation, Status.WITHDRAWN)


@transaction.atomic
def accept(*, actor: Actor, now: datetime, invitation: Invitation) -> Actor:
    """Begin the membership that the actor was invited to, and return them as they act in it."""
    user = authority.require_person(actor)
    _lock(invitation)
    user.refresh_from_db()
    check_acceptance(actor, now, invitation)
    organisation = invitation.organisation
    subject = f"{user} ({user.email}) has joined as {invitation.role_names}"
    tell_administrators(now, organisation, "user.added", subject, f"{invitation.inviter_name} invited them.")
    users.store_roles(user, organisation, invitation.roles)
    invitation.accepted_by = user
    # The organisation reads this entry, so it does not say for whom else the person was acting.
    member = Actor.of_member(user, organisation)
    _close(member, now, invitation, Status.ACCEPTED)
    return member


@transaction.atomic
def join(*, actor: Actor, now: datetime, key: str, name: str, password: str) -> User:
    """Make an account for whoever has an invitation's link, and accept the invitation with it."""
    lock("users")
    invitation = check_joining(actor, now, key)
    users.discard_unconfirmed(invitation.email)
    user = users.store_user(Actor(name), now, email=invitation.email, name=name, password=password)
    accept(actor=Actor.of(user), now=now, invitation=invitation)
    return user


@transaction.atomic
def decline(*, actor: Actor, now: datetime, invitation: Invitation) -> Invitation:
    """Turn down an invitation to the actor's address."""
    _lock(invitation)
    check_answer(actor, now, invitation)
    return _decline(now, invitation)


@transaction.atomic
def decline_by_link(*, actor: Actor, now: datetime, key: str) -> Invitation:
    """Turn down the invitation whose link the actor has, which takes no account."""
    lock("users")
    return _decline(now, check_link(now, key))


def check_change(actor: Actor, invitation: Invitation) -> None:
    """Refuse unless the actor looks after the invitation's organisation, and it has not been answered."""
    authority.require_administrator(actor, invitation.organisation)
    if invitation.status != Status.WAITING:
        raise Conflict(f"The invitation to {invitation.email} has already been {invitation.status}.")


def check_answer(actor: Actor, now: datetime, invitation: Invitation) -> None:
    """Refuse unless the invitation is to the actor's address, and is still open."""
    if authority.require_person(actor).email.lower() != invitation.email:
        raise Forbidden("This invitation is for another address.")
    _check_open(now, invitation)


def check_acceptance(actor: Actor, now: datetime, invitation: Invitation) -> None:
    """Refuse unless the actor can answer the invitation, did not make it, and can hold the membership."""
    check_answer(actor, now, invitation)
    user = authority.require_person(actor)
    if user.pk == invitation.invited_by_id:
        raise Forbidden("Nobody accepts an invitation that they made themselves.", code="own_roles")
    if invitation.organisation is None:
        authority.require_in_person(actor, "join ISO staff")
    if user.memberships.filter(organisation=invitation.organisation).exists():
        raise Conflict(f"You already belong to {invitation.place}.")
    if user.roles and None in (user.organisation, invitation.organisation):
        raise Conflict("Nobody is both one of ISO staff and an organisation's user. Leave the one to join the other.")


def check_link(now: datetime, key: str) -> Invitation:
    """Return the open invitation that a link's key belongs to, or refuse."""
    invitation = queries.invitation_with_key(key)
    if invitation is None:
        raise Conflict("This link is not that of an invitation. If you were sent a newer e-mail, use the link in that.")
    _check_open(now, invitation)
    return invitation


def check_joining(actor: Actor, now: datetime, key: str) -> Invitation:
    """Return the open invitation of a link, or refuse if it cannot make a new account."""
    invitation = check_link(now, key)
    if actor.user:
        raise Forbidden("You are signed in, and an invitation makes a new account only for somebody who has none.")
    if queries.account_at(invitation.email):
        raise Conflict(f"{invitation.email} already has an account. Sign in to accept.")
    return invitation


def sent_by(actor: Actor) -> dict[str, object]:
    """Return the fields that make the actor an invitation's sender, on whose authority it then rests."""
    name = f"{actor.user} ({actor.user.email})" if actor.user else actor.name
    return {"invited_by": actor.user, "inviter_name": name[:500]}


def _check_open(now: datetime, invitation: Invitation) -> None:
    if invitation.status != Status.WAITING:
        raise Conflict(f"This invitation has already been {invitation.status}.")
    if invitation.expires_at <= now:
        raise Conflict("This invitation has expired. Ask whoever invited you to send it again.", code="expired")


def _lock(invitation: Invitation) -> None:
    lock("users")
    invitation.refresh_from_db()


def _decline(now: datetime, invitation: Invitation) -> Invitation:
    # The inviter reads the audit entry, which must be the same whether or not the address has an account.
    return _close(Actor(invitation.email), now, invitation, Status.DECLINED)


def _close(actor: Actor, now: datetime, invitation: Invitation, status: Invitation.Status) -> Invitation:
    invitation.status, invitation.closed_at, invitation.awaits_mail = status, now, False
    invitation.save()
    summary = f"The invitation of {invitation.email} as {invitation.role_names} was {status}"
    record(actor, now, f"invitation.{status}", summary, invitation, invitation.organisation)
    return invitation
