"""Who has an asset's volumes after it changes hands (103.3(3)(1)(a))."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from iso_core.intervals import ONE_DAY
from registration.participants.rules import Days


class Stake(NamedTuple):
    """A holding has this share of some volumes on these days."""

    holding: int
    days: Days
    share: Fraction = Fraction(1)


def passed_on(
    stake: Stake, spans: Mapping[int, Sequence[Days]], transfers: Mapping[tuple[int, date], int]
) -> Iterator[Stake]:
    """Yield a stake, and then each that it becomes as the asset changes hands.

    `spans` has the days of each holding of the asset. `transfers` has the holding that took over, by the holding given
    up and the first day. With no transfer on record, those who next begin to hold the asset take equal shares. So a
    part that is retired does not fall to somebody who held another part all along.
    """
    yield stake
    if stake.days.end is None:
        return
    day = stake.days.end + ONE_DAY
    taker = transfers.get((stake.holding, day))
    heirs = [(taker, Days(day, each.end)) for each in spans.get(taker, ()) if each.includes(day)] if taker else []
    if not heirs:
        explained = {(to, first_day) for (_, first_day), to in transfers.items()}
        starts = [(each.start, pk, each) for pk, its in spans.items() for each in its if each.start]
        later = sorted(each for each in starts if each[0] >= day and (each[1], each[0]) not in explained)
        heirs = [(pk, days) for start, pk, days in later if start == later[0][0]]
    for pk, days in heirs:
        yield from passed_on(Stake(pk, days, stake.share / len(heirs)), spans, transfers)
