"""Opening and moving cases. A workflow's own operations call these, and add only what its rule asks."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import PurePath
from typing import TypeAlias, TypeVar

from django.core.files import File
from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation, User
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, next_numbers, record
from iso_core.business_days.queries import due_in_business_days
from iso_core.cases import attachments
from iso_core.cases.models import Attachment, Case, Event
from iso_core.cases.queries import may_make, may_write
from iso_core.cases.workflows import Side, Workflow
from iso_core.deadlines.operations import (
    close_deadlines,
    open_deadlines,
    remind_in_notice,
    restart_clock,
    set_deadline,
    stop_clock,
)
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.notices.operations import Message, notify

C = TypeVar("C", bound=Case)
Documents: TypeAlias = Sequence["File[bytes]"]


@transaction.atomic
def open_case(
    actor: Actor,
    now: datetime,
    workflow: Workflow,
    case: C,
    *,
    state: str = "",
    note: str = "",
    documents: Documents = (),
) -> C:
    """Number and save a new case, which already has its `organisation` and `title`. The caller has authorised it."""
    if actor.is_agent and workflow.is_hidden_from_agents:
        raise Forbidden("An agent cannot open this kind of case for its principal.", rule="201.2")
    case.kind, case.state = workflow.kind, state or next(iter(workflow.states))
    case.number = f"{workflow.prefix}-{next_numbers(workflow.prefix)[0]:06}"
    case.title, case.opened_at, case.moved_at = case.title[:300], now, now
    case.save()
    _log(actor, now, case, "open", "Opened", note, documents)
    _keep_clocks(now, case, abandon=False)
    _tell_others(actor, now, case, "open", "Opened", note)
    return case


def bring_in_case(actor: Actor, now: datetime, workflow: Workflow, case: Case, note: str) -> None:
    """Store a case that began in another system, or a correction of one, and tell nobody. The caller has authorised it.

    The case already has its state and its true dates, and its clocks run from `moved_at`.
    """
    title = "Corrected from the earlier system's records" if case.number else "Brought in from the earlier system"
    case.number = case.number or f"{workflow.prefix}-{next_numbers(workflow.prefix)[0]:06}"
    case.kind, case.title = workflow.kind, case.title[:300]
    case.closed_at = case.moved_at if case.standing.closed else None
    case.save()
    _log(actor, now, case, "open", title, note, ())
    close_deadlines(now, open_deadlines(case.number), cancel=True)
    _keep_clocks(case.moved_at, case, abandon=True)


def amend_quietly(actor: Actor, now: datetime, case: Case, title: str, note: str, **values: object) -> None:
    """Set some fields of a case that was brought in and has no deadlines, and say so only on its timeline."""
    change(case, moved_at=now, **values)
    change(case, closed_at=(case.closed_at or now) if case.standing.closed else None)
    _log(actor, now, case, "", title, note, ())


def begin_move(actor: Actor, case: Case, name: str, now: datetime | None = None) -> None:
    """Lock a case, read it afresh, and refuse unless the actor can make this move now.

    `make_move` does this itself. Call it first when the move's target or note depends on what is stored.
    """
    _lock(case)
    check_move(actor, case, name, now)


def check_move(actor: Actor, case: Case, name: str, now: datetime | None = None) -> None:
    """Refuse unless the move is the actor's, and applies to the case as it stands and, if that is given, at `now`."""
    move = case.workflow.moves[name]
    if not may_make(actor, case, move):
        actor.require(*move.roles)
        raise Forbidden(f"That step of {case} belongs to another party.")
    if case.state not in move.sources:
        last = case.events.exclude(move="").last()
        raise Conflict(
            f"{case} is now “{case.standing.label}”, so “{move.label}” does not apply. Nothing was changed.",
            details=[f"The last step was “{last.title}”, by {last.actor_name}."] if last else [],
        )
    if not move.is_offered(case.specific):
        raise move.otherwise() if move.otherwise else Conflict(f"“{move.label}” does not apply to {case}.")
    if now and move.untimely and (reason := move.untimely(case.specific, now)):
        raise Conflict(reason)


@transaction.atomic
def make_move(
    actor: Actor,
    now: datetime,
    case: C,
    name: str,
    /,
    *,
    to: str = "",
    note: str = "",
    documents: Documents = (),
    **values: object,
) -> C:
    """Make one of the workflow's moves, setting `values` on the case. `to` chooses among several targets."""
    begin_move(actor, case, name, now)
    move = case.workflow.moves[name]
    allowed = move.targets or (case.state,)
    if to and to not in allowed:
        raise ValueError(f"The move {name} cannot lead to {to}.")
    for field, value in values.items():
        setattr(case, field, value)
    case.state, case.moved_at = to or allowed[0], now
    case.closed_at = (case.closed_at or now) if case.standing.closed else None
    case.save()
    title = f"{move.done}: {case.standing.label}" if len(allowed) > 1 else move.done
    _log(actor, now, case, name, title, note, documents)
    _keep_clocks(now, case, abandon=move.abandons)
    if not move.quiet:
        _tell_others(actor, now, case, name, title, note)
    return case


@transaction.atomic
def post_message(
    *, actor: Actor, now: datetime, case: Case, note: str = "", documents: Documents = (), internal: bool = False
) -> Event:
    """Write to the other parties or, for staff with `internal`, to the file alone."""
    if not may_write(actor, case) or (internal and not actor.is_staff):
        raise Forbidden(f"Your roles do not let you write on {case}.")
    if not note.strip() and not documents:
        raise Refusal("Write a message, or attach a document.", code="empty_message")
    _lock(case)
    title = "Internal note" if internal else "Message" if note.strip() else "Documents attached"
    event = _log(actor, now, case, "", title, note, documents, internal)
    if not internal:
        _tell_others(actor, now, case, "message", title, note)
    return event


@transaction.atomic
def assign(*, actor: Actor, now: datetime, case: Case, assignee: User | None) -> None:
    workers = case.workflow.staff_workers
    actor.require(*workers)
    if assignee and not Actor.of(assignee).has(*workers):
        raise Refusal(f"{assignee} has no role that works on this kind of case.", code="wrong_assignee")
    _lock(case)
    case.assignee = assignee
    case.save(update_fields=["assignee"])
    open_deadlines(case.number).filter(owed_by_iso=True).update(assignee=assignee)
    _log(actor, now, case, "", f"Assigned to {assignee or 'nobody'}", "", (), internal=True)
    if assignee and assignee != actor.user:
        subject, url = f"{case} is assigned to {assignee}: {case.title}", case.get_absolute_url()
        notify(now, Message("case.assigned", subject, roles=workers, url=url, reference=case.number, only=assignee))


def set_case_deadline(
    now: datetime,
    case: Case,
    key: str,
    *,
    title: str,
    rule: str,
    side: Side,
    due_at: datetime,
    roles: Sequence[Role] = (),
) -> None:
    """Start or move a deadline on a case. Moves leave it alone until the case closes, unless its key is a clock's."""
    party = case.counterparty if side == Side.COUNTERPARTY else case.organisation
    set_deadline(
        now,
        case.number,
        key,
        title=title,
        rule=rule,
        due_at=due_at,
        url=case.get_absolute_url(),
        organisation=None if case.standing.internal else party,
        concerns=party if case.standing.internal else None,
        roles=roles or case.workflow.roles_of(side),
        watchers=case.workflow.staff_workers,
        assignee=case.assignee,
    )


def _lock(case: Case) -> None:
    Case.objects.select_for_update(no_key=True).get(pk=case.pk)
    case.refresh_from_db()


def _log(
    actor: Actor,
    now: datetime,
    case: Case,
    move: str,
    title: str,
    note: str,
    documents: Documents,
    internal: bool = False,
) -> Event:
    internal = internal or case.standing.internal
    types = [attachments.content_type_of(file) for file in documents]
    if documents and Attachment.objects.filter(event__case=case).count() + len(documents) > attachments.MAX_PER_CASE:
        raise Refusal(f"A case holds at most {attachments.MAX_PER_CASE} documents.", code="bad_attachment")
    event = Event.objects.create(
        case=case,
        at=now,
        actor_name=actor.name,
        user=actor.user,
        move=move,
        title=title[:300],
        text=note,
        is_internal=internal,
    )
    for file, content_type in zip(documents, types, strict=True):
        name = PurePath(file.name or "").name[-255:]
        Attachment.objects.create(event=event, file=file, name=name, content_type=content_type, size=file.size)
    record(
        actor,
        now,
        f"{case.kind}.{move or 'message'}",
        f"{case}: {title}",
        case,
        None if internal else case.organisation,
    )
    return event


def _keep_clocks(now: datetime, case: Case, abandon: bool) -> None:
    workflow, running = case.workflow, open_deadlines(case.number)
    clocks = workflow.clocks_in(case.state)
    close_deadlines(now, running.filter(key__in={*workflow.clocks, *workflow.states} - clocks.keys()), cancel=abandon)
    if case.standing.closed:
        close_deadlines(now, running, cancel=True)
    existing = {deadline.key: deadline for deadline in running}
    for key, clock in clocks.items():
        if clock.due or key not in existing:
            days = clock.business_days(case.specific) if callable(clock.business_days) else clock.business_days
            due_at = clock.due(case.specific) if clock.due else due_in_business_days(now, days)
            set_case_deadline(
                now, case, key, title=clock.title, rule=clock.rule, side=clock.side, due_at=due_at, roles=clock.roles
            )
        if case.state in clock.stopped:
            stop_clock(now, running.get(key=key))
        elif key in existing:
            restart_clock(now, existing[key])


def _tell_others(actor: Actor, now: datetime, case: Case, move: str, title: str, note: str) -> None:
    state, workflow = case.standing, case.workflow
    if state.private:
        return
    parties: list[Organisation | None] = [case.organisation, *filter(None, [case.counterparty]), None]
    if state.internal:
        parties = [None]
    if actor.user:
        parties = [party for party in parties if party != actor.organisation or (party is None and state.roles)]
    waiting = f"Next move: {case.next_move}\n{state.task}." if state.turn else ""
    concerns = f"It concerns {case.organisation.with_id}."
    staff = state.roles if state.turn == Side.ISO and state.roles else workflow.staff
    if None in parties and state.turn == Side.ISO:
        theirs = open_deadlines(case.number).filter(roles__contained_by=list(staff))
        concerns = f"{remind_in_notice(now, theirs)} {concerns}".strip()
    notify(
        now,
        *(
            Message(
                event=f"{case.kind}.{move}",
                subject=f"{case} {case.title}: {title}",
                body="\n\n".join(filter(None, [note, waiting, "" if party else concerns])),
                organisation=party,
                roles=workflow.members if party else staff,
                url=case.get_absolute_url(),
                reference=case.number,
                only=None if party else case.assignee,
            )
            for party in parties
        ),
    )
