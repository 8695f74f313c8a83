"""Whether output followed dispatch (203.4 and 203.5). Times are minutes, and MW are Decimals."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

PERIOD, START_WITHIN = 10, 10
STEADY, SLOW, FAST, NOT_STARTED = "steady_state", "slow_ramp", "fast_ramp", "late_start"
NO_DISPATCH, BID_ENERGY = "no_dispatch", "bid_energy"


def allowable_variance(maximum_mw: Decimal) -> int:
    return 5 if maximum_mw <= 200 else 10


class Order(NamedTuple):
    """A dispatch, and the ramp rate offered at the time."""

    minute: int
    previous_mw: Decimal
    mw: Decimal
    ramp_rate: Decimal

    def ramp_minutes(self, is_bid: bool) -> tuple[Decimal, Decimal]:
        """203.4(4)(2) and 203.5(3): the soonest and the latest that it may arrive."""
        nominal = abs(self.mw - self.previous_mw) / self.ramp_rate
        slack = max(nominal * Decimal("0.4"), Decimal(5))
        return nominal - slack, nominal + slack + (0 if is_bid else START_WITHIN)


class Reading(NamedTuple):
    mw: Decimal
    potential_mw: Decimal | None = None


class Breach(NamedTuple):
    kind: str
    minute: int
    measured_mw: Decimal
    order: Order
    allowed_mw: Decimal


def _off(order: Order, reading: Reading) -> Decimal:
    """Wind and solar are held to their potential where that is below the dispatch."""
    mw, potential = reading
    return mw - (order.mw if potential is None or mw > order.mw else max(min(order.mw, potential), mw))


def _ramp_fault(order: Order, during: Mapping[int, Reading], allowed: Decimal, is_bid: bool) -> tuple[str, int] | None:
    soonest, latest = order.ramp_minutes(is_bid)
    first = next(iter(during))
    arrival = next((at for at, each in during.items() if abs(_off(order, each)) <= allowed), None)
    overdue, started = (
        next((at for at in during if at - order.minute >= wait), None) for wait in (latest, Decimal(START_WITHIN))
    )
    # The last few MW are within the variance, so it may seem to arrive that much sooner.
    if arrival is not None and arrival - order.minute + 1 + allowed / order.ramp_rate < soonest:
        return (FAST, arrival) if during[arrival].potential_mw is None else None
    if overdue is not None and (arrival is None or arrival > overdue):
        return SLOW, overdue
    if is_bid or started is None or started == first or (arrival is not None and arrival <= started):
        return None
    return (NOT_STARTED, started) if abs(_off(order, during[started])) >= abs(_off(order, during[first])) else None


def breaches(
    orders: Sequence[Order],
    readings: Mapping[int, Reading],
    variance: int,
    *,
    is_bid: bool = False,
    regulating: Callable[[int], Decimal] = lambda minute: Decimal(0),
) -> Iterator[Breach]:
    """A ramp is judged only if it was seen from its start. A bid has no steady-state test."""
    minutes, steady_from = sorted(readings), Decimal(0)
    stops = [*(each.minute for each in orders[1:]), max(minutes, default=0) + PERIOD]
    steady: dict[int, tuple[Order, Decimal]] = {}
    ramps: list[int] = []
    for order, stop in zip(orders, stops, strict=False):
        during = {at: readings[at] for at in minutes[bisect_left(minutes, order.minute) : bisect_left(minutes, stop)]}
        allowed = variance + regulating(order.minute)
        if not ramps or abs(order.mw - order.previous_mw) > allowed:  # a smaller change does not restart the clock
            if order.minute < steady_from and during:  # it had not finished the last ramp
                order = order._replace(previous_mw=next(iter(during.values())).mw)
            steady_from = order.minute + order.ramp_minutes(is_bid)[1]
            ramps.append(order.minute)
        is_seen = min(during, default=stop) < min(order.minute + PERIOD, stop)
        is_ramp = abs(order.mw - order.previous_mw) > 2 * allowed and is_seen
        if is_ramp and (fault := _ramp_fault(order, during, allowed, is_bid)):
            yield Breach(*fault, during[fault[1]].mw, order, allowed)
        steady |= dict.fromkeys(during, (order, steady_from))
    for start, group in groupby(() if is_bid else steady, key=lambda at: at - at % PERIOD):
        its, allowed = list(group), variance + regulating(start)
        is_steady = start >= steady[its[0]][1] and bisect_left(ramps, start) == bisect_left(ramps, start + PERIOD)
        if is_steady and abs(sum((_off(steady[at][0], readings[at]) for at in its), Decimal(0))) > allowed * len(its):
            mean = sum((readings[at].mw for at in its), Decimal(0)) / len(its)
            yield Breach(STEADY, start, mean, steady[its[0]][0], allowed)


def without_dispatch(
    orders: Sequence[Order], readings: Mapping[int, Reading], allowed: Callable[[int], Decimal], *, is_bid: bool = False
) -> Iterator[Breach]:
    """Yield the start of each stretch of ten-minute means that pass what is `allowed` with no dispatch.

    That is a source's output before its first dispatch (203.4(2)(1)), after which its steady state is tested. For a
    bid it is also what is consumed once a dispatch to zero has had time to take effect (203.5(2)(1)).
    """
    starts = [each.minute for each in orders]

    def is_undispatched(minute: int) -> bool:
        if not (count := bisect_right(starts, minute)):
            return not (orders and orders[0].previous_mw)  # a new holder goes on from the last one's dispatch
        last = orders[count - 1]
        return is_bid and not last.mw and minute > last.minute + last.ramp_minutes(is_bid)[1]

    last_found = None
    for start, group in groupby(filter(is_undispatched, sorted(readings)), key=lambda at: at - at % PERIOD):
        its = [readings[at].mw for at in group]
        if (mean := sum(its, Decimal(0)) / len(its)) > allowed(start):
            if last_found != start - PERIOD:
                nothing = Order(start, Decimal(0), Decimal(0), Decimal(1))
                yield Breach(BID_ENERGY if is_bid else NO_DISPATCH, start, mean, nothing, allowed(start))
            last_found = start
