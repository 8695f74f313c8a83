"""Requiring a second factor, resetting a lost one, and looking after the encrypted secrets of them all."""

import logging
from collections.abc import Callable
from datetime import datetime

from allauth.mfa.models import Authenticator
from django.db import transaction

from iso_core import encryption
from iso_core.accounts.actors import Actor
from iso_core.accounts.credentials import has_second_factor
from iso_core.accounts.models import Membership, Organisation, User
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.notices.operations import Message, notify
from iso_core.people import authority, telling

logger = logging.getLogger(__name__)
_SECRETS = ("secret", "seed")  # where allauth keeps an app's secret, and the seed of the recovery codes


@transaction.atomic
def set_requirement(*, actor: Actor, now: datetime, is_required: bool) -> Organisation:
    """Say whether everyone who acts for the actor's organisation, as its user or its agent's, needs a second factor."""
    actor.require(Role.ADMINISTRATOR)
    organisation = actor.organisation
    if organisation is None:
        raise Forbidden("Only an organisation can require this.")
    if is_required and actor.user and not has_second_factor(actor.user):
        raise Refusal("Set up your own authenticator app first, or this would shut you out.", code="no_second_factor")
    organisation.refresh_from_db()
    if changes := change(organisation, requires_second_factor=is_required):
        summary = f"A second factor is {'now' if is_required else 'no longer'} required"
        record(actor, now, "organisation.second_factor", summary, organisation, organisation, changes)
        telling.tell_administrators(now, organisation, "organisation.second_factor", summary, f"{actor.name} did this.")
    return organisation


@transaction.atomic
def reset(*, actor: Actor, now: datetime, membership: Membership) -> None:
    """Remove a member's authenticator and recovery codes, so that they can set up new ones."""
    lock("users")
    check_reset(actor, membership)
    if not Membership.objects.filter(user=membership.user.pk, organisation=membership.organisation).exists():
        raise Conflict(f"{membership.user} does not belong to {membership.organisation or 'ISO staff'}.")
    _reset(actor, now, membership.user)


@transaction.atomic
def reset_newcomer(*, actor: Actor, now: datetime, user: User) -> None:
    """Remove the authenticator of somebody who belongs nowhere, which only the ISO's administrator can do."""
    authority.require_administrator(actor, None)
    if user.memberships.exists():
        raise Conflict(f"{user} is not a newcomer.")
    _reset(actor, now, user)


def check_reset(actor: Actor, membership: Membership) -> None:
    """Refuse unless the actor answers for the whole of the member's sign-in, and is somebody else."""
    authority.require_administrator(actor, membership.organisation)
    if actor.user == membership.user:
        raise Forbidden("Change your own authenticator on the Two-factor authentication page, which asks who you are.")
    if actor.is_staff:
        authority.require_in_person(actor, "reset an authenticator for the ISO")
    elif Membership.objects.filter(user=membership.user.pk).exclude(organisation=actor.organisation).exists():
        raise Forbidden("This person's sign-in also serves another organisation, so only the ISO can reset it.")


@transaction.atomic
def reset_unreadable(*, actor: Actor, now: datetime) -> int:
    """Reset everybody whose authenticator no key can read, and return how many they are."""
    authority.require_administrator(actor, None)
    lost = {
        each.user
        for each in Authenticator.objects.select_related("user")
        if not all(map(encryption.is_readable, _secrets_of(each).values()))
    }
    for user in lost:
        _reset(actor, now, user)
    return len(lost)


def warn_of_unreadable(*, now: datetime) -> None:
    """Tell the ISO's administrators if stored secrets cannot be read. The e-mail reaches those who cannot sign in."""
    if warning := encryption.warning_of_unreadable():
        logger.error(warning)
        notify(
            now, Message("secrets.unreadable", "Stored secrets cannot be read", None, [Role.ISO_ADMINISTRATOR], warning)
        )


def stored_secrets() -> list[str]:
    """Return every authenticator's secret as it is stored."""
    return [stored for each in Authenticator.objects.all() for stored in _secrets_of(each).values()]


@transaction.atomic
def rewrite_secrets(rewrite: Callable[[str], str]) -> None:
    """Pass every authenticator's stored secret through a function."""
    for each in Authenticator.objects.select_for_update():
        each.data |= {name: rewrite(stored) for name, stored in _secrets_of(each).items()}
        each.save(update_fields=["data"])


def _secrets_of(authenticator: Authenticator) -> dict[str, str]:
    return {name: authenticator.data[name] for name in _SECRETS if name in authenticator.data}


def _reset(actor: Actor, now: datetime, user: User) -> None:
    Authenticator.objects.filter(user=user).delete()
    for organisation in [each.organisation for each in user.memberships.all()] or [None]:
        record(actor, now, "user.second_factor_reset", f"Reset the authenticator of {user.email}", user, organisation)
        subject = f"The authenticator of {user.email} was reset"
        telling.tell_if_by_staff(actor, now, organisation, "user.second_factor_reset", subject)
    body = f"{actor.name} removed your authenticator app and recovery codes. Sign in and set up new ones.\n"
    telling.mail(user.email, "Your authenticator was reset", body)
