"""A few customers take transmission service. A smelter's restart sets a peak, and it asks for that to be waived."""

from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial

from iso_core.intervals import Period, date_and_he, first_hour, local_date, overlap
from iso_core.jobs.operations import SCHEDULER
from iso_core.money import mwh
from iso_portal.demo.cast import ASSETS
from iso_portal.demo.stage import Stage
from settlement.tariff import statements
from settlement.tariff.models import Service
from settlement.tariff.operations.contributions import invoice_contribution
from settlement.tariff.operations.requests import apply_for_dos, request_waiver
from settlement.tariff.operations.services import request_change

# Each point is metered as a fifth of the pool asset that it is named for.
SERVICES = [
    ("UNO1", "UNOB", "DTS", 80, 1, "yes", ""),
    ("NOW1", "NOWH", "DTS", 55, "0.6", "no", ""),
    ("PAP1", "PAPR", "DTS", 32, 1, "no", ""),
    ("JAC1", "JACK", "STS", 90, "", "", "2.35"),
]
RESTART = 9 * 24 + 14  # an hour of the last month that has ended


def story(stage: Stage) -> None:
    def service(point: str) -> Service:
        return Service.objects.filter(point=point).latest("id")

    def set_up(now: datetime) -> None:
        header = "point,participant,rate,contract_mw,substation_fraction,psc,loss_factor_percent,start_date"
        stage.load(
            stage.system,
            now,
            "services",
            "services.csv",
            header,
            [(*row, stage.periods[2].first_date) for row in SERVICES],
        )
        new_year = f"{stage.today.year + 1}-01-01"
        rates = [("dts_bulk_demand", new_year, 11_400), ("dts_regional_capacity", new_year, 2950)]
        stage.load(stage.system, now, "rates", "tariff-rates.csv", "name,effective_from,value", rates)

    def issue(period: Period, now: datetime) -> None:
        digest = statements.draft_tariff(period, local_date(now)).digest
        statements.approve_tariff(actor=stage.actor("approver"), now=now, period=period, seen_digest=digest)
        statements.issue_tariff(actor=SCHEDULER, now=now, period=period)

    def ask_waiver(now: datetime) -> None:
        hour = stage.periods[-2].hours[RESTART]
        request_waiver(
            actor=stage.actor("customer"),
            now=now,
            service=service("UNO1"),
            hours=range(hour, hour + 1),
            cause="restoration",
            explanation="Both pot lines restarted together after a transmission outage.",
        )

    def make_requests(now: datetime) -> None:
        explanation = "We would otherwise run our own boilers."
        apply_for_dos(
            actor=stage.actor("customer"),
            now=now,
            service=service("UNO1"),
            dos_type="1_hour",
            mw=Decimal(12),
            explanation=explanation,
        )
        request_change(actor=stage.member(now, "PAPR"), now=now, service=service("PAP1"), mw=Decimal(25))
        invoice_contribution(
            actor=stage.actor("settlement"),
            now=now,
            service=service("JAC1"),
            mw=Decimal(20),
            region="south",
            contract_date=stage.today,
            due_date=stage.today + timedelta(days=30),
        )

    stage.at(stage.opening, set_up)
    for period in stage.periods[2:-1]:
        stage.at(stage.by(stage.calendar.after(period.last_date, 2)), partial(_load_readings, stage, period))
        stage.on(stage.calendar.settlement_dates(period).final, partial(issue, period), hour=11)
    stage.at(stage.by(stage.calendar.after(stage.periods[-2].last_date, 6)), ask_waiver)
    stage.ago(3, make_requests)
    stage.at(stage.now, lambda now: statements.run_tariff_calendar(now=now))


def _load_readings(stage: Stage, period: Period, now: datetime) -> None:
    market, codes, rows = stage.market, [asset.code for asset in ASSETS], []
    for hour in overlap(period.hours, range(market.hours.start, first_hour(stage.today))):
        at = date_and_he(hour)
        for point, *_ in SERVICES:
            units = int(market.readings[codes.index(point), hour - market.hours.start]) // 20
            units += units // 3 if (point, hour) == ("UNO1", stage.periods[-2].hours[RESTART]) else 0
            rows += [
                (point, *at, n + 1, mwh(units + units * ((hour + n) % 4) // 200), mwh(units // 4)) for n in range(4)
            ]
    stage.load(
        stage.actor("settlement"),
        now,
        "point-readings",
        f"points-{period}.csv",
        "point,date,he,quarter,mwh,mvarh",
        rows,
    )
