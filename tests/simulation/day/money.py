"""What the day should be paid, by 103.4, 202.7(11) and 205.1. A positive amount is owed to the ISO."""

from collections import Counter, defaultdict
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

from tests.simulation.day.market import ASSETS, INTERCHANGE, RESERVE_BID, RESERVES, SINKS, local
from tests.simulation.hours import day_of


def rounded(value, places=2):
    """Return a number rounded half away from zero."""
    whole = int(abs(Fraction(value)) * 10**places + Fraction(1, 2))
    return Decimal(whole if value >= 0 else -whole).scaleb(-places)


def mean(values, places=2):
    values = list(values)
    return rounded(Fraction(sum(values)) / len(values), places)


def minutes_of(hour):
    return range(hour * 60, hour * 60 + 60)


def _is_on_peak(hour):
    """Say whether an hour is HE 09 to 21 of a business day. The days that are lived are far from any holiday."""
    return local(hour * 60).weekday() < 5 and 8 <= local(hour * 60).hour <= 20


def suspension_price(model, first_minute, hour):
    """Return the mean of the like hours of the 30 days before a suspension began."""
    day = day_of(first_minute // 60)
    before = (each for each in model.prices if day - timedelta(days=30) <= day_of(each) < day)
    return mean(model.prices[each] for each in before if _is_on_peak(each) == _is_on_peak(hour))


def volume(model, code, hour):
    """Return an asset's MWh in an hour: its transactions' schedules, or what it did of its dispatch."""
    if code in INTERCHANGE:
        return sum(mean(each, 4) for each in zip(*model.scheduled[code, hour], strict=True))
    if code == "TOWN":
        return mean((model.facts[minute].demand or 500 for minute in minutes_of(hour)), 4)
    return mean((model.output[code, minute] for minute in minutes_of(hour)), 4)


def _on_the_margin(model, code, hour):
    """Return a source's uplift or a bid's credit: min(A - B, C - B) x the price's distance, for each block."""
    energy = defaultdict(Fraction)
    for minute in minutes_of(hour):
        for (whose, service, price), mw in model.in_force[minute].items():
            if (whose, service) == (code, "energy"):
                energy[price] += Fraction(mw) / 60
    left, total = Fraction(volume(model, code, hour)), 0
    for price in sorted(energy, reverse=code in SINKS):
        distance = (price - model.prices[hour]) * (-1 if code in SINKS else 1)
        total += rounded(max(min(left, energy[price]), 0) * Fraction(max(distance, 0)))
        left -= energy[price]
    return total


def _for_reserve(model, code, hour):
    """Return the pay for each minute's reserve, within what outages left, even those that were reported later."""
    its, total = RESERVES[code], 0
    for minute in (each for each in minutes_of(hour) if not model.refuses_reserve(code, each)):
        held, dispatched = (min(mw, model.capability(code, minute)) for mw in model.promised[code, minute])
        if its.market == "active":
            total += held * max(model.prices[hour] + Decimal(RESERVE_BID + its.price) / 2, 0)
        else:
            total += held * its.price + dispatched * its.activation_price
    return rounded(Fraction(total) / 60)


def amounts(model, hours):
    """Return what some hours come to, by asset and line code. What the market shares is a total, with no asset."""
    found = Counter()
    for hour in hours:
        for code in ASSETS:
            worth, margin = rounded(volume(model, code, hour) * model.prices[hour]), _on_the_margin(model, code, hour)
            if code in SINKS:
                found[code, "energy_purchased"] += worth
                found[code, "load_margin_credit"] -= margin
                found[None, "load_margin_charge"] += margin
            else:
                found[code, "energy_supplied"] -= worth
                found[code, "uplift_payment"] -= margin
                found[None, "uplift_charge"] += margin
        for code in RESERVES:
            found[code, "reserve_payment"] -= _for_reserve(model, code, hour)
    return {key: amount for key, amount in found.items() if amount}
