from collections.abc import Sequence

from iso_core.money import divide

MINUTES = 60


def pool_price(minute_cents: Sequence[int]) -> int:
    """201.6(5): the mean of an hour's 60 one-minute system marginal prices, to the cent."""
    if len(minute_cents) != MINUTES:
        raise ValueError(f"An hour has {MINUTES} one-minute prices, not {len(minute_cents)}.")
    return divide(sum(minute_cents), MINUTES)
