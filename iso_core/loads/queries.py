from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.loads.kinds import KINDS, Kind
from iso_core.loads.models import Load, Upload


def loads(actor: Actor) -> QuerySet[Load]:
    return Load.objects.order_by("-id") if actor.is_staff else Load.objects.none()


def uploads(actor: Actor) -> QuerySet[Upload]:
    return Upload.objects.select_related("user", "load").order_by("-id") if actor.is_staff else Upload.objects.none()


def loadable_kinds(actor: Actor) -> list[Kind]:
    return [kind for kind in KINDS.values() if actor.has(*kind.roles)]
