"""Energy, net settlement instructions and the trading charge, for every holding and hour at once."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from iso_core.errors import Refusal
from iso_core.money import ENERGY_SCALE, MISSING, ZERO, Ints, divide_array, dollars, mwh, round_cents
from iso_core.series import columns
from settlement.runs.rules import codes
from settlement.runs.rules.basis import ARITHMETIC, Basis, InstructionTerms

_LARGEST_PRODUCT = 2**62


class Line(NamedTuple):
    """An amount before tax. `holding_id` is None on a participant's share of an allocation."""

    participant_id: int
    holding_id: int | None
    code: str
    mwh: Decimal
    amount: Decimal


@dataclass(frozen=True)
class Hourly:
    """A row for each of the basis's holdings and a column for each hour: ten-thousandths of a MWh, and cents."""

    metered: Ints
    instructed: Ints
    amounts: Ints

    def traded(self) -> Ints:
        """103.6(5)(4): the greater of the energy exchanged and the instructions."""
        return np.maximum(np.abs(self.metered), self.instructed)


def instruction_volumes(instruction: InstructionTerms, source_metered: Ints, hours: range) -> Ints:
    """103.5(3)(1)(d)(vi): a fixed volume, or a share of the seller's reading, none of a negative one."""
    volumes = np.zeros(len(hours), np.int64)
    for part in instruction.in_effect:
        where = columns(part, hours)
        if instruction.percent is None:
            volumes[where] = instruction.mwh or 0
        else:
            volumes[where] = divide_array(
                np.maximum(source_metered[where], 0) * instruction.percent, 100 * ENERGY_SCALE
            )
    return volumes


def net_hours(basis: Basis, readings: Ints) -> tuple[Ints, Ints]:
    """The metered and the instructed energy. A missing reading, or one for an hour that is not held, counts as zero."""
    metered = np.where(basis.held_array() & (readings != MISSING), readings, 0)
    instructed = np.zeros_like(metered)
    rows = {holding.id: row for row, holding in enumerate(basis.holdings)}
    for instruction in basis.instructions:
        volumes = instruction_volumes(instruction, metered[rows[instruction.source]], basis.hours)
        instructed[rows[instruction.source]] += volumes
        instructed[rows[instruction.sink]] += volumes
    return metered, instructed


def settle_hours(basis: Basis, readings: Ints) -> Hourly:
    """103.4(3), 103.4(11) and 103.5(2): (reading − instructions) × pool price, rounded each hour.

    A sink pays it and a source is paid it.
    """
    if basis.arithmetic > ARITHMETIC:
        raise Refusal(
            f"This run used version {basis.arithmetic} of the arithmetic. Upgrade ISO Portal to recompute it."
        )
    metered, instructed = net_hours(basis, readings)
    prices = basis.price_array()
    values = metered - instructed
    if values.size and max(int(values.max()), -int(values.min())) * int(np.abs(prices).max()) > _LARGEST_PRODUCT:
        raise Refusal("An hour's volume is too large to be real. Check the instructions.", code="too_large")
    values *= prices
    values *= np.array([-1 if holding.is_source else 1 for holding in basis.holdings], np.int64)[:, None]
    return Hourly(metered, instructed, divide_array(values, ENERGY_SCALE))


def lines(basis: Basis, hourly: Hourly) -> list[Line]:
    """Each holding's energy line and trading charge, leaving out those with nothing on them."""
    net = (hourly.metered.sum(axis=1) - hourly.instructed.sum(axis=1)).tolist()
    cents = hourly.amounts.sum(axis=1).tolist()
    traded = hourly.traded()
    at_rates = [
        (rate.value, traded[:, columns(rate.hours, basis.hours)].sum(axis=1).tolist()) for rate in basis.trading_charges
    ]
    result = []
    for row, holding in enumerate(basis.holdings):
        total_traded = sum(units[row] for _, units in at_rates)
        if not total_traded:
            continue
        code = codes.ENERGY_SUPPLIED if holding.is_source else codes.ENERGY_PURCHASED
        result.append(Line(holding.participant_id, holding.id, code, mwh(net[row]), dollars(cents[row])))
        # 103.6(5)(4), rounded once for the holding and not for each hour.
        charge = round_cents(sum((rate * mwh(units[row]) for rate, units in at_rates), ZERO))
        result.append(Line(holding.participant_id, holding.id, codes.TRADING_CHARGE, mwh(total_traded), charge))
    return result
