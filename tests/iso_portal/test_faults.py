"""Things break under a real `serve`, with two schedulers, and it recovers without help."""

import os
import socket
import socketserver
import subprocess
import threading
from contextlib import contextmanager
from datetime import timedelta
from decimal import Decimal
from types import SimpleNamespace

import environ
import psutil
import psycopg
import pytest
import requests
from celery import Celery
from django.db import OperationalError, connection, transaction
from django.utils import timezone
from redis import Redis

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.jobs.models import Job, Schedule
from iso_core.notices.models import Delivery
from iso_core.people.tokens import issue_token
from iso_portal.servers import services
from iso_portal.servers.postgres import embedded_postgres
from iso_portal.servers.redis import embedded_redis
from settlement.cycle.auditing import audit
from settlement.defaults.models import PaymentDefault
from settlement.ledger.models import OpenItem, Payment
from settlement.ledger.operations import bill
from settlement.runs.models import Run
from settlement.statements.models import Statement, StatementPdf
from tests.conftest import _user
from tests.iso_portal.processes import eventually, health, postmaster, serving
from tests.market import ASSETS, FEBRUARY, RATES, issue, organisation_of, prices, volumes
from tests.servers import COMMAND, clean_environment


@pytest.fixture
def site(portal, django_db_blocker, tmp_path):
    """A home with February loaded, which this process's own models read and write."""
    from iso_core.files import Source
    from iso_core.loads.operations import load_files

    before = dict(connection.settings_dict)
    with django_db_blocker.unblock(), embedded_postgres(portal.home) as url:
        connection.close()
        connection.settings_dict.update({**environ.Env.db_url_config(url), "OPTIONS": before["OPTIONS"] | _host(url)})
        try:
            readings = volumes(FEBRUARY.hours, {"GENCO,GEN1": 10, "RETAIL,LOAD1": 10})
            for kind, text in {
                "assets": ASSETS,
                "rates": RATES,
                "pool-prices": prices(FEBRUARY.hours),
                "volumes": readings,
            }.items():
                (tmp_path / kind).write_text(text)
                load_files(
                    actor=Actor.system("Test"), now=timezone.now(), kind=kind, sources=[Source(kind, tmp_path / kind)]
                )
            # The calendar would settle February by itself, and the tests need to know who is doing what.
            for name in ("run the settlement calendar", "recalculate credit", "renew registrations"):
                Schedule.objects.create(name=name, due_at=timezone.now() + timedelta(days=1))
            yield SimpleNamespace(home=portal.home, url=url, run=portal)
        finally:
            connection.close()
            connection.settings_dict.update(before)


def _host(url):
    return {"host": psycopg.conninfo.conninfo_to_dict(url)["host"]}


@contextmanager
def held_at(site, table):
    """Whoever writes to the table stops there, in the middle of a transaction. It yields a wait for that."""
    with psycopg.Connection.connect(site.url) as holder, psycopg.connect(site.url, autocommit=True) as watcher:
        holder.execute(f"LOCK {table} IN SHARE MODE")
        waiting = f"SELECT pid FROM pg_locks WHERE relation = '{table}'::regclass AND NOT granted"
        try:
            yield lambda: eventually(lambda: watcher.execute(waiting).fetchone())
        finally:
            holder.close()


def service(server, word):
    children = psutil.Process(server.pid).children()
    return next(each for each in children if word in (each.as_dict(["cmdline"])["cmdline"] or ()))  # a zombie has none


def kill_workers(server):
    for each in service(server, "worker").children():
        each.kill()


def finished(job):
    def status():
        try:
            return Job.objects.exclude(status="waiting").filter(pk=job.pk).first()
        except OperationalError:
            connection.close()

    done = eventually(status)
    assert done.status == "done", done.message
    return done


@contextmanager
def mail_server(port):
    received = []

    class Handler(socketserver.StreamRequestHandler):
        def handle(self):
            self.wfile.write(b"220\r\n")
            for line in self.rfile:
                if line.upper().startswith(b"DATA"):
                    self.wfile.write(b"354\r\n")
                    received.append(b"".join(iter(self.rfile.readline, b".\r\n")))
                self.wfile.write(b"250\r\n")

    with socketserver.TCPServer(("127.0.0.1", port), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield received
        server.shutdown()


def test_a_month_is_billed_once_through_dead_workers_repeats_an_empty_redis_a_restart_and_no_mail(site):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    _user(organisation_of("RETAIL"), [Role.SETTLEMENT])
    with transaction.atomic():
        overdue = OpenItem(organisation=organisation_of("TRADER"), reference="LS-000001", due_date=FEBRUARY.last_date)
        bill(timezone.now(), overdue, {"revenue": Decimal(100)})
    settings = {"TICK_SECONDS": "0.5", "EMAIL_URL": f"smtp://127.0.0.1:{port}", "LOG_LEVEL": "CRITICAL"}
    with serving(site.home, **settings) as (server, url), embedded_redis(site.home) as redis:
        outside = {"DATABASE_URL": site.url, "REDIS_URL": redis}
        second = services.start(services.scheduler_command(), os.environ | settings | outside)
        broker = Celery(broker=redis.replace("unix://", "redis+socket://"), set_as_current=False, fixups=[])

        def start(kind, **arguments):
            job = Job.objects.create(kind=kind, title=kind, arguments=arguments, created_at=timezone.now())
            for _ in range(2):
                broker.send_task("iso_core.jobs.tasks.run", [job.pk])
            return job

        try:
            with held_at(site, "runs_runline") as reached:
                settling = start("runs.settle", period=str(FEBRUARY), days=[None, None], accept_gaps=False)
                reached()
                kill_workers(server)
                Redis.from_url(redis).flushall()
            assert finished(settling).attempts == 2
            (run,) = Run.objects.all()

            with held_at(site, "ledger_openitem") as reached:
                issuing = start("statements.issue", run_id=run.pk, statement_kind="final")
                reached()
                kill_workers(server)
                assert not Statement.objects.exists()
            assert finished(issuing).attempts == 2

            finished(start("statements.issue", run_id=run.pk, statement_kind="final"))

            with held_at(site, "runs_runline") as reached:
                again = start("runs.settle", period=str(FEBRUARY), days=["2025-02-03", "2025-02-04"], accept_gaps=False)
                reached()
                postmaster(site.home).kill()
            finished(again)
            eventually(lambda: health(url) == "ok")

            announced = Delivery.objects.filter(notice__event="statement.issued")
            assert [each.emailed_at for each in announced] == [None]
            with mail_server(port) as received:
                eventually(lambda: not Delivery.objects.filter(emailed_at=None).exists())
            assert sum(b"FS-000002" in each for each in received) == 1
            eventually(lambda: StatementPdf.objects.count() == 3)

            # Both schedulers have been ticking: the second carries on alone, and defaults are still opened only once.
            first = service(server, "beat")
            first.suspend()
            try:
                for _ in range(2):  # by the second time, no tick of the first's is left in the queue
                    watching, due_at = Schedule.objects.filter(name="watch payments"), timezone.now()
                    watching.update(due_at=due_at)
                    eventually(watching.filter(last_run_at__gt=due_at).exists)
            finally:
                first.resume()
            assert [each.number for each in PaymentDefault.objects.all()] == ["DF-000001"]
        finally:
            services.stop(second)
    assert sorted(Statement.objects.values_list("number", flat=True)) == ["FS-000001", "FS-000002", "FS-000003"]
    assert (Run.objects.count(), OpenItem.objects.count(), audit()) == (2, 3, (3, []))


def test_a_load_that_is_killed_halfway_stores_nothing_and_loads_once_when_repeated(site, tmp_path):
    issue()
    rows = "".join(f"EFT{n},2025-03-28,100.00,RETAIL,\n" for n in range(3))
    (tmp_path / "bank.csv").write_text(f"reference,date,amount,payer,memo\n{rows}")
    with held_at(site, "ledger_allocation") as reached:
        command = [COMMAND, "load", "receipts", tmp_path / "bank.csv"]
        with subprocess.Popen(command, env=clean_environment(site.home)) as loading:
            reached()
            loading.kill()
    assert not Payment.objects.exists()
    for _ in range(2):
        assert site.run("load", "receipts", "bank.csv").returncode == 0
    assert (Payment.objects.count(), audit()) == (3, (3, []))


def test_people_read_and_submit_while_redis_is_down(site, tmp_path):
    issue()
    user, now = _user(organisation_of("RETAIL"), [Role.ADMINISTRATOR]), timezone.now()
    _, secret = issue_token(actor=Actor.of(user), now=now, name="Test", roles=user.roles, days=1)
    terms = {"name": "Block", "seller": "GENCO", "source_asset": "GEN1", "buyer": "RETAIL", "sink_asset": "LOAD1"}
    day = str(now.date() + timedelta(days=9))
    terms |= {"mwh": "25", "start_date": day, "start_he": "01", "end_date": day, "end_he": "24"}
    with (
        serving(site.home, "--only", "web", REDIS_URL=f"unix://{tmp_path}/none") as (_, url),
        requests.Session() as api,
    ):
        api.headers["Authorization"] = f"Bearer {secret}"
        assert health(url) == "degraded"
        assert len(api.get(f"{url}/api/v1/statements/").json()["results"]) == 1
        assert api.post(f"{url}/api/v1/net-settlement-instructions/", json=terms).status_code == 201
        assert requests.get(f"{url}/accounts/login/").status_code == 200
