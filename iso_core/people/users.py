"""Making users, and who may look after them."""

from collections.abc import Sequence
from datetime import datetime

from allauth.account.models import EmailAddress
from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation, User
from iso_core.accounts.roles import MEMBERS, STAFF, Role, role_names
from iso_core.audit.operations import record
from iso_core.errors import Conflict, Refusal

ADMINISTRATORS = (Role.ADMINISTRATOR, Role.ISO_ADMINISTRATOR, Role.ISO_REGISTRATION)


def require_administrator(actor: Actor, organisation: Organisation | None) -> None:
    """Only the ISO's administrator looks after staff. Registration staff can help an organisation with its users."""
    if organisation is None:
        actor.require(Role.ISO_ADMINISTRATOR)
    else:
        actor.require(*ADMINISTRATORS, organisation=organisation)


def check_roles(actor: Actor, organisation: Organisation | None, roles: Sequence[str]) -> None:
    require_administrator(actor, organisation)
    allowed = MEMBERS if organisation else STAFF
    if not roles or not set(roles) <= set(allowed):
        raise Refusal(f"Choose one or more of these roles: {role_names(allowed)}.", code="bad_roles")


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
    """Make a user of `organisation`, or of ISO staff, whose address counts as verified."""
    check_roles(actor, organisation, roles)
    email = email.strip().lower()
    if User.objects.filter(email__iexact=email).exists():
        raise Conflict(f"{email} already has an account.")
    user = User(email=email, name=name, organisation=organisation, roles=sorted(roles))
    user.set_password(password)
    user.save()
    EmailAddress.objects.create(user=user, email=email, verified=True, primary=True)
    record(actor, now, "user.created", f"Created {email} as {role_names(roles)}", user, organisation)
    return user
