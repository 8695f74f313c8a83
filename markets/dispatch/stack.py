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
from markets.interties.models import Transaction
from markets.interties.queries import limits_in, transactions_in
from markets.offers.models import Offer
from markets.offers.queries import offers_in
from markets.offers.rules import DDS, ENERGY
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
    transactions = transactions_in(hours).get(hour, [])
    ceilings, interchange = facility_limits_at(instant), _interchange(hour, transactions, facilities)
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
        available = interchange.get(pk, available)
        units.append(
            Unit(
                pk,
                _blocks(facility, offer),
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
    determined = {each.holding_id for each in transactions if each.service == ENERGY and each.scheduled_mw is not None}
    scheduled = {each.holding: interchange[each.holding] for each in stack.merit_order if each.holding in determined}
    return Market(stack, facilities, scheduled)


def _interchange(hour: int, rows: list[Transaction], facilities: dict[int, Facility]) -> dict[int, Decimal]:
    """The schedule; before that, the allocation. Under a limit or a schedule, one with no transaction has none."""
    is_scheduled = any(each.scheduled_mw is not None for each in rows) or limits_in(range(hour, hour + 1))
    found = {
        pk: ZERO for pk, each in facilities.items() if is_scheduled and each.holding.asset.kind in ("import", "export")
    }
    for each in (each for each in rows if each.service == ENERGY):
        mw = next(mw for mw in (each.scheduled_mw, each.allocated_mw, each.offered_mw) if mw is not None)
        found[each.holding_id] = found.get(each.holding_id, ZERO) + mw
    return found


def _blocks(facility: Facility, offer: Offer | None) -> list[Block]:
    asset = facility.holding.asset
    sides = asset.direction == "sink", asset.kind in ("import", "export")
    return [
        Block(facility.holding_id, scaled(block.price, MONEY_PLACES), units_of(block.mw), block.flexible, *sides)
        for block in (offer.blocks if offer else ())
    ]
