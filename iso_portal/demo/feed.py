"""What stands in for the control centre in the demo: invented readings of demand and output, and their forecasts."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from decimal import Decimal

from django.conf import settings
from django.db import transaction
from django.db.models import Max

from iso_core.accounts.actors import Actor
from iso_core.db import lock
from iso_core.intervals import date_and_he, hour_of, local_date, minute_of
from iso_core.money import ZERO, mwh
from iso_portal.demo import is_seeded
from iso_portal.demo.stage import Stage
from iso_portal.demo.weather import invent
from markets.dispatch import operations
from markets.dispatch.models import Dispatch
from markets.dispatch.pricing import LONGEST_GAP
from markets.dispatch.queries import is_following, last_trusted, readings, round_at
from markets.dispatch.readings import confirm_reading
from markets.dispatch.rules.merit_order import SURPLUS
from markets.dispatch.rules.planning import ENERGY, levels_of
from markets.facilities.models import Telemetry
from markets.facilities.operations import store_telemetry
from markets.facilities.queries import operating_on
from markets.interties.scheduling import run_schedule
from markets.prices.queries import pool_prices
from markets.wind.models import PotentialForecast
from markets.wind.operations import keep_limits
from markets.wind.queries import facility_limits_at

FEED = Actor.system("Demo feed")
READS_EVERY, VISITOR_STANDS = 5, 10  # minutes
HOURS_AHEAD = 7 * 24
VISITOR = "JACK"  # whoever signs in as the generator answers its dispatches


def run_feed(*, now: datetime) -> None:
    """Give the demo its readings, forecasts and acknowledgements up to `now`. Anywhere else, do nothing.

    A reading of demand that a visitor has entered is left to stand for ten minutes.
    """
    if not (settings.DEMO and is_seeded()):
        return
    with transaction.atomic():
        lock("demo")
        stage, minute = Stage(now, months=0), minute_of(now)
        latest = readings().filter(minute__lte=minute).latest("minute", "id")
        is_own = latest.minute // 60 not in stage.market.hours or latest.mw == stage.market.demand_at(latest.minute)
        if minute - latest.minute >= (READS_EVERY if is_own else VISITOR_STANDS):
            _read(stage, now)
        waiting = Dispatch.objects.filter(acknowledged_at=None, issued_at__lte=now)
        acknowledge(stage, now, waiting.exclude(holding__participant__code=VISITOR))


def _read(stage: Stage, now: datetime) -> None:
    """Give this minute's readings. If the demo has been stopped, price the hours that it missed and start again."""
    last = last_trusted(minute_of(now))
    missed = range(last.minute // 60 + 1, hour_of(now)) if last else range(0)
    if missed:
        _price(stage, missed[:LONGEST_GAP], now)
    give_readings(stage, now)
    forecast_until = PotentialForecast.objects.filter(submitted_by=FEED.name).aggregate(last=Max("hour"))["last"] or 0
    if forecast_until < hour_of(now) + HOURS_AHEAD:
        give_forecasts(stage, max(forecast_until + 1, hour_of(now)), now)
    if missed and is_following():
        run_schedule(now=now)
        keep_limits(now=now)
        operations.set_following(actor=FEED, now=now, is_on=True)
        operations.follow_demand(now=now)


def _price(stage: Stage, hours: range, now: datetime) -> None:
    """Load prices for those hours that have none, as the history's were. A month before them says what is scarce."""
    priced = pool_prices(hours)
    if wanted := [hour for hour in hours if hour not in priced]:
        stage.load_prices(now, invent(range(hours.start - LONGEST_GAP, hours.stop)), wanted)


def give_readings(stage: Stage, now: datetime) -> None:
    """Enter the weather's demand, and its wind and sun, for this minute."""
    read_farms(now, stage.market.potentials_at(minute_of(now)))
    reading = operations.enter_demand(actor=FEED, now=now, mw=stage.market.demand_at(minute_of(now)))
    if reading.is_held:
        confirm_reading(actor=FEED, now=now, row=reading, reason="The demo's feed has taken over again.")


def read_farms(now: datetime, potentials: Mapping[str, Decimal]) -> None:
    """Store each wind and solar facility's potential, and its output, which keeps to its limit and to a surplus."""
    minute, limits = minute_of(now), facility_limits_at(now)
    standing, rows = round_at(minute), []
    is_cut = standing and standing.state == SURPLUS and standing.minute // 60 == hour_of(now)
    levels = levels_of(standing.parts) if standing and is_cut else None
    for facility in operating_on(local_date(now)).filter(holding__asset__code__in=potentials):
        pk, potential = facility.holding_id, potentials[facility.holding.asset.code]
        dispatched = potential if levels is None else mwh(levels.get((pk, ENERGY), 0))
        output = max(min(potential, limits.get(pk, potential), dispatched), ZERO)
        rows.append(Telemetry(holding_id=pk, minute=minute, mw=output, potential_mw=potential))
    store_telemetry(rows)


def give_forecasts(stage: Stage, first: int, now: datetime) -> None:
    """Load forecasts of demand, wind and sun from an hour on, as far as the stage has weather."""
    market, hours = stage.market, range(first, stage.market.hours.stop - 1)
    demand = [(*date_and_he(hour), market.demand_at(hour * 60 + 30), "yes") for hour in hours]
    stage.load(FEED, now, "demand", f"demand-{local_date(now)}.csv", "date,he,mw,forecast", demand)
    days = {date_and_he(hour)[0] for hour in hours}
    farms = {day: {each.holding.asset.code: each.maximum_mw for each in operating_on(day)} for day in days}
    expected = [
        (code, day, he, min(round(mw), farms[day][code]))
        for hour in hours
        for day, he in [date_and_he(hour)]
        for code, mw in market.potentials_at(hour * 60 + 30).items()
        if code in farms[day]
    ]
    stage.load(FEED, now, "wind-forecasts", f"weather-{local_date(now)}.csv", "asset,date,he,forecast_mw", expected)


def acknowledge(stage: Stage, now: datetime, dispatches: Iterable[Dispatch]) -> None:
    """Have each of some dispatches acknowledged by its trader."""
    for each in dispatches:
        operations.acknowledge(actor=stage.member(now, each.holding.participant.code), now=now, row=each)
