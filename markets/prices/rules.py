from collections.abc import Sequence
from enum import StrEnum

from iso_core.money import divide

MINUTES = 60


class Method(StrEnum):
    """How a price was made. Of those of its minutes, an hour has the one that comes last here."""

    DISPATCHED = "dispatched"
    WORKED_OUT = "worked out again"
    LOADED = "loaded"
    ADMINISTERED = "administered"


def pool_price(minute_cents: Sequence[int]) -> int:
    """201.6(5): the mean of an hour's 60 one-minute system marginal prices, to the cent."""
    if len(minute_cents) != MINUTES:
        raise ValueError(f"An hour has {MINUTES} one-minute prices, not {len(minute_cents)}.")
    return divide(sum(minute_cents), MINUTES)


def minutes_for(cents: int, versions: Sequence[list[int]]) -> list[int]:
    """Return the newest version of an hour's minutes that gives a pool price, or else that price in every minute."""
    return next((each for each in reversed(versions) if pool_price(each) == cents), [cents] * MINUTES)
