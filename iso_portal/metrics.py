"""Prometheus gauges, for whoever has `METRICS_TOKEN`."""

from contextlib import suppress

from django.conf import settings
from django.db.models import Max
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from redis import Redis
from redis.exceptions import RedisError

from iso_core.deadlines.models import Deadline
from iso_core.jobs.dispatch_worker import HEARTBEAT, is_running
from iso_core.jobs.models import Job, Schedule
from iso_core.jobs.schedules import Lane, names_in
from iso_core.notices.models import Delivery, WaitingMail
from markets.dispatch.alarms import watch


def _queue_depth() -> int | None:
    with suppress(RedisError), Redis.from_url(settings.REDIS_URL, socket_connect_timeout=1, socket_timeout=1) as redis:
        return int(redis.llen("celery"))
    return None


def _gauge(name: str, text: str, values: dict[str, int]) -> str:
    """Return a gauge as Prometheus reads it, with a value for each set of labels."""
    samples = "".join(f"iso_portal_{name}{labels} {value}\n" for labels, value in values.items())
    return f"# HELP iso_portal_{name} {text}\n# TYPE iso_portal_{name} gauge\n{samples}"


def metrics(request: HttpRequest) -> HttpResponse:
    token = settings.METRICS_TOKEN
    if not token or not constant_time_compare(request.headers.get("Authorization", ""), f"Bearer {token}"):
        raise Http404
    ticked = Schedule.objects.exclude(
        name__in=[HEARTBEAT, *names_in(Lane.DISPATCH)]
    )  # those go on without the scheduler
    depth, tick = _queue_depth(), ticked.aggregate(last=Max("last_run_at"))["last"]
    overdue = Deadline.objects.filter(closed_at=None, stopped_at=None, due_at__lt=timezone.now())
    watched = watch(now=timezone.now())
    gauges = {
        "redis_up": ("Whether Redis answers.", int(depth is not None)),
        "queue_depth": ("Tasks waiting in Redis.", depth or 0),
        "jobs_waiting": ("Jobs that are not finished.", Job.objects.filter(status=Job.Status.WAITING).count()),
        "deadlines_overdue": ("Open deadlines that have passed.", overdue.count()),
        "last_tick_timestamp_seconds": ("When scheduled work last ran.", int(tick.timestamp()) if tick else 0),
        "dispatch_worker_up": ("Whether the dispatch worker is running.", int(is_running(timezone.now()))),
        "alarms_unanswered": ("Alarms of the live market that nobody has answered.", len(watched.unanswered)),
        "inputs_at_fault": (
            "Inputs to dispatch that are stale or implausible.",
            sum(each.is_at_fault for each in watched.inputs),
        ),
        "schedules_failing": (
            "Scheduled work whose last try failed.",
            Schedule.objects.filter(is_failing=True).count(),
        ),
        "emails_waiting": (
            "Mail not yet sent.",
            Delivery.objects.filter(emailed_at=None).count() + WaitingMail.objects.count(),
        ),
    }
    lines = [_gauge(name, text, {"": value}) for name, (text, value) in gauges.items()]
    if ages := {f'{{input="{each.name}"}}': age for each in watched.inputs if (age := each.age_seconds) is not None}:
        lines.append(_gauge("input_age_seconds", "How old each input to dispatch is.", ages))
    return HttpResponse("".join(lines), content_type="text/plain; version=0.0.4; charset=utf-8")
