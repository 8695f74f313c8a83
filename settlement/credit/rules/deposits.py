"""The sums for a cash security's deposit and an application's fee."""

from decimal import Decimal
from fractions import Fraction

from iso_core.money import round_cents


def tax_in(amount: Decimal, percent: Decimal) -> Decimal:
    """Return the tax in an amount that includes it. At 5%, $157.50 includes $7.50."""
    return round_cents(Fraction(amount) * Fraction(percent) / (100 + Fraction(percent)))
