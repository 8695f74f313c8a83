"""Periodic work. What is due is kept in PostgreSQL, so downtime or a second scheduler changes nothing."""

import logging
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Protocol

from iso_core.jobs.models import Schedule
from iso_core.jobs.operations import claim
from iso_core.registry import Registry

logger = logging.getLogger(__name__)
RETRY_AFTER = timedelta(minutes=1)


class Periodic(Protocol):
    def __call__(self, *, now: datetime) -> object: ...


_schedules: Registry[tuple[Periodic, timedelta]] = Registry("schedule")


def periodic(name: str, *, every: timedelta) -> Callable[[Periodic], Periodic]:
    """Register work that looks at what is outstanding at `now` and does it. It must be safe to run twice."""

    def register(work: Periodic) -> Periodic:
        _schedules[name] = (work, every)
        return work

    return register


def last_run(name: str) -> datetime | None:
    """Return when some periodic work last ran without failing, if it ever has."""
    return Schedule.objects.filter(name=name).values_list("last_run_at", flat=True).first()


def run_due(*, now: datetime) -> None:
    """Do each piece of periodic work that is due."""
    not_due = set(Schedule.objects.filter(due_at__gt=now).values_list("name", flat=True))
    for name, (work, every) in _schedules.items():
        if name in not_due:
            continue
        with claim(f"schedule {name}") as claimed:
            if not claimed or Schedule.objects.filter(name=name, due_at__gt=now).exists():
                continue
            try:
                work(now=now)
                outcome = {"due_at": now + every, "last_run_at": now, "is_failing": False}
            except Exception:
                logger.exception("The scheduled work '%s' failed", name)
                outcome = {"due_at": now + min(every, RETRY_AFTER), "is_failing": True}
            if not Schedule.objects.filter(name=name).update(**outcome):
                Schedule.objects.create(name=name, **outcome)
