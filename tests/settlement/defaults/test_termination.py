"""The statement of all that is outstanding at a termination (103.7(8))."""

from decimal import Decimal

from iso_core.intervals import Period
from settlement.defaults.termination import termination_statement
from settlement.ledger.models import Payment
from settlement.statements.adjustments import add_pending
from settlement.statements.models import Kind
from tests.conftest import on
from tests.market import FEBRUARY, issue, load_month, prices, volumes
from tests.settlement.checks import participant
from tests.settlement.defaults.choosing import CENT, NOW, collateral, overdue
from tests.settlement.defaults.scenes import MARCH
from tests.settlement.ledger.books import owe


def statement(now, code="RETAIL"):
    return termination_statement(now, participant(code), [])[:-1]


def test_103_7_8_each_amount_of_the_participant_s_own_is_listed_in_order_down_to_a_cent(people, small):
    own, other = small.organisation, overdue(people.genco, 9, 5)
    owe(people.retail, 2, 1, due="2025-04-29")
    small.debts.update(written_off=CENT), other.debts.update(written_off=5)
    security = collateral(people, 100, is_accepted=False)
    for reference, whose, amount in (("A", own, CENT), ("B", own, 2), ("C", other.organisation, 3)):
        Payment.objects.create(
            reference=reference, date=NOW.date(), amount=amount, unapplied=amount, organisation=whose
        )
        add_pending(NOW, whose, "collection_costs", reference, f"Cost {reference}", Decimal(amount) * 100)
    assert [line for line in statement(NOW) if "$" in line] == [
        "LS-000001, due 2025-03-28: $36,500.00",
        "LS-000002, due 2025-04-29: $1.00",
        "LS-000001, written off but still owed: $0.01",
        "Paid in advance, A: −$0.01",
        "Paid in advance, B: −$2.00",
        "Cost A: $1.00",
        "Cost B: $200.00",
        "GST on what is not yet billed: $10.05",
        "Total at 2025-04-14: $36,710.05",
        f"Security held, {security} Cash deposit: $100.00",
        "Total less security held: $36,610.05",
    ]


def test_103_7_8_energy_is_estimated_up_to_the_hour_of_the_termination_even_with_no_trading_charge(people, load):
    load("pool-prices", prices([*MARCH.hours[1:5]]))
    load("volumes", volumes(MARCH.hours[:5], {"RETAIL,LOAD1": 10, "GENCO,GEN1": 7}))
    now = on("2025-03-01", "02:30")  # in the third hour, and the first has no price
    assert statement(now) == [
        "Energy purchased, March 2025 (estimated): $1,000.00",
        "GST on what is not yet billed: $50.00",
        "Total at 2025-03-01: $1,050.00",
        "Missing from the estimate for February 2025: 672 hours of readings at LOAD1.",
        "Missing from the estimate for February 2025: the pool price for 672 hours.",
        "Missing from the estimate for February 2025: the trading charge for 672 hours.",
        "Missing from the estimate for March 2025: the pool price for 1 hour.",
        "Missing from the estimate for March 2025: the trading charge for 3 hours.",
    ]
    load("rates", "name,effective_from,value\ntrading_charge,2020-01-01,0.50\n")
    lines = statement(now)
    assert [line.rpartition(" ")[2] for line in lines if "trading charge" in line] == ["$15.00"]
    assert not [line for line in statement(now, "TRADER") if "readings" in line]


def test_103_7_8_every_month_without_finals_is_estimated_from_the_first_that_has_them(people, load):
    for period in (Period(2024, 11), Period(2025, 1), Period(2025, 6)):
        load("volumes", volumes(period.hours[:1], {"RETAIL,LOAD1": 0}))

    def months(day):
        lines = [line for line in statement(on(day)) if "readings" in line]
        return [line.split()[5] for line in lines]

    assert months("2024-12-02") == ["November", "December"]
    for period in (Period(2024, 10), FEBRUARY):
        load_month(load, period, supplied="0", consumed="0")
        issue(period)
    load_month(load, MARCH, supplied="0", consumed="0")
    issue(MARCH, Kind.PRELIMINARY)
    load("volumes", volumes(MARCH.hours[:1], {"RETAIL,LOAD1": 1}))
    load("volumes", volumes(Period(2024, 9).hours[:1], {"RETAIL,LOAD1": 0}))
    assert months("2025-05-02") == ["November", "January", "April", "May"]
    assert "Energy purchased, March 2025 (estimated): $50.00" in statement(on("2025-05-02"))
