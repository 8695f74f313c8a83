"""Raising an alarm for each episode in which an input is at fault, clearing it, and answering it."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.db import lock, try_lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import hour_of, minute_of
from iso_core.notices.operations import Message, notify
from iso_core.web.formats import moment
from markets.directives.operations import CONTROLLERS
from markets.dispatch.inputs import Fault, Input, inputs_at, is_live
from markets.dispatch.models import Alarm
from markets.dispatch.queries import round_at

# While an alarm is not answered, a cause that comes back this soon is of the same episode.
SETTLES_IN = timedelta(minutes=5)
MOST_CLEARED_SHOWN = 3


class Watch(NamedTuple):
    """`alarms` are those that are not answered, and then those whose cause lasts. No market here, no `inputs`."""

    inputs: list[Input]
    alarms: list[Alarm]

    @property
    def unanswered(self) -> list[Alarm]:
        return [each for each in self.alarms if each.answered_at is None]

    @property
    def shown(self) -> list[Alarm]:
        """Every alarm whose cause lasts, and the latest few that have cleared."""
        cleared = [each for each in self.alarms if each.cleared_at][MOST_CLEARED_SHOWN:]
        return [each for each in self.alarms if each not in cleared]


def watch(*, now: datetime) -> Watch:
    """Bring the alarms up to date with the inputs, and return both. While nothing changes, it only reads.

    Whatever shows alarms calls this too, so that they are raised, and can be answered, when every worker is down.
    """
    found = _look(now)
    if any(_changes(now, found)):
        with transaction.atomic():
            if try_lock("alarms"):  # or else somebody is doing the same
                _store(now, *_changes(now, _look(now)))
        return Watch(found.inputs, _current())
    return found


def _look(now: datetime) -> Watch:
    return Watch(inputs_at(now) if is_live(now) else [], _current())


def _current() -> list[Alarm]:
    rows = Alarm.objects.filter(Q(answered_at=None) | Q(is_over=False))
    return sorted(rows, key=lambda each: (each.answered_at is not None, each.cleared_at is not None, -each.pk))


def _changes(now: datetime, found: Watch) -> tuple[dict[Alarm, dict[str, object]], list[Fault]]:
    """Return the new values of each alarm that changes, and the faults that need a new alarm."""
    faults: dict[str, Fault] = {fault.kind: fault for each in found.inputs for fault in each.faults}
    changed = {}
    for alarm in (each for each in found.alarms if not each.is_over):
        values: dict[str, object]
        if (fault := faults.get(alarm.kind)) is None:
            cleared_at = alarm.cleared_at or now
            values = {"cleared_at": cleared_at, "is_over": bool(alarm.answered_at) or now - cleared_at >= SETTLES_IN}
        elif _is_due_again(now, alarm, fault):
            values = {"is_over": True}
        else:
            values = {"cleared_at": None, "cause": fault.cause, "subjects": list(fault.subjects)}
            del faults[alarm.kind]
        if any(getattr(alarm, name) != value for name, value in values.items()):
            changed[alarm] = values
    return changed, list(faults.values())


def _is_due_again(now: datetime, alarm: Alarm, fault: Fault) -> bool:
    """Return whether a fault is a new episode, or has outlasted or outgrown the answer that it was given."""
    if alarm.answered_at is None:
        return alarm.cleared_at is not None and now - alarm.cleared_at >= SETTLES_IN
    has_dragged_on = now - alarm.answered_at >= timedelta(minutes=settings.ALARM_REPEAT_MINUTES)
    return has_dragged_on or alarm.cleared_at is not None or not set(fault.subjects) <= set(alarm.subjects)


def _store(now: datetime, changed: dict[Alarm, dict[str, object]], new: Sequence[Fault]) -> None:
    for alarm, values in changed.items():
        Alarm.objects.filter(pk=alarm.pk).update(**values)
        if values.get("is_over") and values.get("cleared_at"):
            _tell(now, alarm, "alarm.cleared", f"Cleared: {alarm}", f"It was raised at {moment(alarm.raised_at)}.")
    for fault in new:
        _raise(now, Alarm(kind=fault.kind, cause=fault.cause, subjects=list(fault.subjects), raised_at=now))


def _raise(now: datetime, alarm: Alarm) -> None:
    alarm.save()
    _tell(now, alarm, "alarm.raised", f"Alarm: {alarm}", alarm.cause)


def _tell(now: datetime, alarm: Alarm, event: str, subject: str, body: str) -> None:
    notify(now, Message(event, subject, None, CONTROLLERS, body, reverse("dispatch:console"), str(alarm.pk)))


def report_missed_hours(now: datetime, looked_at: datetime | None) -> None:
    """Raise an alarm, already cleared, if following has missed a whole hour and nobody was there to see it."""
    if looked_at is None or hour_of(now) - hour_of(looked_at) < 2 or round_at(minute_of(looked_at)) is None:
        return
    with transaction.atomic():
        lock("alarms")
        if not Alarm.objects.filter(kind=Alarm.Kind.ROUND_STALE, raised_at__gt=looked_at).exists():
            cause = f"Demand was not followed from {moment(looked_at)} to {moment(now)}. Check those hours' prices."
            _raise(now, Alarm(kind=Alarm.Kind.ROUND_STALE, cause=cause, raised_at=now, cleared_at=now, is_over=True))


@transaction.atomic
def answer_alarm(*, actor: Actor, now: datetime, row: Alarm, reason: str) -> Alarm:
    """Say who has an alarm in hand, and what they found. It comes again if its cause drags on or spreads."""
    actor.require(Role.ISO_CONTROLLER)
    if not reason.strip():
        raise Refusal("Say what was found, or what is being done.", code="no_reason")
    lock("alarms")
    row.refresh_from_db()
    if row.answered_at:
        raise Conflict(f"{row.answered_by} has already answered this alarm.")
    row.answered_at, row.answered_by, row.answer = now, actor.name, reason
    row.save(update_fields=["answered_at", "answered_by", "answer"])
    record(actor, now, "dispatch.alarm_answered", f"Answered the alarm “{row}”: {reason}", row)
    return row


def settle_held_alarms(actor: Actor, now: datetime, decision: str) -> None:
    """Answer and end the alarms about held readings, with the decision that has left none held."""
    lock("alarms")
    alarms = Alarm.objects.filter(kind=Alarm.Kind.DEMAND_HELD)
    alarms.filter(answered_at=None).update(answered_at=now, answered_by=actor.name, answer=decision)
    alarms.filter(is_over=False, cleared_at=None).update(cleared_at=now)
    alarms.filter(is_over=False).update(is_over=True)
