"""Noticing a form that is sent twice.

A form is known by what was entered in it. A key hidden in the page would not do: after Back, a browser fetches the
page afresh, with a new key, and then puts the same entries back.
"""

from datetime import datetime, timedelta

from django import forms

from iso_core.accounts.models import User
from iso_core.actions.declaring import Action, Attempt
from iso_core.actions.entries import digest_of
from iso_core.actions.models import SentForm
from iso_core.db import lock

REMEMBERED_FOR = timedelta(hours=12)  # as long as a session lasts


def digest_of_sending(action: Action, attempt: Attempt, form: forms.BaseForm) -> str:
    """Return a hash that is the same whenever this person sends these entries for this action and row."""
    # An action that needs no role is the person's own affair, and may itself change whom they act for.
    user, organisation = attempt.actor.user, attempt.actor.organisation if action.access.roles else None
    row_key = action.on.key_of(attempt.row) if action.on else ""
    return digest_of(form, action.key, row_key, user and user.pk, organisation and organisation.pk)


def remember_sending(user: User, now: datetime, digest: str, outcome: str, url: str) -> None:
    """Record that a user's form was acted on, with what they were told and where they can see the result."""
    SentForm.objects.create(user=user, digest=digest, sent_at=now, outcome=outcome, url=url[:500])


def earlier_sending(user: User, now: datetime, digest: str) -> SentForm | None:
    """Return the last time that the user sent this form. Anyone else who asks waits until the transaction ends."""
    lock(f"form {user.pk} {digest}")
    return SentForm.objects.filter(user=user, digest=digest, sent_at__gt=now - REMEMBERED_FOR).order_by("id").last()


def forget_sent_forms(*, now: datetime) -> None:
    """Delete the records that are too old to count."""
    SentForm.objects.filter(sent_at__lte=now - REMEMBERED_FOR).delete()
