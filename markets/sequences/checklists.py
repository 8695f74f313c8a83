"""A sequence as the controller is shown it. Nothing in it is ticked by hand: it all follows from the records."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from iso_core.money import dollars, mwh
from iso_core.web.formats import interval, power
from markets.sequences.rules import Button, State, Step, states_of
from markets.sequences.situation import Situation

PRESENT, FORECAST, PASSING, MANAGED, CALM = CONDITIONS = ("present", "forecast", "passing", "managed", "calm")


def amount(units: int) -> str:
    """Return some ten-thousandths of a MW in words, such as "12.5 MW"."""
    return f"{power(mwh(units))} MW"


def suggesting(*limits: int | None) -> dict[str, object]:
    """Return the least of some figures as the MW of a form, unless that is zero. None is no limit."""
    least = min((each for each in limits if each is not None), default=0)
    return {"mw": f"{mwh(least).normalize():f}"} if least else {}


def _mw(units: int | None) -> Decimal | None:
    return None if units is None else mwh(units)


@dataclass(frozen=True)
class Line:
    """A step with its state, in MW and dollars."""

    name: str
    title: str
    rule: str
    state: State
    available_mw: Decimal | None
    given_mw: Decimal | None
    left_mw: Decimal | None
    price: Decimal | None
    notes: list[str]
    forward: list[Button]
    back: list[Button]


@dataclass(frozen=True)
class Checklist:
    """The sequence for a "shortfall" or a "surplus".

    `gap` is what is short before any load is directed off, or over before dispatch holds any block down. It is None
    with no reading of demand. `forecast` has the MW of each coming hour that is short, or over.
    """

    name: str
    situation: Situation
    steps: list[Step]
    gap: int | None
    forecast: dict[int, Decimal]

    @cached_property
    def lines(self) -> list[Line]:
        return [
            Line(
                step.name,
                step.title,
                step.rule,
                state,
                _mw(step.available),
                _mw(step.given),
                _mw(step.left),
                None if step.price is None else dollars(step.price),
                step.notes,
                step.forward,
                step.back if step.is_in_use else [],
            )
            for step, state in zip(self.steps, states_of(self.steps), strict=True)
        ]

    def line_in(self, state: State) -> Line | None:
        """Return the first line that is in a state."""
        return next((each for each in self.lines if each.state == state), None)

    @property
    def gap_mw(self) -> Decimal | None:
        return _mw(self.gap)

    @property
    def left_mw(self) -> Decimal | None:
        """What no step yet covers."""
        return next((each.left_mw for each in reversed(self.lines) if each.left_mw is not None), None)

    @property
    def shed_mw(self) -> Decimal | None:
        """The firm load that is directed off, in a shortfall."""
        return next((each.given_mw for each in self.lines if each.name == "shed"), None)

    @property
    def condition(self) -> str:
        """One of `CONDITIONS`. It is "managed" while steps that have been taken are all that keeps it away."""
        if self.gap:
            return PRESENT
        if self.line_in(State.UNDO):
            return PASSING
        return FORECAST if self.forecast else MANAGED if any(each.is_in_use for each in self.steps) else CALM

    @property
    def side(self) -> str:
        return "short" if self.name == "shortfall" else "over"

    @property
    def headline(self) -> str:
        return {
            PRESENT: f"Supply is {amount(self.gap or 0)} {self.side}",
            FORECAST: f"A supply {self.name} is forecast",
            PASSING: "A step can be undone",
            MANAGED: "The steps taken so far are enough",
            CALM: f"No supply {self.name} is known or forecast",
        }[self.condition]

    @property
    def advice(self) -> list[str]:
        """What is shed, what is coming, what to undo, and what to do next."""
        hour, to_do, to_undo = min(self.forecast, default=None), self.line_in(State.NEXT), self.line_in(State.UNDO)
        return [
            *([f"{power(self.shed_mw)} MW of firm load are shed."] if self.shed_mw else []),
            *([f"{interval(hour)} is forecast to be {power(self.forecast[hour])} MW {self.side}."] if hour else []),
            *([f"Undo now: “{to_undo.title}”."] if to_undo else []),
            *([f"Do next: “{to_do.title}”."] if to_do else []),
        ]
