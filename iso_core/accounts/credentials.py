"""Recognising an API token, and knowing who must have a second factor."""

import hashlib
from dataclasses import replace
from datetime import datetime, timedelta

from allauth.mfa.models import Authenticator
from django.conf import settings
from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Token, User
from iso_core.accounts.roles import with_implied
from iso_core.errors import Forbidden


def digest_of_secret(secret: str) -> str:
    """Return the hash under which a random secret is stored. With 256 random bits, a fast hash is safe."""
    return hashlib.sha256(secret.encode()).hexdigest()


def use_token(*, now: datetime, secret: str) -> Actor | None:
    """Return the actor that a secret stands for, or None if it is unknown, expired, revoked or its membership is over.

    Refuse if its user must have a second factor and has none.
    """
    digest = digest_of_secret(secret)
    live = Token.objects.filter(revoked_at=None, expires_at__gt=now, user__is_active=True)
    found = live.filter(Q(digest=digest) | Q(former_digest=digest))
    token = found.select_related("user__organisation", "organisation").first()
    if token is None or not (member := Actor.of_member(token.user, token.organisation)).roles:
        return None
    require_second_factor(member)
    if token.former_digest and token.digest == digest:
        Token.objects.filter(pk=token.pk, digest=digest).update(former_digest="")
        token.former_digest = ""
    stale = Q(last_used_at=None) | Q(last_used_at__lt=now - timedelta(minutes=5))
    Token.objects.filter(stale, pk=token.pk).update(last_used_at=now)
    roles = member.roles & with_implied(token.roles)
    return replace(member, name=f"{member.name} (token {token.prefix})", roles=roles, token=token)


def has_second_factor(user: User) -> bool:
    """Return whether a person has set up an authenticator app."""
    return bool(Authenticator.objects.filter(user=user, type=Authenticator.Type.TOTP).exists())


def require_second_factor(actor: Actor) -> None:
    """Refuse a token's actor who must have a second factor and has none."""
    if (demand := demand_for_second_factor(actor)) and actor.user and not has_second_factor(actor.user):
        raise Forbidden(
            f"{demand} This token will work once its user has signed in and set one up.", code="second_factor_required"
        )


def demand_for_second_factor(actor: Actor) -> str:
    """Return a sentence that says who requires the actor to have a second factor, or "" if nobody does."""
    if actor.is_staff:
        return "ISO staff must use an authenticator app." if settings.STAFF_NEED_TOTP else ""
    if actor.organisation and settings.PARTICIPANTS_NEED_TOTP:
        return "The ISO requires every organisation's users to use an authenticator app."
    for organisation in (actor.organisation, actor.own_organisation):
        if organisation and organisation.requires_second_factor:
            return f"{organisation} requires everyone who acts for it to use an authenticator app."
    return ""
