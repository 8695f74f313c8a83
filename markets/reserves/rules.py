"""Procuring and paying for operating reserve (205.1 to 205.6). Prices are cents, and MW ten-thousandths."""

from collections.abc import Sequence
from datetime import date, timedelta
from fractions import Fraction
from typing import NamedTuple

from iso_core.intervals import date_and_he, hours_between
from iso_core.money import ENERGY_SCALE, divide

# Each product, the least MW that an asset can be qualified for, and the rule that says so.
PRODUCTS = {"regulating": (15, "205.4"), "spinning": (10, "205.5"), "supplemental": (5, "205.6")}
ACTIVE, STANDBY = "active", "standby"
ON_PEAK = range(8, 24)  # hour endings
LEAST_MW, HIGHEST_PREMIUM = 5, 99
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


class Provided(NamedTuple):
    """One commitment in one hour. `activated` is in MW-minutes."""

    holding: int
    hour: int
    is_active: bool
    units: int
    price: int
    activated: int
    activation: int

    def cents(self, pool_price: int) -> int:
        """What the ISO pays, rounded once."""
        rate = max(pool_price + self.price, 0) if self.is_active else self.price
        return divide(rate * self.units * 60 + self.activation * self.activated, 60 * ENERGY_SCALE)
