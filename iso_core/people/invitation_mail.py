"""E-mailing invitations, which the scheduler does so that nobody waits for the mail server."""

import logging
import secrets
from collections import defaultdict
from datetime import datetime
from itertools import islice

from django.conf import settings
from django.db import transaction
from django.urls import reverse

from iso_core.accounts.credentials import digest_of_secret
from iso_core.accounts.models import User
from iso_core.audit.operations import change
from iso_core.notices.mail import try_address
from iso_core.people.invitations import LIFETIME
from iso_core.people.models import Invitation
from iso_core.people.users import password_link

logger = logging.getLogger(__name__)
EMAILS_AT_A_TIME = 200  # so that a whole market's invitations do not hold up the rest of the scheduler's work


def send_invitations(*, now: datetime) -> None:
    """E-mail each new invitation. One that the mail server cannot take waits, and loses none of its time.

    Those that one person made to one address at one moment go as one e-mail.
    """
    unsent = Invitation.objects.filter(awaits_mail=True).order_by("id")
    together = defaultdict(list)
    for pk, *occasion in unsent.values_list("id", "email", "invited_by", "expires_at"):
        together[tuple(occasion)].append(pk)
    locked = unsent.select_for_update(skip_locked=True, of=["self"]).select_related("organisation__participant")
    for ids in islice(together.values(), EMAILS_AT_A_TIME):
        with transaction.atomic():
            if invitations := list(locked.filter(pk__in=ids)):
                _send_invitations(now, invitations)
    for user in User.objects.filter(awaits_invitation=True).select_related("organisation"):
        _send_password_link(user)


def _send_invitations(now: datetime, invitations: list[Invitation]) -> None:
    """Send one e-mail with a new link for each of some invitations to one address."""
    links = {}
    for each in invitations:
        key = secrets.token_urlsafe(32)
        change(each, digest=digest_of_secret(key), awaits_mail=False, expires_at=now + LIFETIME)
        links[each] = settings.SITE_URL + reverse("users:invitation", args=[key])
    first = invitations[0]
    if len(invitations) == 1:
        offer = (
            f"{first.inviter_name} invites you to join {first.place} on ISO Portal, as {first.role_names}.\n\n"
            f"Accept or decline within {LIFETIME.days} days:\n{links[first]}"
        )
    else:
        offer = (
            f"{first.inviter_name} invites you to join {len(invitations)} organisations on ISO Portal. "
            f"One account serves for all of them. Accept or decline each within {LIFETIME.days} days."
        )
        for each, link in links.items():
            place = each.organisation.with_id if each.organisation else each.place
            offer += f"\n\n{place}, as {each.role_names}:\n{link}"
    if not _send(first.email, f"{offer}\n\nNothing changes unless you accept. If you do not know them, ignore this.\n"):
        Invitation.objects.filter(pk__in=[each.pk for each in invitations]).update(is_refused=True)


def _send_password_link(user: User) -> None:
    """Send a link to somebody whose account was made for them, and who has yet to choose a password."""
    _send(
        user.email,
        f"You have been given access to ISO Portal for {user.organisation or 'the ISO'}, as {user.role_names}.\n\n"
        f"Choose a password within three days:\n{password_link(user)}\n",
    )
    User.objects.filter(pk=user.pk).update(awaits_invitation=False)


def _send(address: str, body: str) -> bool:
    """Send an invitation, and return whether the mail server took its address."""
    is_taken = try_address(address, f"{settings.ACCOUNT_EMAIL_SUBJECT_PREFIX}Your invitation", body)
    if not is_taken:
        logger.warning("The mail server refused the address of an invitation")
    return is_taken
