"""A workflow is a table: the states that a case can be in, the moves between them, and the clocks that run."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any

from iso_core.accounts.roles import STAFF, Role
from iso_core.audit.readers import classify
from iso_core.errors import Refusal
from iso_core.notices.scopes import CASE_SCOPES
from iso_core.registry import Registry

# Where no rule sets a time for a step, it still gets this many business days, so that it shows in a work queue.
SERVICE_TARGET_DAYS = 10


class Side(StrEnum):
    ISO = "iso"
    OWNER = "owner"
    COUNTERPARTY = "counterparty"


@dataclass(frozen=True)
class State:
    """`turn` says who has the next move, and `task` what it is. `roles` narrows whose queue that goes in."""

    label: str
    turn: Side | None = None
    task: str = ""
    roles: tuple[Role, ...] = ()
    tone: str = "info"
    closed: bool = False
    private: bool = False  # a draft, which only its owner sees
    internal: bool = False  # a proposal, which only staff see


def closed(label: str, tone: str = "neutral") -> State:
    return State(label, tone=tone, closed=True)


TAKEN_OUT = State("Taken out", tone="neutral", closed=True, internal=True)  # it was brought in by mistake


@dataclass(frozen=True)
class Move:
    """`done` is how the timeline words it. With no `targets`, the case stays in its state.

    Members among `roles` must act for `side`. A move that `abandons` cancels the clocks that it ends, in place of
    meeting them; a `quiet` one sends no notice; an `automatic` one is made by the product and has no button.
    """

    label: str
    done: str
    sources: tuple[str, ...]
    targets: tuple[str, ...]
    roles: tuple[Role, ...]
    side: Side = Side.OWNER
    abandons: bool = False
    quiet: bool = False
    automatic: bool = False
    is_offered: Callable[[Any], bool] = lambda case: True  # whether it applies to this case, beyond its state
    otherwise: Callable[[], Refusal] | None = None  # makes the refusal for a case to which it does not
    untimely: Callable[[Any, datetime], str] | None = None  # says why it is too early or too late, if it is


def taking_out(sources: tuple[str, ...], roles: tuple[Role, ...]) -> Move:
    """Return the move that takes a case out of the opening data. It leads to the state "taken_out"."""
    done = "Taken out of the opening data"
    return Move("Take it out", done, sources, ("taken_out",), roles, abandons=True, quiet=True, automatic=True)


@dataclass(frozen=True)
class Clock:
    """A deadline that runs in some states, stands still in others, and is met on leaving them all.

    It is due after `business_days`, or, with `due`, whenever the case says.
    """

    title: str
    rule: str
    side: Side
    running: tuple[str, ...]
    business_days: int | Callable[[Any], int] = SERVICE_TARGET_DAYS
    due: Callable[[Any], datetime] | None = None
    stopped: tuple[str, ...] = ()
    roles: tuple[Role, ...] = ()


@dataclass(frozen=True)
class Workflow:
    """`staff` and `members` are the roles that work its cases. The first state is where a case starts.

    Staff with one of the `readers` roles see its cases without working on them. An agent reads its principal's cases
    if its scope has one of the `scopes`, which by default are the `members` roles. If the workflow
    `is_hidden_from_agents`, no agent sees or works them, whatever its appointment.
    """

    kind: str
    title: str
    prefix: str
    rule: str
    model: type[Any]
    staff: tuple[Role, ...]
    members: tuple[Role, ...]
    states: Mapping[str, State]
    moves: Mapping[str, Move]
    clocks: Mapping[str, Clock] = field(default_factory=dict)
    is_hidden_from_agents: bool = False
    readers: tuple[Role, ...] = ()
    scopes: tuple[Role, ...] = ()

    def __post_init__(self) -> None:
        named = {state for move in self.moves.values() for state in (*move.sources, *move.targets)}
        named |= {state for clock in self.clocks.values() for state in (*clock.running, *clock.stopped)}
        if unknown := named - self.states.keys():
            raise ValueError(f"The {self.kind} workflow has no state {unknown}.")
        WORKFLOWS[self.kind] = self
        CASE_SCOPES[self.prefix] = self.agent_scopes
        classify((f"{self.kind}.{step}" for step in ("open", "message", *self.moves)), *self.staff_workers)

    @property
    def agent_scopes(self) -> tuple[Role, ...]:
        """The scopes with which an agent reads its cases."""
        return () if self.is_hidden_from_agents else self.scopes or self.members

    @property
    def staff_workers(self) -> tuple[Role, ...]:
        """The staff roles that have any part in it."""
        involved = {*self.staff, *(role for move in self.moves.values() for role in move.roles)}
        return tuple(role for role in STAFF if role in involved)

    @property
    def staff_readers(self) -> tuple[Role, ...]:
        return (*self.staff_workers, *self.readers, Role.ISO_AUDITOR)

    def roles_of(self, side: Side) -> tuple[Role, ...]:
        return self.staff if side == Side.ISO else self.members

    def clocks_in(self, name: str) -> dict[str, Clock]:
        """The clocks that exist in a state, with a service target if whoever has the move has no other."""
        clocks = {key: clock for key, clock in self.clocks.items() if name in (*clock.running, *clock.stopped)}
        state = self.states[name]
        timed = any(clock.side == state.turn and name in clock.running for clock in clocks.values())
        if state.turn and not state.private and not timed:
            clocks[name] = Clock(state.task, "", state.turn, (name,), roles=state.roles)
        return clocks


WORKFLOWS: Registry[Workflow] = Registry("workflow")
