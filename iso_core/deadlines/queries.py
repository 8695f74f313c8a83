from django.db.models import Q, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.deadlines.models import Deadline


def deadlines(actor: Actor) -> QuerySet[Deadline]:
    """Soonest first. An organisation sees what it owes and what the ISO owes it; staff see what their roles watch."""
    rows = Deadline.objects.select_related("organisation", "assignee").order_by("due_at", "id")
    if actor.is_staff and not actor.has(Role.ISO_AUDITOR):
        return rows.filter(Q(roles__overlap=list(actor.roles)) | Q(watchers__overlap=list(actor.roles)))
    return actor.visible(rows)


def work_queue(actor: Actor) -> QuerySet[Deadline]:
    """What is waiting for the actor's roles, with its clock running."""
    return deadlines(actor).filter(closed_at=None, stopped_at=None, roles__overlap=list(actor.roles))
