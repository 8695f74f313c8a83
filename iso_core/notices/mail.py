"""Sending one e-mail, and keeping those that somebody is waiting for while the mail server is down."""

import logging
import smtplib
import ssl
from datetime import datetime
from typing import Any

from django.core.mail import send_mail
from django.db import transaction

from iso_core.notices.models import WaitingMail

logger = logging.getLogger(__name__)
CLOSING_DOWN = 421  # what a mail server answers to any command as it stops


def try_address(address: str, subject: str, body: str, **options: Any) -> bool:
    """Send with `send_mail`'s options, and say whether the address was taken. A server that is down raises OSError.

    A bad address is no error: trying again would change nothing, and it must not hold up everyone else's mail.
    """
    try:
        send_mail(subject, body, None, [address], **options)
    except smtplib.SMTPRecipientsRefused as error:
        if any(code == CLOSING_DOWN for code, _ in error.recipients.values()):
            raise
        return False
    except ssl.SSLCertVerificationError:  # it is a ValueError too, but says nothing of the address
        raise
    except ValueError:
        return False
    return True


def send_or_keep(address: str, subject: str, body: str) -> None:
    """Send an e-mail at once or, if the mail server is down, keep it for the scheduler."""
    try:
        try_address(address, subject, body)
    except OSError as error:
        logger.warning("An e-mail waits for the mail server: %s", error)
        WaitingMail.objects.create(address=address, subject=subject, body=body)


def send_waiting_mail(*, now: datetime) -> None:
    """Send the e-mails that were kept, oldest first."""
    for pk in WaitingMail.objects.order_by("id").values_list("id", flat=True):
        with transaction.atomic():
            if mail := WaitingMail.objects.select_for_update(skip_locked=True).filter(pk=pk).first():
                try_address(mail.address, mail.subject, mail.body)
                mail.delete()
