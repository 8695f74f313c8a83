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
CUT_ORDER = (PAYBACK, RESERVE, ENERGY)  # imports are all offered at one price, and so are exports
MOST_PAYBACK_MW = 25
OFFER_GATE, ALLOCATION_AT, TAG_GATE, CURTAILMENT_AT = (timedelta(minutes=each) for each in (120, 85, 20, 15))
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


def curtail(flows: Sequence[Flow], limits: Mapping[str, Limits]) -> tuple[list[int], list[Cut]]:
    """What each transaction keeps. A cut takes away counterflow, or half of a wheel, so it repeats until all hold."""
    units, cuts = [flow.units for flow in flows], list[Cut]()
    wheels = defaultdict(list)
    for at, flow in enumerate(flows):
        if flow.wheel:
            wheels[flow.wheel].append(at)
    while True:
        for legs in wheels.values():
            is_whole = sorted(flows[at].direction for at in legs) == [EXPORT, IMPORT]
            least = min(units[at] for at in legs) if is_whole else 0
            for at in legs:
                units[at] = least
        steps = (
            (d, level, s) for level in LEVELS for d in (IMPORT, EXPORT) for s in CUT_ORDER if level in limits.get(d, {})
        )
        cut = next(filter(None, (_cut(flows, units, d, level, s, limits[d][level]) for d, level, s in steps)), None)
        if cut is None:
            return units, cuts
        cuts.append(cut)


def _cut(flows: Sequence[Flow], units: list[int], direction: str, level: str, service: str, limit: int) -> Cut | None:
    """A cut is effective only on a path that has a net flow, and only down to none."""
    paths = LEVELS[level]
    nets = [_net(flows, units, direction, path) for path in paths]
    if sum(nets) <= limit:
        return None
    sizes = [_total(flows, units, direction, path, service) for path in paths]
    by_path = dict(zip(paths, share_capped(sum(nets) - limit, sizes, list(map(min, sizes, nets))), strict=True))
    for path, total in by_path.items():
        chosen = [at for at, flow in enumerate(flows) if flow[:3] == (direction, path, service)]
        for at, n in zip(chosen, share_units(total, [units[at] for at in chosen]), strict=True):
            units[at] -= n
    return Cut(direction, level, limit, sum(nets), service, by_path) if any(by_path.values()) else None
