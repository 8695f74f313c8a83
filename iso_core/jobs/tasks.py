from celery import shared_task
from django.utils import timezone

from iso_core.jobs.operations import run_job
from iso_core.jobs.schedules import run_due


@shared_task
def run(job_id: int) -> None:
    run_job(now=timezone.now(), job_id=job_id)


@shared_task
def tick() -> None:
    run_due(now=timezone.now())
