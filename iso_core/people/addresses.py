"""Changing a person's e-mail address, which is also the name that they sign in with."""

from datetime import datetime, timedelta
from urllib.parse import urlencode

from allauth.account.models import EmailAddress
from django.conf import settings
from django.core import signing
from django.db import transaction
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import User
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.people import authority, queries, telling, users

LIFETIME = timedelta(days=3)


@transaction.atomic
def request_change(*, actor: Actor, now: datetime, email: str) -> None:
    """E-mail a link to the new address. Nothing changes yet, and nothing shows whether that address has an account."""
    user, email = authority.require_person(actor), email.strip().lower()
    if email == user.email.lower():
        raise Refusal("That is already your address.", code="same_address")
    key = _signer(user).sign_object([email, (now + LIFETIME).timestamp()])
    link = f"{settings.SITE_URL}{reverse('users:confirm_address')}?{urlencode({'key': key})}"
    body = (
        f"{user} has asked to use this address on ISO Portal.\n\n"
        f"If that is you, sign in with your present address and confirm within {LIFETIME.days} days:\n{link}\n\n"
        "If it is not, ignore this.\n"
    )
    telling.mail(email, "Confirm your new address", body)


@transaction.atomic
def confirm_change(*, actor: Actor, now: datetime, key: str) -> User:
    """Give the actor the address to which a key was sent, and say so at the old one."""
    user = authority.require_person(actor)
    authority.require_in_person(actor, "confirm a new address")
    lock("users")
    user.refresh_from_db()
    old, new = user.email, address_in(user, now, key)
    if queries.account_at(new):
        raise Conflict(f"{new} already has an account of its own. Choose another address.")
    users.discard_unconfirmed(new)
    changes = change(user, email=new)
    EmailAddress.objects.filter(user=user).delete()
    EmailAddress.objects.create(user=user, email=new, verified=True, primary=True)
    for organisation in [each.organisation for each in user.memberships.all()] or [None]:
        record(Actor.of(user), now, "user.address_changed", f"{old} is now {new}", user, organisation, changes)
    body = f"Your address on ISO Portal is now {new}. If you did not change it, tell the ISO at once.\n"
    telling.mail(old, "Your address was changed", body)
    return user


def address_in(user: User, now: datetime, key: str) -> str:
    """Return the address to which a key was sent for a user, or refuse if it is not theirs or no longer works."""
    try:
        email, expires = _signer(user).unsign_object(key)
    except signing.BadSignature as error:
        raise Forbidden("This link has been used, or is for another account.") from error
    if expires <= now.timestamp():
        raise Conflict("This link has expired. Ask for a new one.")
    return str(email)


def _signer(user: User) -> signing.Signer:
    """Return a signer whose keys stop working once the user's password or address changes."""
    address = EmailAddress.objects.filter(user=user).values_list("id", flat=True).first()
    return signing.Signer(salt=f"new address {user.pk} {address} {user.email} {user.password}")
