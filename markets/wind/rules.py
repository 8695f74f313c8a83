"""The system limit on wind and solar, and each facility's share (304.3, by the 2011 method). MW are ten-thousandths."""

from collections.abc import Sequence
from typing import NamedTuple

from iso_core.money import ENERGY_SCALE, share_capped

INTERVAL_MINUTES, COMPLY_MINUTES = 20, 10
LEAST_ROOM = 65 * ENERGY_SCALE * INTERVAL_MINUTES // 10  # 6.5 MW a minute
TOLERANCE_PERCENT = 2


class Farm(NamedTuple):
    """`most` is its maximum capability, or the level of another curtailment if that is lower."""

    output: int
    potential: int
    most: int


def system_limit(farms: Sequence[Farm], room: int) -> int:
    return sum(farm.output for farm in farms) + max(room, LEAST_ROOM)


def facility_limits(farms: Sequence[Farm], limit: int) -> list[int]:
    """Its output, and a share of the rest by potential. What one cannot use goes to the others."""
    bases = [min(farm.output, farm.most) for farm in farms]
    spare = [farm.most - base for farm, base in zip(farms, bases, strict=True)]
    shares = share_capped(limit - sum(bases), [farm.potential for farm in farms], spare)
    return [base + share for base, share in zip(bases, shares, strict=True)]


def is_exceeded(output: int, limit: int, capability: int) -> bool:
    """304.3(3)(3)."""
    return (output - limit) * 100 > capability * TOLERANCE_PERCENT
