"""Month after month: prices and readings arrive, statements go out, and a few meters turn out to have been wrong."""

from datetime import datetime
from functools import partial

from iso_core.intervals import Period, date_and_he, first_hour, overlap, start_of
from iso_core.jobs.operations import SCHEDULER
from iso_core.money import mwh
from iso_portal.demo.cast import ASSETS, SHAPES
from iso_portal.demo.stage import Stage
from iso_portal.demo.weather import Invented
from markets.interties.models import Transaction
from settlement.cycle.imbalances import accept_imbalance, hold_imbalances
from settlement.cycle.operations import approve_finals, prepare_finals
from settlement.runs.operations import settle
from settlement.statements.models import Kind
from settlement.statements.operations import issue_statements

WEEK = 7 * 24
METERED = [asset.code for asset in ASSETS if SHAPES[asset.shape][1] != "forward"]
# Meters that first read some parts in a thousand out, and are corrected in time for the interim basis.
MISREAD = {"MAK1": -14, "TAL1": 9, "JAC2": -3, "NOW2": 6}
# Meters whose readings miss one month's initial basis, which leaves it far out of balance.
LATE = ("SAS1", "SAS2", "SAS3")


def story(stage: Stage) -> None:
    market, past = stage.market, range(stage.market.hours.start, first_hour(stage.today))  # dispatch prices today
    for start in past[::WEEK]:
        for hours in (overlap(range(start, start + WEEK), period.hours) for period in stage.periods):
            if hours := overlap(hours, past):
                stage.at(min(start_of(hours.stop), stage.now), partial(_load_prices, stage, hours))
    *ended, current = stage.periods
    for period in ended:
        dates = stage.calendar.settlement_dates(period)
        arrival = stage.calendar.after(period.last_date, 2)
        if arrival < stage.today:
            stage.on(arrival, partial(load_volumes, stage, market, period))
        else:
            stage.at(stage.now, partial(load_volumes, stage, market, period))
        stage.on(dates.preliminary, partial(_issue_preliminary, stage, period))
        stage.on(dates.final, partial(_approve_and_issue, stage, period))
        stage.on(period.shifted(2).last_date, partial(load_volumes, stage, market, period, corrected=True))
    stage.at(stage.now, partial(load_volumes, stage, market, current))
    if stage.today > current.first_date:
        yesterday = date_and_he(first_hour(stage.today) - 1)[0]
        stage.at(
            stage.now, lambda now: settle(actor=stage.actor("settlement"), now=now, period=current, last_date=yesterday)
        )


def _load_prices(stage: Stage, hours: range, now: datetime) -> None:
    if wanted := [hour for hour in hours if hour not in stage.dispatched]:
        stage.load_prices(now, stage.market, wanted)


def load_volumes(stage: Stage, market: Invented, period: Period, now: datetime, corrected: bool = False) -> None:
    """Load a month's readings as they first arrive or, if `corrected`, those that were wrong or late.

    An import or export that was scheduled here has no reading for the hour, so that its schedule is settled.
    """
    hours = overlap(period.hours, range(market.hours.start, first_hour(stage.today)))
    labels = [(str(day), he) for day, he in map(date_and_he, hours)]
    late, rows = LATE if period == stage.periods[-6] else (), []
    wanted = {*MISREAD, *late} if corrected else set(METERED).difference(late)
    scheduled = set(Transaction.objects.filter(hour__in=stage.dispatched).values_list("holding__asset__code", "hour"))
    for asset, readings in zip(ASSETS, market.readings, strict=True):
        if asset.code in wanted:
            values = readings[hours.start - market.hours.start :][: len(hours)]
            values = values if corrected else values + values * MISREAD.get(asset.code, 0) // 1000
            rows += [
                (asset.company.code, asset.code, *at, mwh(units))
                for hour, at, units in zip(hours, labels, values, strict=True)
                if (asset.code, hour) not in scheduled
            ]
    if rows:
        name = f"volumes-{period}{'-corrections' if corrected else ''}.csv"
        stage.load(stage.actor("settlement"), now, "volumes", name, "participant,asset,date,he,mwh", rows)


def _issue_preliminary(stage: Stage, period: Period, now: datetime) -> None:
    if hold_imbalances(now, period, [settle(actor=SCHEDULER, now=now, period=period)]):
        reason = "Sasquatch's readings are late, and it has agreed to be paid on the interim basis."
        accept_imbalance(actor=stage.actor("settlement"), now=now, period=period, reason=reason)
    issue_statements(actor=SCHEDULER, now=now, period=period, kind=Kind.PRELIMINARY)


def _approve_and_issue(stage: Stage, period: Period, now: datetime) -> None:
    digest = prepare_finals(actor=SCHEDULER, now=now, period=period).digest
    approve_finals(actor=stage.actor("approver"), now=now, period=period, seen_digest=digest)
    issue_statements(actor=SCHEDULER, now=now, period=period, kind=Kind.FINAL, approved_digest=digest)
