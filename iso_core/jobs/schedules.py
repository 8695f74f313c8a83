"""Periodic work. What is due is kept in PostgreSQL, so downtime or a second scheduler changes nothing."""

import logging
from collections.abc import Callable
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Protocol

from django.utils import timezone

from iso_core.jobs.models import Schedule
from iso_core.jobs.operations import claim
from iso_core.registry import Registry

logger = logging.getLogger(__name__)
RETRY_AFTER = timedelta(minutes=1)


class Periodic(Protocol):
    def __call__(self, *, now: datetime) -> object: ...


class Lane(StrEnum):
    """Who does a piece of periodic work. The ordinary workers also do the dispatch lane's, if they find it due."""

    ORDINARY = "ordinary"
    DISPATCH = "dispatch"  # also the name of the dispatch worker's queue


_schedules: Registry[tuple[Periodic, timedelta]] = Registry("schedule")
_lanes: dict[str, Lane] = {}


def periodic(name: str, *, every: timedelta, lane: Lane = Lane.ORDINARY) -> Callable[[Periodic], Periodic]:
    """Register work that looks at what is outstanding at `now` and does it. It must be safe to run twice.

    Work in the dispatch lane must be quick, and must never wait for the lock on loads.
    """

    def register(work: Periodic) -> Periodic:
        _schedules[name], _lanes[name] = (work, every), lane
        return work

    return register


def names_in(lane: Lane) -> list[str]:
    """Return the names of a lane's periodic work, in the order in which it was registered."""
    return [name for name in _schedules if _lanes.get(name, Lane.ORDINARY) == lane]


def last_run(name: str) -> datetime | None:
    """Return when some periodic work last ran without failing, if it ever has."""
    return Schedule.objects.filter(name=name).values_list("last_run_at", flat=True).first()


def run_due(*, now: datetime) -> None:
    """Do each piece of periodic work that is due, all as at `now`."""
    run_by_clock(lambda: now)


def run_by_clock(clock: Callable[[], datetime]) -> None:
    """Do each piece of periodic work that is due, the dispatch lane's first, reading the clock as each begins."""
    not_due = set(Schedule.objects.filter(due_at__gt=clock()).values_list("name", flat=True))
    for name in (*names_in(Lane.DISPATCH), *names_in(Lane.ORDINARY)):
        if name not in not_due:
            run_if_due(name, clock)


def run_if_due(name: str, clock: Callable[[], datetime]) -> None:
    """Do one piece of periodic work, unless it is not yet due or somebody else is doing it."""
    with claim(f"schedule {name}") as claimed:
        if claimed and not Schedule.objects.filter(name=name, due_at__gt=clock()).exists():
            _run(name, clock())


def run_unless_begun_since(name: str, asked_at: datetime) -> None:
    """Do one piece of periodic work now, after anybody who is doing it. Requests that wait together make one run."""
    with claim(f"schedule {name}", wait=True):
        if not Schedule.objects.filter(name=name, last_run_at__gt=asked_at).exists():
            _run(name, timezone.now())


def _run(name: str, now: datetime) -> None:
    work, every = _schedules[name]
    try:
        work(now=now)
        outcome = {"due_at": now + every, "last_run_at": now, "is_failing": False}
    except Exception:
        logger.exception("The scheduled work '%s' failed", name)
        outcome = {"due_at": now + min(every, RETRY_AFTER), "is_failing": True}
    if not Schedule.objects.filter(name=name).update(**outcome):
        Schedule.objects.create(name=name, **outcome)
