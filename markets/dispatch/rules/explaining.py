"""Accounting for every offered MW in a plan, and saying which block set its price."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple, Protocol

from markets.dispatch.rules.causes import Cause, Cut
from markets.dispatch.rules.merit_order import SURPLUS, Block
from markets.dispatch.rules.planning import DDS, ENERGY, MUST_RUN, TCR, Part, Stack, Unit


class Planned(Protocol):
    """What `explain` reads of a `Plan`. A stored round can give the same."""

    @property
    def state(self) -> str: ...
    @property
    def parts(self) -> list[Part]: ...
    @property
    def shed(self) -> int: ...
    @property
    def opportunity_curtailed(self) -> int: ...


class Explained(NamedTuple):
    """A block as it was offered. Its `dispatched` MW and its `cuts` add up to `block.units`.

    `directed` is the part of `dispatched` that runs outside the merit order: must-run, long lead time and rebalancing.
    A bid's dispatched MW are those that it gives up.
    """

    block: Block
    dispatched: int
    directed: int
    cuts: list[Cut]
    sets_price: bool


class _Split(NamedTuple):
    """An offered block's MW: in the merit order, taken from there, directed, and available but not used."""

    block: Block
    in_order: int
    taken: int
    directed: int
    unused: int
    cuts: list[Cut]

    @property
    def level(self) -> tuple[int, bool]:
        return self.block.price, self.block.is_bid


def explain(stack: Stack, plan: Planned, by_hand: int = 0) -> list[Explained]:
    """Return every offered block in merit order, with what was dispatched of it and the causes of the rest.

    Blocks that share the marginal price all set it. None does while load is shed, or if no block in Alberta is taken.
    `by_hand` is the load that the controller directed off, which may have left blocks that were not needed.
    """
    parts: dict[int, list[Part]] = {}
    for part in plan.parts:
        parts.setdefault(part.holding, []).append(part)
    splits = [each for unit in stack.units for each in _split(unit, stack, parts.get(unit.holding, []))]
    splits.sort(key=lambda each: each.level)
    taken = [each for each in splits if each.taken]
    price = max((each.block.price for each in taken if not each.block.is_intertie), default=None)
    causes = _causes(splits, plan.state == SURPLUS, plan.shed + plan.opportunity_curtailed > by_hand)
    return [
        Explained(
            each.block,
            each.taken + each.directed,
            each.directed,
            [*each.cuts, Cut(cause, each.unused)] if each.unused else each.cuts,
            bool(each.taken and each.block.price == price and not each.block.is_intertie and not plan.shed),
        )
        for each, cause in zip(splits, causes, strict=True)
    ]


def _split(unit: Unit, stack: Stack, parts: list[Part]) -> Iterator[_Split]:
    """From the bottom of an offer up: its directed floor, dispatch down, the merit order, and what was taken off."""
    floor, ceiling = stack.floors[unit.holding], stack.ceilings[unit.holding]
    totals: Counter[str] = Counter()
    by_price: Counter[tuple[str, int]] = Counter()
    for part in parts:
        totals[part.service] += part.units
        by_price[part.service, part.price] += part.units
    low, start = floor + totals[DDS], 0
    spans, edge = [(Cut(Cause.DISPATCH_DOWN, totals[DDS]), floor, low)], unit.top
    for cut in reversed(unit.taken_off):
        spans.append((cut, max(edge, low), edge + cut.units))
        edge += cut.units
    for block in (each for each in unit.blocks if each.units):
        within = partial(_within, block, start)
        energy, rebalanced, in_order = by_price[ENERGY, block.price], by_price[TCR, block.price], within(low, ceiling)
        taken = in_order - energy if block.is_bid else energy - within(0, floor - totals[MUST_RUN])
        cuts = [cut._replace(units=units) for cut, bottom, top in reversed(spans) if (units := within(bottom, top))]
        unused = within(low, unit.top) - taken - rebalanced
        yield _Split(block, in_order, taken, within(0, floor) + rebalanced, unused, cuts)
        start += block.units


def _within(block: Block, start: int, bottom: int, top: int) -> int:
    """Return the MW of a block, which begins at `start` of its offer's running total, from `bottom` to `top`."""
    return max(min(start + block.units, top) - max(start, bottom), 0)


def _causes(splits: list[_Split], is_surplus: bool, is_short: bool) -> Iterator[Cause]:
    """Return, for each block in merit order, why the merit order did not take all that was available of it."""
    levels = [each.level for each in splits if each.taken]
    top = levels[-1] if levels else None
    top_whole = max((each.level for each in splits if each.taken and not each.block.flexible), default=None)
    sharing = sum(each.level == top and each.block.flexible and each.taken > 0 for each in splits)
    stopped: set[int] = set()
    for each in splits:
        block = each.block
        if is_surplus:
            yield Cause.SURPLUS if each.level == (0, False) else Cause.NOT_NEEDED
        elif not is_short and (top is None or each.level > top):
            yield Cause.NOT_NEEDED
        elif block.holding in stopped:
            yield Cause.BEHIND_INFLEXIBLE
        elif not block.flexible and each.taken < each.in_order:
            stopped.add(block.holding)
            yield Cause.INFLEXIBLE
        elif each.level == top and not is_short:
            yield Cause.PRO_RATA if sharing > 1 else Cause.NOT_NEEDED
        else:
            yield Cause.MADE_ROOM if top_whole and each.level <= top_whole else Cause.UNEXPLAINED
