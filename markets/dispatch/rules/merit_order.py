"""Meeting a demand from the merit order (203.2, 202.3, 202.5 and 202.2). MW are ten-thousandths, and prices cents."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from iso_core.money import share_units

SHORTFALL_PRICE = 100_000
NORMAL, SURPLUS, SHORTFALL = "normal", "surplus", "shortfall"
# Past this many inflexible blocks at one price, the best fit is not searched for: the largest go first.
_MOST_SEARCHED = 12
_MOST_TRIED = 50


class Block(NamedTuple):
    """A bid's block is in the merit order as the MW that the pool gains by dispatching it off."""

    holding: int
    price: int
    units: int
    flexible: bool = True
    is_bid: bool = False
    is_intertie: bool = False


@dataclass
class Clearing:
    """`taken` is each block's MW: produced for an offer, and given up for a bid. `short` is demand left unmet."""

    blocks: Sequence[Block]
    taken: list[int]
    state: str = NORMAL
    short: int = 0
    steps: list[str] = field(default_factory=list)
    curtailed: dict[int, int] = field(default_factory=dict)  # the MW that directives bring holdings down to

    @property
    def price(self) -> int:
        """201.6(3) and (4): the highest price dispatched, leaving out imports and exports."""
        pairs = zip(self.blocks, self.taken, strict=True)
        return max((block.price for block, units in pairs if units and not block.is_intertie), default=0)


def in_merit_order(blocks: Iterable[Block]) -> list[Block]:
    """By price, an offer before a bid (202.3(2)(3)). Other ties keep their order."""
    return sorted((block for block in blocks if block.units), key=lambda block: (block.price, block.is_bid))


def clear(
    blocks: Sequence[Block], firm: int, minimum_stable: Mapping[int, int] | None = None, unable: Collection[int] = ()
) -> Clearing:
    """Dispatch blocks that are in merit order to meet a firm demand, plus whatever the bids go on consuming.

    In a surplus, the holdings that have said that they are `unable` to come down are asked last.
    """
    need = firm + sum(block.units for block in blocks if block.is_bid)
    free = [at for at, block in enumerate(blocks) if not block.price and not block.is_bid]
    if (excess := sum(blocks[at].units for at in free) - need) > 0:
        return _surplus(blocks, free, excess, minimum_stable or {}, unable)
    # Load is not shed while blocks that were passed over could run, with cheaper ones making room for them.
    waiting: list[frozenset[int]] = [frozenset()]
    best = Clearing(blocks, [], SHORTFALL, need + 1)
    for tried, forced in enumerate(waiting):
        taken, left, passed = _climb(blocks, need, forced)
        if left < best.short:
            best = Clearing(blocks, taken, SHORTFALL if left else NORMAL, left)
        if not left or tried == _MOST_TRIED:
            break
        options = (forced | {*_with_lower(blocks, at)} for at in passed)
        waiting += [each for each in options if sum(blocks[at].units for at in each) <= need and each not in waiting]
    return best


def _with_lower(blocks: Sequence[Block], top: int) -> Iterable[int]:
    return (at for at in range(top + 1) if blocks[at].holding == blocks[top].holding)


def _climb(blocks: Sequence[Block], need: int, forced: frozenset[int]) -> tuple[list[int], int, list[int]]:
    """The MW taken, the MW still needed, and the inflexible blocks passed over, with their assets' later blocks."""
    taken, passed, stopped = [0] * len(blocks), [], set()
    for at in forced:
        taken[at] = blocks[at].units
    left = need - sum(taken)
    levels = [(block.price, block.is_bid) for block in blocks]
    for _, group in groupby(range(len(blocks)), key=levels.__getitem__):
        if not left:
            break
        level = [at for at in group if at not in forced and blocks[at].holding not in stopped]
        if len(level) == 1 and blocks[level[0]].units <= left:  # by far the commonest case
            taken[level[0]] = blocks[level[0]].units
            left -= taken[level[0]]
            continue
        whole = _best_fit({at: blocks[at].units for at in level if not blocks[at].flexible}, left)
        flexible = [at for at in level if blocks[at].flexible]
        for at in level:
            if at in whole:
                taken[at], left = blocks[at].units, left - blocks[at].units
            elif not blocks[at].flexible:
                passed.append(at)
                stopped.add(blocks[at].holding)
        sizes = [blocks[at].units for at in flexible]
        for at, units in zip(flexible, sizes if sum(sizes) <= left else share_units(left, sizes), strict=True):
            taken[at], left = units, left - units
    return taken, left, passed


def _best_fit(sizes: dict[int, int], room: int) -> Sequence[int]:
    """202.3(2)(4): the inflexible blocks that fill the most of `room`, and so leave least for dearer ones."""
    if sum(sizes.values()) <= room:
        return list(sizes)
    sums: dict[int, tuple[int, ...]] = {0: ()}
    for at in sorted(sizes, key=lambda at: -sizes[at]):
        sums = {total + sizes[at]: (*used, at) for total, used in sums.items() if total + sizes[at] <= room} | sums
        if len(sizes) > _MOST_SEARCHED:
            sums = {max(sums): sums[max(sums)]}
    return sums[max(sums)]


def _surplus(
    blocks: Sequence[Block], free: list[int], excess: int, minimum_stable: Mapping[int, int], unable: Collection[int]
) -> Clearing:
    """202.5(2)(2), in its sequence. What a whole step cuts beyond the need is given back in reverse (202.5(3))."""
    result = Clearing(blocks, [0] * len(blocks), SURPLUS)
    taken = result.taken
    imports = [at for at in free if blocks[at].is_intertie]
    flexible = [at for at in free if blocks[at].flexible and not blocks[at].is_intertie]
    inflexible = [at for at in free if not blocks[at].flexible and not blocks[at].is_intertie]
    cuts = dict.fromkeys(inflexible, 0)
    shared = sum(blocks[at].units for at in (*imports, *flexible))
    above = {at: max(blocks[at].units - minimum_stable.get(blocks[at].holding, 0), 0) for at in inflexible}
    lowered = [(at, above[at]) for at in sorted(inflexible, key=lambda at: -above[at]) if above[at]]
    rest = {at: blocks[at].units - above[at] for at in inflexible}
    stopped = [(at, rest[at]) for at in sorted(inflexible, key=rest.__getitem__) if rest[at]]
    made: list[tuple[int, int]] = []
    for at, units in sorted((*lowered, *stopped), key=lambda step: blocks[step[0]].holding in unable):
        if shared + sum(cuts.values()) >= excess:
            break
        cuts[at] += units
        made.append((at, units))
    over = max(sum(cuts.values()) - excess, 0)
    for at, units in made[-2::-1] + made[-1:]:  # a unit that is shut down stays so if the others can take its MW
        cuts[at], over = cuts[at] - min(units, over), over - min(units, over)
    left = excess - sum(cuts.values())
    for group, step in ((imports, "Imports are curtailed"), (flexible, "Flexible $0 blocks are reduced pro rata")):
        sizes = [blocks[at].units for at in group]
        cut = min(left, sum(sizes))
        for at, units in zip(group, share_units(sum(sizes) - cut, sizes), strict=True):
            taken[at] = units
        left -= cut
        result.steps += [step] if cut else []
    for at in inflexible:
        taken[at] = blocks[at].units - cuts[at]
    result.curtailed = {blocks[at].holding: taken[at] for at in inflexible if cuts[at]}
    result.steps += ["Inflexible $0 blocks are directed toward minimum stable generation"] if made else []
    result.steps += ["Assets are directed to shut down"] if 0 in result.curtailed.values() else []
    return result
