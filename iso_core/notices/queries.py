from django.db.models import Exists, OuterRef, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.notices.models import Delivery, Notice


def notices(actor: Actor) -> QuerySet[Notice]:
    """Those for the actor's roles in the organisation acted for, newest first, each with `is_unread`."""
    unread = Delivery.objects.filter(notice=OuterRef("pk"), user=actor.user, read_at=None)
    rows = Notice.objects.filter(organisation=actor.organisation, roles__overlap=list(actor.roles))
    return rows.annotate(is_unread=Exists(unread)).order_by("-id")


def unread_count(actor: Actor) -> int:
    unread = Delivery.objects.filter(user=actor.user, read_at=None, notice__organisation=actor.organisation)
    return unread.filter(notice__roles__overlap=list(actor.roles)).count()
