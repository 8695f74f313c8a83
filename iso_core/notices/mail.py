"""Mail that somebody is waiting for, such as a link to sign in with."""

import logging
import smtplib
from contextlib import suppress
from datetime import datetime

from django.core.mail import send_mail
from django.db import transaction

from iso_core.notices.models import WaitingMail

logger = logging.getLogger(__name__)


def _send(address: str, subject: str, body: str) -> None:
    with suppress(smtplib.SMTPRecipientsRefused):  # trying again would change nothing
        send_mail(subject, body, None, [address])


def send_or_keep(address: str, subject: str, body: str) -> None:
    try:
        _send(address, subject, body)
    except OSError as error:
        logger.warning("An e-mail waits for the mail server: %s", error)
        WaitingMail.objects.create(address=address, subject=subject, body=body)


def send_waiting_mail(*, now: datetime) -> None:
    for pk in WaitingMail.objects.order_by("id").values_list("id", flat=True):
        with transaction.atomic():
            if mail := WaitingMail.objects.select_for_update(skip_locked=True).filter(pk=pk).first():
                _send(mail.address, mail.subject, mail.body)
                mail.delete()
