"""Gathering a month's tariff inputs, from today's data or from what it was billed on."""

from collections import Counter
from dataclasses import replace
from datetime import date
from decimal import Decimal

import numpy as np

from iso_core.errors import Refusal
from iso_core.intervals import Period
from iso_core.money import MONEY_PLACES, scaled, units_of
from iso_core.rates.queries import rate_histories
from markets.dispatch.queries import dispatch_records
from markets.dispatch.rules import records
from markets.dispatch.rules.planning import TCR
from markets.interties.queries import Scheduled, energy_schedule
from markets.interties.rules import PATHS
from markets.prices.queries import pool_prices
from markets.reserves.queries import hourly_costs
from settlement.claims.ancillary import ancillary_cents
from settlement.runs.inputs import current_basis, pinned_volumes
from settlement.runs.rules import margins
from settlement.runs.rules.codes import TCR_PAYMENT
from settlement.runs.rules.energy import settle_hours
from settlement.tariff.models import HourCost, TariffRun
from settlement.tariff.queries import last_point_load, meters
from settlement.tariff.register import Register
from settlement.tariff.rules.billing import Bill, calculate
from settlement.tariff.rules.schedule import TARIFF_RATES
from settlement.tariff.rules.terms import (
    ARITHMETIC,
    DEMAND_RATES,
    HISTORY_MONTHS,
    INTERTIE_RATES,
    Inputs,
    ServiceTerms,
)


def rates_on(day: date) -> dict[str, str]:
    values = {each.definition.name: each.on(day) for each in rate_histories() if each.definition in TARIFF_RATES}
    return {name: str(value) for name, value in values.items() if value is not None}


def current_inputs(period: Period, point: str = "", register: Register | None = None) -> Inputs:
    """With `point`, only that point's history is looked up, so only its charges are right."""
    register = register or Register()
    return with_history(period, register, without_history(period, register), point)


def pinned_inputs(run_id: int) -> tuple[Period, Inputs]:
    run = TariffRun.objects.get(pk=run_id)
    return run.period, Inputs.from_json(run.json)


def with_history(period: Period, register: Register, inputs: Inputs, point: str = "") -> Inputs:
    """Give each service its peak of the months before."""
    earlier = [period.shifted(-back) for back in range(1, HISTORY_MONTHS)]
    peaks = register.peaks(earlier, inputs.readings_through, point)
    services = [
        replace(each, earlier_peak=peaks.get(each.point)) if each.rate in DEMAND_RATES else each
        for each in inputs.services
    ]
    return replace(inputs, services=services)


def without_history(period: Period, register: Register) -> Inputs:
    hours, through = period.hours, last_point_load()
    costs = {
        each.hour: each for each in HourCost.objects.filter(hour__gte=hours.start, hour__lt=hours.stop).order_by("id")
    }
    reserve = {hour: _cents(each.reserve_cost) for hour, each in costs.items() if each.reserve_cost is not None}
    reserve, prices = hourly_costs(hours) | reserve, pool_prices(hours)
    claimed = ancillary_cents(hours)
    return Inputs(
        hours.start,
        hours.stop,
        _with_interchange(period, register.terms(period), through),
        rates_on(period.first_date),
        [prices.get(hour) for hour in hours],
        [reserve[hour] + claimed[hour] for hour in hours] if len(reserve) == len(hours) else None,
        _rebalancing_costs(period),
        [
            (hour, units_of(c.rainbow_mw), _cents(c.rainbow_cost))
            for hour, c in sorted(costs.items())
            if c.rainbow_mw and c.rainbow_cost
        ],
        through,
        ARITHMETIC,
        [claimed[hour] for hour in hours] if any(claimed.values()) else [],
    )


def _with_interchange(period: Period, services: list[ServiceTerms], through: int) -> list[ServiceTerms]:
    """Give each intertie service its schedule, unless its point has readings of its own."""
    interties, hours = [each for each in services if each.rate in INTERTIE_RATES], period.hours
    users, read = Counter(each.point for each in interties), read_points(period, interties, through)
    series = {id(each): ([0] * len(hours), [0] * len(hours)) for each in interties if users[each.point] > 1}
    for row in energy_schedule(hours) if interties else ():
        service = service_for(row, interties)
        if service and service.point not in read:
            scheduled, ahead = series.setdefault(id(service), ([0] * len(hours), [0] * len(hours)))
            scheduled[row.hour - hours.start] += units_of(row.mw)
            ahead[row.hour - hours.start] += units_of(row.hour_ahead_mw or 0)
    return [
        replace(each, scheduled=series[id(each)][0], hour_ahead=series[id(each)][1]) if id(each) in series else each
        for each in services
    ]


def read_points(period: Period, interties: list[ServiceTerms], through: int | None = None) -> set[str]:
    """Return the intertie points that are billed on their readings. A shared point's are not any one customer's."""
    users = Counter(each.point for each in interties)
    return set(meters(period, [point for point, count in users.items() if count == 1], through))


def services_of(participant: str, direction: str, hour: int, interties: list[ServiceTerms]) -> list[ServiceTerms]:
    """Return those of some intertie services under which a participant can import, or export, in an hour."""
    return [
        each
        for each in interties
        if each.participant == participant
        and (each.rate == "IOS") == (direction == "import")
        and any(first <= hour < stop for first, stop, _ in each.loss_factors)
    ]


def service_for(row: Scheduled, interties: list[ServiceTerms]) -> ServiceTerms | None:
    """Return the service in force that names a schedule's asset or its path, or else its holder's only one that way."""
    own = services_of(row.participant, row.direction, row.hour, interties)
    named = [each for each in own if row.asset in (each.asset, each.point)]
    on_path = [each for each in named or own if each.point == row.path]
    only = [each for each in own if len(own) == 1 and not each.asset and each.point not in PATHS]
    return next(iter(on_path or named or only), None)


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
