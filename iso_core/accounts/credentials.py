"""Recognising an API token."""

import hashlib
from dataclasses import replace
from datetime import datetime, timedelta

from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Token
from iso_core.accounts.roles import with_implied


def digest_of_secret(secret: str) -> str:
    # A token is 256 random bits, so a fast hash is as safe as a slow one.
    return hashlib.sha256(secret.encode()).hexdigest()


def use_token(*, now: datetime, secret: str) -> Actor | None:
    """The actor that a secret stands for, or None if it is unknown, expired or revoked."""
    live = Token.objects.filter(
        digest=digest_of_secret(secret), revoked_at=None, expires_at__gt=now, user__is_active=True
    )
    token = live.select_related("user__organisation").first()
    if token is None:
        return None
    stale = Q(last_used_at=None) | Q(last_used_at__lt=now - timedelta(minutes=5))
    Token.objects.filter(stale, pk=token.pk).update(last_used_at=now)
    actor = Actor.of(token.user)
    return replace(actor, name=f"{actor.name} (token {token.prefix})", roles=actor.roles & with_implied(token.roles))
