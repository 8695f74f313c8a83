"""Turning rounds into prices and dispatch records as each hour ends, and forecasting the hours ahead (201.6)."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import accumulate

import numpy as np
from django.db import transaction

from iso_core.business_days.queries import business_calendar
from iso_core.db import lock
from iso_core.errors import Refusal
from iso_core.intervals import (
    ONE_DAY,
    date_and_he,
    hour_of,
    hours_between,
    local_date,
    start_of,
    start_of_minute,
)
from iso_core.money import MONEY_PLACES, divide, dollars, mwh, scaled, units_of
from markets.directives.models import Declaration, Directive
from markets.directives.queries import in_force
from markets.dispatch.models import ClosedHour, Forecast, Round
from markets.dispatch.queries import ROUND_LASTS, demand_at, dispatch_records, round_at
from markets.dispatch.recording import store_records
from markets.dispatch.rules import records
from markets.dispatch.rules.merit_order import SHORTFALL_PRICE
from markets.dispatch.rules.planning import DDS
from markets.dispatch.stack import Listed, market_at
from markets.prices.models import MarginalPrices, PoolPrice
from markets.prices.queries import pool_prices
from markets.prices.rules import MINUTES, pool_price

FORECAST_AHEAD = timedelta(minutes=70)
ON_PEAK = range(9, 22)  # hour endings, on business days


def suspension_prices(start_at: datetime) -> dict[bool, int]:
    """202.7(11): the mean on-peak (True) and off-peak pool prices of the 30 days before a suspension began."""
    day = local_date(start_at)
    prices = pool_prices(hours_between(day - timedelta(days=30), day - ONE_DAY))
    peak = _on_peak(list(prices))
    sides = {side: [cents for hour, cents in prices.items() if (hour in peak) == side] for side in (True, False)}
    return {side: divide(sum(values), len(values)) for side, values in sides.items() if values}


def _on_peak(hours: list[int]) -> set[int]:
    calendar = business_calendar()
    labels = {hour: date_and_he(hour) for hour in hours}
    return {hour for hour, (day, he) in labels.items() if int(he[:2]) in ON_PEAK and calendar.is_business_day(day)}


def _covers(row: Declaration | Directive, at: datetime) -> bool:
    return row.start_at <= at and (row.end_at is None or at < row.end_at)


def minutes_of(hour: int) -> tuple[list[int | None], list[Round | None]]:
    """Each minute's system marginal price, and the round that stood in it."""
    first = hour * MINUTES
    within = {each.minute: each for each in Round.objects.filter(minute__range=(first, first + 59)).order_by("id")}
    suspensions = in_force(Declaration, start_of(hour), start_of_minute(first + 59)).filter(
        kind=Declaration.Kind.SUSPENSION
    )
    fixed = [(each, suspension_prices(each.start_at).get(bool(_on_peak([hour])))) for each in suspensions]
    sheds = in_force(Directive, start_of(hour), start_of(hour + 1)).filter(kind=Directive.Kind.SHED_LOAD)
    current, prices, rounds = round_at(first), [], []
    for minute in range(first, first + MINUTES):
        current, at = within.get(minute, current), start_of_minute(minute)
        price = scaled(current.price, MONEY_PLACES) if current else None
        for each, average in fixed:
            if _covers(each, at):
                price = SHORTFALL_PRICE if any(_covers(shed, at) for shed in sheds) else average
        prices.append(price)
        rounds.append(current)
    return prices, rounds


def close_hours(*, now: datetime) -> None:
    """Every ended hour that a round or a suspension reaches, once. After downtime it catches up."""
    last = ClosedHour.objects.order_by("hour").values_list("hour", flat=True).last() or 0
    ended = hour_of(now - timedelta(seconds=30))  # a round from the hour's last moment has committed by then
    starts = Round.objects.filter(minute__gt=(last + 1) * MINUTES - ROUND_LASTS).values_list("minute", flat=True)
    due = {hour for start in {m // MINUTES for m in starts} for hour in range(start, start + ROUND_LASTS // MINUTES)}
    for each in in_force(Declaration, start_of(last + 1), now).filter(kind=Declaration.Kind.SUSPENSION):
        due.update(range(hour_of(each.start_at), hour_of(each.end_at or now) + 1))
    for hour in sorted(hour for hour in due if last < hour < ended):
        _close(hour)


@transaction.atomic
def _close(hour: int) -> None:
    """Prices and records that staff have loaded for the hour stand."""
    lock("loads")  # a run pins records by their ID, so they commit in order
    if ClosedHour.objects.filter(hour=hour).exists():
        return
    ClosedHour.objects.create(hour=hour, merit_order=market_at(_last_second(hour)).listed())
    prices, rounds = minutes_of(hour)
    known = [price for price in prices if price is not None]
    hours = range(hour, hour + 1)
    if len(known) == MINUTES and not pool_prices(hours):
        MarginalPrices.objects.create(hour=hour, minutes=known)
        PoolPrice.objects.create(hour=hour, cents=pool_price(known))
    unpaid = in_force(Declaration, start_of(hour), start_of(hour + 1)).filter(suspends_uplift=True)  # 202.7(6)
    by_minute = []
    for minute, each in enumerate(rounds, start=hour * MINUTES):
        is_paid = not any(_covers(declared, start_of_minute(minute)) for declared in unpaid)
        by_minute.append([part for part in (each.parts if each else ()) if is_paid or part.service == DDS])
    rows = records.hour_rows(hour, by_minute)
    loaded = dispatch_records(hours)
    store_records(rows[~np.isin(rows[:, records.HOLDING], loaded[:, records.HOLDING])])


def publish_forecasts(*, now: datetime) -> None:
    """Each hour's forecast is refreshed from three hours ahead, and stands from 70 minutes ahead."""
    for hour in range(hour_of(now) + 1, hour_of(now) + 4):
        is_settled = start_of(hour) - now < FORECAST_AHEAD and Forecast.objects.filter(hour=hour).exists()
        if not is_settled and (demand := demand_at(start_of(hour), is_forecast=True)):
            stack = market_at(start_of(hour), is_forecast=True).stack
            plan = stack.plan(units_of(demand.mw), units_of(demand.opportunity_mw))
            values = {"price": dollars(plan.price), "demand_mw": demand.mw}
            if not Forecast.objects.filter(hour=hour, **values).exists():
                Forecast.objects.update_or_create(hour=hour, defaults={**values, "published_at": now})


def _last_second(hour: int) -> datetime:
    return start_of(hour + 1) - timedelta(seconds=1)


def published_blocks(hour: int, now: datetime) -> list[Listed]:
    """As kept when the hour closed; for an hour that was not dispatched here, from its offers."""
    if start_of(hour + 1) + timedelta(days=60) > now:
        raise Refusal("A merit order is published once it is 60 days old.", code="not_published")
    closed = ClosedHour.objects.filter(hour=hour).first()
    return [Listed(*each) for each in closed.merit_order] if closed else market_at(_last_second(hour)).listed()


@dataclass(frozen=True)
class Ranked:
    id: int
    asset: str
    side: str
    price: Decimal
    mw: Decimal
    cumulative_mw: Decimal
    flexible: bool


def ranked(blocks: list[Listed]) -> list[Ranked]:
    """Return blocks that are in merit order, each with its rank and the running total of MW."""
    return [
        Ranked(
            rank,
            block.asset,
            "bid" if block.is_bid else "offer",
            dollars(block.price),
            mwh(block.units),
            mwh(total),
            block.flexible,
        )
        for rank, (block, total) in enumerate(zip(blocks, accumulate(each.units for each in blocks), strict=True), 1)
    ]


def published_merit_order(hour: int, now: datetime) -> list[Ranked]:
    return ranked(published_blocks(hour, now))
