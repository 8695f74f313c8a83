"""Checking a time zone that a file states apart from its timestamps: in a title, a heading or an extra column.

Times that carry no zone are read in Alberta time, so such a zone must be the one that Alberta was in at that hour.
"""

import re
from collections.abc import Iterator
from datetime import timedelta
from functools import lru_cache

import numpy as np

from iso_core.files.headers import heading_key
from iso_core.files.qualifiers import Qualifiers, Rows
from iso_core.files.roles import Role
from iso_core.files.timestamps import LOCAL, Zone, parse_zone
from iso_core.files.values import BadValue, plain, spaced
from iso_core.intervals import ALBERTA, start_of

_UNKNOWN = 24 * 60  # an offset that Alberta never has
_CAUSE = "dates and hours are read in Alberta time. Convert them, or give timestamps with their offsets"
_CHOSEN_CAUSE = f"{_CAUSE}. A column of timestamps can also be chosen as 'start time (UTC)' or the like"
_ALBERTA = re.compile(
    r"mpt|mt|mstmdt|mdtmst|mst7mdt|alberta(time)?|ab|local(time)?|(america)?edmonton|calgary|americadenver"
    r"|(canada|us)?mountain(prevailing)?(time)?|(utc0700)?mountaintimeuscanada"
)
_IN_FULL = {
    "mountain standard": "mst",
    "mountain daylight": "mdt",
    "coordinated universal": "utc",
    "universal": "utc",
    "greenwich mean": "gmt",
}
_ANNOUNCED = re.compile(
    r"\b(?:times?|hours?|time ?stamps?|dates|time ?zone)(?: (?:are|is|shown|given|stated|ending))*(?: in|:| =|,)? \(?"
    rf"((?:utc|gmt)(?: ?[-+−][0-9:]+)?|mst/mdt|mdt/mst|[aceps][sdp]t|m[sd]t|eastern|central|pacific"
    rf"|{'|'.join(_IN_FULL)})\b"
)
_NAMED = re.compile(r"(?<![a-z/])(utc|gmt|m[sd]t|[ecp]pt|[ec]dt|[cp]st)(?![a-z/])")


class StatedZones:
    """The zones that one file states."""

    def __init__(self, file: Qualifiers) -> None:
        self._file = file
        self._faulted: set[tuple[int, str]] = set()

    def check_days(self, rows: Rows) -> None:
        """Note a fault if a file that has no hours is in UTC. In any other zone, a day is taken as it is written."""
        if not self._file.has_hours and "date" in self._file.places:
            for column in self._file.with_role(Role.ZONE):
                self._file.fault(column, rows, lambda text: _CAUSE if _zone(text) == 0 else "")
            for row, text, zone in self._titles():
                if zone == 0:
                    self._fault(row, text, _CAUSE)

    def check_hours(self, rows: Rows, hours: Rows) -> None:
        """Note a fault wherever a stated zone is not Alberta's at the row's hour. An hour below zero is not checked."""
        file, columns = self._file, self._file.with_role(Role.ZONE)
        stated = [(*each, _CAUSE) for each in self._titles()]
        stated += [(*each, _CHOSEN_CAUSE) for each in self._headings()]
        if not (columns or stated):
            return
        rows, (distinct, index) = rows[hours >= 0], np.unique(hours[hours >= 0], return_inverse=True)
        offsets = np.array([_offset_at(hour) for hour in distinct.tolist()], np.int32)[index]
        for offset in np.unique(offsets).tolist():
            for column in columns:
                file.fault(
                    column,
                    np.unique(rows[offsets == offset]),
                    lambda text: "" if _zone(text) in (LOCAL, offset) else _CAUSE,  # noqa: B023
                )
                file.mark_used(column)
            for row, text, zone, cause in stated:
                if zone not in (LOCAL, offset):
                    self._fault(row, text, cause)

    def _fault(self, row: int, text: str, cause: str) -> None:
        if (row, text) not in self._faulted:
            self._faulted.add((row, text))
            self._file.problems.add(row, "", text, cause)

    def _titles(self) -> Iterator[tuple[int, str, Zone]]:
        """Yield each title's zone, unless it is that of a heading. After a time of day, it is when the file was run."""
        headings = " ".join(self._file.header[at] for at in self._file.places.values()).casefold()
        for row, cells in self._file.titles:
            title = " ".join(filter(None, cells))
            words = title[:500].casefold()
            found = _ANNOUNCED.search(words) or (None if re.search("[0-9]:[0-9]", words) else _in_brackets(words))
            if found and found[1] not in headings:
                yield row, title, _zone(found[1])

    def _headings(self) -> Iterator[tuple[int, str, Zone]]:
        """Yield the zone in each heading that a person has chosen for a date, an hour or a time."""
        for name, heading in self._file.notes.chosen.items():
            is_for_times = re.search("date|time$|he$", name.casefold())
            if is_for_times and self._file.notes.header and (found := _NAMED.search(spaced(heading).casefold())):
                yield self._file.notes.header["row"], heading, _zone(found[1])


def _in_brackets(words: str) -> re.Match[str] | None:
    return re.search(r"(?:^|\()(utc|gmt|m[sd]t)(?: time)?(?:$|\))", words)


def _zone(text: str) -> Zone:
    """Return the zone with this name, or an offset that is never Alberta's if the name is not known."""
    if _ALBERTA.fullmatch(heading_key(text)):
        return LOCAL
    name = plain(text).casefold().removesuffix(" time").removesuffix(".0")
    try:
        return parse_zone(_IN_FULL.get(name, name))
    except BadValue:
        return _UNKNOWN


@lru_cache(maxsize=16384)
def _offset_at(hour: int) -> int:
    return (start_of(hour).astimezone(ALBERTA).utcoffset() or timedelta()) // timedelta(minutes=1)
