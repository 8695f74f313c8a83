"""Sending one e-mail, and keeping those that somebody is waiting for while the mail server is down."""

import logging
import smtplib
from datetime import datetime
from typing import Any

from django.core.mail import send_mail
from django.db import transaction

from iso_core.notices.models import WaitingMail

logger = logging.getLogger(__name__)


def try_address(address: str, subject: str, body: str, **options: Any) -> bool:
    """Send with `send_mail`'s options, and say whether the address was taken. A server that is down raises OSError.

    A bad address is no error: trying again would change nothing, and it must not hold up everyone else's mail.
    """
    try:
        send_mail(subject, body, None, [address], **options)
    except (smtplib.SMTPRecipientsRefused, ValueError):
        return False
    return True


def send_or_keep(address: str, subject: str, body: str) -> None:
    try:
        try_address(address, subject, body)
    except OSError as error:
        logger.warning("An e-mail waits for the mail server: %s", error)
        WaitingMail.objects.create(address=address, subject=subject, body=body)


def send_waiting_mail(*, now: datetime) -> None:
    for pk in WaitingMail.objects.order_by("id").values_list("id", flat=True):
        with transaction.atomic():
            if mail := WaitingMail.objects.select_for_update(skip_locked=True).filter(pk=pk).first():
                try_address(mail.address, mail.subject, mail.body)
                mail.delete()
