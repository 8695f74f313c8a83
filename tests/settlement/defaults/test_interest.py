"""Working out and raising interest and the late charge (103.7(2) and (3)). At 10% a year, $36,500 bears $10 a day."""

from decimal import Decimal

import pytest

from settlement.defaults import rules
from settlement.defaults.interest import charge_debt, charge_through, late_costs
from settlement.defaults.models import DefaultedDebt
from settlement.statements.models import PendingItem
from tests.conftest import on
from tests.market import FEBRUARY
from tests.settlement.checks import fresh, undone
from tests.settlement.defaults.stored import NOW, day, in_default, queued, rate, written_off
from tests.settlement.defaults.test_late_payment import accelerate
from tests.settlement.ledger.books import receive


@pytest.fixture
def debt(people):
    """$36,500, due on 28 March."""
    rate("prime_percent", "2020-01-01", 4)
    return in_default(people.retail, 1, 36_500)


def test_103_7_2_money_on_the_due_date_bears_nothing_and_later_money_bears_interest_for_its_own_day(people, debt):
    receive(people, "Half", 18_250, "2025-03-28")
    receive(people, "A quarter", 9125, "2025-03-29")
    assert late_costs(debt.item, day("2025-03-30")) == (5 + 5 + Decimal("2.50"), 2 * 5)


def test_what_is_written_off_bears_no_interest_after_that_day_and_no_late_charge_if_it_never_fell_due(people, debt):
    in_default(people.retail, 2, 100, write_off_date=day("2025-03-01"), write_off_approved=100)
    for when, amount, expected in (
        ("2025-03-30", 18_250, (3 * 10 + 2 * 5, 20)),
        ("2025-03-28", 18_250, (10 + 4 * 5, 20)),
        ("2025-03-27", 18_250, (5 * 5, 10)),
        ("2025-03-28", 73_000, (10, 20)),
    ):
        DefaultedDebt.objects.filter(pk=debt.pk).update(write_off_date=when, write_off_approved=amount)
        assert late_costs(debt.item, day("2025-04-01")) == expected


def test_a_credit_for_days_already_charged_stands_apart_from_new_interest_and_a_further_charge_does_not(people, debt):
    def charge(through):
        charge_debt(NOW, debt.case, fresh(debt), day(through))
        return queued("interest"), queued("late_charge")

    assert charge("2025-03-31") == ([40], [20])
    with undone():
        accelerate(people.retail, "2025-03-30", "2025-03-30")
        assert charge("2025-04-02") == ([40, 6 + 20], [20])
    receive(people, "Half", 18_250, "2025-03-28")
    with undone():
        assert charge("2025-03-30") == ([40, 15 - 40], [20, -10])
    assert charge("2025-04-02") == ([40, -20, 10], [20, -10])
    assert [item.description for item in PendingItem.objects.order_by("id")[2:]] == [
        f"{debt.case}: correction, on LS-000001, due 2025-03-28, up to 2025-03-31",
        f"{debt.case}: correction, two days' interest on LS-000001",
        f"{debt.case}: on LS-000001, due 2025-03-28, up to 2025-04-02",
    ]
    debt = fresh(debt)
    assert (debt.interest, debt.late_charge, debt.charged_date) == (30, 10, day("2025-04-02"))


def test_charging_to_a_day_stops_for_each_debt_when_it_was_paid_or_written_off(people, debt):
    in_default(people.retail, 2, 36_500, due="2025-04-05")
    in_default(people.retail, 3, 36_500, due="2025-04-06")  # not yet overdue
    in_default(people.retail, 4, 36_500, is_charges=True)
    in_default(people.retail, 5, 36_500, status="late")  # its charges are final
    in_default(people.retail, 6, 36_500)
    in_default(people.retail, 7, 36_500)
    written_off(in_default(people.retail, 8, 36_500), 36_500, "2025-04-01")
    written_off(in_default(people.retail, 9, 36_500), 18_250, "2025-04-01")
    for number, amount, when in (
        (5, 36_500, "03-29"),
        (6, 18_250, "03-29"),
        (6, 18_250, "03-31"),
        (7, 36_500, "04-08"),
    ):
        receive(people, f"{number} on {when}", amount, f"2025-{when}", memo=f"LS-00000{number}")
    charge_through(on("2025-04-06"), debt.case, day("2025-04-06"))
    assert [(each.interest, each.charged_date and str(each.charged_date)) for each in debt.case.debts.all()] == [
        (100, "2025-04-06"),
        (20, "2025-04-06"),
        *[(0, None)] * 3,
        (2 * 10 + 2 * 5, "2025-03-31"),
        (100, "2025-04-06"),
        (50, "2025-04-01"),
        (5 * 10 + 5 * 5, "2025-04-06"),
    ]
    assert fresh(debt.case).interest == 375


def test_103_7_4_one_person_may_charge_costs_up_to_the_lesser_of_the_debt_and_the_limit():
    assert [rules.costs_one_person_may_charge(Decimal(debt), Decimal(10)) for debt in (9, 11)] == [9, 10]


def test_103_4_21_1_b_the_twelve_periods_end_with_the_one_that_was_missed():
    def allowed(*months):
        return rules.acceleration_allowed(FEBRUARY, [FEBRUARY.shifted(each) for each in months], False, False)

    assert [allowed(0, -11), allowed(0, -12), allowed(0, 1)] == [(19, 6), None, None]
