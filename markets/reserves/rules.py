"""Procuring and paying for operating reserve (205.1 to 205.6). Prices are cents, and MW ten-thousandths."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from fractions import Fraction
from itertools import groupby
from typing import Any, NamedTuple, Self

from iso_core.intervals import date_and_he, hours_between
from iso_core.money import ENERGY_SCALE, divide, mwh

# Each product, the least MW that an asset can be qualified for, and the rule that says so.
PRODUCTS = {"regulating": (15, "205.4"), "spinning": (10, "205.5"), "supplemental": (5, "205.6")}
REGULATING = "regulating"
DIRECTABLE = ("supplemental", "spinning")  # in the order of 205.2(2)(3)
ACTIVE, STANDBY = "active", "standby"
ON_PEAK = range(8, 24)  # hour endings
LEAST_MW, HIGHEST_PREMIUM = 5, 99
REFUSED = "it cannot comply with"  # how the cause of a loss begins, if that is an answer to a directive
RAISE_GATE, SUBSTITUTION_GATE = timedelta(minutes=30), timedelta(hours=1)


def period_hours(day: date, period: str) -> list[int]:
    """For the on-peak or off-peak period. Staff set a super peak's hours."""
    return [
        hour for hour in hours_between(day, day) if (int(date_and_he(hour)[1][:2]) in ON_PEAK) == (period == "on_peak")
    ]


class Bid(NamedTuple):
    """An active offer's `price` is its premium or discount to the pool price."""

    units: int
    price: int
    activation: int = 0


def blended(offer: Bid, activation_percent: Fraction) -> Fraction:
    return offer.price + offer.activation * activation_percent / 100


def awards(offers: Sequence[Bid], required: int, activation_percent: Fraction) -> list[int]:
    """205.1(5): the cheapest until the requirement is met, the last perhaps in part. Of equals, the earliest."""
    given = [0] * len(offers)
    for at in sorted(range(len(offers)), key=lambda at: blended(offers[at], activation_percent)):
        given[at] = min(offers[at].units, required - sum(given))
    return given


def active_price(bid: int, marginal_offer: int) -> int:
    return divide(bid + marginal_offer, 2)


class Stretch(NamedTuple):
    """Some minutes of a commitment's hour, with the MW that it holds and those of them that are dispatched.

    `lost` are further MW that it is committed to, and which the asset cannot give because of `cause`.
    """

    start: int
    stop: int
    units: int
    dispatched: int
    lost: int = 0
    cause: str = ""


class Limit(NamedTuple):
    """The most that an asset can give in some minutes of an hour: of one product, or with none named, of all."""

    start: int
    stop: int
    units: int
    cause: str
    product: str = ""


def joined(stretches: Iterable[Stretch]) -> list[Stretch]:
    """Return consecutive stretches with those that are alike made into one."""
    groups = (list(group) for _, group in groupby(stretches, key=lambda each: each[2:]))
    return [group[0]._replace(stop=group[-1].stop) for group in groups]


def stretch_at(stretches: Iterable[Stretch], minute: int) -> Stretch:
    """Return the stretch that has a minute of the hour, from 0 to 59."""
    return next(each for each in stretches if minute < each.stop)


def mw_minutes(stretches: Iterable[Stretch], name: str) -> int:
    """Return the sum over all minutes of one of the stretches' figures: "units", "dispatched" or "lost"."""
    return sum(getattr(each, name) * (each.stop - each.start) for each in stretches)


def within_limits(promised: Sequence[tuple[str, list[Stretch]]], limits: Sequence[Limit]) -> list[list[Stretch]]:
    """Return what each of an asset's commitments in an hour holds. Each has its product. The first is met first."""
    most = [(product, max(each.units for each in stretches)) for product, stretches in promised]
    if all(each.units >= sum(units for product, units in most if each.product in ("", product)) for each in limits):
        return [stretches for _, stretches in promised]
    edges = {each.start for _, stretches in promised for each in stretches}
    edges |= {edge for each in limits for edge in (each.start, each.stop)}
    starts = sorted(edges - {60})
    held: list[list[Stretch]] = [[] for _ in promised]
    for start, stop in zip(starts, [*starts[1:], 60], strict=True):
        room = {each: each.units for each in limits if each.start <= start < each.stop}
        for (product, stretches), found in zip(promised, held, strict=True):
            wanted, binding = stretch_at(stretches, start), [each for each in room if each.product in ("", product)]
            units = min([wanted.units, *(room[each] for each in binding)])
            cause = min(binding, key=room.__getitem__).cause if units < wanted.units else ""
            found.append(Stretch(start, stop, units, min(wanted.dispatched, units), wanted.units - units, cause))
            room |= {each: room[each] - units for each in binding}
    return [joined(each) for each in held]


def describe_minutes(stretches: Iterable[Stretch], is_active: bool) -> str:
    """Return a sentence for each stretch, such as "Minutes 30 to 59: 0 MW (outage OU-000001)."."""
    sentences = []
    for each in stretches:
        when = f"Minute {each.start}" if each.stop - each.start == 1 else f"Minutes {each.start} to {each.stop - 1}"
        dispatched = "" if is_active or not each.dispatched else f", {mwh(each.dispatched).normalize():f} dispatched"
        cause = f" ({each.cause})" if each.cause else ""
        sentences.append(f"{when}: {mwh(each.units).normalize():f} MW{dispatched}{cause}.")
    return " ".join(sentences)


def is_plain(stretches: Sequence[Stretch]) -> bool:
    """Return whether an hour is the same throughout, with nothing lost, so that its minutes need no showing."""
    return len(stretches) == 1 and not stretches[0].lost


class Provided(NamedTuple):
    """One commitment in one hour. `activated` is in MW-minutes.

    Where the hour is not plain, `minutes` are its stretches, and `units` is the most that any of them held.
    """

    holding: int
    hour: int
    is_active: bool
    units: int
    price: int
    activated: int
    activation: int
    minutes: Sequence[Stretch] = ()

    @classmethod
    def from_stored(cls, stored: Sequence[Any]) -> Self:
        """Return what `stored` gave, as it is read back from JSON."""
        made = cls(*stored)
        return made._replace(minutes=tuple(map(Stretch._make, made.minutes)))

    def stored(self) -> Sequence[object]:
        """Return the values that a run pins. A plain hour has no `minutes`, so no earlier fingerprint changes."""
        return self if self.minutes else self[:-1]

    def held(self) -> int:
        """Return the MW-minutes that it held."""
        return mw_minutes(self.minutes, "units") if self.minutes else self.units * 60

    def cents(self, pool_price: int) -> int:
        """What the ISO pays, rounded once."""
        rate = max(pool_price + self.price, 0) if self.is_active else self.price
        return divide(rate * self.held() + self.activation * self.activated, 60 * ENERGY_SCALE)
