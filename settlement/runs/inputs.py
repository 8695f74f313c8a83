"""Gathering a run's basis from today's data."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from itertools import groupby

import numpy as np

from iso_core.intervals import days_between, hours_between, overlap, periods_of
from iso_core.money import ENERGY_PLACES, MISSING, Ints, scaled, units_of
from iso_core.rates.catalogue import TRADING_CHARGE
from iso_core.rates.models import Rate
from iso_core.rates.queries import rate_history
from iso_core.remembering import Rows, remembered
from iso_core.series import columns
from markets.dispatch.queries import dispatch_down_hours, last_version, record_versions
from markets.interties.models import Transaction
from markets.interties.queries import changing_schedules, energy_schedule
from markets.prices.models import MarginalPrices, PoolPrice
from markets.prices.queries import marginal_prices, pool_prices
from markets.reserves.availability import availability_rows
from markets.reserves.queries import provided_in
from registration.participants.queries import register, register_rows
from registration.participants.rules import held_hours
from settlement.metering.models import ReadingSeries
from settlement.metering.queries import holdings_with_readings, last_load, readings
from settlement.nsi.models import Instruction
from settlement.nsi.queries import in_force
from settlement.nsi.rules import hours_in_effect
from settlement.runs.rules.basis import Basis, HoldingTerms, InstructionTerms, RateStretch


def volume_basis(hours: range) -> Basis:
    """Enough of a basis for quantities, with no prices, rates, dispatches or reserves."""
    # Read in this order, so that every holding that a pinned reading or an instruction names is already registered.
    readings_through = last_load(hours)
    instructions = list(in_force(hours))
    metered = holdings_with_readings(hours)
    holdings = {
        each.id: HoldingTerms(
            each.id, each.participant_id, each.participant, each.asset, each.direction, each.kind, each.status, held
        )
        for each in register().values()
        if (held := held_hours(each.spans, hours)) or each.id in metered
    }
    return Basis(
        hours=hours,
        holdings=list(holdings.values()),
        instructions=instruction_terms(instructions, {pk: each.held for pk, each in holdings.items()}),
        prices=[],
        trading_charges=[],
        readings_through=readings_through,
        schedules=_schedules(hours, readings_through, holdings),
    )


def current_basis(first_date: date, last_date: date) -> Basis:
    hours = hours_between(first_date, last_date)
    dispatches_through = last_version(hours)  # before the register is read, as for readings
    volumes, prices = volume_basis(hours), pool_prices(hours)
    down = dispatch_down_hours(hours, dispatches_through) if dispatches_through else []
    minutes = marginal_prices(hours) if down else {}
    return replace(
        volumes,
        prices=[prices.get(hour) for hour in hours],
        trading_charges=_trading_charges(first_date, last_date),
        dispatches_through=dispatches_through,
        minute_prices=[(hour, minutes.get(hour)) for hour in down],
        reserves=provided_in(hours),
        schedule_minutes=changing_schedules(hours) if volumes.schedules else (),
    )


def volume_rows(hours: range) -> list[Rows]:
    """All that the volumes of those hours are read from."""
    return [
        *register_rows(),
        ReadingSeries.objects.filter(period__in=periods_of(hours)),
        Transaction.objects.filter(hour__gte=hours.start, hour__lt=hours.stop),
        in_force(hours),
    ]


def basis_rows(hours: range) -> list[Rows]:
    """All that `current_basis` reads. A reserve's prices are fixed before its commitments are made."""
    hourly = (PoolPrice, MarginalPrices)
    return [
        *volume_rows(hours),
        *(model.objects.filter(hour__gte=hours.start, hour__lt=hours.stop) for model in hourly),
        *availability_rows(hours),
        record_versions(hours),
        Rate.objects.all(),
    ]


def shown_basis(first_date: date, last_date: date) -> Basis:
    """`current_basis`, for pages."""
    sources = basis_rows(hours_between(first_date, last_date))
    return remembered(("basis", first_date, last_date), sources, lambda: current_basis(first_date, last_date))


def pinned_volumes(basis: Basis) -> Ints:
    """What each holding is settled on in each hour, with MISSING where there is nothing."""
    volumes = readings(basis.holding_ids, basis.hours, basis.readings_through)
    rows = {pk: row for row, pk in enumerate(basis.holding_ids)}
    held = basis.held_array() if basis.schedules else volumes
    for pk, scheduled in basis.schedules:
        if pk in rows:
            volumes[rows[pk]] = np.where(held[rows[pk]], scheduled, MISSING)
    return volumes


def _schedules(
    hours: range, readings_through: int, holdings: Mapping[int, HoldingTerms]
) -> list[tuple[int, list[int]]]:
    """Return the hourly volumes of each import and export that has a schedule. An hour's reading replaces that."""
    found: dict[int, list[int]] = {}
    for each in energy_schedule(hours):
        found.setdefault(each.holding, [0] * len(hours))[each.hour - hours.start] += units_of(each.mw)
    return [
        (pk, np.where(read == MISSING, scheduled, read).tolist())
        for (pk, scheduled), read in zip(found.items(), readings(list(found), hours, readings_through), strict=True)
        if pk not in holdings or any(MISSING in read[columns(part, hours)] for part in holdings[pk].held)
    ]


def instruction_terms(instructions: Iterable[Instruction], held: Mapping[int, list[range]]) -> list[InstructionTerms]:
    """Those that net something, given the hours in which each holding is held."""
    terms = []
    for each in instructions:
        both_held = hours_in_effect(held.get(each.source_id, []), held.get(each.sink_id, []))
        if in_effect := [part for hours in both_held if (part := overlap(hours, each.hours))]:
            mwh, percent = (None if n is None else scaled(n, ENERGY_PLACES) for n in (each.mwh, each.percent))
            terms.append(
                InstructionTerms(each.pk, each.number, each.name, each.source_id, each.sink_id, mwh, percent, in_effect)
            )
    return terms


def _trading_charges(first_date: date, last_date: date) -> list[RateStretch]:
    stretches = []
    for value, group in groupby(days_between(first_date, last_date), key=rate_history(TRADING_CHARGE).on):
        days = list(group)
        if value is not None:
            stretches.append(RateStretch(hours_between(days[0], days[-1]), value))
    return stretches
