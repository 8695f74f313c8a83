"""What the markets do alike with a holding's coming hours, once it is not to be held in them."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, TypeVar

from django.db.models import QuerySet

from iso_core.accounts.roles import Role
from iso_core.intervals import date_and_he, describe_hours, hour_of
from iso_core.notices.operations import Message, notify
from markets.facilities.models import Held
from registration.participants.models import Holding
from registration.participants.rules import span_on

H = TypeVar("H", bound=Held)


def zero_hours_not_held(now: datetime, holding: Holding, rows: QuerySet[H], field: str) -> list[H]:
    """Set a field to zero in a holding's hourly rows for coming hours when it is not held. Return those, in order."""
    coming: QuerySet[Any] = rows.filter(**{"holding": holding, "hour__gt": hour_of(now), f"{field}__gt": 0})
    spans = holding.spans
    lost = [each for each in coming.order_by("hour") if not span_on(spans, date_and_he(each.hour)[0])]
    coming.filter(pk__in=[each.pk for each in lost]).update(**{field: 0})
    return lost


def tell_of_hours_lost(now: datetime, holding: Holding, event: str, what: str, hours: Sequence[int], url: str) -> str:
    """Tell the holder and the controllers what has become of some hours, which are in order. Return the subject."""
    subject = f"{holding}'s {what} for {describe_hours(range(hours[0], hours[-1] + 1))}"
    body = "The asset is not held then, and this does not pass to another holder."
    notify(
        now,
        Message(event, subject, holding.participant.organisation, (Role.TRADING,), body, url),
        Message(event, subject, None, (Role.ISO_CONTROLLER,), body, url),
    )
    return subject
