from datetime import date
from decimal import Decimal

import pytest

from iso_core.business_days.rules import BusinessCalendar
from iso_core.errors import Refusal
from iso_core.intervals import ONE_DAY, hour_at
from settlement.claims import rules
from tests.conftest import on

CALENDAR = BusinessCalendar({})
OVER_MONTH_END = range(hour_at(date(2025, 2, 28), "24"), hour_at(date(2025, 3, 1), "02"))


@pytest.mark.parametrize(
    ("end", "hours"), [("19:00", 2), ("19:01", 3), ("20:00", 3), ("20:01", 0), ("17:30", 0), (None, 0)]
)
def test_103_4_5_a_claim_covers_each_hour_touched_once_the_directive_has_run_and_ended(end, hours):
    day, first = "2025-02-10", hour_at(date(2025, 2, 10), "18")
    assert rules.hours_claimable(on(day, "17:30"), end and on(day, end), on(day, "20:00")) == range(
        first, first + hours
    )


@pytest.mark.parametrize(
    ("fault", "rule"),
    [
        ({"is_storage": True}, "202.4(8)"),
        ({"has_complied": False}, "202.4(8)"),
        ({"was_in_suspension": True}, "103.4(5)(1)"),
    ],
)
def test_202_4_8_storage_an_asset_that_did_not_comply_and_a_suspension_give_no_long_lead_claim(fault, rule):
    sound = {"is_storage": False, "has_complied": True, "was_in_suspension": False}
    rules.check_long_lead(**sound)
    with pytest.raises(Refusal) as refusal:
        rules.check_long_lead(**sound | fault)
    assert refusal.value.rule == rule


@pytest.mark.parametrize(
    ("basis", "last_day", "rule"),
    [
        ("long_lead", date(2025, 4, 28), "202.4(9)(1)"),  # 40 business days after February, past Good Friday
        ("outage_cancellation", date(2025, 5, 10), "306.5(11)(2)"),  # 40 days after March
    ],
)
def test_a_claim_is_in_time_on_its_last_day_and_not_after(basis, last_day, rule):
    rules.check_in_time(CALENDAR, basis, OVER_MONTH_END, last_day)
    with pytest.raises(Refusal, match=str(last_day)) as refusal:
        rules.check_in_time(CALENDAR, basis, OVER_MONTH_END, last_day + ONE_DAY)
    assert refusal.value.rule == rule


def test_202_7_12_a_claim_for_a_suspension_has_no_last_day():
    assert rules.last_day_to_claim(CALENDAR, "suspension", OVER_MONTH_END) is None


@pytest.mark.parametrize(
    ("basis", "due"), [("long_lead", date(2025, 4, 29)), ("outage_cancellation", date(2025, 4, 12))]
)
def test_202_4_9_3_and_306_5_11_5_the_iso_has_40_business_days_or_40_days_to_decide(basis, due):
    assert rules.last_day_to_decide(CALENDAR, basis, date(2025, 3, 3)) == due


def test_103_4_6_only_a_cancelled_outage_s_costs_are_paid_whole():
    bases = ("long_lead", "outage_cancellation", "suspension")
    assert [rules.is_net_of_receipts(each) for each in bases] == [True, False, True]


def test_103_4_3_energy_is_valued_and_rounded_by_the_hour():
    assert rules.energy_value([(Decimal("0.5"), Decimal("10.01"))] * 2) == Decimal("10.02")  # $5.005 twice


def test_103_4_5_receipts_include_uplift_and_neither_they_nor_the_payment_go_below_zero():
    assert [rules.receipts(Decimal(energy), Decimal(30)) for energy in (100, -100)] == [130, 0]
    assert [rules.payable(Decimal(500), Decimal(received)) for received in (130, 501)] == [370, 0]
