"""The layout of an hourly file, in which columns of timestamps can take the place of a date and an hour ending."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import NamedTuple

from iso_core.files.dates import looks_like_date
from iso_core.files.headers import Column, Layout, heading_key
from iso_core.files.timestamps import LOCAL, Written, Zone, split_timestamp
from iso_core.files.values import BadValue

START, END, EITHER = "start", "end", "either"
REPORT_HOUR = "Date (HE)"
ZONE = "time zone"
# What a person who maps columns by hand chooses among. A file's own headings are recognised by their words.
TIME_COLUMNS = tuple(
    Column(f"{edge} time{zone}", optional=True) for edge in (START, END) for zone in ("", " (UTC)", " (MST)")
)

_EDGES = dict.fromkeys(("start", "starting", "begin", "beginning", "from"), START)
_EDGES |= dict.fromkeys(("end", "ending", "stop", "to", "until", "he"), END)
_ZONES: dict[str, Zone] = {"utc": 0, "gmt": 0, "mst": -7 * 60, "mdt": -6 * 60}
_ZONES |= dict.fromkeys(("mpt", "mt", "local", "alberta", "mountain", "prevailing"), LOCAL)
_NOUNS = "date time stamp ts dt interval hour quarter period settlement delivery of at index unnamed0"
_WORD = re.compile("|".join(sorted([*_EDGES, *_ZONES, *_NOUNS.split()], key=len, reverse=True)))
# The AESO's data requests head the start of each hour with the zone alone, as in Date (MST). They are
# month-first. Its API is not among them: it writes YYYY-MM-DD, so slashes there are a spreadsheet's, in either order.
_DATA_REQUEST = re.compile(r"(date|dt)(mst|mdt|mpt|gmt)|datebegin(gmt|local)")
_REPORT_HOUR = re.compile(r"[0-9]+/[0-9]+/[0-9]+ +[0-9]{1,2} ?\*?|.+ HE ?[0-9]{1,2} ?\*?", re.IGNORECASE)


class Label(NamedTuple):
    """The date and HE columns that name an hour. With an `edge`, only timestamps of that edge can replace them."""

    date: str
    he: str
    edge: str | None = None


HOUR = Label("date", "he")


@dataclass(frozen=True)
class Stamp:
    """A file's column of timestamps. `zone` is what its heading says, and `is_clock` that it has times alone."""

    name: str
    label: Label
    edge: str
    zone: Zone | None
    is_month_first: bool
    is_headed_date: bool  # its heading promises a date, and no time of day
    is_clock: bool = False


class _Holds(Enum):
    TIMESTAMPS = 1
    CLOCKS = 2
    DAYS = 3
    REPORT_HOURS = 4
    OTHER = 5


@dataclass(frozen=True)
class HourlyLayout(Layout):
    """A layout whose hours are read by `iso_core.files.hourly`. Declare one with `hourly_layout`.

    `parts` names the columns for parts of an hour that timestamps make needless, each with the edges that it takes.
    A layout that has been fitted to a file lists its `stamps`, and has in `placed` the columns that it found itself.
    """

    labels: Sequence[Label] = (HOUR,)
    parts: Mapping[str, Sequence[str]] = field(default_factory=dict)
    stamps: Sequence[Stamp] = ()
    placed: Mapping[str, int] = field(default_factory=dict)

    def find(self, cells: Sequence[str]) -> dict[str, list[int]]:
        """Return where each column is among a row's cells."""
        taken = set(self.placed.values())
        found = {name: [at for at in places if at not in taken] for name, places in super().find(cells).items()}
        found |= {name: [at] for name, at in self.placed.items()}
        return {name: places for name, places in found.items() if places}

    def fitted(self, cells: Sequence[str], below: Sequence[Sequence[str]]) -> Layout:
        """Return this layout with the header's timestamp columns, and without the columns that they replace."""
        own = replace(self, columns=[column for column in self.columns if column not in TIME_COLUMNS])
        header = _Header(own, cells, below)
        stamps = [stamp for label in self.labels for stamp in header.stamps(label)]
        if not header.placed:
            return own if self.find(cells) != own.find(cells) else self
        needless = {name for stamp in stamps for name in (stamp.label.date, stamp.label.he)}
        needless |= {name for name, edges in self.parts.items() if stamps and {s.edge for s in stamps} >= set(edges)}
        if REPORT_HOUR in header.placed:
            needless |= {HOUR.date, HOUR.he}
        columns = [column for column in own.columns if column.name in header.found or column.name not in needless]
        declared, first = {column.name for column in columns}, stamps[0].name if stamps else None
        columns += [
            Column(name, cells[at], optional=name not in (first, REPORT_HOUR), sparse=name == first)
            for name, at in header.placed.items()
            if name not in declared
        ]
        used = {heading_key(cells[at]) for at in header.placed.values()}
        foreign = [heading for heading in self.foreign if heading_key(heading) not in used]
        return replace(self, columns=columns, foreign=foreign, stamps=stamps, placed=header.placed)


def hourly_layout(
    title: str,
    columns: Sequence[Column],
    foreign: Sequence[str] = (),
    *,
    labels: Sequence[Label] = (HOUR,),
    parts: Mapping[str, Sequence[str]] | None = None,
    void: Sequence[str] = (),
) -> HourlyLayout:
    """Return a layout of these columns in which timestamps may stand for the `labels`, and for the `parts`."""
    return HourlyLayout(title, [*columns, *TIME_COLUMNS], foreign, labels, parts or {}, void=void)


class _Header:
    """Works out which cells of a header row name hours, from their words and from the first value under each."""

    def __init__(self, layout: HourlyLayout, cells: Sequence[str], below: Sequence[Sequence[str]]) -> None:
        self._layout, self._cells, self._below = layout, cells, below
        self._keys = [heading_key(cell) for cell in cells]
        self.found = {name: places[0] for name, places in layout.find(cells).items()}
        self.placed: dict[str, int] = {}

    def stamps(self, label: Label) -> list[Stamp]:
        """Return the columns of timestamps that give the hour of `label`, and note where they are."""
        self._find_labels(label)
        is_labelled = REPORT_HOUR in self.placed or (label.date in self.found and label.he in self.found)
        open_to_stamps = () if is_labelled else (label.he, *self._layout.parts)
        taken = {at for name, at in self.found.items() if name not in open_to_stamps} | set(self.placed.values())
        stamps = {
            at: stamp
            for at in range(len(self._cells))
            if at not in taken and (stamp := self._stamp(at, label)) and self._serves(at, stamp, is_labelled)
        }
        if any(stamp.edge != EITHER for stamp in stamps.values()):
            # Beside a start or an end, a time to the second is when the file was written.
            stamps = {at: stamp for at, stamp in stamps.items() if stamp.edge != EITHER or not self._has_seconds(at)}
        date_at = self.found.get(label.date)
        if not stamps and not is_labelled and date_at is not None and self._holds(date_at) == _Holds.TIMESTAMPS:
            stamps = {date_at: stamp} if (stamp := self._stamp(date_at, label)) else {}
        if stamps and not is_labelled and label.he in self.found and self._keys[self.found[label.he]] == "hour":
            del self.found[label.he]  # beside a timestamp, it is as often counted from 0
        named = []
        for at, stamp in sorted(stamps.items(), key=lambda item: (START, END, EITHER).index(item[1].edge)):
            name = f"{stamp.name} {at + 1}" if stamp.name in self.placed else stamp.name
            self.found = {other: place for other, place in self.found.items() if place != at}
            self.placed[name] = at
            named.append(replace(stamp, name=name))
        if named and (zones := [at for at, key in enumerate(self._keys) if key in ("timezone", "tz")]):
            self.placed[ZONE] = zones[0]
        return named

    def _find_labels(self, label: Label) -> None:
        """Note a date or an hour ending under a heading that the layout does not list, and forget a false one."""
        if label.he in self.found and self._holds(self.found[label.he]) in (_Holds.TIMESTAMPS, _Holds.CLOCKS):
            del self.found[label.he]
        if label != HOUR or (label.date in self.found and label.he in self.found):
            return
        for at, key in enumerate(self._keys):
            if key in ("datehe", "datehourending") and self._holds(at) == _Holds.TIMESTAMPS and ":" in self._first(at):
                continue
            if key in ("datehe", "datehourending") or (key == "date" and self._holds(at) == _Holds.REPORT_HOURS):
                self.found = {name: place for name, place in self.found.items() if place != at}
                self.placed.setdefault(REPORT_HOUR, at)
            elif key in ("datempt", "datelocal", "localdate") and label.date not in self.found:
                if self._holds(at) == _Holds.DAYS and label.he in self.found:
                    self.found[label.date] = self.placed[label.date] = at
            elif key == "hour" and label.date in self.found and self._holds(at) == _Holds.OTHER:
                self.placed[label.he] = self.found.setdefault(label.he, at)

    def _stamp(self, at: int, label: Label) -> Stamp | None:
        """Return what a heading says of the timestamps under it, or None if it is not a heading for timestamps."""
        key = self._keys[at]
        words = _WORD.findall(key)
        if "".join(words) != key or (not key and any(self._keys[:at])):  # pandas writes its index first, unnamed
            return None
        edges = {_EDGES[word] for word in words if word in _EDGES}
        zones = {_ZONES[word] for word in words if word in _ZONES}
        is_aesos = bool(_DATA_REQUEST.fullmatch(key)) or key.startswith("datehe") or key == "datehourending"
        if len(edges) > 1 or len(zones) > 1:
            return None
        edge = edges.pop() if edges else START if is_aesos else EITHER
        if label.edge not in (None, edge):
            return None
        zone = zones.pop() if zones else None
        is_headed_date = zone is None and "date" in words and not {"time", "hour", "he"} & set(words)
        name = "timestamp" if edge == EITHER else f"{edge} time"
        return Stamp(name, label, edge, zone, is_aesos, is_headed_date, self._holds(at) == _Holds.CLOCKS)

    def _serves(self, at: int, stamp: Stamp, is_labelled: bool) -> bool:
        """Return whether a column with a heading for timestamps gives the file's hours, and not something else."""
        holds = self._holds(at)
        if is_labelled:
            return holds == _Holds.TIMESTAMPS and stamp.edge != EITHER and not stamp.is_headed_date
        if holds == _Holds.CLOCKS:
            return stamp.label.date in self.found
        if holds == _Holds.DAYS:  # some programs write midnight as the date alone
            return any(self._holds(at, skip) == _Holds.TIMESTAMPS for skip in range(1, len(self._below)))
        is_plainly_headed = stamp.edge != EITHER and not stamp.is_headed_date and at not in self.found.values()
        return holds == _Holds.TIMESTAMPS or (is_plainly_headed and _says_time(self._keys[at], stamp))

    def _first(self, at: int, skip: int = 0) -> str:
        return next((cells[at] for cells in self._below[skip:] if at < len(cells) and cells[at]), "")

    def _written(self, at: int, skip: int = 0) -> Written | None:
        try:
            return split_timestamp(self._first(at, skip))
        except BadValue:
            return None

    def _has_seconds(self, at: int) -> bool:
        return bool((written := self._written(at)) and written.seconds)

    def _holds(self, at: int, skip: int = 0) -> _Holds:
        if _REPORT_HOUR.fullmatch(self._first(at, skip)):
            return _Holds.REPORT_HOURS
        if not (written := self._written(at, skip)):
            return _Holds.OTHER
        if written.clock is None:
            return _Holds.DAYS
        if not written.day:
            return _Holds.CLOCKS
        return _Holds.TIMESTAMPS if looks_like_date(written.day) else _Holds.OTHER


def _says_time(key: str, stamp: Stamp) -> bool:
    """Return whether a heading is for timestamps even if the first value under it is not one."""
    return stamp.zone is not None or "time" in key or "interval" in key
