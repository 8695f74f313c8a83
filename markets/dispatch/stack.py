"""Gathering what is available for dispatch at an instant."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from iso_core.business_days.queries import business_calendar
from iso_core.intervals import ONE_DAY, hour_of, local_date, minute_of, start_of_minute
from iso_core.money import MONEY_PLACES, ZERO, round_cents, scaled, units_of
from iso_core.rates.catalogue import RateDefinition, define_rate
from iso_core.rates.queries import rate_history
from markets.directives.counting import directed_at
from markets.directives.models import Declaration
from markets.directives.queries import in_force
from markets.dispatch.availability import Standing
from markets.dispatch.offer_book import OfferBook
from markets.dispatch.queries import round_at
from markets.dispatch.rules.merit_order import Block
from markets.dispatch.rules.planning import REFERENCE_HEAT_RATE, Stack
from markets.facilities.heirs import inherited
from markets.facilities.models import Facility
from markets.interties.queries import interchange_at
from markets.offers.rules import DDS, ENERGY, PRICE_CAP
from markets.outages.queries import lost_mw_at
from markets.reserves.queries import reserve_held_at
from markets.wind.potential import ESTIMATE, Potentials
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
    """`scheduled` is the interchange schedule of each import and export that is in the merit order, once it has one.

    `estimated` has the MW of each offered wind or solar facility that has no reading of potential and no forecast.
    """

    stack: Stack
    facilities: dict[int, Facility]
    scheduled: dict[int, Decimal] = field(default_factory=dict)
    estimated: dict[Facility, Decimal] = field(default_factory=dict)

    def listed(self) -> list[Listed]:
        return [
            Listed(self.facilities[each.holding].holding.asset.code, each.is_bid, each.price, each.units, each.flexible)
            for each in self.stack.merit_order
        ]


def market_at(instant: datetime, *, is_forecast: bool = False, book: OfferBook | None = None) -> Market:
    """Return what was available at an instant, by the offers, outages, readings and answers known in its minute.

    In limited markets operations, blocks stay as they were when those began, but capability may change.
    A forecast leaves out wind and solar limits, which will have been renewed by then.
    Calls for the minutes of an hour that is over can share a `book`.
    """
    hour, day = hour_of(instant), local_date(instant)
    hours, declared = range(hour, hour + 1), in_force(Declaration, instant).first()
    known = start_of_minute(minute_of(instant) + 1) - timedelta.resolution  # a minute's last round is what prices it
    as_of = declared.start_at if declared else known
    book = book or OfferBook(hour)
    facilities, latest, down = book.facilities, book.offers(ENERGY, known), book.offers(DDS, as_of)
    offers = latest | book.offers(ENERGY, as_of)
    directed, lost = directed_at(instant, facilities), lost_mw_at(instant, known_at=known)
    reserved, interchange = reserve_held_at(known), interchange_at(instant)
    has_farms = any(each.is_variable for each in facilities.values())
    potentials = Potentials(instant, hours, facilities) if has_farms else None
    limits = inherited(facility_limits_at(instant), facilities, day) if has_farms and not is_forecast else {}
    held, ended = _held_down(declared, instant, facilities)
    units, estimated = [], {}
    for pk, facility in facilities.items():
        offer, capability = offers.get(pk), facility.left_after(lost.get(pk, ZERO))
        is_farm, blocks, schedule = facility.is_variable, book.blocks(offer), None
        if facility.holding.asset.kind in ("import", "export"):
            schedule = interchange[pk].mw if pk in interchange else ZERO
            blocks = [_interchange_block(facility, max(schedule, offer.available_mw if offer else ZERO))]
        potential = potentials.of(facility, minute_of(instant), capability) if potentials and is_farm else None
        if potential and potential.source == ESTIMATE and offer and min(offer.available_mw, capability):
            estimated[facility] = min(potential.mw, offer.available_mw)
        standing = Standing(
            instant,
            facility,
            latest.get(pk),
            directed[pk],
            capability,
            reserved=reserved.get(pk, ZERO),
            potential=potential,
            wind_limit=limits.get(pk) if is_farm else None,
            schedule=schedule,
        )
        dds = None if pk in ended else next(iter(book.blocks(down.get(pk))), None)
        stable = units_of(offer.minimum_stable_mw if offer else 0)
        units.append(standing.unit(blocks, stable, dds, held.get(pk)))
    reference = reference_price(day)
    stack = Stack(units, None if reference is None else scaled(reference, MONEY_PLACES))
    scheduled = {pk: each.mw for pk, each in interchange.items() if each.is_scheduled and each.mw and pk in facilities}
    return Market(stack, facilities, scheduled, estimated)


def _held_down(
    declared: Declaration | None, instant: datetime, facilities: dict[int, Facility]
) -> tuple[dict[int, Block], set[int]]:
    """202.7(4): the dispatch down service that limited operations keep, and the holdings whose service was ended."""
    if declared is None or declared.kind != Declaration.Kind.LIMITED:
        return {}, set()
    endings = list(declared.endings.filter(ended_at__lte=instant).values_list("holding", flat=True))
    ended = {pk for pk in facilities if pk in endings or None in endings}
    first = round_at(minute_of(declared.start_at))
    parts = [part for part in (first.parts if first else ()) if part.service == DDS and part.holding not in ended]
    return {part.holding: Block(part.holding, part.price, part.units) for part in parts}, ended


def _interchange_block(facility: Facility, mw: Decimal) -> Block:
    """Return an import's one block at $0, or an export's at the price cap (201.5(2)). It needs no stored offer."""
    is_bid = facility.holding.asset.kind == "export"
    price = scaled(PRICE_CAP, MONEY_PLACES) if is_bid else 0
    return Block(facility.holding_id, price, units_of(mw), is_bid=is_bid, is_intertie=True)
