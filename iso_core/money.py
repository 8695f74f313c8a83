"""Exact money and energy.

Arrays hold scaled integers: cents for prices and amounts, and ten-thousandths of a MWh for energy. Single values are
Decimals. Rounding is half away from zero throughout.
"""

from collections.abc import Iterable, Mapping, Sequence
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from iso_core.errors import Refusal

Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]

MONEY_PLACES = 2
ENERGY_PLACES = 4
ENERGY_SCALE = 10**ENERGY_PLACES
ZERO = Decimal("0.00")

# Stands in an array for an hour that has no value.
MISSING = int(np.iinfo(np.int64).min)


def round_to(value: Decimal | Fraction | int, places: int) -> Decimal:
    if isinstance(value, Decimal):
        return value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP) + 0  # adding 0 turns -0.00 into 0.00
    exact = value if isinstance(value, Fraction) else Fraction(value)
    return unscaled(divide(exact.numerator * 10**places, exact.denominator), places)


def round_cents(value: Decimal | Fraction | int) -> Decimal:
    return round_to(value, MONEY_PLACES)


def divide(numerator: int, denominator: int) -> int:
    """The nearest whole quotient, for a positive denominator."""
    quotient = (2 * abs(numerator) + denominator) // (2 * denominator)
    return quotient if numerator >= 0 else -quotient


def divide_array(numerators: Ints, denominator: int) -> Ints:
    """`divide` for every element."""
    return np.sign(numerators) * ((np.abs(numerators) + denominator // 2) // denominator)


def scaled(value: Decimal, places: int) -> int:
    return int(round_to(value, places).scaleb(places))


def unscaled(value: int | np.integer, places: int) -> Decimal:
    return Decimal(int(value)).scaleb(-places)


def dollars(cents: int | np.integer) -> Decimal:
    return unscaled(cents, MONEY_PLACES)


def mwh(units: int | np.integer) -> Decimal:
    return unscaled(units, ENERGY_PLACES)


def share(total: Decimal, weights: Mapping[str, Decimal]) -> dict[str, Decimal]:
    """Whole cents that add up to `total`, by largest remainder, ties to the lowest key. No weight takes no share."""
    takers = {key: Fraction(weight) for key, weight in sorted(weights.items()) if weight > 0}
    if not takers:
        raise Refusal("There is nobody to share this among.", code="nobody_to_share")
    parts = share_units(abs(scaled(total, MONEY_PLACES)), list(takers.values()))
    return {key: dollars(-part if total < 0 else part) for key, part in zip(takers, parts, strict=True)}


def share_units(total: int, weights: Sequence[int | Fraction]) -> list[int]:
    """Whole units that add up to `total`, by largest remainder, ties to the earliest. Nothing is negative."""
    whole = sum(weights)
    if not total or not whole:
        return [0] * len(weights)
    exact = [divmod(total * weight, whole) for weight in weights]
    parts = [int(part) for part, _ in exact]
    for index in sorted(range(len(parts)), key=lambda index: -exact[index][1])[: total - sum(parts)]:
        parts[index] += 1
    return parts


def share_capped(total: int, weights: Sequence[int], caps: Sequence[int]) -> list[int]:
    """As `share_units`, with what would pass a cap going to the others. What nobody can take is left over."""
    parts, sharing = [0] * len(weights), [at for at, weight in enumerate(weights) if weight]
    while full := [at for at in sharing if total * weights[at] >= caps[at] * sum(weights[each] for each in sharing)]:
        for at in full:
            parts[at], total = caps[at], total - caps[at]
        sharing = [at for at in sharing if at not in full]
    for at, units in zip(sharing, share_units(total, [weights[at] for at in sharing]), strict=True):
        parts[at] = units
    return parts


def units_of(value: Decimal | int) -> int:
    """MW or MWh in ten-thousandths."""
    return scaled(Decimal(value), ENERGY_PLACES)


def simple_interest(daily: Iterable[tuple[Decimal, Decimal]]) -> Decimal:
    """On each day's balance at that day's yearly percentage, over 365, rounded once."""
    return round_cents(Fraction(sum((balance * percent for balance, percent in daily), ZERO)) / 36500)


def format_money(amount: Decimal) -> str:
    """Such as "$1,234.50" or "−$1,234.50"."""
    return f"{'−' if amount < 0 else ''}${abs(round_cents(amount)):,}"


def format_number(value: Decimal | int, places: int) -> str:
    return f"{round_to(value, places):,f}".replace("-", "−")


def format_rate(value: Decimal) -> str:
    """A rate with the decimals that it needs, and at least two."""
    return format_number(value, max(2, -int(value.normalize().as_tuple().exponent)))


def owed_in_words(amount: Decimal) -> str:
    """A positive amount is owed to the ISO, and a negative one to the participant."""
    if not amount:
        return "Nothing is owed"
    return "Owed to the ISO" if amount > 0 else "Owed to the participant"
