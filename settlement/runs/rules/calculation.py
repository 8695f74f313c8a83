"""A whole run, from its inputs to its lines."""

from dataclasses import dataclass

from iso_core.intervals import describe_hour
from iso_core.money import Ints
from iso_core.words import some_of
from settlement.runs.rules import energy, margins
from settlement.runs.rules.balance import Balance, balance
from settlement.runs.rules.basis import Basis
from settlement.runs.rules.codes import CODES


@dataclass(frozen=True)
class Calculation:
    """`blockers` are reasons, found only by calculating, why the run cannot stand."""

    lines: list[energy.Line]
    balance: Balance
    pots: dict[str, list[margins.Pot]]
    blockers: list[str]


def calculate(basis: Basis, volumes: Ints, dispatches: Ints) -> Calculation:
    hourly = energy.settle_hours(basis, volumes)
    paid = margins.payments(basis, hourly.metered, dispatches)
    shared = margins.shares(basis, hourly.metered, paid)
    lines = [*energy.lines(basis, hourly), *margins.payment_lines(basis, paid), *shared.lines]
    blockers = [
        f"There is nobody to share the {CODES[code].title.lower()} of {some_of([describe_hour(at) for at in hours])}."
        for code, hours in shared.unshared.items()
    ]
    return Calculation(lines, balance(basis, hourly, lines), shared.pots, blockers)
