"""The arithmetic of tariff sections 5 and 7."""

from datetime import date
from decimal import Decimal
from math import ceil

from iso_core.money import ZERO, round_cents

NOTICE_YEARS, PAYMENT_AHEAD_DAYS = 5, 30
REFUND_PERCENTS = tuple(map(Decimal, ["5.6"] * 4 + ["11.2"] + ["16.6"] * 4))  # 7.5(3)


def years_after(day: date, years: int) -> date:
    return day.replace(year=day.year + years, day=28 if (day.month, day.day) == (2, 29) else day.day)


def payment_in_lieu(monthly: Decimal, effective: date, notice_ends: date, discount_percent: Decimal) -> Decimal:
    """5.3(3): the present value of a monthly difference in charges, paid at the end of each month of notice forgone."""
    months = Decimal((notice_ends.year - effective.year) * 12 + notice_ends.month - effective.month)
    months += Decimal(notice_ends.day - effective.day) / 30
    yearly = 1 + discount_percent / 100
    parts = ((min(months - done, Decimal(1)), min(months, Decimal(done + 1))) for done in range(ceil(months)))
    return round_cents(sum((monthly * part / yearly ** (end / 12) for part, end in parts), ZERO))


def capacity_after_notice(before: Decimal, requested: Decimal, highest_demand: Decimal) -> Decimal:
    """5.4(1): the reduction comes off the old capacity, or off a higher demand in the notice period."""
    return max(before, highest_demand) - (before - requested)


def annual_amount(contribution: Decimal, number: int) -> Decimal:
    """For the refund period's year `number`, from 0. The last takes what rounding left, so that all is refunded."""
    amounts = [round_cents(contribution * percent / 100) for percent in REFUND_PERCENTS[:-1]]
    return [*amounts, contribution - sum(amounts)][number]
