"""What can be done to many notices at once."""

from operator import attrgetter

from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.actions.bulk.offers import Kind, Offer
from iso_core.actions.subjects import Row
from iso_core.notices import actions, queries
from iso_core.notices.models import Delivery


def _offers(actor: Actor) -> list[Offer]:
    unread = Delivery.objects.filter(user=actor.user, read_at=None).values("notice")
    effect = "They stay in your inbox."
    return [Offer(actions.READ, "Mark as read", Q(pk__in=unread), effect, title_of=attrgetter("subject"))]


NOTICES = Kind(Row(queries.addressed_to, queries.NOTICES, "notice"), _offers)
