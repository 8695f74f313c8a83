"""The merit order, worked out in the plainest way. A bid is in it as the MW that it can give up."""

from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, groupby
from typing import NamedTuple

from tests.simulation.day.market import INTERCHANGE, SINKS


class Rung(NamedTuple):
    """The MW of one block that are in the merit order."""

    price: Decimal
    is_bid: bool
    code: str
    mw: Decimal
    is_flexible: bool

    @property
    def level(self):
        """Its place. At one price, an offer goes before a bid (202.3(2)(3))."""
        return self.price, self.is_bid

    @property
    def is_intertie(self):
        return self.code in INTERCHANGE


def fill(blocks, mw):
    """Return, by price, the MW of each block that an asset uses to come to some MW."""
    ends = accumulate(each.mw for each in blocks)
    return {each.price: min(max(mw - (end - each.mw), 0), each.mw) for each, end in zip(blocks, ends, strict=True)}


def merit_order(assets):
    """Return all that lies between each asset's directed floor and the most that it can do, cheapest first."""
    rungs = []
    for code, able in assets.items():
        top, floor = fill(able.blocks, able.top), fill(able.blocks, able.floor)
        sizes = ((each, top[each.price] - floor[each.price]) for each in able.blocks)
        rungs += [Rung(each.price, code in SINKS, code, mw, each.is_flexible) for each, mw in sizes if mw]
    return sorted(rungs)


def need_of(assets, demand):
    """Return what the merit order must meet: a demand and all that is bid, less directed energy, which may be more."""
    bids = sum(able.top for code, able in assets.items() if code in SINKS)
    return max(demand + bids - sum(able.floor + able.reserve for able in assets.values()), 0)


def climb(order, need):
    """Return the MW of each rung that meet a need from the bottom up, or None if that does not meet it.

    An inflexible block that does not fit is passed over, with its asset's dearer ones. Flexible ones share pro rata.
    In this market, inflexible blocks share no price but $0, where all of them fit unless there is a surplus.
    """
    taken, stopped, left = dict.fromkeys(order, Fraction(0)), set(), Fraction(need)
    for _, group in groupby(order, key=lambda each: each.level):
        rungs = [each for each in group if each.code not in stopped]
        for each in (each for each in rungs if not each.is_flexible):
            if each.mw <= left:
                taken[each], left = Fraction(each.mw), left - Fraction(each.mw)
            else:
                stopped.add(each.code)
        sizes = {each: Fraction(each.mw) for each in rungs if each.is_flexible}
        used = min(left, sum(sizes.values()))
        taken |= {each: used * mw / sum(sizes.values()) for each, mw in sizes.items()}
        left -= used
    return None if left else taken


def most_within(order, need):
    """Return the most of a need that any arrangement meets, with each asset taking its blocks in order."""
    totals = {(0, 0)}  # the spans of MW that the assets so far can come to
    for code in {each.code for each in order}:
        spans, start = [(0, 0)], 0
        for each in (each for each in order if each.code == code):
            spans.append((start if each.is_flexible else start + each.mw, start + each.mw))
            start += each.mw
        totals = {(low + least, high + most) for low, high in totals for least, most in spans if low + least <= need}
    return max(min(high, need) for _, high in totals)
