"""A month's charges for every service."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from iso_core.errors import Refusal
from iso_core.intervals import describe_hours
from iso_core.money import ENERGY_SCALE, ZERO, Ints, dollars, mwh, round_cents, units_of
from iso_core.series import stretches
from iso_core.words import some_of
from settlement.tariff.rules import charges
from settlement.tariff.rules.charges import Demand, Flow, Row
from settlement.tariff.rules.metering import Meter, Metered, during, measure, unwaived_peak
from settlement.tariff.rules.terms import DEMAND_RATES, INTERTIE_RATES, QUARTERS, Inputs, ServiceTerms, Totalizing

# Each hour's cost per MWh is carried to this many parts of a cent, rounded up so that an exact half cent stays one.
_FINE = 10**30
# Rate FTS 6(b), in ten-thousandths of a MW.
_RAINBOW_LOAD, _FORT_NELSON_BASE, _ALBERTA_BASE = 1_450_000, 385_000, 1_065_000


@dataclass(frozen=True)
class Marker:
    """A quarter-hour that set a demand charge, numbered as four to each interval."""

    title: str
    quarter: int
    mw: Decimal


@dataclass
class Bill:
    terms: ServiceTerms
    metered: Metered
    rows: list[Row] = field(default_factory=list)
    markers: list[Marker] = field(default_factory=list)
    use: Demand | None = None
    capacity_basis: str = ""
    is_estimated: bool = False  # it lacks readings of its own
    estimated_rows: set[str] = field(default_factory=set)  # the names of those that wait for the whole market's data
    is_market_unread: bool = False  # some demand service lacks readings

    @property
    def total(self) -> Decimal:
        return sum((row.amount for row in self.rows), ZERO)


class System(NamedTuple):
    """Of all the demand services together: the quarter-hour of their peak, and each hour's energy.

    `unread` are the hours in which any of them lacks a reading, counted from the month's first.
    """

    coincident: int
    energy: list[int]
    unread: frozenset[int] = frozenset()


class _Month:
    """What the services share."""

    def __init__(self, inputs: Inputs, system: System) -> None:
        self.unread = system.unread if inputs.arithmetic >= 2 else frozenset()
        if self.is_unread_in(inputs.reserve_costs):  # Rate DTS 4(2): the energy that shares it cannot be determined
            inputs = replace(inputs, reserve_costs=None)
        self.inputs, self.hours = inputs, inputs.hours
        self.prices = np.array([cents or 0 for cents in inputs.prices], np.int64)
        self.unpriced = np.array([cents is None for cents in inputs.prices])
        self.coincident, self.total = system.coincident, system.energy
        self.reserve, self.rebalancing = self._per_unit(inputs.reserve_costs), self._per_unit(inputs.rebalancing_costs)
        self.outages = None if inputs.reserve_costs else self._per_unit(inputs.outage_costs)  # no estimate covers them

    def is_unread_in(self, costs: Sequence[int] | None) -> bool:
        """Return whether some of those who share an hour's cost lack a reading for it."""
        return costs is not None and any(costs[at] for at in self.unread)

    def estimated_rows(self) -> set[str]:
        """Return the names of the rows that wait for costs or for any point's readings, and of Rider C on them."""
        rows = {
            (charges.RESERVE, "operating_reserve"): not self.inputs.reserve_costs,
            (charges.OUTAGES, "operating_reserve"): self.is_unread_in(self.inputs.outage_costs or None),
            (charges.REBALANCING, "rebalancing"): self.is_unread_in(self.inputs.rebalancing_costs),
            (charges.COINCIDENT, "connection"): bool(self.unread),
        }
        found = [key for key, is_estimated in rows.items() if is_estimated]
        riders = {charges.rider_c_name(code) for _, code in found if self.inputs.arithmetic >= 2}
        return {name for name, _ in found} | riders

    def _per_unit(self, costs: Sequence[int] | None) -> Ints | None:
        if not costs or not any(costs):
            return None
        return np.array(
            [whole and -(-cents * _FINE // whole) for cents, whole in zip(costs, self.total, strict=True)], object
        )

    @staticmethod
    def shared(energy: Ints, per_unit: Ints | None) -> Fraction:
        return Fraction(0 if per_unit is None else int(energy.astype(object) @ per_unit), _FINE * 100)

    def value(self, energy: Ints) -> Decimal:
        """In dollars at pool price, unrounded."""
        if (missing := self.unpriced & (energy != 0)).any():
            gaps = some_of([describe_hours(part) for part in stretches(missing, self.hours.start)], 4, "; ")
            raise Refusal(f"Tariff charges need the pool price of {gaps}. Load it first.", code="incomplete_data")
        return Decimal(int(energy @ self.prices)) / (100 * ENERGY_SCALE)

    def flow(self, terms: ServiceTerms, energy: Ints) -> Flow:
        parts = ((self.value(energy * during([span], self.hours)), Decimal(span[2])) for span in terms.loss_factors)
        return Flow(
            mwh(energy.sum()), self.value(energy), sum((value * percent / 100 for value, percent in parts), ZERO)
        )


def _system(hours: range, measured: Iterable[tuple[ServiceTerms, Metered]]) -> System:
    demand, energy = np.zeros(len(hours) * QUARTERS, np.int64), np.zeros(len(hours), np.int64)
    unread: set[int] = set()
    for terms, metered in measured:
        if terms.rate in DEMAND_RATES:
            demand, energy = demand + metered.demand, energy + metered.energy
            unread |= metered.unread
    return System(int(demand.argmax()), energy.tolist(), frozenset(unread))


def system_of(inputs: Inputs, meters: Mapping[str, Meter]) -> System:
    return _system(inputs.hours, ((terms, measure(terms, meters, inputs.hours)) for terms in inputs.services))


def calculate(inputs: Inputs, meters: Mapping[str, Meter], system: System | None = None) -> list[Bill]:
    """Given the whole month's `system`, the inputs need hold only the services that are wanted."""
    bills = [Bill(terms, measure(terms, meters, inputs.hours)) for terms in inputs.services]
    month = _Month(inputs, system or _system(inputs.hours, ((bill.terms, bill.metered) for bill in bills)))
    for bill in bills:
        terms, metered = bill.terms, bill.metered
        bill.is_estimated = bool(metered.gaps) and terms.rate not in INTERTIE_RATES
        if terms.rate in DEMAND_RATES:
            _bill_demand(month, bill)
        elif terms.rate == "STS":
            bill.rows = charges.supply_rows(inputs, terms, month.flow(terms, metered.energy))
        else:
            given = (metered.energy if each is None else np.array(each) for each in (terms.scheduled, terms.hour_ahead))
            bill.rows = charges.intertie_rows(inputs, terms, *(month.flow(terms, each) for each in given))
        if terms.totalizing and terms.pays_rider_a:
            bill.rows += _rider_a(month, terms.totalizing, np.abs(metered.net))
        bill.rows = [row for row in bill.rows if row.amount]
    return bills


def _bill_demand(month: _Month, bill: Bill) -> None:
    inputs, terms, metered, start = month.inputs, bill.terms, bill.metered, month.hours.start * QUARTERS
    highest, (counted, counted_at) = int(metered.demand.argmax()), unwaived_peak(terms, metered.demand, month.hours)
    earlier, earlier_at = terms.earlier_peak or (0, 0)
    contract = Decimal(terms.contract_mw)
    capacity, bill.capacity_basis = charges.billing_capacity(
        mwh(counted), mwh(earlier), contract, bool(terms.transactions)
    )
    if inputs.reserve_costs:
        reserve = month.shared(metered.energy, month.reserve)
    else:
        reserve = Fraction(month.value(metered.energy) * inputs.rate("dts_reserve_estimate_percent") / 100)
    bill.use = Demand(
        mwh(metered.energy.sum()),
        mwh(metered.demand[month.coincident]),
        capacity,
        mwh(metered.demand[highest]),
        mwh(metered.reactive[highest]),
        reserve,
        month.shared(metered.energy, month.rebalancing),
        _rainbow(inputs, metered.energy) if terms.rate == "FTS" else Fraction(0),
        mwh(metered.gross[highest] - metered.demand[highest]),
        month.shared(metered.energy, month.outages),
    )
    bill.markers = [
        Marker("Coincident demand", start + month.coincident, bill.use.coincident_mw),
        Marker("Highest demand", start + highest, bill.use.peak_mw),
        *([Marker("Highest demand not waived", counted_at, mwh(counted))] if counted_at != start + highest else []),
        *([Marker("Peak of the 23 months before", earlier_at, mwh(earlier))] if earlier else []),
    ]
    bill.rows = charges.demand_rows(inputs, terms, bill.use)
    bill.estimated_rows, bill.is_market_unread = month.estimated_rows(), bool(month.unread)
    if terms.transactions:
        taken: defaultdict[str, Decimal] = defaultdict(Decimal)
        approved: defaultdict[str, Decimal] = defaultdict(Decimal)
        for each in terms.transactions:
            at = during([(each.first, each.stop)], month.hours)
            taken[each.dos_type] += mwh(metered.opportunity[at].sum())
            approved[each.dos_type] += mwh(each.units) * int(at.sum())
        bill.rows += charges.opportunity_rows(inputs, terms, taken, approved, month.flow(terms, metered.opportunity))


def _rainbow(inputs: Inputs, energy: Ints) -> Fraction:
    total = Fraction(0)
    for hour, area, cents in inputs.rainbow:
        own = int(energy[hour - inputs.first])
        if area > _RAINBOW_LOAD and (excess := max(own - _FORT_NELSON_BASE, 0)):
            total += Fraction(dollars(cents)) * excess / (excess + max(area - own - _ALBERTA_BASE, 0))
    return total


def _rider_a(month: _Month, totalizing: Totalizing, energy: Ints) -> list[Row]:
    """Each hour takes the factor of the band that its totalized energy is in, whichever way that flowed."""
    tops = [units_of(Decimal(top)) for top, _ in totalizing.loss_table]
    bands = np.minimum(np.searchsorted(tops, energy), len(tops) - 1)
    losses = sum(
        (
            month.value(energy * (bands == at)) * Decimal(percent) / 100
            for at, (_, percent) in enumerate(totalizing.loss_table)
        ),
        ZERO,
    )
    return [
        Row("rider_a", "Incremental losses", "Each hour's energy × its loss factor × pool price", round_cents(losses)),
        Row(
            "rider_a", "Other expenses", "This year's monthly payment", round_cents(Decimal(totalizing.monthly_payment))
        ),
    ]
