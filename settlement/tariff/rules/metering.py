"""From meters' quarter-hours to a service's energy and demand."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from iso_core.money import MISSING, Flags, Ints, divide, units_of
from settlement.tariff.rules.terms import QUARTERS, ServiceTerms, Totalizing


class Meter(NamedTuple):
    """A month of quarter-hours, in ten-thousandths, with MISSING where there is no reading."""

    mwh: Ints
    mvarh: Ints | None


@dataclass(frozen=True)
class Metered:
    """`demand`, `reactive` and `gross` are by quarter-hour, the others by hour. The first two leave out Rate DOS."""

    energy: Ints
    demand: Ints
    reactive: Ints
    gross: Ints
    opportunity: Ints
    net: Ints
    gaps: int
    unread: frozenset[int] = frozenset()  # the hours with a gap, counted from the month's first


def during(spans: Sequence[Sequence[object]], hours: range) -> Flags:
    flags = np.zeros(len(hours), bool)
    for first, stop, *_ in spans:
        flags[max(int(first) - hours.start, 0) : max(int(stop) - hours.start, 0)] = True  # type: ignore[call-overload]
    return flags


def deemed_loss(totalizing: Totalizing, demand: int) -> int:
    """Riders A2 and A3, 2(2)(b)(i): the MW lost at a load, with the factor interpolated between the table's levels."""
    levels = [(units_of(Decimal(top)), Fraction(percent)) for top, percent in totalizing.loss_table]
    if demand < levels[0][0]:
        return units_of(Decimal(totalizing.least_loss_mw))
    between = (p + (q - p) * (demand - a) / (b - a) for (a, p), (b, q) in pairwise(levels) if demand <= b)
    exact = demand * next(between, levels[-1][1]) / 100
    return divide(exact.numerator, exact.denominator)


def measure(terms: ServiceTerms, meters: Mapping[str, Meter], hours: range) -> Metered:
    """A missing reading counts as zero, and so does a flow the other way."""
    size, totalizing = len(hours) * QUARTERS, terms.totalizing
    in_force = np.repeat(during(terms.loss_factors, hours), QUARTERS)
    net, reactive, load = np.zeros((3, size), np.int64)
    missing = np.zeros(size, bool)
    for point in terms.meters:
        if (meter := meters.get(point)) is None:
            missing[:] = True
            continue
        sign, absent = totalizing.meters[point] if totalizing else 1, meter.mwh == MISSING
        read = np.where(absent, 0, meter.mwh)
        net, missing = net + sign * read, missing | absent
        load += np.maximum(read, 0) if totalizing and sign > 0 else 0
        reactive += 0 if meter.mvarh is None else sign * np.where(meter.mvarh == MISSING, 0, meter.mvarh)
    if totalizing and totalizing.adjusts_meters and totalizing.loss_table:
        net += [divide(deemed_loss(totalizing, each * QUARTERS), QUARTERS) for each in load.tolist()]
    net *= in_force
    flow = np.maximum(-net if terms.rate == "STS" and (terms.is_two_way or totalizing) else net, 0)
    energy, demand = flow.reshape(-1, QUARTERS).sum(axis=1), flow * QUARTERS
    opportunity = np.zeros(len(hours), np.int64)
    for each in terms.transactions:  # Rate DOS 2: above the contract capacity, and up to the transaction's
        at = during([(each.first, each.stop)], hours)
        opportunity[at] = np.clip(energy[at] - each.contract_units, 0, each.units)
        at = np.repeat(at, QUARTERS)
        demand[at] -= np.clip(demand[at] - each.contract_units, 0, each.units)
    hourly_net = net.reshape(-1, QUARTERS).sum(axis=1)
    gaps = np.flatnonzero(missing & in_force)
    return Metered(
        energy - opportunity,
        demand,
        reactive * QUARTERS,
        flow * QUARTERS,
        opportunity,
        hourly_net,
        len(gaps),
        frozenset((gaps // QUARTERS).tolist()),
    )


def unwaived_peak(terms: ServiceTerms, demand: Ints, hours: range) -> tuple[int, int]:
    """The highest demand outside waivers, and its quarter-hour, numbered as four to each interval. The first counts."""
    counted = np.where(np.repeat(during(terms.waived, hours), QUARTERS), 0, demand) if terms.waived else demand
    at = int(counted.argmax())
    return int(counted[at]), hours.start * QUARTERS + at
