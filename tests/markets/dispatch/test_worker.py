"""Dispatch has a worker of its own, and reads the clock when it acts."""

import os
from datetime import timedelta
from decimal import Decimal

import pytest
import time_machine
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from iso_core.accounts.models import Delegation
from iso_core.accounts.roles import Role
from iso_core.db import lock
from iso_core.intervals import hour_of
from iso_core.jobs import dispatch_worker, schedules, tasks
from iso_core.jobs.models import Schedule
from iso_portal.servers import services
from markets.dispatch.models import Dispatch
from markets.dispatch.operations import enter_demand, issue_dispatches, set_following
from tests.conftest import NOW
from tests.iso_portal.processes import eventually
from tests.markets.conftest import set_up
from tests.markets.scenes import ready_to_dispatch
from tests.servers import with_database


@pytest.fixture
def following(people, load):
    ready_to_dispatch(people, load)
    set_following(actor=people.controller, now=NOW, is_on=True)


@pytest.fixture
def clock():
    with time_machine.travel(NOW, tick=False) as traveller:
        yield traveller


def test_a_dispatch_does_not_wait_for_slow_mail(following, clock, monkeypatch):
    issued_before_mail = []

    def slow_mail(*, now):
        issued_before_mail.extend(Dispatch.objects.values_list("mw", "issued_at"))
        clock.shift(timedelta(minutes=2))

    follow = schedules._schedules["follow demand"]
    monkeypatch.setattr(schedules, "_schedules", {"send e-mail": (slow_mail, timedelta(0)), "follow demand": follow})
    tasks.tick()
    assert issued_before_mail == [(Decimal(100), NOW)]


def test_work_behind_slow_work_is_dated_when_it_is_done(db, clock, monkeypatch):
    dates = []
    slow = (lambda now: clock.shift(timedelta(minutes=2)), timedelta(0))
    monkeypatch.setattr(schedules, "_schedules", {"slow": slow, "next": (lambda now: dates.append(now), timedelta(0))})
    tasks.tick()
    assert dates == [NOW + timedelta(minutes=2)]


def test_a_reading_is_sent_to_the_dispatch_queue_only_while_its_worker_runs(
    people, clock, monkeypatch, django_capture_on_commit_callbacks
):
    sent = []
    monkeypatch.setattr(dispatch_worker, "send", lambda *message: sent.append(message))
    Schedule.objects.create(name="dispatch worker", due_at=NOW, last_run_at=NOW)
    for _ in range(2):
        with django_capture_on_commit_callbacks(execute=True):
            enter_demand(actor=people.controller, now=timezone.now(), mw=Decimal(100))
        clock.shift(timedelta(seconds=30))
    assert sent == [("iso_core.jobs.tasks.run_at_once", "follow demand", NOW.isoformat())]
    assert tasks.tick.app.amqp.router.route({}, sent[0][0])["queue"].name == "dispatch"


def test_requests_that_wait_together_make_one_run_and_a_later_one_is_not_lost(db, clock, monkeypatch):
    runs = []
    monkeypatch.setattr(schedules, "_schedules", {"work": (lambda now: runs.append(now), timedelta(hours=1))})
    seconds = [NOW + timedelta(seconds=each) for each in range(4)]
    for asked, taken in ((0, 1), (0, 2), (2, 3)):
        clock.move_to(seconds[taken])
        tasks.run_at_once("work", seconds[asked].isoformat())
    assert runs == [seconds[1], seconds[3]]


def test_a_round_takes_no_more_queries_for_participants_that_have_agents(following, people):
    def queries(mw):
        enter_demand(actor=people.controller, now=NOW, mw=Decimal(mw))
        with CaptureQueriesContext(connection) as made:
            assert issue_dispatches(actor=people.controller, now=NOW)
        return len(made)

    _, alone = queries(100), queries(110)
    parties = {"principal": people.genco.organisation, "principal_code": "GENCO", "agent": people.trader.organisation}
    Delegation.objects.create(**parties, roles=[Role.TRADING], start_date=NOW.date())
    assert queries(120) == alone


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("demand", "date,he,minute,mw\n2026-06-15,13,0,100"),
        ("telemetry", "asset,date,he,minute,mw\nGEN1,2026-06-15,13,0,100"),
    ],
)
def test_a_file_of_readings_does_not_wait_for_a_load_of_another_kind(people, load, kind, text):
    set_up(people, load)
    with CaptureQueriesContext(connection) as made:
        assert load(kind, text).added == 1
    locks = [each["sql"] for each in made if "advisory" in each["sql"]]
    assert locks and not any("'loads'" in each for each in locks)


@pytest.mark.slow
def test_the_dispatch_worker_follows_demand_with_no_scheduler_or_redis_while_a_load_is_stuck(
    transactional_db, people, load, tmp_path
):
    now = timezone.now()
    set_up(people, load)("GEN1", "300 @ 10", now=now - timedelta(days=2), hours=range(hour_of(now), hour_of(now) + 2))
    set_following(actor=people.controller, now=now, is_on=True)
    url = with_database(os.environ["DATABASE_URL"], connection.settings_dict["NAME"])
    enter_demand(actor=people.controller, now=now, mw=Decimal(100))
    with transaction.atomic():
        for name in ("loads", "interties"):  # as a load of interchange holds them
            lock(name)
        environment = os.environ | {"DATABASE_URL": url, "REDIS_URL": f"unix://{tmp_path}/none"}
        worker = services.start(services.dispatch_command(), environment)
        try:
            eventually(Dispatch.objects.filter(mw=100).exists)
            eventually(lambda: dispatch_worker.is_running(timezone.now()))
        finally:
            services.stop(worker)
