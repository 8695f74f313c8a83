"""What follows from paying late (103.7, 103.4(21) and 103.6(7))."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from iso_core.intervals import Period

LEVY_BUSINESS_DAYS = 10  # 103.6(7)(1)
LATE_CHARGE_DAYS = 2  # 103.7(3)


def interest_percent(prime: Decimal, is_accelerated: bool) -> Decimal:
    """Return the yearly rate of interest on a late payment (103.7(2)(2) and (3))."""
    return prime + (12 if is_accelerated else 6)


def costs_one_person_may_charge(debt: Decimal, limit: Decimal) -> Decimal:
    """Return the most that a default's collection costs (103.7(4)) can total without an approver."""
    return min(debt, limit)


class Earlier(NamedTuple):
    business_day: int
    periods: int


ONE_DAY_EARLY, TWO_DAYS_EARLY = Earlier(19, 6), Earlier(18, 12)


def acceleration_allowed(
    period: Period, defaulted: Sequence[Period], is_first_year: bool, is_accelerated: bool
) -> Earlier | None:
    """Return what the ISO may require after a default for `period`, which `defaulted` includes (103.4(21))."""
    if is_accelerated:
        return TWO_DAYS_EARLY
    recent = {each for each in defaulted if period.shifted(-12) < each <= period}
    return ONE_DAY_EARLY if is_first_year or len(recent) >= 2 else None
