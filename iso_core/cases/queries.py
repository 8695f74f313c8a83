from collections.abc import Iterable
from datetime import datetime
from typing import Any

from django.db.models import CharField, Q, QuerySet
from django.db.models.functions import Cast

from iso_core.accounts.actors import Actor
from iso_core.accounts.whose import owned_by
from iso_core.cases.models import Attachment, Case, Event
from iso_core.cases.workflows import WORKFLOWS, Move, Side

CASES = owned_by("organisation", "counterparty")


def _in_states(mark: str) -> Q:
    found = Q(pk__in=[])
    for workflow in WORKFLOWS.values():
        if marked := [name for name, state in workflow.states.items() if getattr(state, mark)]:
            found |= Q(kind=workflow.kind, state__in=marked)
    return found


def cases(actor: Actor, model: type[Case] = Case) -> QuerySet[Any]:
    """Return, newest first, the cases that the actor's organisation is party to, or for staff the kinds they work on.

    An agent gets only the kinds that its scope needs.
    """
    rows = model._default_manager.select_related("organisation", "counterparty", "assignee").order_by("-id")
    kinds = [each.kind for each in WORKFLOWS.values() if not actor.is_staff or actor.has(*each.staff_readers)]
    shared, internal = Q(kind__in=kinds) & ~_in_states("private"), _in_states("internal")
    if actor.is_staff:
        return rows.filter(shared)
    if actor.organisation is None or not actor.roles:
        return rows.none()
    is_party = Q(organisation=actor.organisation) | (Q(counterparty=actor.organisation) & shared)
    out_of_scope = [each.kind for each in WORKFLOWS.values() if not actor.may_read(*each.agent_scopes)]
    return CASES.visible(actor, rows).filter(is_party).exclude(internal).exclude(kind__in=out_of_scope)


def entries_of_drafts() -> Q:
    """Return the filter for the audit entries about cases that only their owners see."""
    drafts = Case.objects.filter(_in_states("private")).values(key=Cast("pk", CharField()))
    models: set[type[Case]] = {Case, *(each.model for each in WORKFLOWS.values())}
    return Q(subject_type__in=sorted(model._meta.label_lower for model in models), subject_id__in=drafts)


def timeline(actor: Actor, case: Case) -> QuerySet[Event]:
    """Return the events of a case that the actor can see."""
    if not actor.may_read(*case.workflow.agent_scopes):
        return Event.objects.none()
    events = case.events.prefetch_related("attachments")
    return events if actor.is_staff else events.filter(is_internal=False)


def attachments(actor: Actor, case: Case) -> QuerySet[Attachment]:
    return Attachment.objects.filter(event__in=timeline(actor, case))


def may_make(actor: Actor, case: Case, move: Move) -> bool:
    """Return whether the move is the actor's to make, whatever state the case is in."""
    if not actor.may_read(*case.workflow.agent_scopes):
        return False
    party = case.counterparty if move.side == Side.COUNTERPARTY else case.organisation
    if move.automatic and actor.is_staff:
        return True  # it follows from an act that its own operation has authorised
    return party is not None and actor.has(*move.roles, organisation=party)


def may_write(actor: Actor, case: Case) -> bool:
    roles = (*case.workflow.staff_workers, *case.workflow.members)
    return actor.has(*roles) and cases(actor).filter(pk=case.pk).exists()


def available_moves(actor: Actor, case: Case, now: datetime | None = None) -> Iterable[tuple[str, Move]]:
    """Return the moves that the actor is offered. With `now`, those that it is too early or late for are left out."""
    moves = case.workflow.moves.items()
    return [
        (name, move)
        for name, move in moves
        if case.state in move.sources and not move.automatic and move.is_offered(case) and may_make(actor, case, move)
        if not (now and move.untimely and move.untimely(case.specific, now))
    ]


def last_mover(case: Case, *moves: str) -> int | None:
    """Return the ID of the user who last made one of the moves, for steps that need a second person."""
    return case.events.filter(move__in=moves).values_list("user_id", flat=True).last()
