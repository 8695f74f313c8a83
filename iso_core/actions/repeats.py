"""Noticing a form that is sent twice.

A form is known by what was entered in it. A key hidden in the page would not do: after Back, a browser fetches the
page afresh, with a new key, and then puts the same entries back.
"""

from datetime import datetime, timedelta

from iso_core.accounts.models import User
from iso_core.actions.models import SentForm
from iso_core.db import lock

REMEMBERED_FOR = timedelta(hours=12)  # as long as a session lasts


def earlier_sending(user: User, now: datetime, digest: str) -> SentForm | None:
    """Return the last time that the user sent this form. Anyone else who asks waits until the transaction ends."""
    lock(f"form {user.pk} {digest}")
    return SentForm.objects.filter(user=user, digest=digest, sent_at__gt=now - REMEMBERED_FOR).order_by("id").last()


def forget_sent_forms(*, now: datetime) -> None:
    """Delete the records that are too old to count."""
    SentForm.objects.filter(sent_at__lte=now - REMEMBERED_FOR).delete()
