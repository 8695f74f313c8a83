"""Around today's dispatch: crowded interties, reserve, a wind limit, outages, and a unit that ignores its dispatch."""

import math
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial

from iso_core.cases.operations import make_move
from iso_core.intervals import (
    ONE_DAY,
    date_and_he,
    days_between,
    first_hour,
    hour_of,
    hours_between,
    minute_of,
    start_of,
)
from iso_portal.demo.control_room import bad_day, qualify, tag
from iso_portal.demo.stage import Stage
from markets.compliance import operations as compliance
from markets.compliance.monitoring import monitor
from markets.dispatch.models import Dispatch
from markets.interties.operations import offer_interchange
from markets.interties.scheduling import run_schedule
from markets.outages.operations import report_outage
from markets.outages.submissions import submit_outage_plans
from markets.reserves import procuring
from markets.wind.operations import issue_limits

LIMITS = {"BC": 150, "MT": 120, "SK": 50, "BC+MT": 220, "Alberta": 250}
IMPORTS = [("WIL1", "BC", 200), ("CHI1", "MT", 110), ("HOC1", "SK", 40)]
PROVIDERS = [("JAC4", 40, -18), ("OGO1", 90, -25), ("YET1", 50, -9)]
OUTAGES = [("JAC2", 130, 21, 400), ("SAS1", 105, 30, 800), ("DRG1", 12, 6, 300), ("ELD1", 40, 10, 120)]


def story(stage: Stage) -> None:
    eve = start_of(first_hour(stage.today - ONE_DAY))
    stage.on(bad_day(stage) - 20 * ONE_DAY, partial(_qualify, stage))
    for day in (bad_day(stage), stage.periods[-2].last_date, stage.today, stage.today + 2 * ONE_DAY):
        stage.at(
            min(start_of(first_hour(day)) - timedelta(hours=15), stage.now),
            partial(_ask_for_reserve, stage, hours_between(day, day)),
        )
    stage.ago(8, partial(_report_outages, stage))
    stage.ago(5, partial(_complain, stage))
    stage.at(eve + timedelta(hours=20), partial(_offer_imports, stage))
    for hour in range(first_hour(stage.today), hour_of(stage.now) + 1):
        stage.at(start_of(hour) - timedelta(minutes=15), lambda now: run_schedule(now=now))
    stage.at(stage.now, partial(_watch, stage))


def _qualify(stage: Stage, now: datetime) -> None:
    for code, mw, _ in PROVIDERS:
        qualify(stage, now, code, "spinning", mw)


def _ask_for_reserve(stage: Stage, hours: range, now: datetime) -> None:
    requirement = procuring.post_requirement(
        actor=stage.actor("controller"),
        now=now,
        hours=hours,
        period="on_peak",
        product="spinning",
        market="active",
        mw=Decimal(150),
        bid_price=Decimal(10),
    )
    for code, mw, price in PROVIDERS[hours.start > hour_of(stage.now) :]:  # the demo's own trader has yet to offer
        asset = stage.holding(code)
        actor = stage.member(now, asset.participant.code)
        procuring.submit_reserve_offer(
            actor=actor, now=now, asset=asset, requirement=requirement, mw=Decimal(mw), price=Decimal(price)
        )
    stage.at(requirement.closes_at, lambda later: procuring.clear_sessions(now=later))


def _report_outages(stage: Stage, now: datetime) -> None:
    stage.load(stage.system, now, "facilities", "loads.csv", "asset,maximum_mw,technology", [("ELD1", 780, "load")])
    estimates = [("adequacy_import_mw", "2020-01-01", 250), ("adequacy_reserve_mw", "2020-01-01", 450)]
    stage.load(stage.system, now, "rates", "adequacy.csv", "name,effective_from,value", estimates)
    peaks = [
        (
            day,
            "18",
            round(6750 + 420 * math.cos((day.timetuple().tm_yday - 10) * math.tau / 365)) - 260 * (day.weekday() > 4),
            "yes",
        )
        for day in days_between(stage.today + 9 * ONE_DAY, stage.today + 730 * ONE_DAY)
    ]
    stage.load(stage.actor("controller"), now, "demand", "peaks.csv", "date,he,mw,forecast", peaks)
    for code, ahead, days, mw in OUTAGES:
        asset, first = stage.holding(code), stage.today + ahead * ONE_DAY
        report_outage(
            actor=stage.member(now, asset.participant.code),
            now=now,
            asset=asset,
            hours=hours_between(first, first + days * ONE_DAY),
            outage_type="planned" if asset.asset.direction == "source" else "load",
            mw=Decimal(mw),
            nature="Inspection and overhaul.",
            contacts="The plant's outage desk",
            late_reason="An inspection found a cracked blade." if ahead < 95 else "",
        )
    submit_outage_plans(actor=stage.member(now, stage.holding(OUTAGES[0][0]).participant.code), now=now)


def _offer_imports(stage: Stage, now: datetime) -> None:
    week = hours_between(stage.today, stage.today + 7 * ONE_DAY)
    rows = [(*date_and_he(hour), "import", path, mw) for hour in week for path, mw in LIMITS.items()]
    stage.load(stage.actor("controller"), now, "transfer-limits", "limits.csv", "date,he,direction,path,mw", rows)
    for code, path, mw in IMPORTS:
        asset = stage.holding(code)
        actor = stage.member(now, asset.participant.code)
        offered = offer_interchange(
            actor=actor,
            now=now,
            asset=asset,
            hours=week[: hour_of(stage.now) - week.start + 5],
            path=path,
            mw=Decimal(mw),
        )
        for row in offered[:-2]:
            tag(actor, now, row)


def _complain(stage: Stage, now: datetime) -> None:
    analyst = stage.actor("compliance")
    complaint = compliance.complain(
        actor=stage.actor("retailer"),
        now=now,
        about="Jackalope Generation",
        particulars="Its second unit seems to be derated whenever prices are high.",
        contact="The regulatory desk",
    )
    matter = "Please support the operational reasons given for restating JAC2 last month."
    compliance.accept_complaint(
        actor=analyst,
        now=now,
        case=complaint,
        participant=stage.participant("JACK"),
        provision="203.3(2)",
        matter=matter,
    )
    assert complaint.inquiry
    due = stage.calendar.after(stage.today, 5)
    make_move(analyst, now, complaint.inquiry, "ask", note="The plant's logs for those hours.", answer_due=due)


def _watch(stage: Stage, now: datetime) -> None:
    """The last hour's readings. One unit is 25 MW under its dispatch throughout."""
    run_schedule(now=now)
    last = Dispatch.objects.filter(holding=stage.holding("SAS1"), service="energy").last()
    minutes = range(minute_of(now) - 60, minute_of(now) + 1)
    if rows := [("SAS1", *date_and_he(minute // 60), minute % 60, last.mw - 25) for minute in minutes if last]:
        stage.load(stage.actor("controller"), now, "telemetry", "scada.csv", "asset,date,he,minute,mw", rows)
    issue_limits(actor=stage.actor("controller"), now=now, room_mw=Decimal(160))
    for day in (stage.today - ONE_DAY, stage.today):
        monitor(actor=stage.actor("compliance"), now=now, date=day)
