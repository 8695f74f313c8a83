"""Which readings of demand can be acted on with nobody looking."""

from decimal import Decimal


def is_plausible(mw: Decimal, trusted_mw: Decimal | None, percent: Decimal) -> bool:
    """Return whether a reading is within a percentage of the last trusted one. The first need only be above zero."""
    return mw > 0 if trusted_mw is None else abs(mw - trusted_mw) * 100 <= trusted_mw * percent
