"""Weighing a stack against a demand, and working out where each step of a sequence stands. MW are ten-thousandths."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import NamedTuple

from iso_core.money import ENERGY_SCALE
from markets.dispatch.rules.planning import ENERGY, Part, Stack

WORTH_EASING = 5 * ENERGY_SCALE  # a step that gives less than this beyond the need is left as it is


class State(StrEnum):
    NEXT = "next"
    TO_DO = "to_do"
    IN_USE = "in_use"
    UNDO = "undo"
    UNDO_LATER = "undo_later"
    UNAVAILABLE = "unavailable"
    NOT_NEEDED = "not_needed"


class Button(NamedTuple):
    """One of a checklist's actions, by its name, with the values that are suggested for its form."""

    action: str
    suggested: Mapping[str, object] = {}
    title: str = ""  # by default, the action's


@dataclass
class Step:
    """A step of a sequence. A figure that cannot be known, or does not apply, is None.

    `needed` is what the steps before it leave short or over, and `left` and `price` are what it leaves in turn.
    It `is_wanted` while the condition calls for it, and `is_spare` once some or all of it can be undone.
    """

    name: str
    title: str
    rule: str
    available: int | None = None
    given: int | None = None
    needed: int | None = None
    left: int | None = None
    price: int | None = None
    is_in_use: bool = False
    can_help: bool = False
    is_wanted: bool = False
    is_spare: bool = False
    is_for_later: bool = False  # it does nothing for this hour, so it waits for the steps that do
    notes: list[str] = field(default_factory=list)
    forward: list[Button] = field(default_factory=list)
    back: list[Button] = field(default_factory=list)

    @property
    def excess(self) -> int:
        """What it gives beyond the need."""
        return 0 if self.needed is None else max((self.given or 0) - self.needed, 0)

    @property
    def can_be_eased(self) -> bool:
        """Whether all of it can be undone, or enough to be worth it."""
        return self.needed == 0 or self.excess >= WORTH_EASING


def states_of(steps: Sequence[Step]) -> list[State]:
    """Return each step's state. The first that is called for is next, and the last that is spare is undone first."""
    states = [_state_of(each) for each in steps]
    if to_do := [(step.is_for_later, at) for at, step in enumerate(steps) if states[at] == State.TO_DO]:
        states[min(to_do)[1]] = State.NEXT
    if State.UNDO_LATER in states:
        states[-1 - states[::-1].index(State.UNDO_LATER)] = State.UNDO
    return states


def _state_of(step: Step) -> State:
    if step.is_in_use and step.is_spare:
        return State.UNDO_LATER
    if step.is_wanted and step.can_help:
        return State.TO_DO
    return State.IN_USE if step.is_in_use else State.UNAVAILABLE if step.is_wanted else State.NOT_NEEDED


def within_capability(stack: Stack) -> Stack:
    """Return a stack without the energy that is directed above maximum capability."""
    if not any(unit.above_maximum for unit in stack.units):
        return stack
    return Stack([replace(unit, above_maximum=0) for unit in stack.units], stack.reference_price)


def long_lead_energy(stack: Stack) -> int:
    """Return the MW that long lead time directives give beyond what their assets have made available."""
    return sum(max(unit.long_lead - unit.top, 0) for unit in stack.units)


def headroom(stack: Stack, demand: int) -> int:
    """Return how much more firm demand could be met, with every bid giving way."""
    return max(stack.outside + sum(block.units for block in stack.merit_order if not block.is_bid) - demand, 0)


def oversupply(stack: Stack, demand: int) -> int:
    """Return by how much $0 offers and directed energy exceed a demand and the bids. Below zero, they fall short."""
    free = sum(block.units for block in stack.merit_order if not block.is_bid and not block.price)
    return stack.outside + free - demand - sum(block.units for block in stack.merit_order if block.is_bid)


class Cuts(NamedTuple):
    """MW of Alberta's $0 blocks, as 202.5(2)(2)(e), (f) and (g) divide them."""

    flexible: int
    above_stable: int
    stable: int


def cuts_in(stack: Stack, parts: Iterable[Part]) -> Cuts:
    """Return how far some dispatches hold the $0 blocks down. With no parts, that is all that could be cut."""
    running: Counter[int] = Counter()
    for part in parts:
        running[part.holding] += part.units if part.service == ENERGY and not part.price else 0
    stable = {unit.holding: unit.minimum_stable for unit in stack.units}
    flexible = above = below = 0
    for block in stack.merit_order:
        if block.price or block.is_bid or block.is_intertie:
            continue
        floor = stack.floors[block.holding]
        cut = max(block.units - max(running[block.holding] - floor, 0), 0)
        if block.flexible:
            flexible += cut
        else:
            first = min(cut, max(block.units + floor - stable[block.holding], 0))
            above, below = above + first, below + cut - first
    return Cuts(flexible, above, below)
