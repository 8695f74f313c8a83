"""Making users, and issuing and revoking their API tokens."""

import hashlib
import secrets
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from allauth.account.models import EmailAddress
from django.db import transaction
from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation, Token, User
from iso_core.accounts.queries import tokens
from iso_core.accounts.roles import MEMBERS, STAFF, Role, role_names, with_implied
from iso_core.audit.operations import record
from iso_core.db import lock
from iso_core.errors import Conflict, Forbidden, Refusal

MAX_TOKEN_DAYS = 366
ADMINISTRATORS = (Role.ADMINISTRATOR, Role.ISO_ADMINISTRATOR, Role.ISO_REGISTRATION)
# A participant pays for each token as a digital certificate (103.6(4)), so its administrator issues them.
TOKEN_ISSUERS = (Role.ADMINISTRATOR, *STAFF)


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


def _digest(secret: str) -> str:
    # A token is 256 random bits, so a fast hash is as safe as a slow one.
    return hashlib.sha256(secret.encode()).hexdigest()


@transaction.atomic
def issue_token(
    *, actor: Actor, now: datetime, name: str, roles: Sequence[str], days: int, newest_seen: int | None = None
) -> tuple[Token, str]:
    """Issue the actor a token with some of their roles. The secret is returned here and never again.

    `newest_seen` is the ID of their newest token when they began (0 for none). A later one with the same name shows
    that this request is a repeat, and it is refused.
    """
    actor.require(*TOKEN_ISSUERS)
    if actor.user is None:
        raise Forbidden("Only a user can have a token.")
    if not roles or not set(roles) <= actor.roles:
        raise Refusal(f"A token takes one or more of your own roles: {role_names(actor.roles)}.", code="bad_roles")
    if not 1 <= days <= MAX_TOKEN_DAYS:
        raise Refusal(f"A token lasts from 1 to {MAX_TOKEN_DAYS} days.", code="bad_lifetime")
    if newest_seen is not None:
        lock(f"tokens of {actor.user.pk}")
        if earlier := actor.user.tokens.filter(pk__gt=newest_seen, name=name).first():
            raise Conflict(
                f"You have already issued {earlier}, and its secret cannot be shown again. "
                "If you did not copy it, revoke that token and issue another."
            )
    secret = f"isop_{secrets.token_urlsafe(32)}"
    token = Token.objects.create(
        user=actor.user,
        name=name,
        prefix=secret[:11],
        digest=_digest(secret),
        roles=sorted(set(roles)),
        created_at=now,
        expires_at=now + timedelta(days=days),
    )
    record(actor, now, "token.issued", f"Issued token {token}", token, actor.user.organisation)
    return token, secret


@transaction.atomic
def revoke_token(*, actor: Actor, now: datetime, token: Token) -> None:
    if not tokens(actor).filter(pk=token.pk).exists():
        raise Forbidden("Only a token's user, or their administrator, can revoke it.")
    if Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=now):
        token.revoked_at = now
        record(actor, now, "token.revoked", f"Revoked token {token}", token, token.user.organisation)


def use_token(*, now: datetime, secret: str) -> Actor | None:
    """The actor that a secret stands for, or None if it is unknown, expired or revoked."""
    live = Token.objects.filter(digest=_digest(secret), revoked_at=None, expires_at__gt=now, user__is_active=True)
    token = live.select_related("user__organisation").first()
    if token is None:
        return None
    stale = Q(last_used_at=None) | Q(last_used_at__lt=now - timedelta(minutes=5))
    Token.objects.filter(stale, pk=token.pk).update(last_used_at=now)
    actor = Actor.of(token.user)
    return replace(actor, name=f"{actor.name} (token {token.prefix})", roles=actor.roles & with_implied(token.roles))
