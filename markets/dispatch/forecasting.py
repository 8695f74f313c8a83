"""Forecasting the dispatch price, and each asset's marginal price, for the hours ahead (201.6(7))."""

from collections import Counter
from dataclasses import replace
from datetime import datetime, timedelta

from django.db import transaction

from iso_core.intervals import hour_of, start_of
from iso_core.money import dollars, mwh, units_of
from markets.dispatch.models import AssetForecast, Demand, Forecast
from markets.dispatch.queries import demand_at
from markets.dispatch.rules.planning import ENERGY, Plan, Stack
from markets.dispatch.stack import market_at
from markets.interties.queries import as_expected, constraints_in, transactions_in
from markets.interties.rules import ENERGY_SERVICES

FORECAST_AHEAD = timedelta(minutes=70)


def publish_forecasts(*, now: datetime) -> None:
    """Each hour's forecast is refreshed from three hours ahead, and stands from 70 minutes ahead."""
    for hour in range(hour_of(now) + 1, hour_of(now) + 4):
        is_settled = start_of(hour) - now < FORECAST_AHEAD and Forecast.objects.filter(hour=hour).exists()
        if not is_settled and (demand := demand_at(start_of(hour), is_forecast=True)):
            _publish(now, hour, demand)


@transaction.atomic
def _publish(now: datetime, hour: int, demand: Demand) -> None:
    stack = _expected_stack(now, hour)
    plan = stack.plan(units_of(demand.mw), units_of(demand.opportunity_mw))
    values = {"price": dollars(plan.price), "demand_mw": demand.mw}
    if not Forecast.objects.filter(hour=hour, **values).exists():
        Forecast.objects.update_or_create(hour=hour, defaults={**values, "published_at": now})
    assets = {
        (pk, None if cents is None else dollars(cents), mwh(plan.levels.get((pk, ENERGY), 0)))
        for pk, cents in _asset_prices(stack, plan).items()
    }
    stored = AssetForecast.objects.filter(hour=hour)
    same = assets.intersection(stored.values_list("holding", "price", "mw"))
    stored.exclude(holding__in=[pk for pk, _, _ in same]).delete()
    AssetForecast.objects.bulk_create(
        AssetForecast(holding_id=pk, hour=hour, price=price, mw=mw, published_at=now)
        for pk, price, mw in sorted(assets - same)
    )


def _expected_stack(now: datetime, hour: int) -> Stack:
    """201.6(7)(2): imports and exports count up to the posted limits, even before those are allocated."""
    hours, stack = range(hour, hour + 1), market_at(start_of(hour), is_forecast=True).stack
    rows = transactions_in(hours).get(hour, [])
    expected: Counter[int] = Counter()
    for row, units in zip(rows, constraints_in(hours)[hour].curtail(as_expected(now, rows))[0], strict=True):
        expected[row.holding_id] += units if row.service in ENERGY_SERVICES else 0
    capped = [
        replace(unit, available=min(unit.available, expected.get(unit.holding, unit.available))) for unit in stack.units
    ]
    return Stack(capped, stack.reference_price)


def _asset_prices(stack: Stack, plan: Plan) -> dict[int, int | None]:
    """201.6(7)(3): by holding, the price of the block in which its dispatch lies, or None if it has no dispatch."""
    reached = {(part.holding, part.price) for part in plan.parts if part.service == ENERGY}
    return {
        unit.holding: next((b.price for b in reversed(unit.blocks) if (unit.holding, b.price) in reached), None)
        for unit in stack.units
        if unit.blocks and (unit.available or not unit.blocks[0].is_intertie)
    }
