"""Turning rounds into prices and dispatch records as each hour ends (201.6), and publishing its merit order."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import accumulate, pairwise

import numpy as np
from django.db import transaction
from django.db.models import Exists, F, OuterRef

from iso_core.db import lock
from iso_core.errors import Refusal
from iso_core.intervals import hour_of, minute_of, start_of
from iso_core.money import dollars, mwh
from markets.directives.models import Declaration
from markets.directives.queries import in_force
from markets.dispatch.minutes import Minute, covers, dispatched_minutes, minutes_so_far, work_out
from markets.dispatch.models import ClosedHour, Demand, Round, UnpricedHour
from markets.dispatch.queries import ROUND_LASTS, dispatch_records, is_following, readings
from markets.dispatch.recording import store_records
from markets.dispatch.rules import records
from markets.dispatch.rules.planning import DDS
from markets.dispatch.stack import Listed, market_at
from markets.dispatch.unpriced import ask_for_price, drop_priced
from markets.prices.models import MarginalPrices
from markets.prices.operations import store_price
from markets.prices.queries import minute_versions, pool_prices
from markets.prices.rules import MINUTES, Method, minutes_for

LONGEST_GAP = 31 * 24  # hours with no round, after which the market is taken not to have been run here


def close_hours(*, now: datetime) -> None:
    """Close, once, each ended hour in which the market was run here, and price those whose demand has since come."""
    last = ClosedHour.objects.order_by("hour").values_list("hour", flat=True).last() or 0
    ended = hour_of(now - timedelta(seconds=30))  # a round from the hour's last moment has committed by then
    if last + 1 < ended:
        for hour in sorted(hour for hour in _hours_run(last + 1, now) if last < hour < ended):
            _close(now, hour)
    first = OuterRef("hour") * MINUTES
    is_read = Exists(readings().filter(status__in=Demand.ACTED_ON, minute__gte=first, minute__lt=first + MINUTES))
    for each in UnpricedHour.objects.filter(is_read, lacks=UnpricedHour.Lacks.DEMAND).order_by("hour"):
        _price_late(now, each.hour)


def _hours_run(first: int, now: datetime) -> set[int]:
    """Return the hours that a suspension or a round reaches, at least from `first` on.

    A round reaches a day. It reaches up to `LONGEST_GAP` if dispatch is meant to be following demand, or has resumed.
    """
    hours = Round.objects.annotate(hour=F("minute") / MINUTES).values_list("hour", flat=True)
    earlier = hours.filter(minute__lt=first * MINUTES).order_by("-minute")[:1]
    starts = sorted({*earlier, *hours.filter(minute__gte=first * MINUTES).distinct()})
    found = {hour for start in starts for hour in range(start, start + ROUND_LASTS // MINUTES)}
    if starts and is_following():
        starts.append(starts[-1] + LONGEST_GAP)
    found.update(*(range(start, stop) for start, stop in pairwise(starts) if stop - start <= LONGEST_GAP))
    for each in in_force(Declaration, start_of(first), now).filter(kind=Declaration.Kind.SUSPENSION):
        found.update(range(hour_of(each.start_at), (minute_of(each.end_at or now) - 1) // MINUTES + 1))
    return found


@transaction.atomic
def _close(now: datetime, hour: int) -> None:
    """Prices and records that staff have loaded for the hour stand."""
    merit_order, minutes = market_at(_last_second(hour)).listed(), work_out(hour, dispatched_minutes(hour))
    lock("loads")  # a run pins records by their ID, so they commit in order
    if ClosedHour.objects.filter(hour=hour).exists():
        transaction.set_rollback(True)
        return
    ClosedHour.objects.create(hour=hour, merit_order=merit_order, minutes=minutes)
    _price(now, hour, minutes)
    rounds = Round.objects.in_bulk({each.round_id for each in minutes})
    unpaid = in_force(Declaration, start_of(hour), start_of(hour + 1)).filter(suspends_uplift=True)  # 202.7(6)
    by_minute = []
    for minute, each in enumerate(minutes, start=hour * MINUTES):
        is_paid = not any(covers(declared, minute) for declared in unpaid)
        parts = rounds[each.round_id].parts if each.round_id else ()
        by_minute.append([part for part in parts if is_paid or part.service == DDS])
    rows = records.hour_rows(hour, by_minute)
    loaded = dispatch_records(range(hour, hour + 1))
    store_records(rows[~np.isin(rows[:, records.HOLDING], loaded[:, records.HOLDING])])


@transaction.atomic
def _price_late(now: datetime, hour: int) -> None:
    minutes = work_out(hour, dispatched_minutes(hour))
    lock("loads")
    if not UnpricedHour.objects.filter(hour=hour).exists():  # staff have priced it meanwhile
        transaction.set_rollback(True)
        return
    ClosedHour.objects.filter(hour=hour).update(minutes=minutes)
    _price(now, hour, minutes)
    drop_priced(now)


def _price(now: datetime, hour: int, minutes: list[Minute]) -> None:
    """Store an hour's price, or ask staff for one. One that they have loaded stands, and gets minutes that agree."""
    known = [each.cents for each in minutes if each.cents is not None]
    loaded, is_whole = pool_prices(range(hour, hour + 1)).get(hour), len(known) == MINUTES
    if loaded is not None:
        if any(each.round_id for each in minutes) and not minute_versions(hour):
            MarginalPrices.objects.create(hour=hour, minutes=minutes_for(loaded, [known] if is_whole else []))
    elif is_whole:
        store_price(hour, known, max((Method(each.method) for each in minutes), key=list(Method).index))
    else:
        ask_for_price(now, hour, next(each.lacks for each in minutes if each.lacks))


def minutes_of(hour: int) -> tuple[list[int | None], list[Round | None]]:
    """Return each minute's price as the hour closed, or as dispatch has given it so far, and the round in force."""
    minutes = minutes_so_far(hour, start_of(hour + 1)) or dispatched_minutes(hour)
    rounds = Round.objects.in_bulk({each.round_id for each in minutes})
    return [each.cents for each in minutes], [rounds.get(each.round_id) for each in minutes]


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


# Released names
from markets.dispatch.forecasting import FORECAST_AHEAD as FORECAST_AHEAD
from markets.dispatch.forecasting import publish_forecasts as publish_forecasts
from markets.dispatch.minutes import ON_PEAK as ON_PEAK
from markets.dispatch.minutes import suspension_prices as suspension_prices
