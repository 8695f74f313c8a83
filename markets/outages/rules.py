"""What an outage notification needs (306.3, 306.5 and 306.7)."""

from calendar import monthrange
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from iso_core.intervals import (
    ONE_DAY,
    Period,
    date_and_he,
    hour_of,
    hours_between,
    local_date,
    minute_of,
    overlap,
    start_of_minute,
)
from iso_core.money import ZERO, round_to

PLANNED, DELAYED, AUTOMATIC, MOTHBALL, LOAD = "planned", "delayed_forced", "automatic_forced", "mothball", "load"
FORCED = (DELAYED, AUTOMATIC)
DIRECTABLE = (PLANNED, DELAYED, MOTHBALL)  # those whose cancellation the ISO can direct
LEAST_SOURCE_MW, LEAST_LOAD_MW = 5, 40
NOTICE_MONTHS, LONGEST_MOTHBALL_MONTHS, LONGEST_RETURN_DAYS = 3, 24, 183
WARNING_DAYS, MOST_DAYS_AHEAD = 7, 90
MONTHS_SUBMITTED = 24


class Loss(NamedTuple):
    """Capability that is out in each of some hours."""

    hours: range
    mw: Decimal


class Spell(NamedTuple):
    """Capability that is out in each of some minutes."""

    minutes: range
    mw: Decimal


class Asset(NamedTuple):
    is_source: bool
    is_intertie: bool
    maximum_mw: Decimal


@dataclass(frozen=True)
class Notification:
    """What a participant tells the ISO of an outage. `kind` is its type.

    It starts at `start_minute` of its first hour, and the capability is back at `end_minute` of its last.
    """

    kind: str
    hours: range
    mw: Decimal
    nature: str = ""
    contacts: str = ""
    late_reason: str = ""
    return_days: int | None = None
    start_minute: int = 0
    end_minute: int = 60

    @property
    def minutes(self) -> range:
        return range(self.hours.start * 60 + self.start_minute, (self.hours.stop - 1) * 60 + self.end_minute)


def minutes_of(hours: range) -> range:
    """Return the minutes of some hours."""
    return range(hours.start * 60, hours.stop * 60)


def outside(minutes: range, others: Sequence[range]) -> list[range]:
    """Return the stretches of some minutes that none of the others covers."""
    covered = sorted((each for each in others if overlap(each, minutes)), key=lambda each: each.start)
    found, start = [], minutes.start
    for each in covered:
        found.append(range(start, each.start))
        start = max(start, each.stop)
    return [each for each in (*found, range(start, minutes.stop)) if each]


def _day(hour: int) -> date:
    return date_and_he(hour)[0]


def months_after(day: date, months: int) -> date:
    """Return the same day of a later or earlier month, or that month's last day if it has no such day."""
    period = Period.of(day).shifted(months)
    return date(period.year, period.month, min(day.day, monthrange(period.year, period.month)[1]))


def is_short_notice(today: date, effective: date) -> bool:
    """Return whether less than three months are left before a day (306.5(3)(4), 306.7(3)(3) and (5)(1))."""
    return today > months_after(effective, -NOTICE_MONTHS)


def needs_agreement(today: date, effective: date, first_day: date, last_day: date) -> bool:
    """Return whether a mothball outage needs consent, for short notice or passing 24 months (306.7(3)(3), (5)(2))."""
    return is_short_notice(today, effective) or last_day >= months_after(first_day, LONGEST_MOTHBALL_MONTHS)


def needs_consent(now: datetime, outage: Notification, effective_hour: int) -> bool:
    """Return whether a notification waits for the ISO, as only one of a mothball outage can (306.7(3)(3), (5)(2))."""
    days = (_day(hour) for hour in (effective_hour, outage.hours.start, outage.hours.stop - 1))
    return outage.kind == MOTHBALL and needs_agreement(local_date(now), *days)


def designation(outage: Notification, maximum_mw: Decimal) -> str:
    """Return an outage's designation, such as "Derate-Planned" (306.5(3)(1), (4)(1) and (5); 306.7(3)(1))."""
    return f"{'Outage' if outage.mw == maximum_mw else 'Derate'}-{'Forced' if outage.kind in FORCED else 'Planned'}"


def notification_faults(
    now: datetime, outage: Notification, asset: Asset, *, effective_hour: int, is_attested: bool
) -> list[str]:
    """Return what a notification lacks (306.3(2), 306.5(2) to (5), 306.7(3) and (4)).

    `effective_hour` is the first hour that it changes.
    """
    kind, least = outage.kind, LEAST_SOURCE_MW if asset.is_source else LEAST_LOAD_MW
    faults = {
        "A source asset in Alberta has outages of its own types, and a load has only planned ones.": (
            asset.is_source == (kind == LOAD) or asset.is_intertie
        ),
        f"Report from {least} MW up to the maximum capability of {asset.maximum_mw.normalize():,f} MW.": (
            not least <= outage.mw <= asset.maximum_mw
        ),
        "Only a forced outage can be reported for hours that are over.": (
            kind not in FORCED and effective_hour < hour_of(now)
        ),
        "It starts at minute 0 to 59 of its first hour, and ends later, at minute 1 to 60 of its last.": not (
            0 <= outage.start_minute < 60 and 0 < outage.end_minute <= 60 and outage.minutes
        ),
        "An automatic forced outage has already begun.": kind == AUTOMATIC and outage.minutes.start > minute_of(now),
        "With less than three months' notice, say why (306.5(3)(4)).": (
            kind == PLANNED and is_short_notice(local_date(now), _day(effective_hour)) and not outage.late_reason
        ),
        "Name the people who can resolve outages with the ISO (306.5(2)(2)).": (
            kind in (PLANNED, MOTHBALL) and not outage.contacts
        ),
        "A corporate officer must attest to it (306.7(4)).": kind == MOTHBALL and not is_attested,
        "Give the time needed to return, which is at most six months (306.7(3)(1)).": (
            kind == MOTHBALL and (outage.return_days is None or outage.return_days > LONGEST_RETURN_DAYS)
        ),
    }
    return [fault for fault, applies in faults.items() if applies]


def clash_faults(
    outage: Notification, maximum_mw: Decimal, others: Sequence[Notification], lost: Sequence[Loss | Spell]
) -> list[str]:
    """Return how an outage clashes with its asset's `others`, which take what is `lost` (306.5(2)(1), 306.7(5)(4))."""
    already = most_out(outage.minutes, _as_spells(lost))
    faults = {
        "Nothing planned can follow a mothball outage so soon (306.7(5)(4)).": any(
            is_too_soon_after_mothball(outage, each) for each in others
        ),
        f"{already.normalize():,f} MW are already reported for those hours. Revise that outage.": (
            already and already + outage.mw > maximum_mw
        ),
    }
    return [fault for fault, applies in faults.items() if applies]


def most_lost(hours: range, lost: Sequence[Loss]) -> Decimal:
    """Return the most MW that are out in any one of some hours."""
    return most_out(minutes_of(hours), _as_spells(lost))


def most_out(minutes: range, spells: Sequence[Spell]) -> Decimal:
    """Return the most MW that are out in any one of some minutes. That total rises only as a spell begins."""
    beside = [each for each in spells if overlap(each.minutes, minutes)]
    starts = [max(each.minutes.start, minutes.start) for each in beside]
    return max((sum((each.mw for each in beside if at in each.minutes), ZERO) for at in starts), default=ZERO)


def _as_spells(lost: Sequence[Loss | Spell]) -> list[Spell]:
    return [Spell(minutes_of(each.hours), each.mw) if isinstance(each, Loss) else each for each in lost]


def is_too_soon_after_mothball(one: Notification, other: Notification) -> bool:
    """Return whether the later of two outages follows a mothball outage too closely (306.7(5)(4)).

    Another mothball outage waits three months, and a planned one until the next day.
    """
    first, later = sorted((one, other), key=lambda each: each.hours.start)
    if first.kind != MOTHBALL or later.kind not in (PLANNED, MOTHBALL):
        return False
    back = _day(first.hours.stop)
    return _day(later.hours.start) < (months_after(back, 3) if later.kind == MOTHBALL else back + ONE_DAY)


def is_enlarged(was: Loss, revised: Loss) -> bool:
    """Return whether a revision adds hours or MW, which for a mothball outage needs a new attestation (306.7(4)(1))."""
    return revised.mw > was.mw or revised.hours.start < was.hours.start or revised.hours.stop > was.hours.stop


def first_revised_hour(now: datetime, was: Loss, revised: Loss) -> int:
    """Return the hour in which a revision takes effect, up to which notice is counted (306.5(3)(4), 306.7(3)(3)).

    An outage that keeps its start and goes on past this hour is revised from this hour, at the earliest.
    """
    old, new = was.hours, revised.hours
    is_only_end = (new.start, revised.mw) == (old.start, was.mw)
    first = min(old.stop, new.stop) if is_only_end else min(old.start, new.start)
    return max(first, hour_of(now)) if new.start == old.start and new.stop > hour_of(now) else first


def changes_hours_that_are_over(now: datetime, was: range, asked: range) -> bool:
    """Return whether moving an outage would add or drop an hour that is over, which consent cannot do (306.7(3)(3))."""
    over = range(hour_of(now))
    return overlap(was, over) != overlap(asked, over)


def losses(hours: range, mw: Decimal, earlier: Sequence[tuple[int, Decimal]]) -> list[Loss]:
    """Return an outage's hours with their MW. `earlier` has the hour of each revision of MW, and the MW before it."""
    stops = [*earlier, (hours.stop, mw)]
    starts = [hours.start, *(stop for stop, _ in earlier)]
    found = (Loss(overlap(range(start, stop), hours), its) for start, (stop, its) in zip(starts, stops, strict=True))
    return [each for each in found if each.hours]


def mean_mw(lost: Sequence[Loss | Spell], day: date) -> int:
    """Return a day's MWh of outages over its hours, to the nearest MW (306.3(2)(5) and (6))."""
    minutes = minutes_of(hours_between(day, day))
    energy = sum((each.mw * len(overlap(each.minutes, minutes)) for each in _as_spells(lost)), ZERO)
    return int(round_to(Fraction(energy) / len(minutes), 0))


def next_submission_day(today: date) -> date:
    """Return the first day of a month that is today or comes next (306.5(3)(2))."""
    return today if today.day == 1 else Period.of(today).shifted(1).first_date


def last_day_out(outage: Notification) -> date:
    """Return the day of an outage's last hour."""
    return _day(outage.hours.stop - 1)


def last_day_to_attest(first_hour: int) -> date:
    """Return the day on or before which a mothball outage is attested again, on a business day (306.7(4)(2)(b))."""
    return months_after(_day(first_hour), -NOTICE_MONTHS)


def is_too_late_to_cancel(now: datetime, outage: Notification) -> bool:
    """Return whether it is a mothball outage with less than three months' notice of cancellation (306.7(5)(1))."""
    return outage.kind == MOTHBALL and is_short_notice(local_date(now), _day(outage.hours.start))


def has_been_posted_long_enough(now: datetime, posted_at: datetime | None) -> bool:
    """Return whether an adequacy concern has been posted for the week that comes before a directive (306.5(7)(5))."""
    return posted_at is not None and posted_at <= now - timedelta(days=WARNING_DAYS)


def directed_return(now: datetime, outage: Notification) -> datetime:
    """Return when an asset is due back if its outage is cancelled by directive now.

    Only a mothballed one is given time to return (306.7(7)(5)).
    """
    days = (outage.return_days or 0) if outage.kind == MOTHBALL else 0
    return max(now + timedelta(days=days), start_of_minute(outage.minutes.start))


def is_too_early_to_direct(now: datetime, outage: Notification, shortfall_date: date | None = None) -> bool:
    """Return whether a directive would come over 90 days before the shortfall (306.5(7)(8)).

    With no date for that, it counts to the outage. For a mothball outage a directive may (306.7(7)(5)).
    """
    first_day = shortfall_date or _day(outage.hours.start)
    return outage.kind != MOTHBALL and (first_day - local_date(now)).days > MOST_DAYS_AHEAD
