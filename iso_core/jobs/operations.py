"""Background jobs that run exactly once, however often they are sent and whichever process dies."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from typing import TypeVar

from celery import current_app
from django.conf import settings
from django.core.cache import caches
from django.db import InterfaceError, OperationalError, connection, transaction
from kombu.exceptions import OperationalError as BrokerError
from redis.exceptions import RedisError

from iso_core.accounts.actors import Actor
from iso_core.accounts.queries import actors_in
from iso_core.errors import Refusal
from iso_core.intervals import local_date
from iso_core.jobs.models import Job
from iso_core.registry import Registry

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 3
RESEND_AFTER = 2 * settings.TICK
SCHEDULER = Actor.system("Scheduler")


@dataclass(frozen=True)
class Done:
    """Where to take the person who was waiting, and what to tell them."""

    url: str
    message: str = ""


Handler = TypeVar("Handler", bound=Callable[..., Done])
_handlers: Registry[Callable[..., Done]] = Registry("kind of job")
_in_one_snapshot: set[str] = set()


def job(kind: str, *, in_one_snapshot: bool = False) -> Callable[[Handler], Handler]:
    """Register a handler, which takes `actor`, `now`, `progress` and the job's own arguments by keyword.

    With `in_one_snapshot`, it sees nothing that others commit while it works.
    """

    def register(handler: Handler) -> Handler:
        _handlers[kind] = handler
        if in_one_snapshot:
            _in_one_snapshot.add(kind)
        return handler

    return register


def start_job(*, actor: Actor, now: datetime, kind: str, title: str, **arguments: object) -> Job:
    """Store a job, and send it once the transaction commits.

    It runs for the organisation that the actor is acting for, with the roles that they have there by then.
    """
    created = Job.objects.create(
        kind=kind,
        title=title[:300],
        arguments=arguments,
        user=actor.user,
        organisation=actor.organisation,
        agent=actor.agent,
        created_at=now,
    )
    transaction.on_commit(lambda: send("iso_core.jobs.tasks.run", created.pk))
    return created


def send(task: str, *arguments: object) -> bool:
    """Ask a worker to do something that the scheduler would get round to anyway, so Redis being down is no error."""
    try:
        current_app.send_task(task, arguments, retry=False, ignore_result=True)
    except (BrokerError, RedisError, OSError) as error:
        logger.info("%s%s waits for the scheduler, because Redis did not take it: %s", task, arguments, error)
        return False
    return True


def resend_waiting_jobs(*, now: datetime) -> None:
    waiting = Job.objects.filter(status=Job.Status.WAITING, created_at__lt=now - RESEND_AFTER)
    for job_id in waiting.order_by("id").values_list("id", flat=True):
        send("iso_core.jobs.tasks.run", job_id)


@contextmanager
def claim(name: str, *, wait: bool = False) -> Iterator[bool]:
    """Try for a lock, or wait for it. It outlasts transactions, and PostgreSQL frees it if this process dies."""
    with connection.cursor() as cursor:
        taking = "true FROM pg_advisory_lock" if wait else "pg_try_advisory_lock"
        cursor.execute(f"SELECT {taking}(hashtextextended(%s, 0))", [name])
        (claimed,) = cursor.fetchone()
    try:
        yield claimed
    finally:
        if claimed:
            with suppress(OperationalError, InterfaceError), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(hashtextextended(%s, 0))", [name])


def run_job(*, now: datetime, job_id: int) -> None:
    """Do a job unless it is finished or under way. Its work and its completion commit together."""
    with claim(f"job {job_id}") as claimed:
        waiting = Job.objects.filter(pk=job_id, status=Job.Status.WAITING).first() if claimed else None
        if waiting is None:
            return
        if waiting.attempts >= MAX_ATTEMPTS:
            _finish(
                waiting, now, Job.Status.FAILED, f"The work was cut short {MAX_ATTEMPTS} times. Nothing was stored."
            )
            return
        waiting.attempts += 1
        waiting.save(update_fields=["attempts"])
        needs_snapshot = waiting.kind in _in_one_snapshot and not connection.in_atomic_block
        try:
            with transaction.atomic():
                if needs_snapshot:
                    connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
                done = _handlers[waiting.kind](
                    actor=_actor_of(waiting, now),
                    now=now,
                    progress=lambda share, step: _show_progress(job_id, share, step),
                    **waiting.arguments,
                )
                waiting.result_url = done.url
                _finish(waiting, now, Job.Status.DONE, done.message)
        except Refusal as refusal:
            waiting.details = refusal.details
            _finish(waiting, now, Job.Status.REFUSED, refusal.headline)
        except (OperationalError, InterfaceError):
            raise  # the database went away or deadlocked, and the job stays waiting for another try
        except Exception:
            logger.exception("Job %s failed", job_id)
            _finish(
                waiting, now, Job.Status.FAILED, "Something went wrong, and nothing was stored. The log has the cause."
            )


def _actor_of(waiting: Job, now: datetime) -> Actor:
    """Return whoever started a job, with no roles if the membership or appointment that they used has ended."""
    if (user := waiting.user) is None:
        return SCHEDULER
    ways = actors_in(user, waiting.organisation, local_date(now))
    return next((each for each in ways if each.agent == waiting.agent), Actor(str(user), user))


def _finish(finished: Job, now: datetime, status: Job.Status, message: str) -> None:
    finished.status, finished.finished_at, finished.message = status, now, message
    finished.save()


# Progress goes through Redis because nobody else can see what a job writes to PostgreSQL until it commits.
def _show_progress(job_id: int, share: float, step: str) -> None:
    with suppress(RedisError):
        caches["progress"].set(f"job:{job_id}", (round(share * 100), step), timeout=3600)


def progress_of(waiting: Job) -> tuple[int, str]:
    """The percentage done and the present step."""
    if not waiting.attempts:
        return 0, "Waiting for a worker"
    shown = None
    with suppress(RedisError):
        shown = caches["progress"].get(f"job:{waiting.pk}")
    return shown or (0, "Working")
