"""When statements go out, and what they carry: their three bases, their tax, and advances taken back."""

from collections.abc import Iterable, Sequence
from datetime import time
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from iso_core.intervals import Period
from iso_core.money import ZERO, round_cents
from settlement.runs.rules.codes import Code, define_code, require_code

PARTICIPATION_FEE = define_code("participation_fee", "Pool participation fee", "201.1(12)")
CERTIFICATE_FEE = define_code("certificate_fee", "Digital certificate fee", "103.6(4)")
RECORDS_FEE = define_code("records_fee", "Records request fee", "103.6(3)")
INTEREST = define_code("interest", "Interest", "103.7(2)")
LATE_CHARGE = define_code("late_charge", "Late payment charge", "103.7(3)")
COLLECTION_COSTS = define_code("collection_costs", "Collection costs", "103.7(4)")
DEFAULT_CHARGE = define_code("default_charge", "Payment default charge", "103.6(7)")
DEFAULT_REFUND = define_code("default_refund", "Refund of default charge", "103.6(7)")
ADJUSTMENT = define_code("adjustment", "Adjustment", "103.4(19)(2)", is_pool=True)
DISPUTE_ADJUSTMENT = define_code("dispute_adjustment", "Resolved dispute", "103.4(26)", is_pool=True)
METERING_INTEREST_POINTS = Decimal("1.5")  # over the Bank Rate; 103.4(17)(2)
LATE_ISSUE_DAYS = 5  # as between business days 15 and 20
PREPARATION_DAY = 12  # the business day on which an approver is asked
ISSUING_TIME = time(9)
GST_ON_CHARGES = define_code("gst_on_charges", "GST on charges", "")
GST_ON_PAYMENTS = define_code("gst_on_payments", "GST on payments", "")
TAX_CODES = (GST_ON_CHARGES, GST_ON_PAYMENTS)
GST_CORRECTION = define_code("gst_correction", "Correction of GST", "103.4(26)")  # decided, and not worked out
GST_CODES = (*TAX_CODES, GST_CORRECTION)  # all that is posted and reported as tax


def bases(period: Period) -> list[tuple[str, Period]]:
    """Return the months on a period's statement, each with the basis that it is on (103.4(19)(2)(a))."""
    return [("initial", period), ("interim", period.shifted(-2)), ("final", period.shifted(-4))]


def correction_to_bill(*, billed: Decimal, then: Decimal, now: Decimal) -> Decimal:
    """Return what is billed here, in all, for a line whose final basis an earlier system billed.

    `then` is our figure when we took over. Only so much is billed as is both a change since then and a difference from
    what was billed: neither an old disagreement, nor a change that mends one.
    """
    return sorted([ZERO, now - then, now - billed])[1]


class Tax(NamedTuple):
    code: str
    taxable: Decimal
    amount: Decimal


def tax_class_of(code: Code) -> str:
    """Return the code of the GST line that a code's amounts count toward."""
    return GST_ON_PAYMENTS if code.is_payment else GST_ON_CHARGES


def gst_by_class(amounts: Iterable[tuple[str, Decimal]], percent: Decimal) -> list[Tax]:
    """Return the GST on amounts, each given with its tax class. It is rounded once for each class that has any."""
    taxable: dict[str, Decimal] = {}
    for tax_class, amount in amounts:
        taxable[tax_class] = taxable.get(tax_class, ZERO) + amount
    return [
        Tax(code, taxable[code], round_cents(taxable[code] * percent / 100)) for code in TAX_CODES if code in taxable
    ]


def gst_by_class_and_rate(amounts: Iterable[tuple[str, Decimal, Decimal]]) -> list[tuple[Decimal, Tax]]:
    """Return each rate with its GST, given each amount's tax class and rate. It is rounded once for each of both."""
    by_rate: dict[Decimal, list[tuple[str, Decimal]]] = {}
    for tax_class, percent, amount in amounts:
        by_rate.setdefault(percent, []).append((tax_class, amount))
    found = [(percent, tax) for percent, each in by_rate.items() for tax in gst_by_class(each, percent)]
    return sorted(found, key=lambda each: (TAX_CODES.index(each[1].code), each[0]))


def taken_back(advances: Sequence[tuple[Decimal, Decimal]], figure: Decimal) -> list[Decimal]:
    """Return how much of each advance on a line is taken back in all, when the month's figure is `figure`.

    Each advance, oldest first, is the figure that was disputed and the credit. It covers the next dollars below that
    figure which no older one covers, and those of them that are above `figure` are taken back.
    """
    totals = [_repaid(advances[:count], figure) for count in range(len(advances) + 1)]
    return [after - before for before, after in pairwise(totals)]


def _repaid(advances: Sequence[tuple[Decimal, Decimal]], figure: Decimal) -> Decimal:
    """Return what is taken back of some advances together. They cover the same dollars in any order."""
    repaid, floor = ZERO, None
    for disputed, credit in sorted(advances, reverse=True):
        top = disputed if floor is None else min(disputed, floor)
        repaid += min(max(top - figure, ZERO), credit)
        floor = top - credit
    return repaid


# Released names, which ask today's catalogue. A stored line has its own `tax_class`.
def tax_code(code: str) -> str:
    return tax_class_of(require_code(code))


def gst(amounts: Iterable[tuple[str, Decimal]], percent: Decimal) -> list[Tax]:
    return gst_by_class(((tax_code(code), amount) for code, amount in amounts), percent)
