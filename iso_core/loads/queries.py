from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.whose import for_staff
from iso_core.loads.kinds import KINDS, Kind
from iso_core.loads.models import ColumnChoice, Load, Upload

LOADS = for_staff()  # and the uploads that become them


def loads(actor: Actor) -> QuerySet[Load]:
    """Return the loads that the actor may read, newest first."""
    return LOADS.visible(actor, Load.objects.exclude(kind__in=_closed_to(actor)).order_by("-id"))


def uploads(actor: Actor) -> QuerySet[Upload]:
    """Return the uploads that the actor may read, newest first."""
    rows = Upload.objects.exclude(kind__in=_closed_to(actor)).select_related("user", "load")
    return LOADS.visible(actor, rows.order_by("-id"))


def column_choices(actor: Actor) -> QuerySet[ColumnChoice]:
    """Return the remembered choices of columns that the actor may read."""
    return LOADS.visible(actor, ColumnChoice.objects.exclude(kind__in=_closed_to(actor)).order_by("kind", "-id"))


def loadable_kinds(actor: Actor) -> list[Kind]:
    """Return the kinds of file that the actor's roles can load."""
    return [kind for kind in KINDS.values() if actor.has(*kind.roles)]


def _closed_to(actor: Actor) -> list[str]:
    return [kind.name for kind in KINDS.values() if not actor.has(*kind.readers)]
