"""Reading when each row of an hourly file applies, from a date and an hour ending or from timestamps.

As with any column, a fault is noted in the table, and leaves NO_HOUR or MISSING in its row.
"""

from typing import NamedTuple

import numpy as np

from iso_core.files.moments import Moments
from iso_core.files.table import NO_HOUR, Hours, Table
from iso_core.files.time_columns import EITHER, END, HOUR, REPORT_HOUR, HourlyLayout, Label, Stamp
from iso_core.money import MISSING, Ints

_QUARTER = 15


class Stretches(NamedTuple):
    """Each row's hour, the minute of it at which the row begins, and how many minutes it lasts if the file says."""

    hours: Hours
    minutes: Ints
    lengths: Ints


def time_column(table: Table, *preferred: str, label: Label = HOUR) -> str:
    """Return the column to name in a fault about a row's time: the first of `preferred` that the file has, if any."""
    names = (*preferred, label.he, REPORT_HOUR, *(stamp.name for stamp in _stamps(table, label)))
    return next(name for name in names if table.has(name))


def read_hours(table: Table, label: Label = HOUR) -> Hours:
    """Return each row's hour."""
    times = _times(table, label)
    return _split(times.intervals(60))[0] if isinstance(times, Moments) else times


def read_quarters(table: Table, name: str) -> tuple[Hours, Ints]:
    """Return each row's hour, and its quarter from 1 to 4, which column `name` or the timestamps give."""
    times, given = _times(table, HOUR), table.scaled(name, 0, least=1, most=4)
    if not isinstance(times, Moments):
        return times, given
    if times.are_on_the_hour and table.has(name):
        return _split(times.intervals(60))[0], given
    if times.are_on_the_hour and times.count > 1:
        starts = times.refuse("every time is on the hour, and this file needs a row for each quarter-hour")
    else:
        starts = times.intervals(_QUARTER)
    hours, minutes = _split(starts)
    return hours, _agreed(table, name, given, np.where(minutes == MISSING, MISSING, minutes // _QUARTER + 1))


def read_minutes(table: Table, name: str, given: Ints, *, may_be_hourly: bool = False) -> tuple[Hours, Ints]:
    """Return the hour and minute of each reading. `given` has the minutes in column `name`.

    With `may_be_hourly`, times that are all on the hour name whole hours, so the file must show which edge they are.
    """
    times = _times(table, HOUR)
    if not isinstance(times, Moments):
        return times, given
    is_hourly = (
        times.edges == {END} or (given > 0).any() or (may_be_hourly and times.edges == {EITHER} and times.count > 1)
    )
    if is_hourly and times.are_on_the_hour:
        return _split(times.intervals(60))[0], np.maximum(given, 0)
    hours, minutes = _split(times.stretches(whole_minutes=False)[0])
    return hours, _agreed(table, name, given, minutes)


def read_stretches(table: Table, minute_name: str, minutes: Ints, length_name: str | None = None) -> Stretches:
    """Return when each row begins and how long it lasts. `minutes` has the minutes in column `minute_name`.

    `length_name` is the layout's column for the length, if it has one. Every row then needs a length.
    """
    times = _times(table, HOUR)
    lengths = table.scaled(length_name, 0, least=1, most=60) if length_name else np.full(len(table), MISSING)
    if not isinstance(times, Moments):
        return Stretches(times, minutes, lengths)
    has_length = bool(length_name and table.has(length_name))
    if times.are_on_the_hour and (has_length or (minutes > 0).any()) and (has_length or not length_name):
        return Stretches(_split(times.intervals(60))[0], np.maximum(minutes, 0), lengths)
    if times.edges == {END}:
        return Stretches(*_split(times.refuse("this is when the row ends. Add a column 'start time'")), lengths)
    starts, lasts = times.stretches(whole_minutes=True)
    hours, found = _split(starts)
    if length_name:
        lasts = _agreed(table, length_name, lengths, lasts)
        table.fault(table.sound & (lasts == MISSING), "end time", "it is empty, and needs a value")
    return Stretches(hours, _agreed(table, minute_name, minutes, found), lasts)


def _stamps(table: Table, label: Label) -> list[Stamp]:
    stamps = table.layout.stamps if isinstance(table.layout, HourlyLayout) else ()
    return [stamp for stamp in stamps if stamp.label == label]


def _times(table: Table, label: Label) -> Moments | Hours:
    """Return the label's timestamps, or simply its hours if the file has none."""
    stamps = _stamps(table, label)
    if table.has(REPORT_HOUR):
        hours = table.report_hours(REPORT_HOUR)
    elif stamps and not (table.has(label.date) and table.has(label.he)):
        return Moments(table, label, stamps, None)
    else:
        hours = table.hours(label.date, label.he)
    return Moments(table, label, stamps, hours) if stamps else hours


def _split(starts: Ints) -> tuple[Hours, Ints]:
    known = starts != MISSING
    return np.where(known, starts // 60, NO_HOUR).astype(np.int32), np.where(known, starts % 60, MISSING)


def _agreed(table: Table, name: str, given: Ints, found: Ints) -> Ints:
    """Return what the timestamps say, or else what column `name` does. Where they differ, the row has a fault."""
    differs = (given != MISSING) & (found != MISSING) & (given != found)
    table.fault(differs, name, lambda at: f"the row's timestamps make it {found[at]}")
    return np.where(found == MISSING, given, found)
