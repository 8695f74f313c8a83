"""Gathering what is available for dispatch at an instant."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from iso_core.business_days.queries import business_calendar
from iso_core.intervals import ONE_DAY, hour_of, local_date
from iso_core.money import MONEY_PLACES, ZERO, round_cents, scaled, units_of
from iso_core.rates.catalogue import RateDefinition, define_rate
from iso_core.rates.queries import rate_history
from markets.directives.models import Declaration, Directive
from markets.directives.queries import in_force
from markets.dispatch.rules.merit_order import Block
from markets.dispatch.rules.planning import REFERENCE_HEAT_RATE, Stack, Unit
from markets.facilities.models import Facility
from markets.facilities.queries import operating_on
from markets.interties.queries import interchange_at
from markets.offers.models import Offer
from markets.offers.queries import offers_in
from markets.offers.rules import DDS, PRICE_CAP
from markets.outages.queries import lost_mw
from markets.reserves.queries import dispatched_reserve
from markets.wind.queries import facility_limits_at

GAS_PRICE = define_rate(
    RateDefinition("gas_price", "Monthly natural gas price", "$/GJ", "201.6(6)", highest=Decimal(1000), places=4)
)


def reference_price(day: date) -> Decimal | None:
    """201.6(6): a month's gas price applies from its second business day. None until one is entered."""
    eve = day.replace(day=1) - ONE_DAY
    gas = rate_history(GAS_PRICE).on(day if day >= business_calendar().after(eve, 2) else eve)
    return None if gas is None else round_cents(gas * Decimal(REFERENCE_HEAT_RATE))


class Listed(NamedTuple):
    asset: str
    is_bid: bool
    price: int
    units: int
    flexible: bool


@dataclass(frozen=True)
class Market:
    """`scheduled` is the interchange schedule of each import and export that is in the merit order, once it has one."""

    stack: Stack
    facilities: dict[int, Facility]
    scheduled: dict[int, Decimal] = field(default_factory=dict)

    def listed(self) -> list[Listed]:
        return [
            Listed(self.facilities[each.holding].holding.asset.code, each.is_bid, each.price, each.units, each.flexible)
            for each in self.stack.merit_order
        ]


def market_at(instant: datetime) -> Market:
    """In limited markets operations, blocks stay as they were when those began, but capability may change."""
    hour, day = hour_of(instant), local_date(instant)
    hours, declared = range(hour, hour + 1), in_force(Declaration, instant).first()
    as_of = declared.start_at if declared else None
    latest, down = offers_in(hours), offers_in(hours, DDS, as_of=as_of)
    offers = latest | offers_in(hours, as_of=as_of) if as_of else latest
    directed = {(each.holding_id, each.kind): units_of(each.mw or 0) for each in in_force(Directive, instant)}
    facilities = {each.holding_id: each for each in operating_on(day)}
    lost, reserved = lost_mw(hours), dispatched_reserve(hours)
    ceilings, interchange = facility_limits_at(instant), interchange_at(instant)
    units = []
    for pk, facility in facilities.items():
        offer, dds = offers.get((pk, hour)), down.get((pk, hour))
        newest = latest.get((pk, hour))
        available = (
            ZERO
            if newest is None or newest.is_cold
            else min(newest.available_mw, facility.maximum_mw - lost.get((pk, hour), ZERO))
        )
        available = min(available - reserved.get((pk, hour), ZERO), ceilings.get(pk, facility.maximum_mw))
        blocks = _blocks(facility, offer)
        if facility.holding.asset.kind in ("import", "export"):
            available = interchange[pk].mw if pk in interchange else ZERO
            blocks = [_interchange_block(facility, available)]
        units.append(
            Unit(
                pk,
                blocks,
                units_of(max(available, ZERO)),
                units_of(offer.minimum_stable_mw if offer else 0),
                facility.area,
                must_run=directed.get((pk, Directive.Kind.MUST_RUN), 0),
                long_lead=directed.get((pk, Directive.Kind.LONG_LEAD), 0),
                rebalancing=directed.get((pk, Directive.Kind.REBALANCING), 0),
                constrained_to=directed.get((pk, Directive.Kind.CONSTRAINED_DOWN)),
                dispatch_down=next(iter(_blocks(facility, dds)), None),
            )
        )
    reference = reference_price(day)
    stack = Stack(units, None if reference is None else scaled(reference, MONEY_PLACES))
    scheduled = {pk: each.mw for pk, each in interchange.items() if each.is_scheduled and each.mw and pk in facilities}
    return Market(stack, facilities, scheduled)


def _interchange_block(facility: Facility, mw: Decimal) -> Block:
    """Return an import's one block at $0, or an export's at the price cap (201.5(2)). It needs no stored offer."""
    is_bid = facility.holding.asset.kind == "export"
    price = scaled(PRICE_CAP, MONEY_PLACES) if is_bid else 0
    return Block(facility.holding_id, price, units_of(mw), is_bid=is_bid, is_intertie=True)


def _blocks(facility: Facility, offer: Offer | None) -> list[Block]:
    is_bid = facility.holding.asset.direction == "sink"
    return [
        Block(facility.holding_id, scaled(block.price, MONEY_PLACES), units_of(block.mw), block.flexible, is_bid)
        for block in (offer.blocks if offer else ())
    ]
