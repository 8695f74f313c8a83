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


def _queue_depth() -> int | None:
    with suppress(RedisError), Redis.from_url(settings.REDIS_URL, socket_connect_timeout=1, socket_timeout=1) as redis:
        return int(redis.llen("celery"))
    return None


def metrics(request: HttpRequest) -> HttpResponse:
    token = settings.METRICS_TOKEN
    if not token or not constant_time_compare(request.headers.get("Authorization", ""), f"Bearer {token}"):
        raise Http404
    ticked = Schedule.objects.exclude(
        name__in=[HEARTBEAT, *names_in(Lane.DISPATCH)]
    )  # those go on without the scheduler
    depth, tick = _queue_depth(), ticked.aggregate(last=Max("last_run_at"))["last"]
    overdue = Deadline.objects.filter(closed_at=None, stopped_at=None, due_at__lt=timezone.now())
    gauges = {
        "redis_up": ("Whether Redis answers.", int(depth is not None)),
        "queue_depth": ("Tasks waiting in Redis.", depth or 0),
        "jobs_waiting": ("Jobs that are not finished.", Job.objects.filter(status=Job.Status.WAITING).count()),
        "deadlines_overdue": ("Open deadlines that have passed.", overdue.count()),
        "last_tick_timestamp_seconds": ("When scheduled work last ran.", int(tick.timestamp()) if tick else 0),
        "dispatch_worker_up": ("Whether the dispatch worker is running.", int(is_running(timezone.now()))),
        "schedules_failing": (
            "Scheduled work whose last try failed.",
            Schedule.objects.filter(is_failing=True).count(),
        ),
        "emails_waiting": (
            "Mail not yet sent.",
            Delivery.objects.filter(emailed_at=None).count() + WaitingMail.objects.count(),
        ),
    }
    lines = (
        f"# HELP iso_portal_{name} {text}\n# TYPE iso_portal_{name} gauge\niso_portal_{name} {value}\n"
        for name, (text, value) in gauges.items()
    )
    return HttpResponse("".join(lines), content_type="text/plain; version=0.0.4; charset=utf-8")
