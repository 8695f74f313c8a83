"""A whole run, from its inputs to its lines."""

from collections import defaultdict
from dataclasses import dataclass

from iso_core.intervals import describe_hour
from iso_core.money import Ints, divide, dollars, mwh
from iso_core.words import some_of
from settlement.runs.rules import energy, margins
from settlement.runs.rules.balance import Balance, balance
from settlement.runs.rules.basis import Basis
from settlement.runs.rules.codes import RESERVE_PAYMENT, describe_code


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
    lines = [*energy.lines(basis, hourly), *margins.payment_lines(basis, paid), *shared.lines, *_reserve_lines(basis)]
    blockers = [
        f"There is nobody to share the {describe_code(code).title.lower()} of "
        f"{some_of([describe_hour(at) for at in hours])}."
        for code, hours in shared.unshared.items()
    ]
    return Calculation(lines, balance(basis, hourly, lines), shared.pots, blockers)


def _reserve_lines(basis: Basis) -> list[energy.Line]:
    totals: defaultdict[int, list[int]] = defaultdict(lambda: [0, 0])
    for each in basis.reserves:
        totals[each.holding][0] += each.held()
        totals[each.holding][1] -= each.cents(basis.prices[each.hour - basis.hours.start] or 0)
    return [
        energy.Line(holding.participant_id, holding.id, RESERVE_PAYMENT, mwh(divide(total[0], 60)), dollars(total[1]))
        for holding in basis.holdings
        if (total := totals.get(holding.id))
    ]
