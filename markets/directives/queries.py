from datetime import datetime
from typing import TypeVar

from django.db.models import F, Q, QuerySet

from iso_core.accounts.actors import Actor
from markets.directives.models import Declaration, Directive

M = TypeVar("M", Directive, Declaration)


def directives(actor: Actor) -> QuerySet[Directive]:
    return actor.visible(Directive.objects.select_related("organisation", "holding__asset").order_by("-id"))


def in_force(model: type[M], first: datetime, last: datetime | None = None) -> QuerySet[M]:
    """Those in force at an instant, or at any time from it to `last`; oldest first.

    One that was ended before it began has no length, and never was.
    """
    lasting = Q(end_at=None) | Q(end_at__gt=first) & Q(end_at__gt=F("start_at"))
    return model.objects.filter(lasting, start_at__lte=last or first).order_by("id")
