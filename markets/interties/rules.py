"""Allocating transfer capability (203.6(10)) and curtailing (203.6(11)). MW are ten-thousandths."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from typing import NamedTuple

from iso_core.money import share_capped, share_units

IMPORT, EXPORT = "import", "export"
PATHS = ("BC", "MT", "SK")
# Each limit, and the paths that it covers, in the order in which they are applied.
LEVELS = {**{path: (path,) for path in PATHS}, "BC+MT": ("BC", "MT"), "Alberta": PATHS}
ENERGY, RESERVE, PAYBACK = "energy", "reserve", "payback"
EMERGENCY = "emergency"  # energy that has no offer (202.2(4)(3))
ENERGY_SERVICES = (ENERGY, EMERGENCY)  # what is dispatched and settled
CUT_ORDER = (PAYBACK, RESERVE, ENERGY)  # imports are all offered at one price, and so are exports
SERVICES = (*CUT_ORDER[::-1], EMERGENCY)
MOST_PAYBACK_MW = 25
OFFER_GATE, ALLOCATION_AT, TAG_GATE, CURTAILMENT_AT = (timedelta(minutes=each) for each in (120, 85, 20, 15))
_MOST_CUTS = 60  # opposed wheels can otherwise pass a ten-thousandth of a MW back and forth for minutes
Limits = Mapping[str, int]  # one that is not there does not bind


class Flow(NamedTuple):
    """One transaction. The two legs of a wheel-through have the same `wheel`."""

    direction: str
    path: str
    service: str
    units: int
    wheel: str = ""


class Cut(NamedTuple):
    direction: str
    level: str
    limit: int
    before: int
    service: str
    by_path: dict[str, int]


@dataclass
class Allocation:
    """By path, for one direction."""

    offered: dict[str, int]
    counterflow: dict[str, int]
    allocated: dict[str, int]
    cuts: list[Cut] = field(default_factory=list)


def capability(limits: Limits) -> int | None:
    """The most that can flow, counting only what has been posted."""
    west = [limits["BC+MT"]] if "BC+MT" in limits else []
    west += [limits.get("BC", 0) + limits.get("MT", 0)] if limits.keys() & {"BC", "MT"} else []
    totals = [limits["Alberta"]] if "Alberta" in limits else []
    return min(totals + ([min(west, default=0) + limits.get("SK", 0)] if west or "SK" in limits else []), default=None)


def _total(flows: Sequence[Flow], units: Sequence[int], direction: str, path: str, *services: str) -> int:
    pairs = zip(flows, units, strict=True)
    return sum(n for flow, n in pairs if (flow.direction, flow.path) == (direction, path) and flow.service in services)


def _counterflow(flows: Sequence[Flow], units: Sequence[int], direction: str, path: str) -> int:
    return _total(flows, units, EXPORT if direction == IMPORT else IMPORT, path, ENERGY)


def _net(flows: Sequence[Flow], units: Sequence[int], direction: str, path: str) -> int:
    return max(_total(flows, units, direction, path, *CUT_ORDER) - _counterflow(flows, units, direction, path), 0)


def allocate(flows: Sequence[Flow], direction: str, limits: Limits) -> Allocation:
    """Each path's net amount, cut to each limit in turn: payback, then reserve, then energy, pro rata in each step."""
    units = [flow.units for flow in flows]
    result = Allocation(
        {path: _total(flows, units, direction, path, *CUT_ORDER) for path in PATHS},
        {path: _counterflow(flows, units, direction, path) for path in PATHS},
        {path: _net(flows, units, direction, path) for path in PATHS},
    )
    parts: dict[tuple[str, str], int] = {}
    for path in PATHS:  # counterflow comes off energy first, so the net keeps what is cut first
        left = result.allocated[path]
        for service in CUT_ORDER:
            parts[path, service] = min(_total(flows, units, direction, path, service), left)
            left -= parts[path, service]
    for level, paths in LEVELS.items():
        for service in CUT_ORDER if level in limits else ():
            before, sizes = sum(result.allocated[path] for path in paths), [parts[path, service] for path in paths]
            if (cut := min(before - limits[level], sum(sizes))) > 0:
                by_path = dict(zip(paths, share_units(cut, sizes), strict=True))
                for path, n in by_path.items():
                    parts[path, service] -= n
                    result.allocated[path] -= n
                result.cuts.append(Cut(direction, level, limits[level], before, service, by_path))
    return result


def room_on(flows: Sequence[Flow], path: str, limits: Limits) -> int | None:
    """Return how much more energy a path could import under some import limits, or None if none covers it."""
    units = [flow.units for flow in flows]
    unused = [
        limits[level] - sum(_net(flows, units, IMPORT, each) for each in paths)
        for level, paths in LEVELS.items()
        if path in paths and level in limits
    ]
    spare_counterflow = _counterflow(flows, units, IMPORT, path) - _total(flows, units, IMPORT, path, *CUT_ORDER)
    return max(min(unused), 0) + max(spare_counterflow, 0) if unused else None


def share_in_order(total: int, flows: Sequence[Flow], services: Sequence[str]) -> list[int]:
    """Return each flow's part of a total that uses up each service in turn, pro rata. No part passes its flow."""
    parts = [0] * len(flows)
    for service in services:
        sizes = [flow.units * (flow.service == service) for flow in flows]
        shares = share_units(min(total - sum(parts), sum(sizes)), sizes)
        parts = [part + share for part, share in zip(parts, shares, strict=True)]
    return parts


def curtail(
    flows: Sequence[Flow], limits: Mapping[str, Limits], allocations: Mapping[str, Limits] | None = None
) -> tuple[list[int], list[Cut]]:
    """Return what each transaction keeps, and the cuts that led there.

    `allocations` are those of 203.6(10), by direction and path. Under a limit that paths share, what passes its path's
    allocation is cut first (203.6(11)(4)(a)). Once the wheel-throughs are settled, the rest share the room they left.
    """
    wheels = defaultdict(list)
    for at, flow in enumerate(flows):
        if flow.wheel:
            wheels[flow.wheel].append(at)
    first = _Curtailment(flows, [flow.units for flow in flows], limits, list(wheels.values()), allocations or {})
    first.run(spare_wheels=False)
    if not wheels:
        return first.units, first.cuts
    for wheeled in (first.units, [0] * len(flows)):  # wheels that never settle do not flow
        units = [n if flow.wheel else flow.units for flow, n in zip(flows, wheeled, strict=True)]
        second = _Curtailment(flows, units, limits, first.wheels, first.allocations)
        if second.run(spare_wheels=True):
            break
    return second.units, first.cuts if first.units == second.units else second.cuts


@dataclass
class _Curtailment:
    flows: Sequence[Flow]
    units: list[int]
    limits: Mapping[str, Limits]
    wheels: list[list[int]]
    allocations: Mapping[str, Limits]
    cuts: list[Cut] = field(default_factory=list)

    def run(self, *, spare_wheels: bool) -> bool:
        """A cut takes away counterflow, or half of a wheel, so it repeats until all hold. False if it gave up."""
        while len(self.cuts) < _MOST_CUTS or not any(self.units[legs[0]] for legs in self.wheels):
            for legs in self.wheels:
                is_whole = sorted(self.flows[at].direction for at in legs) == [EXPORT, IMPORT]
                least = min(self.units[at] for at in legs) if is_whole else 0
                for at in legs:
                    self.units[at] = least
            attempts = (
                self._cut(
                    direction, level, service, set() if every is None else self._spared(direction, level, every), floors
                )
                for every in (spare_wheels, False, None)
                for level in LEVELS
                for direction in (IMPORT, EXPORT)
                for floors in self._floors(direction, level)
                for service in CUT_ORDER
                if level in self.limits.get(direction, {})
            )
            if (cut := next(filter(None, attempts), None)) is None:
                return True
            self.cuts.append(cut)
        return False

    def _floors(self, direction: str, level: str) -> list[Limits]:
        """Return how far each path may be cut, in turn: to its allocation, and then to nothing."""
        allocated = self.allocations.get(direction)
        return [allocated, {}] if allocated and len(LEVELS[level]) > 1 else [{}]

    def _spared(self, direction: str, level: str, every: bool) -> set[int]:
        """203.6(11)(3): a wheel's cut does nothing if its other leg is counterflow under the same limit."""

        def offsets(flow: Flow) -> bool:
            gross = _total(self.flows, self.units, direction, flow.path, *CUT_ORDER)
            is_counter = flow.direction != direction and flow.service == ENERGY and flow.path in LEVELS[level]
            return is_counter and gross >= _counterflow(self.flows, self.units, direction, flow.path)

        return {at for legs in self.wheels if every or any(offsets(self.flows[at]) for at in legs) for at in legs}

    def _cut(self, direction: str, level: str, service: str, spared: set[int], floors: Limits) -> Cut | None:
        """Make one cut, if a limit is passed. It is effective only on a path's net flow above its floor."""
        paths, limit, units = LEVELS[level], self.limits[direction][level], self.units
        nets = [_net(self.flows, units, direction, path) for path in paths]
        if sum(nets) <= limit:
            return None
        chosen = {
            path: [
                at for at, flow in enumerate(self.flows) if flow[:3] == (direction, path, service) and at not in spared
            ]
            for path in paths
        }
        sizes = [sum(units[at] for at in chosen[path]) for path in paths]
        above = [max(net - floors.get(path, 0), 0) for path, net in zip(paths, nets, strict=True)]
        by_path = dict(zip(paths, share_capped(sum(nets) - limit, sizes, list(map(min, sizes, above))), strict=True))
        for path, total in by_path.items():
            for at, n in zip(chosen[path], share_units(total, [units[at] for at in chosen[path]]), strict=True):
                units[at] -= n
        return Cut(direction, level, limit, sum(nets), service, by_path) if any(by_path.values()) else None
