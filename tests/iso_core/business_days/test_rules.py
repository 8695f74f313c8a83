from datetime import date

import pytest

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.business_days.operations import set_business_day
from iso_core.business_days.queries import business_calendar
from iso_core.business_days.rules import BusinessCalendar, bank_holidays
from iso_core.errors import Forbidden
from iso_core.intervals import Period
from tests.conftest import NOW, SYSTEM


def test_the_bank_holidays_of_2021_move_off_the_weekend():
    # Christmas fell on a Saturday and Boxing Day on a Sunday.
    assert [f"{day:%m-%d}" for day in bank_holidays(2021)] == (
        "01-01 02-15 04-02 05-24 07-01 08-02 09-06 09-30 10-11 11-11 12-27 12-28".split()  # noqa: SIM905
    )


def test_a_sunday_christmas_takes_the_tuesday_because_boxing_day_has_the_monday():
    assert {date(2022, 12, 26), date(2022, 12, 27)} <= bank_holidays(2022).keys()


@pytest.mark.parametrize("day", [date(2021, 4, 5), date(2020, 9, 30)])
def test_easter_monday_and_30_september_before_2021_are_business_days(day):
    assert BusinessCalendar().is_business_day(day)


def test_103_4_19_and_20_count_5_15_and_20_business_days_after_the_period():
    dates = BusinessCalendar().settlement_dates(Period(2021, 1))  # February 2021 starts on a Monday; the 15th is off
    assert (dates.preliminary, dates.final, dates.settlement) == (date(2021, 2, 5), date(2021, 2, 22), date(2021, 3, 1))


def test_staff_can_close_a_day_and_open_it_again(staff):
    closing = {"now": NOW, "day": date(2021, 2, 3), "reason": "Storm"}
    with pytest.raises(Forbidden):
        set_business_day(actor=Actor.of(staff(Role.ISO_AUDITOR)), is_business_day=False, **closing)
    set_business_day(actor=SYSTEM, is_business_day=False, **closing)
    assert business_calendar().settlement_dates(Period(2021, 1)).preliminary == date(2021, 2, 8)
    set_business_day(actor=SYSTEM, is_business_day=True, **closing)
    assert business_calendar().settlement_dates(Period(2021, 1)).preliminary == date(2021, 2, 5)
