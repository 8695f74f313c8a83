"""Finding the one instant that all of a row's timestamp columns agree on."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from iso_core.files.coded import Coded, groups
from iso_core.files.headers import heading_key
from iso_core.files.problems import shown
from iso_core.files.table import Hours, Table
from iso_core.files.time_columns import EITHER, END, REPORT_HOUR, START, ZONE, Label, Stamp
from iso_core.files.timestamps import DAY, LOCAL, Written, Zone, instants, parse_zone, split_timestamp, wall_minute
from iso_core.files.values import BadValue
from iso_core.intervals import date_and_he, describe_hour, first_hour
from iso_core.money import MISSING, Ints


class _Time(NamedTuple):
    """One cell: the instants that it could mean, and its date and time on the clock of its zone."""

    stamp: Stamp
    instants: tuple[int, ...]
    wall: int
    zone: Zone
    day: date
    seconds: int
    is_24: bool
    has_zone: bool  # of its own, or from its heading or its row


class _Row(NamedTuple):
    """What some rows, all alike, say of their time. `hour`, `day` and `he` are from the columns beside timestamps."""

    times: list[_Time]
    hour: int | None
    day: date | None
    he: str | None


class _Fault(Exception):
    """Raised with a column's name and the cause."""


class Moments:
    """The timestamps that stand for one label of a table. Rows that are alike are worked out once.

    `labelled` has each row's hour from the label's own columns, if the file has them too. Results are in minutes from
    1970-01-01 00:00 UTC, and are MISSING for a row whose fault has been noted.
    """

    def __init__(self, table: Table, label: Label, stamps: Sequence[Stamp], labelled: Hours | None) -> None:
        self._table, self._label, self._stamps = table, label, stamps
        self.edges = {stamp.edge for stamp in stamps}
        nothing: Coded[Any] = Coded([None], np.zeros(len(table), np.int32))
        written = [table.parsed(stamp.name, split_timestamp) for stamp in stamps]
        zones = table.parsed(ZONE, parse_zone) if table.has(ZONE) else nothing
        days = table.days(label.date) if labelled is None and table.has(label.date) else nothing
        hes = table.hour_endings(label.he) if labelled is None and table.has(label.he) else nothing
        # A row whose cells could not be read is not faulted again.
        unread = table.faulty(label.date, label.he, REPORT_HOUR, ZONE, *(stamp.name for stamp in stamps))
        hours = nothing.codes if labelled is None else labelled
        self._firsts, self._index = groups(*written, zones, days, hes, hours, unread.view(np.int8))
        texts = {each.day for column in written for each in column.values if each}
        self._read_day = {first: cache(table.date_reader(texts, month_first=first).parse) for first in (False, True)}
        self._has_clocks = [self._gives_clocks(stamp, column) for stamp, column in zip(stamps, written, strict=True)]

        def row(at: int) -> _Row:
            cells = [(number, cell) for number, column in enumerate(written) if (cell := column[at])]
            if not cells:
                raise _Fault(stamps[0].name, "it is empty, and needs a value")
            times = [self._time(number, cell, days[at], zones[at]) for number, cell in cells]
            return _Row(times, None if labelled is None else int(labelled[at]), days[at], hes[at])

        self._rows: list[_Row | None] = self._each(row, [None if unread[at] else at for at in self._firsts.tolist()])
        self._times = [time for each in self._rows if each for time in each.times]
        if labelled is None:
            table.check_zone(self._by_row([each and _hour_if_unzoned(each) for each in self._rows]))

    @property
    def are_on_the_hour(self) -> bool:
        """Whether every timestamp is the start or the end of an hour."""
        return all(_edge_of(time, time.instants[0], 60) % 60 == 0 for time in self._times)

    @property
    def count(self) -> int:
        """How many different times the first column has."""
        return len({time.instants for time in self._times if time.stamp is self._stamps[0]})

    def intervals(self, length: int) -> Ints:
        """Return the start of each row's interval, which is an hour or a quarter-hour: `length` minutes."""
        either = self._edge_of_all(length) if self.edges == {EITHER} else EITHER
        is_open = either == EITHER and self.edges == {EITHER} and not any(row and row.he for row in self._rows)
        if is_open and all(time.instants[0] % length == 0 for time in self._times):
            noun = "hour" if length == 60 else "quarter-hour"
            return self.refuse(
                f"this could be the start of its {noun} or the end, and the heading does not say. "
                "Head the column 'start time' or 'end time', with '(UTC)' if the times are in UTC"
            )

        def start(row: _Row) -> int:
            return self._one(row, self._agreed(row.times, lambda time: self._starts(time, length, either)))

        return self._by_row(self._each(start, self._rows))

    def stretches(self, *, whole_minutes: bool) -> tuple[Ints, Ints]:
        """Return the minute at which each row begins, and how many it lasts: MISSING if it has no end."""

        def minutes(time: _Time) -> set[int]:
            if time.stamp.edge == END and time.seconds == 59:
                return {instant + 1 for instant in time.instants}
            if time.is_24 and time.stamp.edge == EITHER:
                raise _Fault(time.stamp.name, "this could be the midnight before its date or after it. Write 00:00")
            if time.seconds and whole_minutes:
                raise _Fault(time.stamp.name, "it must be a whole minute")
            return set(time.instants)

        def stretch(row: _Row) -> tuple[int, int]:
            ends = [time for time in row.times if time.stamp.edge == END and self.edges != {END}]
            if not (starts := [time for time in row.times if time not in ends]):
                raise _Fault(self._stamps[0].name, "it is empty, and needs a value")
            start = self._one(row, self._agreed(starts, minutes))
            if not ends:
                return start, MISSING
            later = {end for end in self._agreed(ends, minutes) if end > start or (end == start and not whole_minutes)}
            if not later:
                raise _Fault(ends[0].stamp.name, "it must be after the start")
            if len(later) > 1:
                raise _Fault(ends[0].stamp.name, _twice(ends[0], {end - 1 for end in later}))
            return start, later.pop() - start

        found = self._each(stretch, self._rows)
        return self._by_row([each and each[0] for each in found]), self._by_row([each and each[1] for each in found])

    def refuse(self, cause: str) -> Ints:
        """Note one fault for the whole of the first timestamp column, and return that no row has a time."""
        if sound := [at for at, row in zip(self._firsts.tolist(), self._rows, strict=True) if row]:
            self._table.fault(sound[0], self._stamps[0].name, cause)
        self._table.sound[:] = False
        return np.full(len(self._table), MISSING)

    def _gives_clocks(self, stamp: Stamp, column: Coded[Written]) -> bool:
        """Return whether a column has times of day. A workbook shows midnight on its dates, whether or not it does."""
        cells = [cell for cell in column.values if cell and cell.clock is not None]
        may_be_dates = stamp.is_headed_date
        if self._label.edge:  # a span starts at the same midnight either way, but its last day would be lost
            heading = heading_key(self._table.heading(stamp.name, 0))
            is_bare = heading.removesuffix("ing") in ("end", "to", "until", "stop")
            may_be_dates = stamp.edge == END and (may_be_dates or (is_bare and not self._table.is_delimited))
        return any(cell.clock or cell.zone is not None or not may_be_dates for cell in cells)

    def _time(self, number: int, cell: Written, row_day: date | None, row_zone: Zone | None) -> _Time:
        stamp = self._stamps[number]
        if not self._has_clocks[number] or (cell.clock is None and self._label.edge):
            heading = f"{END if stamp.edge == END else START} time"
            cause = f"this is only a date. Add a column {self._label.he}, or give date and time in a column '{heading}'"
            raise _Fault(stamp.name, cause)
        try:
            day = self._read_day[stamp.is_month_first](cell.day) if cell.day else row_day
        except BadValue as error:
            raise _Fault(stamp.name, str(error)) from None
        if not day:
            raise _Fault(stamp.name, "this time has no date. Write it as YYYY-MM-DD HH:MM")
        if not cell.day and stamp.edge == END and not cell.clock:
            raise _Fault(
                stamp.name, "this could be the midnight before its date or after it. Write a day's end as 24:00"
            )
        if cell.clock == DAY and stamp.edge == START and not cell.day:
            raise _Fault(stamp.name, "this could be the midnight before its date or after it. Write a start as 00:00")
        wall = wall_minute(day, cell.clock or 0)
        zones = [each for each in (cell.zone, stamp.zone, row_zone) if each is not None]
        zone = zones[0] if zones else LOCAL
        found = instants(wall, zone)
        if not found:
            raise _Fault(stamp.name, f"there is no such time in Alberta, where clocks went forward on {day}")
        if cell.is_starred:
            if len(found) == 1:
                raise _Fault(stamp.name, "a star marks the second of two repeated hours, and this is not repeated")
            found = found[1:]
        if cell.zone == 0 and stamp.zone not in (None, 0):  # pandas writes a time with no zone as if it were UTC
            found += instants(wall, stamp.zone)
        return _Time(stamp, found, wall, zone, day, cell.seconds, cell.clock == DAY, bool(zones))

    def _starts(self, time: _Time, length: int, either: str) -> set[int]:
        """Return the start of each interval that a cell could name."""
        edge = either if time.stamp.edge == EITHER else time.stamp.edge
        found = {_edge_of(time, instant, length) for instant in time.instants}
        if any(instant % length for instant in found) or (time.seconds and found == set(time.instants)):
            noun = "hour, and this file has a row for each hour" if length == 60 else "quarter-hour"
            raise _Fault(time.stamp.name, f"it must be on the {noun}")
        starts = set() if edge == END else found
        if edge != START:
            starts = starts | {instant - length for instant in found}
            if time.zone == LOCAL and len(found) == 1 and START not in self.edges and time.wall % length == 0:
                # When clocks go back, those who count hours ending write 02:00 for the first of the repeated hours.
                repeated = instants(time.wall - length, LOCAL)
                starts |= set(repeated) if len(instants(time.wall, LOCAL)) == 1 else set()
        return starts

    def _edge_of_all(self, length: int) -> str:
        """Return whether times under a heading that does not say are starts or ends, if the file shows it."""
        if not self._times:
            return EITHER
        first, last = min(min(time.instants) for time in self._times), max(max(time.instants) for time in self._times)
        heading = shown(self._table.heading(self._stamps[0].name, 0)) or "the first column"
        if any(time.is_24 for time in self._times) and not any(row and row.he for row in self._rows):
            return END if _is_midnight(first - length) or not _is_midnight(first) else EITHER
        for edge, shift in ((START, 0), (END, length)):
            if _is_midnight(first - shift) and _is_midnight(last - shift + length):
                self._table.notes.warn(
                    f"The times in {heading} were read as the {edge} of each interval, since that gives whole days."
                )
                return edge
        return EITHER

    def _agreed(self, times: Sequence[_Time], meanings: Callable[[_Time], set[int]]) -> set[int]:
        found = meanings(times[0])
        for time in times[1:]:
            if not (found := found & meanings(time)):
                other = shown(self._table.heading(times[0].stamp.name, 0)) or "the first column"
                raise _Fault(time.stamp.name, f"it disagrees with {other}. Correct one, or remove its column")
        return found

    def _one(self, row: _Row, starts: set[int]) -> int:
        """Return the only one of `starts` that the row's date and hour ending allow."""
        name = row.times[0].stamp.name
        allowed = {start for start in starts if _fits(row, start // 60)}
        if not allowed:
            said = " ".join(filter(None, (str(row.day or ""), row.he and f"HE {row.he}")))
            said = said if row.hour is None else describe_hour(row.hour)
            raise _Fault(name, f"this is in {_hours_of(starts)}, but the row also says {said}")
        if len(allowed) > 1:
            raise _Fault(name, _twice(row.times[0], allowed))
        return allowed.pop()

    def _each(self, work: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
        """Return `work` done on the item of each group of rows, or None where there is no item or it has a fault."""
        results: list[Any] = [None] * len(items)
        faults: dict[str, dict[int, str]] = {}
        for group, item in enumerate(items):
            try:
                results[group] = None if item is None else work(item)
            except _Fault as fault:
                faults.setdefault(fault.args[0], {})[group] = fault.args[1]
        for name, causes in faults.items():
            self._fault(name, causes)
        return results

    def _fault(self, name: str, causes: dict[int, str]) -> None:
        self._table.fault(np.isin(self._index, list(causes)), name, lambda at: causes[self._index[at]])

    def _by_row(self, values: Sequence[int | None]) -> Ints:
        return np.array([MISSING if value is None else value for value in values], np.int64)[self._index]


def _edge_of(time: _Time, instant: int, length: int) -> int:
    """Return the instant itself, or the next minute for an end that is written as the last, such as 23:59."""
    return instant + (time.stamp.edge == END and (instant + 1) % length == 0 and time.seconds in (0, 59))


def _hour_if_unzoned(row: _Row) -> int | None:
    """Return about which hour a row is in, unless one of its times has a zone."""
    first = row.times[0]
    return None if any(time.has_zone for time in row.times) else (first.instants[0] - (first.stamp.edge == END)) // 60


def _is_midnight(minute: int) -> bool:
    return minute == first_hour(date_and_he(minute // 60)[0]) * 60


def _fits(row: _Row, hour: int) -> bool:
    if row.hour is not None or not (row.day or row.he):
        return row.hour in (None, hour)
    day, he = date_and_he(hour)
    return row.he in (None, he) and row.day in (None, day, *(time.day for time in row.times))


def _hours_of(minutes: set[int]) -> str:
    return " or ".join(map(describe_hour, sorted({minute // 60 for minute in minutes})))


def _twice(time: _Time, minutes: set[int]) -> str:
    if time.zone == LOCAL:
        advice = "Clocks went back that night, so give the time in UTC, or with its offset"
    else:
        advice = "The value is in UTC and the heading says that it is not. Correct one of them"
    return f"this could be two hours, {_hours_of(minutes)}. {advice}"
