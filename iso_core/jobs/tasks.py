from datetime import datetime

from celery import shared_task
from django.utils import timezone

from iso_core.jobs.operations import run_job
from iso_core.jobs.schedules import run_by_clock, run_unless_begun_since


@shared_task
def run(job_id: int) -> None:
    run_job(now=timezone.now(), job_id=job_id)


@shared_task
def tick() -> None:
    run_by_clock(timezone.now)


@shared_task
def run_at_once(name: str, asked_at: str) -> None:
    run_unless_begun_since(name, datetime.fromisoformat(asked_at))
