"""Who can claim costs, by when, and how much is paid (103.4(5) and (6), 202.4, 202.7(12) and 306.5(11))."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta
from decimal import Decimal

from iso_core.business_days.rules import BusinessCalendar
from iso_core.errors import Refusal
from iso_core.intervals import date_and_he, hour_of, periods_of
from iso_core.money import ZERO, round_cents

LONG_LEAD, OUTAGE, SUSPENSION = "long_lead", "outage_cancellation", "suspension"  # what a claim can be for
DAYS = 40  # business days in 202.4(9), and calendar days in 306.5(11)


def hours_claimable(start_at: datetime, end_at: datetime | None, now: datetime) -> range:
    """Return every hour that a directive or suspension touched, or none until it has run and ended (103.4(5))."""
    if end_at is None or end_at > now or end_at == start_at:
        return range(0)
    return range(hour_of(start_at), hour_of(end_at - timedelta(microseconds=1)) + 1)


def days_of(hours: range) -> tuple[date, date]:
    """Return the first and last days on which some hours fall."""
    return date_and_he(hours[0])[0], date_and_he(hours[-1])[0]


def check_outage(*, is_import: bool, has_complied: bool) -> None:
    """Refuse a claim that a cancelled outage does not give (103.4(6)(1))."""
    if is_import or not has_complied:
        raise Refusal(
            "An import, and an asset that did not comply, cannot claim.", code="not_eligible", rule="103.4(6)(1)"
        )


def check_long_lead(*, is_storage: bool, has_complied: bool, was_in_suspension: bool) -> None:
    """Refuse a claim that a long lead time directive does not give (202.4(8) and 103.4(5)(1))."""
    if is_storage or not has_complied:
        raise Refusal("Storage, and an asset that did not comply, cannot claim.", code="not_eligible", rule="202.4(8)")
    if was_in_suspension:
        raise Refusal("It was issued in a suspension, so claim under that.", code="not_eligible", rule="103.4(5)(1)")


def last_day_to_claim(calendar: BusinessCalendar, basis: str, hours: range) -> date | None:
    """Return the last day for a claim (202.4(9)(1) and 306.5(11)(2)). One for a suspension has none."""
    periods = periods_of(hours)
    if basis == LONG_LEAD:
        return calendar.after(periods[0].last_date, DAYS)
    return periods[-1].last_date + timedelta(days=DAYS) if basis == OUTAGE else None


def check_in_time(calendar: BusinessCalendar, basis: str, hours: range, today: date) -> None:
    """Refuse a claim that is made after its last day (202.4(9)(1) and 306.5(11)(2))."""
    if (last_day := last_day_to_claim(calendar, basis, hours)) and today > last_day:
        rule = "202.4(9)(1)" if basis == LONG_LEAD else "306.5(11)(2)"
        raise Refusal(f"The last day for this claim was {last_day}.", code="too_late", rule=rule)


def last_day_to_supplement(hours: range) -> date:
    """Return the last day for a supplementary statement: a year after the directive's last month (306.5(11)(3))."""
    return periods_of(hours)[-1].shifted(12).last_date


def check_complete_date(basis: str, hours: range, today: date, complete_date: date) -> None:
    """Refuse a date for the rest of a claim, unless it is for a cancelled outage and in time (306.5(11)(2)(b))."""
    if basis != OUTAGE:
        raise Refusal("Only a claim for a cancelled outage can be completed later.", code="not_eligible")
    if not today <= complete_date <= (last_day := last_day_to_supplement(hours)):
        raise Refusal(f"Give a day from today to {last_day} for the rest.", code="bad_range", rule="306.5(11)(3)")


def last_day_to_decide(calendar: BusinessCalendar, basis: str, received: date) -> date:
    """Return the last day for the ISO's decision (202.4(9)(3) and 306.5(11)(5))."""
    return received + timedelta(days=DAYS) if basis == OUTAGE else calendar.after(received, DAYS)


def is_net_of_receipts(basis: str) -> bool:
    """Return whether energy receipts come off the costs. A cancelled outage's are paid whole (103.4(6))."""
    return basis != OUTAGE


def energy_value(hours: Iterable[tuple[Decimal, Decimal]]) -> Decimal:
    """Return what each hour's MWh earned at its pool price, rounded by the hour as on a statement (103.4(3))."""
    return sum((round_cents(energy * price) for energy, price in hours), ZERO)


def receipts(energy: Decimal, uplift: Decimal) -> Decimal:
    """Return what an asset received for its energy, which is never less than nothing (103.4(5))."""
    return max(energy + uplift, ZERO)


def payable(allowed: Decimal, received: Decimal) -> Decimal:
    """Return the allowed costs that receipts did not cover, never below zero (103.4(5) and 202.7(12))."""
    return max(allowed - received, ZERO)
