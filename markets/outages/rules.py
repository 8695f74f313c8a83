"""What an outage notification needs (306.3, 306.5 and 306.7)."""

from calendar import monthrange
from datetime import date

from iso_core.intervals import Period

PLANNED, DELAYED, AUTOMATIC, MOTHBALL, LOAD = "planned", "delayed_forced", "automatic_forced", "mothball", "load"
FORCED = (DELAYED, AUTOMATIC)
DIRECTABLE = (PLANNED, DELAYED, MOTHBALL)  # those whose cancellation the ISO can direct
LEAST_SOURCE_MW, LEAST_LOAD_MW = 5, 40
NOTICE_MONTHS, LONGEST_MOTHBALL_MONTHS, LONGEST_RETURN_DAYS = 3, 24, 183
WARNING_DAYS, MOST_DAYS_AHEAD = 7, 90


def months_after(day: date, months: int) -> date:
    period = Period.of(day).shifted(months)
    return date(period.year, period.month, min(day.day, monthrange(period.year, period.month)[1]))


def is_short_notice(today: date, effective: date) -> bool:
    return today > months_after(effective, -NOTICE_MONTHS)


def needs_agreement(today: date, effective: date, first_day: date, last_day: date) -> bool:
    """306.7(3)(3) and (5)(2): a mothball outage at short notice, or past 24 months, needs the ISO's written consent."""
    return is_short_notice(today, effective) or last_day >= months_after(first_day, LONGEST_MOTHBALL_MONTHS)
