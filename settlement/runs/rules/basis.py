"""Everything that a run is calculated from, as plain values that can be stored and read back years later."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, NamedTuple, Self

import numpy as np

from iso_core.money import MISSING, Flags, Ints
from iso_core.series import columns
from markets.reserves.rules import Provided

# The version of the arithmetic. Correcting a formula adds a version and keeps the old one for the runs that pinned it.
ARITHMETIC = 1
_OPTIONAL = ("dispatches_through", "minute_prices", "schedules", "reserves", "schedule_minutes")


class HoldingTerms(NamedTuple):
    id: int
    participant_id: int
    participant: str
    asset: str
    direction: str
    kind: str
    status: str
    held: list[range]

    @property
    def is_source(self) -> bool:
        return self.direction == "source"

    @property
    def label(self) -> str:
        return f"{self.participant}/{self.asset}"


class InstructionTerms(NamedTuple):
    """`source` and `sink` are holding IDs. One of `mwh` and `percent` is set, in ten-thousandths."""

    id: int
    number: str
    name: str
    source: int
    sink: int
    mwh: int | None
    percent: int | None
    in_effect: list[range]


class RateStretch(NamedTuple):
    hours: range
    value: Decimal


@dataclass(frozen=True)
class Basis:
    """A run's inputs. Readings are too many to copy, so `readings_through` pins them by the newest load."""

    hours: range
    holdings: list[HoldingTerms]
    instructions: list[InstructionTerms]
    prices: list[int | None]
    trading_charges: list[RateStretch]
    readings_through: int
    arithmetic: int = ARITHMETIC
    dispatches_through: int = 0
    minute_prices: Sequence[tuple[int, list[int] | None]] = ()  # of the hours with dispatch down service
    schedules: Sequence[tuple[int, list[int]]] = ()  # the hourly volumes of each scheduled import or export
    reserves: Sequence[Provided] = ()
    schedule_minutes: Sequence[tuple[int, int, str]] = ()  # holding, hour and words, where a schedule changed in it

    def __post_init__(self) -> None:
        if self.reserves and not isinstance(self.reserves[0], Provided):  # plain lists, as JSON gives them
            object.__setattr__(self, "reserves", [Provided.from_stored(each) for each in self.reserves])

    @property
    def holding_ids(self) -> list[int]:
        return [holding.id for holding in self.holdings]

    def price_array(self) -> Ints:
        return np.array([MISSING if cents is None else cents for cents in self.prices], np.int64)

    def held_array(self) -> Flags:
        """Whether each holding is held in each hour."""
        held = np.zeros((len(self.holdings), len(self.hours)), bool)
        for row, holding in enumerate(self.holdings):
            for part in holding.held:
                held[row, columns(part, self.hours)] = True
        return held

    def around(self, holding_ids: set[int]) -> Self:
        """Just enough of the basis to recompute some holdings: theirs, and their instructions' other parties."""
        instructions = [each for each in self.instructions if each.source in holding_ids or each.sink in holding_ids]
        needed = holding_ids | {party for each in instructions for party in (each.source, each.sink)}
        return replace(self, holdings=[each for each in self.holdings if each.id in needed], instructions=instructions)

    def to_json(self) -> str:
        """Optional inputs are left out where there are none, so that adding one changes no earlier fingerprint."""
        stored = {name: value for name, value in vars(self).items() if value or name not in _OPTIONAL}
        if self.reserves:
            stored["reserves"] = [each.stored() for each in self.reserves]
        return json.dumps(stored, default=_plain, separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str) -> Self:
        stored = json.loads(text)
        return cls(
            hours=range(*stored["hours"]),
            holdings=[HoldingTerms._make([*each[:-1], _ranges(each[-1])]) for each in stored["holdings"]],
            instructions=[InstructionTerms._make([*each[:-1], _ranges(each[-1])]) for each in stored["instructions"]],
            prices=stored["prices"],
            trading_charges=[RateStretch(range(*hours), Decimal(value)) for hours, value in stored["trading_charges"]],
            readings_through=stored["readings_through"],
            arithmetic=stored["arithmetic"],
            **{name: stored[name] for name in _OPTIONAL if name in stored},
        )


def fingerprint(basis_json: str) -> str:
    return hashlib.sha256(basis_json.encode()).hexdigest()


def _plain(value: Any) -> Any:
    return [value.start, value.stop] if isinstance(value, range) else str(value)


def _ranges(pairs: list[list[int]]) -> list[range]:
    return [range(*pair) for pair in pairs]
