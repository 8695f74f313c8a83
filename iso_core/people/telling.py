"""Telling those who should know that somebody's access has changed."""

from datetime import datetime

from django.conf import settings
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.queries import holders_of
from iso_core.accounts.roles import Role
from iso_core.installation.queries import is_before_first_period
from iso_core.notices.models import WaitingMail
from iso_core.notices.operations import Message, notify


def mail(address: str, subject: str, body: str) -> None:
    """Queue an e-mail, which goes only if the caller's transaction commits."""
    subject = " ".join(f"{settings.ACCOUNT_EMAIL_SUBJECT_PREFIX}{subject}".split())
    WaitingMail.objects.create(address=address, subject=subject, body=body)


def tell_administrators(now: datetime, organisation: Organisation | None, event: str, subject: str, body: str) -> None:
    """Tell an organisation's administrators, or its contact address if it has none. ISO staff are not told."""
    if organisation is None:
        return
    if holders_of(Role.ADMINISTRATOR, organisation).exists():
        notify(now, Message(event, subject, organisation, [Role.ADMINISTRATOR], body, reverse("users:list")))
    elif organisation.contact_email and not is_before_first_period(now):
        mail(organisation.contact_email, subject, f"{subject}\n\nFor {organisation}\n\n{body}\n")


def tell_if_by_staff(actor: Actor, now: datetime, organisation: Organisation | None, event: str, subject: str) -> None:
    """Tell an organisation's administrators of something, if it was the ISO that did it."""
    if actor.is_staff:
        tell_administrators(now, organisation, event, subject, f"{actor.name} did this for the ISO.")


def tell_overseers(actor: Actor, now: datetime, event: str, subject: str) -> None:
    """Tell the ISO's auditors and approvers of a change to staff that no second administrator approved."""
    body = f"{actor.name} did this, with no second administrator's approval."
    notify(now, Message(event, subject, None, [Role.ISO_AUDITOR, Role.ISO_APPROVER], body, reverse("users:list")))
