"""When statements go out, and what they carry: their three bases, and their tax."""

from collections.abc import Iterable
from datetime import time
from decimal import Decimal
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


def bases(period: Period) -> list[tuple[str, Period]]:
    """Return the months on a period's statement, each with the basis that it is on (103.4(19)(2)(a))."""
    return [("initial", period), ("interim", period.shifted(-2)), ("final", period.shifted(-4))]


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


# Released names, which ask today's catalogue. A stored line has its own `tax_class`.
def tax_code(code: str) -> str:
    return tax_class_of(require_code(code))


def gst(amounts: Iterable[tuple[str, Decimal]], percent: Decimal) -> list[Tax]:
    return gst_by_class(((tax_code(code), amount) for code, amount in amounts), percent)
