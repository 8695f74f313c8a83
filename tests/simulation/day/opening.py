"""Registering the market, and making the offers, e-tags and reserve awards of its day, three days ahead."""

from datetime import timedelta
from decimal import Decimal
from itertools import groupby

from iso_core.jobs.models import Schedule
from iso_core.jobs.schedules import Lane, names_in
from markets.dispatch.operations import set_load_share
from markets.interties.operations import offer_interchange, submit_tag
from markets.offers.operations import Entry, submit_entries
from markets.offers.rules import OfferedBlock
from markets.reserves import procuring, qualifying
from registration.participants.models import Holding
from tests.market import ASSET_HEADER
from tests.simulation.acts.data import name_of
from tests.simulation.day import market
from tests.simulation.day.market import ASSETS, SINKS
from tests.simulation.hours import DAY, day_of, first_hour, label

TAG = {"source_authority": "BC", "sink_authority": "AB", "carries_reserves": True}
# With the dispatch lane, this is the scheduled work that bears on the day. The rest is put off.
ORDINARY_WORK = ("close hours", "review reserve", "keep standby reserve", "pass on directives", "end outages")


def open_market(world):
    world.hire_staff()
    _register(world)
    for code, asset in ASSETS.items():
        if asset.offer:
            _offer(world, code, asset)
    for code, (path, mw) in market.INTERCHANGE.items():
        terms = {"asset": world.held[code], "hours": world.hours, "path": path, "mw": Decimal(mw)}
        for row in world.insist(offer_interchange, world.holder(code), **terms):
            world.insist(submit_tag, world.holder(code), row=row, tag="T1", mw=Decimal(mw), **TAG)
    for code, reserve in market.RESERVES.items():
        _offer_reserve(world, code, reserve)
    world.move_to(world.now + timedelta(hours=2))
    procuring.clear_sessions(now=world.now)
    put_off = (name for name in names_in(Lane.ORDINARY) if name not in ORDINARY_WORK)
    Schedule.objects.bulk_create(Schedule(name=name, due_at=world.now + timedelta(days=30)) for name in put_off)


def load_past_prices(world, hours):
    if hours:
        world.load("pool-prices", "date,he,price", (f"{label(hour)},{market.past_price(hour)}" for hour in hours))
        world.model.prices |= {hour: market.past_price(hour) for hour in hours}


def load_the_days_before(world):
    """Load the prices that a suspension needs, up to the day's first hour."""
    load_past_prices(world, range(first_hour(day_of(world.hours.start) - 4 * DAY), world.hours.start))


def as_offered(blocks):
    return [OfferedBlock(*each) for each in blocks]


def _register(world):
    sides = {code: "Sink" if code in SINKS else "Source" for code in ASSETS}
    rows = (f"{code},{code},{sides[code]},Active,{name_of(a.who)},{a.who},{a.kind}" for code, a in ASSETS.items())
    world.load("assets", ASSET_HEADER, rows)
    rows = (f"{code},{each.maximum},{each.technology}" for code, each in ASSETS.items())
    world.load("facilities", "asset,maximum_mw,technology", rows)
    world.load("rates", "name,effective_from,value", ["trading_charge,2020-01-01,0.50"])
    for each in Holding.objects.select_related("asset", "participant__organisation").order_by("id"):
        world.held[each.asset.code], world.asset_codes[each.pk] = each, each.asset.code
        if each.participant.code not in world.members:
            world.welcome(each.participant.code, each.participant.organisation)
    for who, mw in market.FIRM_LOADS.items():
        organisation = world.members[who].organisation
        world.insist(set_load_share, world.staff["controller"], organisation=organisation, mw=Decimal(mw))


def _offer(world, code, asset):
    terms = {
        "minimum_stable_mw": Decimal(asset.minimum_stable),
        "ramp_rate": Decimal(20),
        "start_up_hours": Decimal(market.START_UP_MINUTES * (code == "COLD")) / 60,
        "is_started": code != "COLD",
    }
    entries = [Entry(hour, as_offered(market.usual_blocks(code, hour)), **terms) for hour in world.hours]
    world.insist(submit_entries, world.holder(code), asset=world.held[code], entries=entries)


def _offer_reserve(world, code, reserve):
    asset, holder, controller = world.held[code], world.holder(code), world.staff["controller"]
    terms = {"product": reserve.product, "mw": Decimal(reserve.mw)}
    case = world.insist(qualifying.apply_to_qualify, holder, asset=asset, evidence="A test", **terms)
    world.insist(qualifying.qualify, controller, case=case, mw=case.mw)
    terms |= {"period": "super_peak", "market": reserve.market, "closes_at": world.now + timedelta(hours=1)}
    terms |= {"bid_price": Decimal(market.RESERVE_BID), "activation_percent": Decimal(10)}
    prices = {"price": Decimal(reserve.price), "activation_price": Decimal(reserve.activation_price or 0)}
    for hours in dates_of(world.hours).values():
        wanted = world.insist(procuring.post_requirement, controller, hours=hours, **terms)
        world.insist(procuring.submit_reserve_offer, holder, asset=asset, requirement=wanted, mw=wanted.mw, **prices)


def dates_of(hours):
    """Return the part of some hours that falls on each date."""
    parts = {day: list(its) for day, its in groupby(hours, key=day_of)}
    return {day: range(its[0], its[-1] + 1) for day, its in parts.items()}
