from datetime import timedelta

import pytest

from iso_core.accounts.models import Organisation
from iso_core.errors import Refusal
from iso_core.jobs import operations, schedules
from iso_core.jobs.models import Job
from iso_core.jobs.operations import Done, run_job, start_job
from tests.conftest import NOW, SYSTEM, at_once

pytestmark = pytest.mark.django_db


@pytest.fixture
def start(monkeypatch):
    def start(error=None):
        def handler(*, actor, now, progress):
            Organisation.objects.create(name="Made by a job")
            if error:
                raise error
            return Done("/there/", "Finished")

        monkeypatch.setitem(operations._handlers, "test", handler)
        return start_job(actor=SYSTEM, now=NOW, kind="test", title="A test")

    return start


def test_a_job_delivered_twice_is_done_once(start):
    job = start()
    run_job(now=NOW, job_id=job.pk)
    run_job(now=NOW, job_id=job.pk)
    job.refresh_from_db()
    assert (job.status, job.result_url, Organisation.objects.count()) == ("done", "/there/", 1)


@pytest.mark.parametrize(("error", "status"), [(Refusal("No."), "refused"), (ZeroDivisionError(), "failed")])
def test_a_job_that_goes_wrong_stores_nothing(start, error, status):
    job = start(error)
    run_job(now=NOW, job_id=job.pk)
    job.refresh_from_db()
    assert (job.status, Organisation.objects.count()) == (status, 0)


def test_a_job_that_keeps_killing_its_worker_is_given_up(start):
    job = start()
    Job.objects.update(attempts=operations.MAX_ATTEMPTS)
    run_job(now=NOW, job_id=job.pk)
    assert (Job.objects.get().status, Organisation.objects.count()) == ("failed", 0)


def test_periodic_work_runs_when_due_and_catches_up_once(monkeypatch):
    calls = []
    monkeypatch.setattr(schedules, "_schedules", {"test": (lambda now: calls.append(now), timedelta(hours=1))})
    later = NOW + timedelta(days=3)
    for now in (NOW, NOW + timedelta(minutes=59), later, later):
        schedules.run_due(now=now)
    assert calls == [NOW, later]


@pytest.mark.django_db(transaction=True)
def test_a_tick_that_comes_while_work_is_under_way_leaves_it_alone(monkeypatch):
    done = []

    def work(*, now):
        done.append(now)
        if len(done) == 1:
            at_once(lambda: schedules.run_due(now=now))  # another scheduler's, on a connection of its own

    monkeypatch.setattr(schedules, "_schedules", {"work": (work, timedelta(hours=1))})
    schedules.run_due(now=NOW)
    assert done == [NOW]
