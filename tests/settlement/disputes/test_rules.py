from datetime import date
from decimal import Decimal

import pytest

from iso_core.business_days.rules import BusinessCalendar
from iso_core.intervals import Period
from settlement.disputes import rules

CALENDAR, FEBRUARY = BusinessCalendar({}), Period(2025, 2)


@pytest.mark.parametrize(("billed_in", "closing"), [(2, 6), (6, 6), (9, 9)])
def test_103_4_25_time_runs_from_the_final_basis_or_a_later_statement_that_changes_the_month(billed_in, closing):
    assert rules.closing_statement(FEBRUARY, Period(2025, billed_in)) == Period(2025, closing)


def test_103_4_25_a_dispute_is_in_time_for_20_business_days_and_can_be_admitted_for_26_months():
    assert rules.last_day_to_submit(CALENDAR, date(2025, 7, 22)) == date(2025, 8, 20)  # past Heritage Day
    assert rules.may_be_admitted_late(FEBRUARY, date(2027, 4, 30))
    assert not rules.may_be_admitted_late(FEBRUARY, date(2027, 5, 1))


def test_103_2_3_a_budget_decision_can_be_disputed_for_30_business_days():
    assert rules.last_day_to_dispute_budget(CALENDAR, date(2025, 3, 3)) == date(2025, 4, 14)


@pytest.mark.parametrize("fault", [{}, {"is_officer": False}, {"signatory": ""}, {"contact": ""}, {"solution": ""}])
def test_103_2_3_a_written_dispute_needs_each_of_its_parts(fault):
    parts = {"is_officer": True, "signatory": "An Officer", "contact": "A Contact", "solution": "Undo it"}
    assert rules.is_complete(**parts | fault) is (not fault)


@pytest.mark.parametrize(
    ("unpaid", "missed", "stays"), [(False, False, True), (True, False, False), (False, True, False)]
)
def test_201_1_8_4_either_kind_of_default_keeps_a_suspension_in_force(unpaid, missed, stays):
    assert rules.stays_suspension(has_unpaid_default=unpaid, has_missed_demand=missed) is stays


@pytest.mark.parametrize(("before", "after", "billed"), [(None, 100, -100), (100, 250, -150), (100, None, 100)])
def test_103_2_5_only_the_change_in_an_award_is_billed(before, after, billed):
    assert rules.amount_to_bill(before, after) == billed


@pytest.mark.parametrize(
    ("credit", "terms", "is_needed"),
    [
        ("50", {"claimed": 50, "line": 200}, False),
        ("50.01", {"claimed": 50, "line": 200}, True),
        ("0.01", {"claimed": 0, "line": 200}, True),
        ("200", {"line": -200}, False),  # a supplier's line, which is above the limit for those with none
        ("200.01", {"line": -200, "claimed": 999}, True),
        ("0.01", {"line": 0}, True),
        ("50", {"line": 200, "claimed": 50, "by_others": 150}, False),
        ("50.01", {"line": 200, "by_others": 150}, True),
        ("100", {}, False),
        ("100.01", {}, True),
        ("500", {"awarded_before": 500}, False),  # it stands as it was approved
        ("400", {"awarded_before": 500}, False),
        ("500.01", {"awarded_before": 500}, True),
        ("0", {"by_others": 500}, False),
        ("-0.01", {}, True),
        ("-5", {"awarded_before": -5}, False),
    ],
)
def test_103_2_5_an_award_needs_an_approver_only_when_it_rises_past_a_ceiling_or_is_a_charge(credit, terms, is_needed):
    given = {
        name: Decimal(value) for name, value in ({"awarded_before": 0, "by_others": 0, "limit": 100} | terms).items()
    }
    assert (
        bool(rules.grounds_for_approval(credit=Decimal(credit), **{"claimed": None, "line": None} | given)) is is_needed
    )
