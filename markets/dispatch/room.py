"""Estimating how much more wind and solar power the system can take (304.3, subsection 4(2)(a) of its 2011 text)."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal

from iso_core.intervals import hour_of
from iso_core.money import ZERO, mwh, units_of
from markets.dispatch.queries import demand_at
from markets.dispatch.rules.planning import ENERGY, Stack
from markets.dispatch.stack import Market, market_at
from markets.offers.queries import offers_in
from markets.wind.rules import INTERVAL_MINUTES


def estimate_room(now: datetime, output: Mapping[int, Decimal]) -> list[tuple[str, Decimal]]:
    """Return the parts of the room in the next 20 minutes, each with its name. With no demand reading there are none.

    Other assets are taken where the facilities' `output` leaves them. Taken from their dispatch, which follows the
    last limit, each limit would swing the next.
    """
    reading, later = demand_at(now), now + timedelta(minutes=INTERVAL_MINUTES)
    if reading is None:
        return []
    hour, market = hour_of(now), market_at(now)
    units = [
        replace(each, available=units_of(output[each.holding])) if each.holding in output else each
        for each in market.stack.units
    ]
    levels = Stack(units, market.stack.reference_price).plan(units_of(reading.mw)).levels
    offers, ramp = offers_in(range(hour, hour + 1), as_of=now), 0
    for unit in units:
        offer, block = offers.get((unit.holding, hour)), next(iter(unit.blocks), None)
        if offer and block and not (block.is_bid or block.is_intertie or market.facilities[unit.holding].is_variable):
            above = levels.get((unit.holding, ENERGY), 0) - max(market.stack.floors[unit.holding], unit.minimum_stable)
            ramp += max(min(above, units_of((offer.ramp_rate or 0) * INTERVAL_MINUTES)), 0)
    forecast = demand_at(later, is_forecast=True)
    return [
        ("What other assets can ramp down", mwh(ramp)),
        ("The rise in demand that is forecast", forecast.mw - reading.mw if forecast else ZERO),
        ("The fall in net imports", mwh(_net_imports(market) - _net_imports(market_at(later)))),
    ]


def _net_imports(market: Market) -> int:
    return sum(-each.units if each.is_bid else each.units for each in market.stack.merit_order if each.is_intertie)
