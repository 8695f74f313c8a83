from django.db.models import Q, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import owned_by
from iso_core.deadlines.models import Deadline
from iso_core.notices.scopes import deadlines_in_scope

DEADLINES = owned_by("organisation")


def deadlines(actor: Actor) -> QuerySet[Deadline]:
    """Return, soonest first, what an organisation owes and is owed by the ISO, or for staff what their roles watch.

    An agent gets only those of its scope.
    """
    rows = Deadline.objects.select_related("organisation", "concerns", "assignee").order_by("due_at", "id")
    if actor.is_staff and not actor.has(Role.ISO_AUDITOR):
        return rows.filter(Q(roles__overlap=list(actor.roles)) | Q(watchers__overlap=list(actor.roles)))
    return DEADLINES.visible(actor, rows).filter(deadlines_in_scope(actor))


def work_queue(actor: Actor) -> QuerySet[Deadline]:
    """Return what is waiting for the actor's roles, with its clock running."""
    return deadlines(actor).filter(closed_at=None, stopped_at=None, roles__overlap=list(actor.roles))
