"""Two years of history: the demo's stories and the benchmarks' market together."""

from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from django.db import connection
from django.db.models import DateTimeField, QuerySet
from django.utils import timezone

from benchmarks.market import write_market
from benchmarks.site import load
from benchmarks.tariff import write_readings, write_services
from iso_core.audit.models import AuditEntry
from iso_core.intervals import Period, first_hour
from iso_core.notices.models import Notice
from iso_portal.demo.stage import Stage
from iso_portal.demo.stories import STORIES
from markets.dispatch.models import ClosedHour, Demand, Dispatch, Forecast, Round
from markets.interties.models import Posting, Transaction, TransferLimit
from markets.offers.models import Offer

# Repeated rows are older than the stories' own, so they take the IDs below this.
_FIRST_ID = 10**7
_REPEATED = (Offer, Round, Dispatch, Demand, Forecast, Transaction, TransferLimit, Posting, Notice, AuditEntry)


def make_history(home: Path, months: int) -> None:
    def load_month(period: Period, now: datetime) -> None:
        write_market(home, period=period)
        load(home, "assets", "volumes", "nsis", now=now)

    def load_points(periods: list[Period], now: datetime) -> None:
        write_services(home, stage.periods[0].first_date)
        load(home, "services", now=now)
        for period in periods:
            write_readings(home / "point-readings.csv", period)
            load(home, "point-readings", now=now)

    cursor = connection.cursor()
    for model in _REPEATED:
        cursor.execute("SELECT setval(pg_get_serial_sequence(%s, 'id'), %s)", [model._meta.db_table, _FIRST_ID])
    stage = Stage(timezone.now(), months)
    for story in STORIES:
        story(stage)
    for period in stage.periods:
        stage.at(stage.by(period.shifted(1).first_date), partial(load_month, period))
    # Billing 600 points takes seconds a month, so they join late, with their history, and the last months are billed.
    stage.at(stage.by(stage.periods[-2].first_date), partial(load_points, stage.periods[:-2]))
    stage.at(stage.by(stage.periods[-1].first_date), partial(load_points, stage.periods[-2:-1]))
    stage.play()
    _repeat_today(range(stage.periods[0].hours.start, first_hour(stage.today) - 24))
    cursor.execute("VACUUM ANALYZE")


def _repeat_today(hours: range) -> None:
    """The demo trades and dispatches only today. Doing so for two years would take days, so its rows are copied."""
    today = hours.stop + 24
    _repeat(Offer.objects.filter(is_standing=True), hours, 60, is_standing="false")
    for model in (Transaction, TransferLimit, Posting, ClosedHour):
        _repeat(model.objects.filter(hour=today), hours, 60)
    _repeat(Forecast.objects.order_by("-id")[:1], hours, 60)
    _repeat(Round.objects.order_by("-id")[:1], hours, 10)
    _repeat(Demand.objects.filter(is_forecast=False, minute=today * 60), hours, 10)
    _repeat(Dispatch.objects.order_by("id")[:5], hours, 10)
    _repeat(Notice.objects.filter(event="dispatch.issued").order_by("id")[:5], hours, 10)
    _repeat(AuditEntry.objects.filter(action="offer.submitted"), hours, 6 * 60)


def _repeat(rows: QuerySet[Any], hours: range, minutes: int, **values: str) -> None:
    """Copy the rows to every so many minutes of the hours. `values` are SQL for some columns."""
    fields = rows.model._meta.concrete_fields
    values |= {"id": "row_number() OVER (ORDER BY moment)", "hour": "moment / 60", "minute": "moment"}
    values |= {each.attname: "to_timestamp(moment * 60.0)" for each in fields if isinstance(each, DateTimeField)}
    columns = ", ".join(values.get(each.attname, f'"{each.attname}"') for each in fields)
    names = ", ".join(f'"{each.attname}"' for each in fields)
    source, parameters = rows.query.sql_with_params()
    connection.cursor().execute(
        f"INSERT INTO {rows.model._meta.db_table} ({names}) SELECT {columns} "
        f"FROM ({source}) AS source, generate_series(%s, %s, %s) AS moment ON CONFLICT DO NOTHING",
        [*parameters, hours.start * 60, hours.stop * 60 - 1, minutes],
    )
