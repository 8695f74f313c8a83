"""A dispatch of the whole system: the merit order, with must-run, rebalancing and dispatch down service around it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from iso_core.money import share_units
from markets.dispatch.rules.causes import Cause, Cut
from markets.dispatch.rules.merit_order import (
    SHORTFALL,
    SHORTFALL_PRICE,
    SURPLUS,
    Block,
    Clearing,
    clear,
    in_merit_order,
)

ENERGY, TCR, DDS, MUST_RUN = "energy", "tcr", "dds", "must_run"
# Energy that a directive calls for in addition to the dispatch (203.4(7)(5)). It is on no block, so it sets no price.
RESERVE, ABOVE_MAXIMUM = "reserve", "above_maximum"
REFERENCE_HEAT_RATE = "12.5"  # GJ a MWh; 201.6(6)


@dataclass(frozen=True)
class Unit:
    """A holding in one hour. Its blocks are cheapest first for an offer, and dearest first for a bid.

    `cuts` are what came off the top of its offer to leave `available`, in that order. `reserve` and `above_maximum`
    are directed MW. `held_down` is the dispatch down service that limited operations keep in effect.
    """

    holding: int
    blocks: Sequence[Block]
    available: int
    minimum_stable: int = 0
    area: str = ""
    must_run: int = 0
    long_lead: int = 0
    rebalancing: int = 0
    constrained_to: int | None = None
    dispatch_down: Block | None = None
    cuts: Sequence[Cut] = ()
    reserve: int = 0
    above_maximum: int = 0
    held_down: Block | None = None
    refuses_surplus: bool = False

    @property
    def top(self) -> int:
        """The most of its offer that can be dispatched."""
        return max(self.available if self.constrained_to is None else min(self.available, self.constrained_to), 0)

    @property
    def taken_off(self) -> list[Cut]:
        """All that lies between its whole offer and `top`, from the dearest MW down."""
        offered = sum(block.units for block in self.blocks)
        left = min(max(self.available, 0), offered)
        restated = Cut(Cause.RESTATED, offered - left - sum(cut.units for cut in self.cuts))
        return [cut for cut in (restated, *self.cuts, Cut(Cause.CONSTRAINED, left - self.top)) if cut.units > 0]


class Part(NamedTuple):
    """Some dispatched MW of one block. For a bid, they are the MW that it goes on consuming."""

    holding: int
    service: str
    price: int
    units: int


def levels_of(parts: Iterable[Part]) -> dict[tuple[int, str], int]:
    """By holding: the MW of its dispatch to produce or consume, as `energy`, and the MW of `dds`."""
    levels: Counter[tuple[int, str]] = Counter()
    for part in parts:
        if part.service not in (RESERVE, ABOVE_MAXIMUM):
            levels[part.holding, DDS if part.service == DDS else ENERGY] += part.units
    return dict(levels)


@dataclass(frozen=True)
class Plan:
    price: int
    state: str
    parts: list[Part]
    steps: list[str]
    curtailed: dict[int, int]
    opportunity_curtailed: int
    shed: int
    recalled_by_hand: int = 0  # the parts of the two above that the controller directed
    shed_by_hand: int = 0

    @property
    def by_hand(self) -> int:
        """All the load that the controller directed off."""
        return self.recalled_by_hand + self.shed_by_hand

    @cached_property
    def levels(self) -> dict[tuple[int, str], int]:
        return levels_of(self.parts)


def between(blocks: Iterable[Block], low: int, high: int) -> list[Block]:
    """The MW from `low` to `high` of the running total. So capability comes off the top (2007 text, 3.5.3.2)."""
    found, total = [], 0
    for block in blocks:
        units = min(total + block.units, high) - max(total, low)
        total += block.units
        if units > 0:
            found.append(block if units == block.units else block._replace(units=units))
    return found


@dataclass
class Stack:
    """What is available in one hour. It works out its merit order once, and can then plan for many demands."""

    units: Sequence[Unit]
    reference_price: int | None = None
    floors: dict[int, int] = field(init=False)
    ceilings: dict[int, int] = field(init=False)

    def __post_init__(self) -> None:
        self.floors, self.ceilings, self._rebalanced, self._held = {}, {}, {}, {}
        for unit in self.units:
            top = unit.top
            floor = max(min(unit.must_run, top), unit.long_lead)
            if rebalanced := min(unit.rebalancing, max(top - floor, 0)):
                self._rebalanced[unit.holding] = rebalanced
            self.floors[unit.holding], self.ceilings[unit.holding] = floor, top - rebalanced
            if unit.held_down and (held := min(unit.held_down.units, top - rebalanced - floor)) > 0:
                self._held[unit.holding] = held
        self._unable = {unit.holding for unit in self.units if unit.refuses_surplus}
        self._stable = {unit.holding: max(unit.minimum_stable - self.floors[unit.holding], 0) for unit in self.units}
        self.outside = sum(self.floors.values()) + sum(self._rebalanced.values())
        self.outside += sum(unit.reserve for unit in self.units)
        self.merit_order = self._merit_order({})

    def _merit_order(self, down: dict[int, int]) -> list[Block]:
        """Dispatch down MW come off an offer from its lowest block up (2007 text, 3.5.3.5)."""
        return in_merit_order(
            block
            for unit in self.units
            for block in between(
                unit.blocks, self.floors[unit.holding] + down.get(unit.holding, 0), self.ceilings[unit.holding]
            )
        )

    def plan(self, demand: int, opportunity: int = 0, *, needs_above: bool = False) -> Plan:
        """Return the plan for a demand, of which `opportunity` is on demand opportunity service.

        Energy above maximum capability is taken if the merit order is not enough, or if the caller `needs_above`.
        """
        bids = sum(block.units for block in self.merit_order if block.is_bid)
        firm = max(demand - self.outside, -bids)
        clearing, down, above = self._clear(firm, self._held), self._held, 0
        if down and clearing.short:  # held service gives way before any load does
            clearing, down = self._clear(firm, {}), {}
        if (clearing.short or needs_above) and (above := sum(unit.above_maximum for unit in self.units)):
            clearing = self._clear(max(firm - above, -bids), {})
        elif more := self._dispatch_down(clearing, down):
            lowered = self._clear(firm, down | more)
            is_allowed = any(unit.long_lead for unit in self.units) or lowered.price <= (self.reference_price or 0)
            if is_allowed and not lowered.short:
                clearing, down = lowered, down | more
        is_held = not down.keys().isdisjoint(self._held)
        curtailed = min(clearing.short, opportunity)
        shed = clearing.short - curtailed
        steps = {
            "Directed output alone is more than the demand: end a directive": demand - self.outside < -bids,
            "Dispatch down service offsets energy that is running out of merit": down and not is_held,
            "Dispatch down service stays in effect while markets operations are limited": is_held,
            "The price is above the reference price, so the controller may end it": (
                is_held and clearing.price > (self.reference_price or 0)
            ),
            "Directed reserve is delivering energy": any(unit.reserve for unit in self.units),
            "Assets are directed above their maximum capability": above,
            "The merit order is used up: call long lead time assets, and raise import limits": clearing.short,
            "Demand opportunity service is curtailed": curtailed,
            "Firm load is shed pro rata, and the price is $1,000": shed,
        }
        return Plan(
            SHORTFALL_PRICE if shed else clearing.price,
            SHORTFALL if above else clearing.state,
            self._parts(clearing, down, bool(above)),
            clearing.steps + [step for step, applies in steps.items() if applies],
            {holding: units + self.floors[holding] for holding, units in clearing.curtailed.items()},
            curtailed,
            shed,
        )

    def _clear(self, firm: int, down: dict[int, int]) -> Clearing:
        return clear(self._merit_order(down) if down else self.merit_order, firm, self._stable, self._unable)

    def _parts(self, clearing: Clearing, down: dict[int, int], is_above_maximum: bool) -> list[Part]:
        pairs = zip(clearing.blocks, clearing.taken, strict=True)
        parts = [
            Part(b.holding, ENERGY, b.price, b.units - units if b.is_bid else units)
            for b, units in pairs
            if units or b.is_bid
        ]
        for unit in self.units:
            holding, floor = unit.holding, self.floors[unit.holding]
            if floor:
                in_merit = [block for block in between(unit.blocks, 0, floor) if block.price <= clearing.price]
                parts += [Part(holding, ENERGY, block.price, block.units) for block in in_merit]
                parts.append(Part(holding, MUST_RUN, 0, floor - sum(block.units for block in in_merit)))
            if holding in down and (service := unit.held_down or unit.dispatch_down):
                parts.append(Part(holding, DDS, service.price, down[holding]))
            if holding in self._rebalanced:
                level = sum(part.units for part in parts if part.holding == holding)
                extra = between(unit.blocks, level, level + self._rebalanced[holding])
                parts += [Part(holding, TCR, block.price, block.units) for block in extra]
            if unit.reserve:
                parts.append(Part(holding, RESERVE, 0, unit.reserve))
            if is_above_maximum:
                parts.append(Part(holding, ABOVE_MAXIMUM, 0, unit.above_maximum))
        return [part for part in parts if part.units]

    def _dispatch_down(self, clearing: Clearing, held: dict[int, int]) -> dict[int, int]:
        """204.2: as many MW as run out of merit, less those constrained down, from the cheapest eligible offers.

        What is `held` in effect already counts toward that.
        """
        price, must_run, long_lead, held_down = clearing.price, 0, 0, 0
        directed = [unit for unit in self.units if self.floors[unit.holding] or unit.constrained_to is not None]
        for unit in directed:
            floor = self.floors[unit.holding]
            in_merit = sum(block.units for block in between(unit.blocks, 0, unit.available) if block.price <= price)
            if unit.long_lead:
                long_lead += max(floor - in_merit, 0)
            else:
                must_run += max(floor - in_merit, 0)
            if unit.constrained_to is not None and clearing.state != SURPLUS:
                held_down += max(in_merit - unit.constrained_to, 0)
        if not must_run + long_lead or clearing.short:
            return {}
        spare = [(b, b.units - units) for b, units in zip(clearing.blocks, clearing.taken, strict=True)]
        reference = -1 if self.reference_price is None else self.reference_price
        room = sum(units for block, units in spare if block.price <= reference) if price <= reference else 0
        offset = held_down + sum(held.values())
        left = max(min(must_run + long_lead - offset, room), long_lead - offset, 0)
        barred = {unit.area for unit in directed if unit.area and (unit.must_run or unit.constrained_to is not None)}
        running: Counter[int] = Counter()
        for block, units in zip(clearing.blocks, clearing.taken, strict=True):
            running[block.holding] += units
        offers = in_merit_order(
            unit.dispatch_down._replace(
                units=max(min(unit.dispatch_down.units, running[unit.holding] - unit.minimum_stable), 0)
            )
            for unit in self.units
            if unit.dispatch_down and not unit.held_down and unit.area not in barred and unit not in directed
        )
        down = {}
        for _, group in groupby(offers, key=lambda block: block.price):
            level = list(group)
            sizes = [block.units for block in level]
            for block, units in zip(level, share_units(min(left, sum(sizes)), sizes), strict=True):
                down[block.holding], left = units, left - units
        return {holding: units for holding, units in down.items() if units}
