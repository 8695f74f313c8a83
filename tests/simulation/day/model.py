"""What each asset can do in a minute, which demand is believed, and which inputs are at fault, by the rules alone.

The model is told what people did and the product agreed to, and the directives and wind limits that it sent out.
"""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from tests.simulation.day.market import (
    ASSETS,
    FARMS,
    INTERCHANGE,
    RESERVES,
    START_UP_MINUTES,
    Block,
    usual_blocks,
)

ZERO, NEVER = Decimal(0), 10**12
STARTING = ("must_run", "long_lead")


@dataclass
class Offer:
    blocks: tuple
    available: Decimal
    is_cold: bool


@dataclass
class Flow:
    """An import's or export's hour. `cuts` are the limit on its path and the controller's curtailments, by name."""

    offered: Decimal
    cuts: dict
    emergency: Decimal = ZERO

    @property
    def mw(self):
        return min([self.offered, *self.cuts.values()])


@dataclass
class Commitment:
    mw: Decimal
    activated: Decimal


@dataclass
class Outage:
    code: str
    mw: Decimal
    start: int
    stop: int


@dataclass
class Order:
    """A directive. Its times are in seconds, and `called` is when its asset was told to start."""

    kind: str
    code: str | None
    mw: Decimal
    start: int
    end: int
    called: int
    is_automatic: bool
    refused_in: int = NEVER  # a minute

    @property
    def is_refused(self):
        return self.refused_in != NEVER


@dataclass
class Reading:
    minute: int
    mw: Decimal
    status: str


class Able(NamedTuple):
    """What an asset can do. `ceilings` are all that cap its energy, by the names that the product gives to causes.

    `floor` is its directed energy. `reserve` and `above` are directed beyond its dispatch.
    """

    blocks: tuple
    ceilings: dict
    capability: Decimal
    floor: Decimal = ZERO
    reserve: Decimal = ZERO
    above: Decimal = ZERO

    @property
    def top(self):
        return max(min(self.ceilings.values()), ZERO)


class Facts(NamedTuple):
    """All that a minute's dispatch should depend on."""

    assets: dict
    demand: Decimal | None
    shed_by_hand: Decimal
    is_suspended: bool

    @property
    def outline(self):
        """The same, without the ceilings that do not bind."""
        assets = [(each.blocks, each.top, each.floor, each.reserve, each.above) for each in self.assets.values()]
        return assets, *self[1:]


def _is_near(mw, trusted):
    return abs(mw - trusted) * 5 <= trusted


class Model:
    def __init__(self, hours):
        self.offers = {
            (code, hour): Offer(usual_blocks(code, hour), Decimal(each.maximum), code == "COLD")
            for code, each in ASSETS.items()
            for hour in hours
            if each.offer
        }
        self.flows = {(code, hour): Flow(Decimal(mw), {}) for code, (_, mw) in INTERCHANGE.items() for hour in hours}
        self.commitments = {
            (code, hour): Commitment(Decimal(each.mw), Decimal(each.mw * (each.market == "active")))
            for code, each in RESERVES.items()
            for hour in hours
        }
        self.outages, self.orders, self.revoked = {}, {}, set()  # the first two by their numbers
        self.sent_to = defaultdict(list)  # the directives again, by kind and asset
        self.readings, self.telemetry, self.forecasts, self.wind_limits = [], {}, {}, {}
        self.potentials = {}  # each farm's latest that could be right
        self.suspensions = []  # each as [first minute, the minute of its end]
        self.prices, self.facts = {}, {}  # by hour; by minute
        self.scheduled, self.promised = defaultdict(list), {}  # by asset and hour; by asset and minute
        self.in_force, self.sent, self.output = {}, {}, {}  # by minute: the round's parts; by asset; by both

    def trusted(self, minute):
        """Return the last trusted reading of demand up to a minute, however old it is."""
        return next((each for each in self.readings[::-1] if each.minute <= minute and each.status == "trusted"), None)

    def demand(self, minute):
        """Return the demand that stands in a minute. A reading lasts for an hour."""
        reading = self.trusted(minute)
        return reading.mw if reading and minute - reading.minute < 60 else None

    def read_demand(self, minute, mw):
        """Take a reading, and hold it if it is more than a fifth from the last trusted one."""
        before = self.trusted(minute)
        is_trusted = _is_near(mw, before.mw) if before else mw > 0
        self.readings.append(Reading(minute, mw, "trusted" if is_trusted else "held"))

    def decide(self, status):
        """Trust or reject the latest reading, with those at its level that are held since the last trusted one."""
        latest = self.readings[-1]
        before = self.trusted(latest.minute - 1)
        for each in self.readings:
            is_alike = each.status == "held" and _is_near(each.mw, latest.mw)
            if each is latest or (is_alike and (before is None or each.minute > before.minute)):
                each.status = status

    def hear(self, number, kind, code, mw, start, end, is_automatic):
        """Take in a directive, or its new end. An asset that is directed again within ten minutes has not stopped."""
        if number not in self.orders:
            earlier = (each for its in STARTING for each in self.sent_to[its, code])
            called = [each.called for each in earlier if not each.is_refused and each.end >= start - 600]
            self.orders[number] = Order(kind, code, mw, start, end, min([start, *called]), is_automatic)
            self.sent_to[kind, code].append(self.orders[number])
        self.orders[number].end = end

    def counting(self, minute, kind, code=None):
        """Return the directives of a kind that count as a minute ends, oldest first."""
        its = self.sent_to[kind, code]
        return [each for each in its if each.start < (minute + 1) * 60 <= each.end and not each.is_refused]

    def directed(self, minute, kind, code, otherwise=ZERO):
        return orders[-1].mw if (orders := self.counting(minute, kind, code)) else otherwise

    def is_shed(self, minute):
        """Say whether somebody is under a directive to shed load in a minute, or was sent one in it."""
        sheds = self.sent_to["shed_load", None]
        return bool(self.counting(minute, "shed_load")) or any(each.start // 60 == minute for each in sheds)

    def suspension(self, minute):
        """Return the first minute of the latest suspension that prices a minute, if one does."""
        return max((first for first, end in self.suspensions if minute == first or first < minute < end), default=None)

    def capability(self, code, minute):
        out = sum(each.mw for each in self.outages.values() if each.code == code and each.start <= minute < each.stop)
        return Decimal(ASSETS[code].maximum - out)

    def potential(self, code, minute):
        """Return a farm's latest reading up to two hours old, else its forecast, else the estimate."""
        read_at, potential = self.potentials.get(code, (-NEVER, None))
        estimate = self.capability(code, minute) / 5 if code == "WIND" else ZERO
        return potential if minute - read_at <= 120 else self.forecasts.get((code, minute // 60), estimate)

    def promise(self, code, minute):
        """Return the reserve that an asset holds if it has no outage, and how much of that is dispatched."""
        its, offer = self.commitments[code, minute // 60], self.offers[code, minute // 60]
        mw = ZERO if code in self.revoked else min(its.mw, offer.available)
        return mw, min(its.activated, mw)

    def reserve(self, code, minute):
        """Return the reserve that an asset can give, and how much of that is dispatched."""
        promised = self.promise(code, minute) if code in RESERVES else (ZERO, ZERO)
        return tuple(min(mw, self.capability(code, minute)) for mw in promised)

    def refuses_reserve(self, code, minute):
        """Say whether an asset has answered that it cannot comply with a reserve directive that lasts in a minute."""
        return any(each.refused_in <= minute < each.end // 60 for each in self.sent_to["reserve", code])

    def able(self, code, minute):
        """Return what an asset that offers or bids can do in a minute."""
        if flow := self.flows.get((code, minute // 60)):
            mw, price = flow.mw + flow.emergency, ZERO if code == "IMP" else Decimal("999.99")
            return Able((Block(price, mw),), {"SCHEDULE": mw}, mw)
        offer, capability = self.offers[code, minute // 60], self.capability(code, minute)
        ceilings = {"OUTAGE": capability, "RESTATED": offer.available}
        if code in FARMS:
            ceilings["POTENTIAL"] = self.potential(code, minute)
        physical, constrained = min(ceilings.values()), self.directed(minute, "constrained_down", code, NEVER)
        reserve = min(self.directed(minute, "reserve", code), physical, constrained)
        ceilings["RESERVE"] = physical - max(self.reserve(code, minute)[1], reserve)
        ceilings["CONSTRAINED"], ceilings["WIND_LIMIT"] = constrained - reserve, self.wind_limits.get(code, NEVER)
        calls = [orders[-1] for kind in STARTING if (orders := self.counting(minute, kind, code))]
        is_ready = not offer.is_cold or any(each.called // 60 + START_UP_MINUTES <= minute for each in calls)
        floor = min(max((each.mw for each in calls if is_ready), default=ZERO), *ceilings.values())
        if offer.is_cold:
            ceilings["COLD"] = floor
        is_flat_out = min(ceilings.values()) + reserve >= ASSETS[code].maximum and constrained == NEVER
        above = self.directed(minute, "above_maximum", code) if is_flat_out else ZERO
        return Able(offer.blocks, ceilings, physical, floor, reserve, above)

    def facts_at(self, minute):
        """Return the facts of the present minute."""
        assets = {code: self.able(code, minute) for code in ASSETS if code != "TOWN"}
        by_hand = sum((each.mw for each in self.counting(minute, "shed_load") if not each.is_automatic), ZERO)
        return Facts(assets, self.demand(minute), by_hand, any(end == NEVER for _, end in self.suspensions))

    def faults(self, minute):
        """Return the kinds of alarm that the readings call for in the present minute."""
        trusted = self.trusted(minute)
        standing = [each for each in self.readings if each.status != "rejected" and minute - each.minute < 60]
        is_held = bool(standing) and standing[-1].status == "held"
        followed = [each for each in standing if each.status != "held"]
        is_frozen = len({each.minute for each in followed}) >= 50 and len({each.mw for each in followed}) == 1
        found = {
            "demand_held": is_held,
            "demand_stale": minute - trusted.minute > 15 or is_frozen if trusted else not is_held,
            "telemetry_stale": any(minute - read_at > 20 for read_at, _, _ in self.telemetry.values()),
            "telemetry_implausible": any(
                minute - read_at <= 120 and (max(mw, potential) > most * 11 // 10 or mw > potential + most // 10)
                for code, (read_at, mw, potential) in self.telemetry.items()
                for most in [ASSETS[code].maximum]
            ),
        }
        return {kind for kind, is_so in found.items() if is_so}

    def end_minute(self, minute, parts):
        """Keep what a minute came to. `parts` are those of the round on which it is paid, if there is one."""
        facts = self.facts[minute] = self.facts_at(minute)
        self.in_force[minute] = parts
        for code in INTERCHANGE:
            flow = self.flows[code, minute // 60]
            self.scheduled[code, minute // 60].append((flow.mw, flow.emergency))
        for code in RESERVES:
            self.promised[code, minute] = self.promise(code, minute)
        for code, able in facts.assets.items():
            self.output[code, minute] = min(self.sent.get(code, ZERO) + able.reserve, able.capability)
