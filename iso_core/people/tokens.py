"""Issuing and revoking API tokens."""

import secrets
from collections.abc import Sequence
from datetime import datetime, timedelta

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.credentials import digest_of_secret
from iso_core.accounts.models import Token
from iso_core.accounts.queries import tokens
from iso_core.accounts.roles import STAFF, Role, role_names
from iso_core.audit.operations import record
from iso_core.db import lock
from iso_core.errors import Conflict, Forbidden, Refusal

MAX_TOKEN_DAYS = 366
# A participant pays for each token as a digital certificate (103.6(4)), so its administrator issues them.
TOKEN_ISSUERS = (Role.ADMINISTRATOR, *STAFF)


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
        digest=digest_of_secret(secret),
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
