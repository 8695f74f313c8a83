"""Turning rounds into prices and dispatch records as each hour ends (201.6), and publishing its merit order."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import accumulate, pairwise
from time import monotonic

import numpy as np
from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q

from iso_core.db import lock
from iso_core.errors import Refusal
from iso_core.intervals import hour_of, minute_of, start_of
from iso_core.jobs.operations import SCHEDULER
from iso_core.money import Ints, dollars, mwh
from markets.directives.models import Declaration
from markets.directives.queries import in_force
from markets.dispatch.minutes import Minute, dispatched_minutes, minutes_so_far, work_out
from markets.dispatch.models import ClosedHour, Demand, DispatchedHour, Following, Round, UnpricedHour
from markets.dispatch.paying import paid_rows
from markets.dispatch.queries import ROUND_LASTS, dispatch_records, following, is_following, readings
from markets.dispatch.recording import store_records
from markets.dispatch.rules.records import HOLDING
from markets.dispatch.stack import Listed, market_at
from markets.dispatch.unpriced import ask_for_price, drop_priced
from markets.prices.models import MarginalPrices
from markets.prices.operations import store_price
from markets.prices.queries import minute_versions, pool_prices
from markets.prices.rules import MINUTES, Method, minutes_for

LONGEST_GAP = 31 * 24  # hours with no round, after which the market is taken not to have been run here
TURN_SECONDS = 30  # after which the scheduler leaves any other hours to its next turn


def close_hours(*, now: datetime) -> None:
    """Close, once, each ended hour in which the market was run here, and price those that have what they lacked."""
    for step, hour in _steps_due(now):
        step(now, hour)


def close_hours_for_a_turn(*, now: datetime) -> None:
    """Close hours for a short while, so that catching up on days of them does not hold up mail and deadlines."""
    stop = monotonic() + TURN_SECONDS
    for step, hour in _steps_due(now):
        step(now, hour)
        if monotonic() >= stop:
            return


def _steps_due(now: datetime) -> Iterator[tuple[Callable[[datetime, int], None], int]]:
    """Yield each hour that can be closed or priced, with the function that does so."""
    last = ClosedHour.objects.order_by("hour").values_list("hour", flat=True).last() or 0
    ended = hour_of(now - timedelta(seconds=30))  # a round from the hour's last moment has committed by then
    if last + 1 < ended:
        yield from ((_close, hour) for hour in sorted(_hours_run(last + 1, now)) if last < hour < ended)
    first, lacks = OuterRef("hour") * MINUTES, UnpricedHour.Lacks
    is_read = Exists(readings().filter(status__in=Demand.ACTED_ON, minute__gte=first, minute__lt=first + MINUTES))
    for each in UnpricedHour.objects.filter(Q(is_read, lacks=lacks.DEMAND) | Q(lacks=lacks.HISTORY)).order_by("hour"):
        if each.lacks == lacks.DEMAND or all(it.cents is not None for it in dispatched_minutes(each.hour) if it.method):
            yield _price_late, each.hour


def _hours_run(first: int, now: datetime) -> set[int]:
    """Return the hours that a suspension or a round reaches, at least from `first` on.

    A round reaches a day, or `LONGEST_GAP` while dispatch is meant to be following demand. It reaches the next round if
    that comes within `LONGEST_GAP`, or if following was left on between them. Until following has issued a round,
    turning it on counts as one.
    """
    hours = Round.objects.annotate(hour=F("minute") / MINUTES).values_list("hour", flat=True)
    earlier = hours.filter(minute__lt=first * MINUTES).order_by("-minute")[:1]
    starts = sorted({*earlier, *hours.filter(minute__gte=first * MINUTES).distinct()})
    unattended = following()
    if unattended and unattended.set_at and all(start < hour_of(unattended.set_at) for start in starts):
        starts.append(hour_of(unattended.set_at))
    found = {hour for start in starts for hour in range(start, start + ROUND_LASTS // MINUTES)}
    if starts and unattended:
        starts.append(starts[-1] + LONGEST_GAP)
    for start, stop in pairwise(starts):
        if stop - start <= LONGEST_GAP or _has_followed_since(start):
            found.update(range(start, stop))
    for each in in_force(Declaration, start_of(first), now).filter(kind=Declaration.Kind.SUSPENSION):
        found.update(range(hour_of(each.start_at), (minute_of(each.end_at or now) - 1) // MINUTES + 1))
    return found


def _has_followed_since(hour: int) -> bool:
    """Say whether the scheduler issued a round in an hour, and has been left to follow demand ever since."""
    issued = Round.objects.filter(minute__range=(hour * MINUTES, (hour + 1) * MINUTES - 1), issued_by=SCHEDULER.name)
    turned_off = Following.objects.filter(is_on=False, looked_at__gte=start_of(hour))
    return is_following() and issued.exists() and not turned_off.exists()


@transaction.atomic
def _close(now: datetime, hour: int) -> None:
    """Store an hour's merit order, minutes, price and dispatch records."""
    merit_order, minutes = market_at(_last_second(hour)).listed(), work_out(hour, dispatched_minutes(hour))
    rows = paid_rows(hour, minutes)
    lock("loads")  # a run pins records by their ID, so they commit in order
    if ClosedHour.objects.filter(hour=hour).exists():
        transaction.set_rollback(True)
        return
    ClosedHour.objects.create(hour=hour, merit_order=merit_order, minutes=minutes)
    _price(now, hour, minutes)
    _record(hour, rows)


@transaction.atomic
def _price_late(now: datetime, hour: int) -> None:
    """Work out again an hour that closed with no price."""
    minutes = work_out(hour, dispatched_minutes(hour))
    rows = paid_rows(hour, minutes)
    lock("loads")
    if not UnpricedHour.objects.filter(hour=hour).exists():  # staff have priced it meanwhile
        transaction.set_rollback(True)
        return
    ClosedHour.objects.filter(hour=hour).update(minutes=minutes)
    _price(now, hour, minutes)
    _record(hour, rows)
    drop_priced(now)


def _record(hour: int, rows: Ints) -> None:
    """Store an hour's dispatch records. If staff have loaded any, the holdings that have records keep them."""
    if DispatchedHour.objects.filter(hour=hour, load__isnull=False).exists():
        rows = rows[~np.isin(rows[:, HOLDING], dispatch_records(range(hour, hour + 1))[:, HOLDING])]
    store_records(rows)


def _price(now: datetime, hour: int, minutes: list[Minute]) -> None:
    """Store an hour's price, or ask staff for one. One that they have loaded stands, and gets minutes that agree."""
    known = [each.cents for each in minutes if each.cents is not None]
    loaded, is_whole = pool_prices(range(hour, hour + 1)).get(hour), len(known) == MINUTES
    if loaded is not None:
        if any(each.round_id or each.working_id for each in minutes) and not minute_versions(hour):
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
