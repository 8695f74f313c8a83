"""What the operations of setting up share."""

from datetime import datetime

from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.db import lock
from iso_core.installation.models import Installation
from iso_core.notices.operations import Message, notify

_OVERSEERS = (Role.ISO_ADMINISTRATOR, Role.ISO_APPROVER, Role.ISO_AUDITOR, Role.ISO_SETTLEMENT)


def locked_installation() -> Installation:
    """Return the installation's row, which nobody else can change until the transaction ends."""
    lock("installation")
    return Installation.objects.get_or_create(pk=1)[0]


def announce(actor: Actor, now: datetime, event: str, subject: str, body: str) -> None:
    """Tell senior staff of a change by which money or mail could be diverted."""
    notify(now, Message(event, subject, None, _OVERSEERS, f"{body} Changed by {actor.name}.", reverse("opening:setup")))
