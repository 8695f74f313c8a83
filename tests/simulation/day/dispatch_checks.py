"""What must hold of a dispatch, whether it was issued or worked out again, by the model's facts of its minute."""

from collections import Counter
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from tests.simulation.day.market import INTERCHANGE, SINKS
from tests.simulation.day.merit import climb, fill, merit_order, most_within, need_of
from tests.simulation.world import expect

SHED_PRICE, ROUNDING = Decimal(1000), Fraction(1, 10_000)
WITHIN_ABILITY, IN_MERIT = "No asset is sent past what it can do", "No cheaper block is skipped without a cause"


class Dispatched(NamedTuple):
    """A dispatch in plain terms. `parts` are MW by asset, service and price; a bid's are those that it consumes."""

    parts: dict
    price: Decimal
    unserved: Decimal

    def of(self, code, *services):
        return sum(mw for (whose, service, _), mw in self.parts.items() if whose == code and service in services)

    def level(self, code):
        """Return the MW that an asset is sent."""
        return self.of(code, "energy", "must_run")


class Cleared(NamedTuple):
    """How a dispatch used the model's merit order. `need` is what that had to meet, and `short` what it did not."""

    taken: dict
    need: Decimal
    short: Decimal

    @property
    def top(self):
        return max((each.level for each, mw in self.taken.items() if mw), default=(-1, False))

    @property
    def is_surplus(self):
        return sum(each.mw for each in self.taken if each.level == (0, False)) > self.need


def check_dispatch(facts, dispatched, *, is_issued=True):
    """Check a dispatch, and return how it used the merit order. Only one that `is_issued` can shed load."""
    _check_abilities(facts, dispatched)
    cleared = _check_balance(facts, dispatched)
    (_check_surplus if cleared.is_surplus else _check_merit)(cleared)
    dearest = max((each.price for each, mw in cleared.taken.items() if mw and not each.is_intertie), default=0)
    price = SHED_PRICE if is_issued and dispatched.unserved else dearest
    expect(dispatched.price == price, "The price is that of the dearest block dispatched", (price, dispatched))
    return cleared


def _check_abilities(facts, dispatched):
    for code, able in facts.assets.items():
        level, detail = dispatched.level(code), (code, able, dispatched)
        expect(level <= able.top and dispatched.of(code, "above_maximum") <= able.above, WITHIN_ABILITY, detail)
        is_counted = level >= able.floor and dispatched.of(code, "reserve") == able.reserve
        expect(is_counted, "A directive counts for what its asset can deliver", detail)
        most = fill(able.blocks, able.top if code in SINKS else level)
        on_blocks = {key[2]: mw for key, mw in dispatched.parts.items() if key[:2] == (code, "energy")}
        is_offered = all(mw <= most.get(price, 0) for price, mw in on_blocks.items())
        expect(is_offered, "Energy is dispatched on the hour's own blocks, from the bottom up", detail)
        expect(dispatched.of(code, "must_run") <= able.floor, "Only directed energy is outside the blocks", detail)


def _check_balance(facts, dispatched):
    assets, taken = facts.assets, {}
    for rung in merit_order(assets):
        able = assets[rung.code]
        if rung.is_bid:
            taken[rung] = rung.mw - dispatched.parts.get((rung.code, "energy", rung.price), 0)
        else:
            used, directed = fill(able.blocks, dispatched.level(rung.code)), fill(able.blocks, able.floor)
            taken[rung] = used[rung.price] - directed[rung.price]
    by_hand = min(facts.shed_by_hand, facts.demand)
    above, may_add = sum(dispatched.of(code, "above_maximum") for code in assets), sum(a.above for a in assets.values())
    wanted = need_of(assets, facts.demand - by_hand)
    cleared = Cleared(taken, max(wanted - above, 0), dispatched.unserved - by_hand)
    is_met = cleared.short >= 0 and sum(taken.values()) + cleared.short == cleared.need
    expect(is_met, "Supply meets demand, less what is shed", (facts.demand, cleared, dispatched))
    is_last = not above or most_within(taken, whole := need_of(assets, facts.demand)) < whole
    expect(is_last, "Nobody is above maximum capability while the merit order is enough", dispatched)
    if cleared.short:
        is_needed = above == may_add and most_within(taken, cleared.need) == cleared.need - cleared.short
        expect(is_needed, "Load is shed only as far as no arrangement of blocks can serve it", cleared)
    return cleared


def _check_merit(cleared):
    taken = cleared.taken
    if plain := climb(list(taken), cleared.need):
        wrong = {rung: (mw, plain[rung]) for rung, mw in taken.items() if abs(Fraction(mw) - plain[rung]) >= ROUNDING}
        expect(not wrong, IN_MERIT, wrong)
    for rung, mw in taken.items():
        expect(rung.is_flexible or mw in (0, rung.mw), "An inflexible block goes whole", (rung, mw))
        if rung.is_flexible and mw < rung.mw and rung.level < cleared.top:
            expect(_is_behind(cleared, rung.code, rung.price) or _made_room(cleared, rung.level), IN_MERIT, cleared)


def _is_behind(cleared, code, price):
    """Say whether an asset's block is above an inflexible one of its own that was passed over."""
    return any(
        each.code == code and each.price < price and not (each.is_flexible or mw) for each, mw in cleared.taken.items()
    )


def _made_room(cleared, level):
    """Say whether an inflexible block at or above a level runs, in an arrangement without which load would be shed."""
    runs = any(mw and not each.is_flexible and each.level >= level for each, mw in cleared.taken.items())
    return runs and climb(list(cleared.taken), cleared.need) is None


def _check_surplus(cleared):
    """202.5(2)(2): imports are cut first, then flexible blocks pro rata, and only then inflexible ones."""
    expect(cleared.top <= (0, False), "In a surplus, nothing above $0 runs", cleared)
    free = {each: mw for each, mw in cleared.taken.items() if each.level == (0, False)}
    offered, running = Counter(), Counter()
    for each, mw in free.items():
        group = "imports" if each.is_intertie else "flexible" if each.is_flexible else "inflexible"
        offered[group] += each.mw
        running[group] += mw
    is_in_turn = running["flexible"] == offered["flexible"] or not running["imports"]
    is_last = running["inflexible"] == offered["inflexible"] or offered["inflexible"] > cleared.need
    expect(is_in_turn and is_last, "A surplus is cut in its sequence", cleared)
    for each in (each for each in free if each.is_flexible and not each.is_intertie):
        share = each.mw * running["flexible"] / offered["flexible"]
        expect(abs(free[each] - share) < ROUNDING, "Flexible $0 blocks are cut pro rata", cleared)


def check_causes(facts, cleared, blocks):
    """Check the product's account of each block, given as (asset, price, MW, MW dispatched, {cause: MW})."""
    for code, able in facts.assets.items():
        its, end = sorted((each[1:] for each in blocks if each[0] == code), reverse=code in SINKS), 0
        is_as_offered = code in INTERCHANGE or [each[:2] for each in its] == [each[:2] for each in able.blocks]
        expect(is_as_offered, "A minute is explained by the hour's own offers", (code, its, able))
        for price, mw, dispatched, cuts in its:
            end += mw
            expect(dispatched + sum(cuts.values()) == mw, "Every offered MW is accounted for", (code, price, cuts))
            for cause, cut in cuts.items():
                if cause in able.ceilings:
                    is_true = max(able.ceilings[cause], 0) <= end - cut
                else:
                    is_true = _is_true(cleared, cause, code, price)
                expect(is_true, "The cause that is given for a skipped block is true", (code, price, cause, cleared))


def _is_true(cleared, cause, code, price):
    """Say whether the merit order left some of a block for the cause that is given. UNEXPLAINED is never true."""
    rung = next((each for each in cleared.taken if (each.code, each.price) == (code, price)), None)
    if rung is None:
        return False
    is_shared = sum(mw > 0 and each.level == rung.level for each, mw in cleared.taken.items()) > 1
    return {
        "NOT_NEEDED": rung.level >= cleared.top and not cleared.short,
        "SURPLUS": cleared.is_surplus and rung.level == (0, False),
        "PRO_RATA": rung.level == cleared.top and is_shared,
        "INFLEXIBLE": not rung.is_flexible,
        "BEHIND_INFLEXIBLE": _is_behind(cleared, code, price),
        "MADE_ROOM": cause == "MADE_ROOM" and _made_room(cleared, rung.level),
    }.get(cause, False)
