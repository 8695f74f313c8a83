"""Issue 300 final statements with three bases, and make their PDFs, through one Celery worker and then through two."""

import os
import statistics
import time
from collections.abc import Callable
from pathlib import Path

from django.db import connection
from django.utils import timezone

from benchmarks.market import PERIOD, write_market
from benchmarks.site import fresh_site, load, with_database
from iso_portal.servers import services


def wait_for(condition: Callable[[], object]) -> float:
    give_up = time.perf_counter() + 600
    while not condition():
        if time.perf_counter() > give_up:
            raise RuntimeError("The workers did not finish.")
        time.sleep(0.1)
    return time.perf_counter()


def prepare(home: Path) -> int:
    """Two earlier months are billed and then corrected throughout. As on the calendar, finals are prepared ahead."""
    from iso_core.jobs.operations import SCHEDULER
    from settlement.statements import operations
    from settlement.statements.models import Kind

    for period in (PERIOD.shifted(-4), PERIOD.shifted(-2), PERIOD):
        write_market(home, period=period)
        load(home, "assets", "rates", "pool-prices", "volumes", "nsis")
        if period != PERIOD:
            operations.issue_statements(
                actor=SCHEDULER, now=timezone.now(), period=period, kind=Kind.FINAL, override=True
            )
    for period in (PERIOD.shifted(-4), PERIOD.shifted(-2)):
        write_market(home, period=period, seed=2)
        load(home, "volumes")
    runs, _ = operations.prepare(actor=SCHEDULER, now=timezone.now(), period=PERIOD)
    if len(runs) != 3:
        raise RuntimeError("The statements do not have three bases.")
    return runs[0][1].pk


def measure(run_id: int, count: int) -> tuple[float, float]:
    """On a copy of the database, with workers that have warmed up: the seconds until issued, and until printed."""
    from celery import current_app

    from iso_core.jobs.operations import SCHEDULER, send, start_job
    from settlement.statements.models import Statement, StatementPdf

    original = connection.settings_dict["NAME"]
    connection.close()
    with connection.cursor() as cursor:
        cursor.execute("DROP DATABASE IF EXISTS copy WITH (FORCE)")
        cursor.execute(f"CREATE DATABASE copy TEMPLATE {original}")
    connection.close()
    connection.settings_dict["NAME"] = "copy"
    environment = os.environ | {"DATABASE_URL": with_database(os.environ["DATABASE_URL"], "copy")}
    current_app.control.purge()
    workers = [services.start(services.worker_command(1), environment) for _ in range(count)]
    try:
        earlier = list(Statement.objects.values_list("id", flat=True)[:200])
        for start in range(0, len(earlier), 10):
            send("settlement.statements.tasks.print_statements", earlier[start : start + 10])
        wait_for(lambda: StatementPdf.objects.count() == len(earlier))
        started = time.perf_counter()
        terms = {"run_id": run_id, "statement_kind": "final"}
        start_job(actor=SCHEDULER, now=timezone.now(), kind="statements.issue", title="Issuing", **terms)
        issued = wait_for(Statement.objects.filter(issue__period=PERIOD).exists)
        printed = wait_for(lambda: StatementPdf.objects.count() == len(earlier) + 300)
    finally:
        services.stop(*workers)
        connection.close()
        connection.settings_dict["NAME"] = original
    return issued - started, printed - started


def main() -> None:
    with fresh_site() as home:
        run_id = prepare(home)
        rounds = [[measure(run_id, count) for count in (1, 2)] for _ in range(3)]
    totals = []
    for at, name in enumerate(("One worker", "Two workers")):
        issued, printed = (statistics.median(each[at][part] for each in rounds) for part in (0, 1))
        totals.append(printed)
        print(f"{name:<12} issued in {issued:.2f} s, with PDFs in {printed:.2f} s")
    print(f"Ratio {totals[1] / totals[0]:.2f}")


if __name__ == "__main__":
    main()
