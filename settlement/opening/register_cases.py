"""Cases for appointments and suspensions that were decided before the takeover. Nobody is told of them."""

from datetime import datetime

from iso_core.accounts.actors import Actor
from iso_core.audit.operations import change, next_numbers, record
from iso_core.cases.models import Case, Event
from iso_core.cases.workflows import Workflow


def open_quietly(actor: Actor, now: datetime, workflow: Workflow, case: Case, state: str, note: str) -> None:
    """Number and save a case in a state that waits for nobody, and so has no deadline."""
    case.kind, case.state, case.title = workflow.kind, state, case.title[:300]
    case.number = f"{workflow.prefix}-{next_numbers(workflow.prefix)[0]:06}"
    case.opened_at = case.moved_at = now
    case.save()
    _log(actor, now, case, "open", "Brought in as opening data", note)


def amend_quietly(actor: Actor, now: datetime, case: Case, title: str, note: str, **values: object) -> None:
    """Set some of a case's fields, and say so on its timeline. It closes if its new state is a closed one."""
    change(case, moved_at=now, **values)
    change(case, closed_at=(case.closed_at or now) if case.standing.closed else None)
    _log(actor, now, case, "", title, note)


def _log(actor: Actor, now: datetime, case: Case, move: str, title: str, note: str) -> None:
    Event.objects.create(
        case=case, at=now, actor_name=actor.name, user=actor.user, move=move, title=title[:300], text=note
    )
    record(actor, now, f"{case.kind}.{move or 'message'}", f"{case}: {title}", case, case.organisation)
