"""Making accounts, and storing the memberships that they hold."""

from collections.abc import Sequence
from datetime import datetime

from allauth.account.models import EmailAddress
from allauth.account.utils import user_pk_to_url_str
from django.conf import settings
from django.db import transaction
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation, User
from iso_core.accounts.roles import role_names
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.errors import Conflict
from iso_core.people import authority
from iso_core.people.telling import tell_administrators


@transaction.atomic
def create_user(
    *,
    actor: Actor,
    now: datetime,
    email: str,
    name: str,
    roles: Sequence[str],
    organisation: Organisation | None = None,
    password: str | None = None,
) -> User:
    """Make a user of `organisation`, or of ISO staff, whose address counts as verified.

    It is for commands and programs. Pages and the API only ever invite.
    """
    authority.check_roles(actor, organisation, roles)
    email = email.strip().lower()
    if actor.is_staff:
        authority.refuse_own_gain(actor, email)
    lock("users")
    if User.objects.filter(email__iexact=email).exists():
        raise Conflict(f"{email} already has an account.")
    authority.require_second_administrator(actor, now, email, roles)
    subject = f"{email} was added as {role_names(roles)}"
    tell_administrators(now, organisation, "user.added", subject, f"{actor.name} added them.")
    return store_user(actor, now, email=email, name=name, roles=roles, organisation=organisation, password=password)


def store_user(
    actor: Actor,
    now: datetime,
    *,
    email: str,
    name: str,
    password: str | None,
    roles: Sequence[str] = (),
    organisation: Organisation | None = None,
) -> User:
    """Store an account with a verified address, for a caller that has made its own checks."""
    user = User(email=email, name=name, organisation=organisation, roles=sorted(roles))
    user.set_password(password)
    user.save()
    EmailAddress.objects.create(user=user, email=email, verified=True, primary=True)
    record(actor, now, "user.created", f"Created {email} as {role_names(roles) or 'a newcomer'}", user, organisation)
    return user


def store_roles(user: User, organisation: Organisation | None, roles: Sequence[str]) -> None:
    """Begin or change a membership. The caller holds the lock "users", and has read the user since taking it."""
    held = sorted({str(role) for role in roles})
    if not user.roles or user.organisation == organisation:
        change(user, organisation=organisation, roles=held)
    else:
        user.memberships.update_or_create(organisation=organisation, defaults={"roles": held})


def drop_membership(user: User, organisation: Organisation | None) -> None:
    """End a membership, under the same lock. If it was the person's first, their next takes its place."""
    if user.organisation != organisation:
        user.memberships.filter(organisation=organisation).delete()
    elif following := user.memberships.filter(is_first=False).order_by("id").first():
        change(user, organisation=following.organisation, roles=following.roles, awaits_invitation=False)
    else:
        change(user, organisation=None, roles=[], awaits_invitation=False)


def discard_unconfirmed(email: str) -> None:
    """Delete a sign-up that never confirmed its address, for a caller who found that `account_at` gives none.

    Anyone can sign up with an address, so that must neither keep it from its owner nor leave a password on it.
    """
    User.objects.filter(email__iexact=email, roles=[], last_login=None, emailaddress__verified=False).delete()


def password_link(user: User) -> str:
    """Return a link at which the user chooses a password. It works once, for three days."""
    from allauth.account.forms import default_token_generator  # slow to import, and every command loads this module

    key = {"uidb36": user_pk_to_url_str(user), "key": default_token_generator.make_token(user)}
    return settings.SITE_URL + reverse("account_reset_password_from_key", kwargs=key)
