"""Which readings of demand and of output can be believed."""

from decimal import Decimal

from markets.wind.rules import LEAST_LEEWAY_MW, LEEWAY


def is_plausible(mw: Decimal, trusted_mw: Decimal | None, percent: Decimal) -> bool:
    """Return whether a reading is within a percentage of the last trusted one. The first need only be above zero."""
    return mw > 0 if trusted_mw is None else abs(mw - trusted_mw) * 100 <= trusted_mw * percent


def why_implausible(mw: Decimal, potential_mw: Decimal | None, maximum_mw: Decimal) -> str:
    """Return what is wrong with a facility's reading, in words that follow its name, or nothing."""
    leeway = max(maximum_mw * LEEWAY, LEAST_LEEWAY_MW)
    if abs(mw) > maximum_mw + leeway:
        return f"reads {mw:,.0f} MW, and is capable of {maximum_mw:,.0f}"
    if potential_mw is not None and potential_mw > maximum_mw + leeway:
        return f"has a potential of {potential_mw:,.0f} MW, and is capable of {maximum_mw:,.0f}"
    if potential_mw is not None and mw > potential_mw + leeway:
        return f"reads {mw:,.0f} MW, with a potential of only {potential_mw:,.0f}"
    return ""
