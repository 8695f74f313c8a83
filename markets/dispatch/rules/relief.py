"""Taking load off the system: recalling opportunity service (Rate DOS 3(1)) and shedding firm load (202.2(5))."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from iso_core.money import share_units
from markets.dispatch.rules.merit_order import SHORTFALL, SHORTFALL_PRICE, SURPLUS
from markets.dispatch.rules.planning import Plan, Stack


class OpportunityService(NamedTuple):
    """Some MW that an organisation may take above its firm service. The lowest `priority` is recalled first."""

    priority: int
    organisation: int
    units: int
    described: str


def plan_with_relief(stack: Stack, demand: int, opportunity: int, recalled: int, shed: int) -> Plan:
    """Plan for what is left of a demand once the controller has `recalled` and `shed` some of it by hand."""
    recalled = min(recalled, opportunity)
    shed = min(shed, demand - recalled)
    # 202.2(4)(2): energy above maximum capability is required until the merit order could serve that load too.
    has_above = recalled + shed > 0 and any(unit.above_maximum for unit in stack.units)
    needs_above = has_above and stack.plan(demand).state == SHORTFALL
    plan = stack.plan(demand - recalled - shed, opportunity - recalled, needs_above=needs_above)
    steps = {
        "The controller has recalled demand opportunity service": recalled,
        "The controller has shed firm load, and the price is $1,000": shed,
    }
    return replace(
        plan,
        price=SHORTFALL_PRICE if shed else plan.price,
        state=SHORTFALL if recalled + shed and plan.state != SURPLUS else plan.state,
        steps=plan.steps + [step for step, applies in steps.items() if applies],
        opportunity_curtailed=plan.opportunity_curtailed + recalled,
        shed=plan.shed + shed,
        recalled_by_hand=recalled,
        shed_by_hand=shed,
    )


def less_recalled(services: Iterable[OpportunityService], recalled: Mapping[int, int]) -> list[OpportunityService]:
    """Return what is left of each service once some MW have been recalled from each organisation."""
    owed, left = Counter(recalled), []
    for each in sorted(services):
        taken = min(owed[each.organisation], each.units)
        owed[each.organisation] -= taken
        left.append(each._replace(units=each.units - taken))
    return left


def share_recall(total: int, services: Sequence[OpportunityService]) -> Counter[int]:
    """Return each organisation's MW of a recall: by priority, and pro rata within one."""
    shares: Counter[int] = Counter()
    for _, group in groupby(sorted(services), key=lambda each: each.priority):
        level = list(group)
        sizes = [each.units for each in level]
        for each, units in zip(level, share_units(min(total, sum(sizes)), sizes), strict=True):
            shares[each.organisation] += units
            total -= units
    return +shares
