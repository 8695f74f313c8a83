"""Gathering a month's tariff inputs from today's data."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal

import numpy as np

from iso_core.errors import Refusal
from iso_core.intervals import Period, first_hour, overlap, periods_of
from iso_core.money import MONEY_PLACES, scaled, units_of
from iso_core.rates.queries import rate_histories
from markets.dispatch.queries import dispatch_records
from markets.dispatch.rules import records
from markets.dispatch.rules.planning import TCR
from markets.interties.queries import energy_schedule
from markets.interties.rules import PATHS
from markets.prices.queries import pool_prices
from markets.reserves.queries import hourly_costs
from settlement.runs.inputs import current_basis, pinned_volumes
from settlement.runs.rules import margins
from settlement.runs.rules.codes import TCR_PAYMENT
from settlement.runs.rules.energy import settle_hours
from settlement.tariff.models import Arrangement, DemandWaiver, DosTransaction, HourCost, Service
from settlement.tariff.queries import last_point_load, meters, timelines
from settlement.tariff.rules.billing import Bill, calculate
from settlement.tariff.rules.metering import Metered, measure, unwaived_peak
from settlement.tariff.rules.schedule import TARIFF_RATES
from settlement.tariff.rules.terms import (
    DEMAND_RATES,
    HISTORY_MONTHS,
    INTERTIE_RATES,
    Inputs,
    ServiceTerms,
    Totalizing,
    Transaction,
)


def rates_on(day: date) -> dict[str, str]:
    values = {each.definition.name: each.on(day) for each in rate_histories() if each.definition in TARIFF_RATES}
    return {name: str(value) for name, value in values.items() if value is not None}


class Register:
    """Every service, with what changes how it is metered. It gives their terms for any month."""

    def __init__(self) -> None:
        self.timelines, self.arrangements = timelines(), list(Arrangement.objects.order_by("id"))
        self.waived, self.transactions = defaultdict(list), defaultdict(list)
        for point, first, stop in DemandWaiver.objects.filter(state="granted").values_list(
            "service__point", "first_hour", "stop_hour"
        ):
            self.waived[point].append((first, stop))
        for each in DosTransaction.objects.filter(state="approved").select_related("service", "under").order_by("id"):
            self.transactions[each.service.point].append(each)

    def arranged(self, period: Period) -> dict[str, Arrangement]:
        newest = {each.point: each for each in self.arrangements if each.first_period <= period}
        return {point: each for point, each in newest.items() if period <= (each.last_period or period)}

    def absorbed(self, period: Period) -> set[str]:
        arranged = self.arranged(period)
        return {meter for each in arranged.values() for meter in each.meters} - arranged.keys()

    def terms(self, period: Period, *, totalized: bool = True) -> list[ServiceTerms]:
        """A point that changes hands in the month has terms for each customer, over that customer's hours."""
        hours = period.hours
        arranged, absorbed = (self.arranged(period), self.absorbed(period)) if totalized else ({}, set())
        current = {
            key: found
            for key, versions in self.timelines.items()
            if key[0] not in absorbed
            and (found := [(each, part) for each, days in versions if (part := days.hours_in(hours))])
        }
        found_terms, charged = [], set()
        by_customer = defaultdict(list)
        for (point, rate, _), versions in current.items():
            for each, part in versions:
                by_customer[point, rate, each.organisation_id].append((each, part))
        for (point, rate, _), versions in by_customer.items():
            if rate == "DOS":  # such a row only gives its point's loss factor
                continue
            last, arrangement = versions[-1][0], arranged.get(point)
            own_factor = current[point, "DOS", 0][-1][0] if rate == "DTS" and (point, "DOS", 0) in current else None
            found_terms.append(
                ServiceTerms(
                    last.organisation_id,
                    last.participant,
                    point,
                    rate,
                    [(part.start, part.stop, str((own_factor or each).loss_factor_percent)) for each, part in versions],
                    str(last.contract_mw),
                    str(last.substation_fraction),
                    last.psc,
                    last.is_wind,
                    str(last.regulated_mw if period.year <= (last.base_life_year or period.year) else 0),
                    last.ufls,
                    last.is_rider_f_exempt,
                    last.is_power_factor_waived,
                    asset=last.asset,
                    is_two_way=any((point, each, 0) in current for each in DEMAND_RATES),
                    totalizing=_totalizing(arrangement, period) if arrangement else None,
                    pays_rider_a=point not in charged,
                    transactions=self._transactions(point, versions) if rate == "DTS" else [],
                    waived=[span for span in self.waived.get(point, ()) if overlap(range(*span), hours)],
                )
            )
            charged.add(point)
        return found_terms

    def _transactions(self, point: str, versions: list[tuple[Service, range]]) -> list[Transaction]:
        """9.6(3): none counts past the last day of its qualification."""
        found = []
        for each in self.transactions.get(point, ()):
            last_date = each.under.last_date or date.min
            qualified = range(
                each.first_hour, min(each.stop_hour, first_hour(date.fromordinal(last_date.toordinal() + 1)))
            )
            found += [
                Transaction(
                    part.start, part.stop, each.under.dos_type, units_of(each.mw), units_of(service.contract_mw)
                )
                for service, hours in versions
                if (part := overlap(qualified, hours))
            ]
        return found

    def peaks(self, periods: list[Period], through: int | None = None, point: str = "") -> dict[str, tuple[int, int]]:
        """By point: the highest demand that was not waived, and its quarter-hour."""
        found: dict[str, tuple[int, int]] = {}
        for period in sorted(periods):
            wanted = [each for each in self.terms(period) if each.rate in DEMAND_RATES and point in ("", each.point)]
            names = [meter for each in wanted for meter in each.meters]
            read = meters(period, names, through, reactive=False) if names else {}
            for terms in wanted:
                if any(meter in read for meter in terms.meters):
                    peak = unwaived_peak(terms, measure(terms, read, period.hours).demand, period.hours)
                    found[terms.point] = max(found.get(terms.point, peak), peak, key=lambda each: each[0])
        return found

    def own_metering(self, point: str, rate: str, hours: range) -> Iterator[tuple[Period, Metered]]:
        """A service that has been totalized into another point is measured at its own meter."""
        for period in periods_of(hours):
            for terms in self.terms(period, totalized=point not in self.absorbed(period)):
                if (terms.point, terms.rate) == (point, rate):
                    yield period, measure(terms, meters(period, terms.meters), period.hours)


def _totalizing(arrangement: Arrangement, period: Period) -> Totalizing:
    payment = arrangement.payments.get(str(period.year), "0")
    return Totalizing(
        arrangement.meters, arrangement.loss_table, arrangement.adjusts_meters, str(arrangement.least_loss_mw), payment
    )


def current_inputs(period: Period, point: str = "") -> Inputs:
    """With `point`, only that point's history is looked up, so only its charges are right."""
    hours, through, register = period.hours, last_point_load(), Register()
    peaks = register.peaks([period.shifted(-back) for back in range(1, HISTORY_MONTHS)], through, point)
    services = [
        replace(each, earlier_peak=peaks.get(each.point)) if each.rate in DEMAND_RATES else each
        for each in register.terms(period)
    ]
    costs = {
        each.hour: each for each in HourCost.objects.filter(hour__gte=hours.start, hour__lt=hours.stop).order_by("id")
    }
    reserve = {hour: _cents(each.reserve_cost) for hour, each in costs.items() if each.reserve_cost is not None}
    reserve, prices = hourly_costs(hours) | reserve, pool_prices(hours)
    return Inputs(
        hours.start,
        hours.stop,
        _with_interchange(period, services, through),
        rates_on(period.first_date),
        [prices.get(hour) for hour in hours],
        [reserve[hour] for hour in hours] if len(reserve) == len(hours) else None,
        _rebalancing_costs(period),
        [
            (hour, units_of(c.rainbow_mw), _cents(c.rainbow_cost))
            for hour, c in sorted(costs.items())
            if c.rainbow_mw and c.rainbow_cost
        ],
        through,
    )


def _with_interchange(period: Period, services: list[ServiceTerms], through: int) -> list[ServiceTerms]:
    """A schedule goes to the service that names its asset or its path, or else to its holder's only one that way."""
    interties, hours = [each for each in services if each.rate in INTERTIE_RATES], period.hours
    users = Counter(each.point for each in interties)  # a shared point's readings are not any one customer's
    read = meters(period, [point for point, count in users.items() if count == 1], through)
    series = {id(each): ([0] * len(hours), [0] * len(hours)) for each in interties if users[each.point] > 1}
    for row in energy_schedule(hours) if interties else ():
        own = [
            each
            for each in interties
            if each.participant == row.participant and (each.rate == "IOS") == (row.direction == "import")
        ]
        named = [each for each in own if row.asset in (each.asset, each.point)]
        chosen = (
            [each for each in named if each.point == row.path]
            or named
            or [each for each in own if each.point == row.path]
        )
        chosen = chosen or [each for each in own if len(own) == 1 and not each.asset and each.point not in PATHS]
        if (
            chosen
            and chosen[0].point not in read
            and any(first <= row.hour < stop for first, stop, _ in chosen[0].loss_factors)
        ):
            scheduled, ahead = series.setdefault(id(chosen[0]), ([0] * len(hours), [0] * len(hours)))
            scheduled[row.hour - hours.start] += units_of(row.mw)
            ahead[row.hour - hours.start] += units_of(row.hour_ahead_mw or 0)
    return [
        replace(each, scheduled=series[id(each)][0], hour_ahead=series[id(each)][1]) if id(each) in series else each
        for each in services
    ]


def _cents(amount: Decimal) -> int:
    return scaled(amount, MONEY_PLACES)


def _rebalancing_costs(period: Period) -> list[int]:
    """What the pool pays under 103.4(8) in each hour."""
    dispatches, costs = dispatch_records(period.hours), np.zeros(len(period.hours), np.int64)
    rebalanced = dispatches[dispatches[:, records.SERVICE] == records.SERVICES.index(TCR)]
    if len(rebalanced):
        basis = current_basis(period.first_date, period.last_date).around(set(rebalanced[:, records.HOLDING].tolist()))
        if any(basis.prices[hour - basis.hours.start] is None for hour in rebalanced[:, records.HOUR].tolist()):
            raise Refusal(
                f"Rebalancing costs need the pool prices of {period}. Load them first.", code="incomplete_data"
            )
        basis = replace(basis, prices=[cents or 0 for cents in basis.prices])
        paid = margins.payments(basis, settle_hours(basis, pinned_volumes(basis)).metered, dispatches)[TCR_PAYMENT]
        np.add.at(costs, paid.columns, -paid.cents)
    return costs.tolist()


def bills_from(period: Period, inputs: Inputs) -> list[Bill]:
    return calculate(inputs, meters(period, through=inputs.readings_through))
