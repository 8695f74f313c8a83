"""Business days, and the settlement dates that count them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cache

from dateutil.easter import easter
from dateutil.relativedelta import MO, relativedelta

from iso_core.intervals import ONE_DAY, Period

PRELIMINARY_DAY = 5  # 103.4(19)(1)(a)
FINAL_DAY = 15  # 103.4(19)(1)(b)
SETTLEMENT_DAY = 20  # 103.4(20)(1)


@cache
def bank_holidays(year: int) -> Mapping[date, str]:
    """Alberta's bank holidays, on the weekdays on which they are kept."""

    def monday(month: int, nth: int) -> date:
        return date(year, month, 1) + relativedelta(weekday=MO(nth))

    nominal = {
        date(year, 1, 1): "New Year's Day",
        monday(2, 3): "Family Day",
        easter(year) - timedelta(days=2): "Good Friday",
        date(year, 5, 24) + relativedelta(weekday=MO(-1)): "Victoria Day",
        date(year, 7, 1): "Canada Day",
        monday(8, 1): "Heritage Day",
        monday(9, 1): "Labour Day",
        monday(10, 2): "Thanksgiving",
        date(year, 11, 11): "Remembrance Day",
        date(year, 12, 25): "Christmas Day",
        date(year, 12, 26): "Boxing Day",
    }
    if year >= 2021:
        nominal[date(year, 9, 30)] = "National Day for Truth and Reconciliation"
    kept = {day: name for day, name in nominal.items() if day.weekday() < 5}
    for day in sorted(nominal.keys() - kept.keys()):
        moved = day
        while moved.weekday() >= 5 or moved in kept:
            moved += ONE_DAY
        kept[moved] = nominal[day]
    return dict(sorted(kept.items()))


@dataclass(frozen=True)
class SettlementDates:
    period: Period
    preliminary: date
    final: date
    settlement: date


@dataclass(frozen=True)
class BusinessCalendar:
    """Weekdays less bank holidays. `overrides` holds the days that staff have opened (True) or closed (False)."""

    overrides: Mapping[date, bool] = field(default_factory=dict)

    def is_business_day(self, day: date) -> bool:
        return self.overrides.get(day, day.weekday() < 5 and day not in bank_holidays(day.year))

    def after(self, day: date, count: int) -> date:
        """The `count`th business day after `day`, or before it if `count` is negative."""
        step = ONE_DAY if count > 0 else -ONE_DAY
        for _ in range(abs(count)):
            day += step
            while not self.is_business_day(day):
                day += step
        return day

    def count(self, after: date, through: date) -> int:
        """How many business days come after one day, up to and including another."""
        return sum(self.is_business_day(after + timedelta(days=n)) for n in range(1, (through - after).days + 1))

    def settlement_dates(self, period: Period) -> SettlementDates:
        """103.4(19)(1) and (20)(1)."""
        days = (self.after(period.last_date, n) for n in (PRELIMINARY_DAY, FINAL_DAY, SETTLEMENT_DAY))
        return SettlementDates(period, *days)

    def settlement_year(self, year: int) -> list[SettlementDates]:
        return [self.settlement_dates(Period(year, month)) for month in range(1, 13)]
