from datetime import datetime
from typing import TypeVar

from django.db.models import F, Q, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import owned_by
from markets.directives.models import Declaration, Directive

M = TypeVar("M", Directive, Declaration)


DIRECTED = owned_by("organisation", scopes=[Role.TRADING])
CLAIMABLE = owned_by("organisation", scopes=[Role.SETTLEMENT])


def directives(actor: Actor) -> QuerySet[Directive]:
    """Return the directives that the actor may read, newest first.

    An agent that only settles gets just those for which it can claim costs (103.4(5) and (6)).
    """
    rows = Directive.objects.select_related("organisation", "holding__asset").order_by("-id")
    if actor.may_read(*DIRECTED.scopes):
        return DIRECTED.visible(actor, rows)
    return CLAIMABLE.visible(actor, rows.filter(kind__in=[Directive.Kind.LONG_LEAD, Directive.Kind.CANCEL_OUTAGE]))


def in_force(model: type[M], first: datetime, last: datetime | None = None) -> QuerySet[M]:
    """Those in force at an instant, or at any time from it to `last`; oldest first.

    One that was ended before it began has no length, and never was.
    """
    lasting = Q(end_at=None) | Q(end_at__gt=first) & Q(end_at__gt=F("start_at"))
    return model.objects.filter(lasting, start_at__lte=last or first).order_by("id")


def is_suspended(first: datetime, last: datetime | None = None) -> bool:
    """Say whether the markets are suspended at an instant, or at any time from it to `last`."""
    return in_force(Declaration, first, last).filter(kind=Declaration.Kind.SUSPENSION).exists()
