"""The system limit on wind and solar, and each facility's share (304.3, by the 2011 method). MW are ten-thousandths."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from iso_core.money import ENERGY_SCALE, share_capped

INTERVAL_MINUTES, COMPLY_MINUTES = 20, 10
LEAST_ROOM = 65 * ENERGY_SCALE * INTERVAL_MINUTES // 10  # 6.5 MW a minute
TOLERANCE_PERCENT = 2
RAMP_PERCENT = 10  # of capability, a minute; 304.3(3)(5)
# A reading may pass a capability or a potential by this share of the capability, or by these MW if they are more.
LEEWAY, LEAST_LEEWAY_MW = Decimal("0.1"), Decimal(5)


class Farm(NamedTuple):
    """`most` is its capability less outages, or the level of another curtailment if that is lower."""

    output: int
    potential: int
    most: int


def system_limit(farms: Sequence[Farm], room: int) -> int:
    return sum(farm.output for farm in farms) + max(room, LEAST_ROOM)


def facility_limits(farms: Sequence[Farm], limit: int) -> list[int]:
    """Its output, and a share of the rest by potential. What one cannot use goes to the others.

    What those with potential cannot use goes to those with none, so that a calm does not hold them at zero.
    """
    bases = [min(farm.output, farm.most) for farm in farms]
    spare = [farm.most - base for farm, base in zip(farms, bases, strict=True)]
    shares = share_capped(limit - sum(bases), [farm.potential for farm in farms], spare)
    idle = [0 if farm.potential else units for farm, units in zip(farms, spare, strict=True)]
    extra = share_capped(limit - sum(bases) - sum(shares), idle, idle)
    return [sum(each) for each in zip(bases, shares, extra, strict=True)]


def is_exceeded(output: int, limit: int, capability: int) -> bool:
    """304.3(3)(3)."""
    return (output - limit) * 100 > capability * TOLERANCE_PERCENT
