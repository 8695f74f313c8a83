from collections.abc import Sequence
from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.db.models.expressions import RawSQL

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import User
from iso_core.accounts.queries import actors_in
from iso_core.accounts.whose import owned_by
from iso_core.notices.models import Delivery, Notice
from iso_core.notices.scopes import notices_in_scope

NOTICES = owned_by("organisation")


def addressed_to(actor: Actor) -> QuerySet[Notice]:
    """Return the notices for the actor's roles in the organisation acted for. An agent gets those of its scope."""
    rows = Notice.objects.filter(organisation=actor.organisation, roles__overlap=list(actor.roles))
    return NOTICES.visible(actor, rows).filter(notices_in_scope(actor))


def reader_of(notice: Notice, user: User, day: date) -> Actor | None:
    """Return a user as they would have to act to read a notice, or None if no membership or appointment opens it."""
    ways = actors_in(user, notice.organisation, day)
    return next((each for each in ways if addressed_to(each).filter(pk=notice.pk).exists()), None)


def readable_by(user: User, among: Sequence[Notice], day: date) -> list[Notice]:
    """Return those of some notices that a user can read on a day, through any membership or appointment."""
    ids, readable = [each.pk for each in among], set[int]()
    for organisation in {each.organisation for each in among}:
        for way in actors_in(user, organisation, day):
            readable.update(addressed_to(way).filter(pk__in=ids).values_list("pk", flat=True))
    return [each for each in among if each.pk in readable]


def notices(actor: Actor) -> QuerySet[Notice]:
    """Return the actor's notices, newest first, each with `is_unread`."""
    unread = Delivery.objects.filter(notice=OuterRef("pk"), user=actor.user, read_at=None)
    return addressed_to(actor).annotate(is_unread=Exists(unread)).order_by("-id")


def unread_count(actor: Actor) -> int:
    """Return how many of the actor's notices they have still to read."""
    return Delivery.objects.filter(user=actor.user, read_at=None, notice__in=addressed_to(actor)).count()


def events_after(actor: Actor, notice_id: int) -> QuerySet[Notice]:
    """Return the actor's notices that came after one, oldest first.

    They stop short of any transaction that is still open, so that none can later appear behind them.
    """
    oldest_open = RawSQL("pg_snapshot_xmin(pg_current_snapshot())::text::bigint", [])
    last = Notice.objects.filter(pk__lte=notice_id).order_by("id").last()  # an earlier one, if a restore lost it
    later = (
        Q(transaction_id__gt=last.transaction_id) | Q(transaction_id=last.transaction_id, id__gt=last.pk)
        if last
        else Q()
    )
    return notices(actor).filter(later, transaction_id__lt=oldest_open).order_by("transaction_id", "id")
