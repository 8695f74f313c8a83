"""The worker that only keeps the live market going, so that no mail, load, run or PDF is ever ahead of a dispatch.

It keeps its own time, with a thread for each piece of the dispatch lane's work, so it needs neither the scheduler nor
Redis to go on. Its Celery queue only tells it to look at once.
"""

import logging
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial
from threading import Thread

from django.db import connection, transaction
from django.utils import timezone

from iso_core.jobs.models import Schedule
from iso_core.jobs.operations import send
from iso_core.jobs.schedules import Lane, last_run, names_in, run_if_due

logger = logging.getLogger(__name__)

HEARTBEAT = "dispatch worker"  # the name of the row of `Schedule` in which it shows that it is alive
LOOKS_EVERY = timedelta(seconds=1)
BEATS_EVERY = timedelta(seconds=5)
SILENT_AFTER = timedelta(seconds=30)


def is_running(now: datetime) -> bool:
    """Return whether a dispatch worker has been heard from lately."""
    heard = last_run(HEARTBEAT)
    return heard is not None and now - heard < SILENT_AFTER


def hurry(name: str) -> None:
    """Have the dispatch worker do some of its periodic work as soon as the current transaction commits.

    Nothing is sent while there is no such worker, whose queue would only fill up. The scheduler then does the work.
    """

    def ask() -> None:
        if is_running(now := timezone.now()):
            send("iso_core.jobs.tasks.run_at_once", name, now.isoformat())

    transaction.on_commit(ask)


def keep_time() -> None:
    """Start the threads that do the dispatch lane's work when it is due, for as long as this process lives."""
    steps = [(partial(run_if_due, name, timezone.now), LOOKS_EVERY) for name in names_in(Lane.DISPATCH)]
    for step, every in [*steps, (_beat, BEATS_EVERY)]:
        Thread(target=_repeat, args=(step, every), daemon=True).start()


def _beat() -> None:
    now = timezone.now()
    Schedule.objects.update_or_create(name=HEARTBEAT, defaults={"due_at": now + BEATS_EVERY, "last_run_at": now})


def _repeat(step: Callable[[], None], every: timedelta) -> None:
    while True:
        try:
            step()
        except Exception:
            logger.exception("The dispatch worker could not use the database, and will try again")
            connection.close()
        time.sleep(every.total_seconds())
