"""E-mailing invitations, which the scheduler does so that nobody waits for the mail server."""

import logging
import secrets
from datetime import datetime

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


def send_invitations(*, now: datetime) -> None:
    """E-mail each new invitation. One that the mail server cannot take waits, and loses none of its time."""
    unsent = Invitation.objects.filter(awaits_mail=True).order_by("id")
    for pk in unsent.values_list("id", flat=True):
        with transaction.atomic():
            if invitation := unsent.select_for_update(skip_locked=True).filter(pk=pk).first():
                _send_invitation(now, invitation)
    for user in User.objects.filter(awaits_invitation=True).select_related("organisation"):
        _send_password_link(user)


def _send_invitation(now: datetime, invitation: Invitation) -> None:
    key = secrets.token_urlsafe(32)
    change(invitation, digest=digest_of_secret(key), awaits_mail=False, expires_at=now + LIFETIME)
    _send(
        invitation.email,
        f"{invitation.inviter_name} invites you to join {invitation.place} on ISO Portal, as {invitation.role_names}."
        f"\n\nAccept or decline within {LIFETIME.days} days:\n"
        f"{settings.SITE_URL}{reverse('users:invitation', args=[key])}\n\n"
        "Nothing changes unless you accept. If you do not know them, ignore this.\n",
    )


def _send_password_link(user: User) -> None:
    """Send a link to somebody whose account was made for them, and who has yet to choose a password."""
    _send(
        user.email,
        f"You have been given access to ISO Portal for {user.organisation or 'the ISO'}, as {user.role_names}.\n\n"
        f"Choose a password within three days:\n{password_link(user)}\n",
    )
    User.objects.filter(pk=user.pk).update(awaits_invitation=False)


def _send(address: str, body: str) -> None:
    if not try_address(address, f"{settings.ACCOUNT_EMAIL_SUBJECT_PREFIX}Your invitation", body):
        logger.warning("The mail server refused the address of an invitation")
