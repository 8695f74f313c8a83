"""Who belongs to an organisation, or to ISO staff, and in which roles."""

import logging
from collections.abc import Sequence
from datetime import datetime

from allauth.account.models import EmailAddress
from allauth.account.utils import user_pk_to_url_str
from allauth.mfa.models import Authenticator
from django.conf import settings
from django.db import transaction
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation, User
from iso_core.accounts.roles import Role, role_names
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.notices.mail import try_address
from iso_core.people.users import check_roles, create_user, require_administrator

logger = logging.getLogger(__name__)


@transaction.atomic
def found_organisation(*, actor: Actor, now: datetime, name: str) -> Actor:
    """Make an organisation for a newcomer, and return them as its administrator."""
    user = actor.user
    if user is None:
        raise Forbidden("Sign in first.")
    lock("users")
    user.refresh_from_db()
    if user.roles:
        raise Conflict("You already belong to an organisation, or to ISO staff.")
    user.organisation, user.roles = Organisation.objects.create(name=name), [Role.ADMINISTRATOR]
    user.save()
    record(actor, now, "organisation.created", f"Set up {name}", user.organisation, user.organisation)
    return Actor.of(user)


@transaction.atomic
def invite_user(
    *, actor: Actor, now: datetime, organisation: Organisation | None, email: str, name: str, roles: Sequence[str]
) -> User:
    """Give someone roles, and e-mail them a link for choosing a password. They may already have signed up."""
    check_roles(actor, organisation, roles)
    lock("users")
    user = User.objects.filter(email__iexact=email.strip(), roles=[]).first()
    if user is None:
        user = create_user(actor=actor, now=now, email=email, name=name, roles=roles, organisation=organisation)
    else:
        # Anyone can sign up with an address, so a password that its owner never confirmed must not open the account.
        if EmailAddress.objects.filter(user=user, verified=False).update(verified=True):
            user.set_unusable_password()
        user.organisation, user.roles = organisation, sorted(roles)
        record(actor, now, "user.invited", f"Invited {user.email} as {role_names(roles)}", user, organisation)
    user.awaits_invitation = True
    user.save()
    return user


@transaction.atomic
def set_roles(*, actor: Actor, now: datetime, user: User, roles: Sequence[str]) -> None:
    _lock_member(user)
    check_roles(actor, user.organisation, roles)
    _keep_an_administrator(user, roles)
    if changes := change(user, roles=sorted(map(str, roles))):
        record(actor, now, "user.changed", f"Made {user.email} {role_names(roles)}", user, user.organisation, changes)


@transaction.atomic
def remove_user(*, actor: Actor, now: datetime, user: User) -> None:
    """Take away every role and token. The account stays, for the record, as a newcomer's would be."""
    _lock_member(user)
    require_administrator(actor, user.organisation)
    _keep_an_administrator(user, [])
    record(actor, now, "user.removed", f"Removed {user.email}", user, user.organisation)
    user.tokens.filter(revoked_at=None).update(revoked_at=now)
    change(user, organisation=None, roles=[], awaits_invitation=False)


@transaction.atomic
def reset_second_factor(*, actor: Actor, now: datetime, user: User) -> None:
    require_administrator(actor, user.organisation)
    Authenticator.objects.filter(user=user).delete()
    record(actor, now, "user.second_factor_reset", f"Reset the authenticator of {user.email}", user, user.organisation)


def password_link(user: User) -> str:
    """It works once, for three days."""
    from allauth.account.forms import default_token_generator  # slow to import, and every command loads this module

    key = {"uidb36": user_pk_to_url_str(user), "key": default_token_generator.make_token(user)}
    return settings.SITE_URL + reverse("account_reset_password_from_key", kwargs=key)


def send_invitations(*, now: datetime) -> None:
    """One that the mail server cannot take is written afresh next time, so that its link has all of its three days."""
    for user in User.objects.filter(awaits_invitation=True).select_related("organisation"):
        body = (
            f"You have been given access to ISO Portal for {user.organisation or 'the ISO'}, as {user.role_names}.\n\n"
            f"Choose a password within three days:\n{password_link(user)}\n"
        )
        if not try_address(user.email, f"{settings.ACCOUNT_EMAIL_SUBJECT_PREFIX}Your invitation", body):
            logger.warning("The address of user %s was refused, so they have no invitation", user.pk)
        User.objects.filter(pk=user.pk).update(awaits_invitation=False)


def _lock_member(user: User) -> None:
    lock("users")
    user.refresh_from_db()
    if not user.roles:
        raise Conflict(f"{user} has already been removed.")


def _keep_an_administrator(user: User, roles: Sequence[str]) -> None:
    role = Role.ADMINISTRATOR if user.organisation else Role.ISO_ADMINISTRATOR
    others = User.objects.filter(organisation=user.organisation, roles__contains=[role]).exclude(pk=user.pk)
    if role in user.roles and role not in roles and not others.exists():
        raise Refusal(f"{user} is the only administrator. Make someone else one first.", code="last_administrator")
