"""Issuing, rotating and revoking API tokens."""

import secrets
from collections.abc import Sequence
from datetime import datetime, timedelta

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.credentials import digest_of_secret
from iso_core.accounts.models import Organisation, Token, User
from iso_core.accounts.queries import tokens
from iso_core.accounts.roles import STAFF, Role, role_names, with_implied
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.errors import Conflict, Forbidden, Refusal

MAX_TOKEN_DAYS = 366
# A participant pays for each token as a digital certificate (103.6(4)), so its administrator issues them.
TOKEN_ISSUERS = (Role.ADMINISTRATOR, *STAFF)
_OVERSEERS = (Role.ADMINISTRATOR, Role.ISO_ADMINISTRATOR)


@transaction.atomic
def issue_token(
    *, actor: Actor, now: datetime, name: str, roles: Sequence[str], days: int, newest_seen: int | None = None
) -> tuple[Token, str]:
    """Issue the actor a token with some of their roles in this membership. The secret is returned only here.

    One that a token issues expires no later than that token. `newest_seen` is the ID of the actor's newest token when
    they began (0 for none). A later one with the same name shows that this request is a repeat, and it is refused.
    """
    actor.require(*TOKEN_ISSUERS)
    if actor.user is None:
        raise Forbidden("Only a user can have a token.")
    if not roles or not set(roles) <= actor.roles:
        raise Refusal(f"A token takes one or more of your own roles: {role_names(actor.roles)}.", code="bad_roles")
    if not 1 <= days <= MAX_TOKEN_DAYS:
        raise Refusal(f"A token lasts from 1 to {MAX_TOKEN_DAYS} days.", code="bad_lifetime")
    _lock_tokens(actor.user)
    if not Actor.of_member(actor.user, actor.own_organisation).roles:
        raise Forbidden("You no longer belong to that organisation.")
    if newest_seen is not None and (earlier := actor.user.tokens.filter(pk__gt=newest_seen, name=name).first()):
        raise Conflict(
            f"You have already issued {earlier}, and its secret cannot be shown again. "
            "If you did not copy it, revoke that token and issue another."
        )
    expires_at, secret = now + timedelta(days=days), _new_secret()
    token = Token.objects.create(
        user=actor.user,
        organisation=actor.own_organisation,
        issued_by=actor.token,
        name=name,
        prefix=secret[:11],
        digest=digest_of_secret(secret),
        roles=sorted(set(roles)),
        created_at=now,
        expires_at=min(expires_at, _still_live(actor.token).expires_at) if actor.token else expires_at,
    )
    record(actor, now, "token.issued", f"Issued token {token}", token, token.organisation)
    return token, secret


@transaction.atomic
def rotate_token(*, actor: Actor, now: datetime) -> tuple[Token, str]:
    """Give the actor's token a new secret, and change nothing else about it.

    The secret in use works until the new one is first used, so a system that misses the answer can ask again.
    """
    if actor.token is None:
        raise Forbidden("Only a token can rotate itself. Issue another, and revoke the old one.")
    _lock_tokens(actor.token.user)
    token, secret = _still_live(actor.token), _new_secret()
    was = str(token)
    change(
        token, former_digest=token.former_digest or token.digest, digest=digest_of_secret(secret), prefix=secret[:11]
    )
    record(actor, now, "token.rotated", f"Rotated token {was}, which is now {token}", token, token.organisation)
    return token, secret


@transaction.atomic
def revoke_token(*, actor: Actor, now: datetime, token: Token) -> None:
    """Revoke a token, with every token that it issued and those that they issued."""
    if not tokens(actor).filter(pk=token.pk).exists():
        raise Forbidden("Only a token's user, or their administrator, can revoke it.")
    if actor.token and actor.token != token and not (actor.has(*_OVERSEERS) or actor.roles >= _roles_in_effect(token)):
        raise Forbidden(
            "A token cannot revoke one that has roles which it lacks. Sign in to do it.", code="needs_sign_in"
        )
    _lock_tokens(token.user)
    family = _with_offspring(token)
    if actor.token in family[1:]:
        raise Conflict(
            f"{token} issued the token that you are using, which would be revoked with it. "
            "To change a secret, POST to token-rotations/.",
            code="issued_this_token",
        )
    for each in family:
        if Token.objects.filter(pk=each.pk, revoked_at=None).update(revoked_at=now):
            each.revoked_at = now
            record(actor, now, "token.revoked", f"Revoked token {each}", each, each.organisation)


def revoke_all(now: datetime, user: User, organisation: Organisation | None) -> None:
    """Revoke the tokens of a membership that is ending."""
    _lock_tokens(user)
    user.tokens.filter(organisation=organisation, revoked_at=None).update(revoked_at=now)


def _roles_in_effect(token: Token) -> frozenset[str]:
    return Actor.of_member(token.user, token.organisation).roles & with_implied(token.roles)


def _new_secret() -> str:
    return f"isop_{secrets.token_urlsafe(32)}"


def _lock_tokens(user: User) -> None:
    lock(f"tokens of {user.pk}")


def _still_live(token: Token) -> Token:
    token.refresh_from_db()
    if token.revoked_at:
        raise Forbidden("This token has been revoked.")
    return token


def _with_offspring(token: Token) -> list[Token]:
    family, generation = [token], [token]
    while generation := list(Token.objects.filter(issued_by__in=generation).order_by("id")):
        family += generation
    return family
