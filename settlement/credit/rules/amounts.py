from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from iso_core.errors import Refusal
from iso_core.money import ZERO, dollars, round_cents, scaled

PRICE_DAYS = 30
DEMAND_BUSINESS_DAYS = 2  # 103.3(6)(9), (7)(4) and (8)(5)
RELEASE_DAYS = 30  # 201.1(10)(2)
EXPIRY_WARNING_DAYS = 60
TWO_MONTHS_DAYS = 61
FINAL_BASIS_MONTHS = 4  # how much later the statement that carries a month's final basis is


def pool_obligation(net_mwh: Decimal, price: Fraction | None) -> Decimal:
    """103.3(3)(1)(a): two months' net energy at the estimated price, rounded once and never below zero."""
    if net_mwh <= 0:
        return ZERO
    if price is None:
        message = f"There is no pool price in the {PRICE_DAYS} days before, so there is no estimated price."
        raise Refusal(f"{message} Load prices, or give an estimate.", code="missing_price", rule="103.3(3)")
    return round_cents(Fraction(net_mwh) * price)


def within(ceiling: Decimal, amounts: Sequence[Decimal]) -> list[Decimal]:
    """103.3(5)(5): what rests on one rating, cut pro rata if a downgrade has left it over the limit."""
    total = scaled(sum(amounts, ZERO), 2)
    if total <= scaled(ceiling, 2):
        return list(amounts)
    return [dollars(scaled(amount, 2) * scaled(ceiling, 2) // total) for amount in amounts]


def run_out_date(as_at: date, unpaid: Decimal, daily: Fraction, cover: Decimal) -> date | None:
    """The first day on which what is unpaid passes the cover, if it grows by `daily`; None if not within ten years."""
    if unpaid > cover:
        return as_at
    if daily <= 0 or (days := Fraction(cover - unpaid) // daily + 1) > 3650:
        return None
    return as_at + timedelta(days=days)
