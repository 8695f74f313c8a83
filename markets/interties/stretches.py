"""A schedule that changes within its hour, and the energy that it comes to."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from iso_core.money import divide, mwh, units_of
from iso_core.words import count_of

MINUTES = 60


class Stretch(NamedTuple):
    """Some minutes of an hour in which a transaction's MW do not change."""

    start_minute: int
    minutes: int
    mw: Decimal


def stretches_of(steps: Iterable[Sequence[int]]) -> list[Stretch]:
    """Return an hour's stretches, given each step's first minute and ten-thousandths of a MW, from minute 0 on."""
    changes: list[Sequence[int]] = []
    for step in steps:
        if not changes or step[1] != changes[-1][1]:
            changes.append(step)
    stops = [*(start for start, _ in changes[1:]), MINUTES]
    return [Stretch(start, stop - start, mwh(units)) for (start, units), stop in zip(changes, stops, strict=True)]


def energy_of(stretches: Iterable[Stretch]) -> Decimal:
    """Return MW × minutes ÷ 60 over an hour's stretches, rounded once to four decimals."""
    return mwh(divide(sum(units_of(each.mw) * each.minutes for each in stretches), MINUTES))


def in_words(stretches: Iterable[Stretch]) -> str:
    """Return such as "120 MW for 50 minutes, then 0 MW for 10 minutes"."""
    return ", then ".join(f"{each.mw.normalize():,f} MW for {count_of(each.minutes, 'minute')}" for each in stretches)
