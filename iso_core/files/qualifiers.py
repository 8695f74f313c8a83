"""Obeying or refusing whatever changes the meaning of a file's values: extra columns, headings and title lines.

`open_grid` and `Table` do this for every layout. Units are converted by `iso_core.files.conversions`, and time zones
are checked by `iso_core.files.zones`.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from iso_core.files import roles
from iso_core.files.coded import Coded, encode, text_codes
from iso_core.files.dates import looks_like_date, split_time
from iso_core.files.headers import Layout, heading_key
from iso_core.files.notes import Notes
from iso_core.files.problems import Problems, shown
from iso_core.files.roles import Role
from iso_core.files.values import DASHES, YES_NO, hour_label, trim

Rows = NDArray[Any]
_SAMPLE_ROWS = 50
_FLAGS = {**YES_NO, "x": True, "t": True, "f": False, "-1": True, "1.0": True, "0.0": False}
_FIGURE = re.compile(r"[-+($ ]*[0-9][0-9,. ]*\)?")
_HOURS = ("he", "start_he", "Date (HE)")
_WITHIN_THE_HOUR = ("minute", "minutes", "time")


@dataclass(eq=False)
class Qualifier:
    """A column that no layout declares, and that says something of the others."""

    role: Role
    heading: str
    place: int
    parts: list[pl.DataFrame] = field(default_factory=list)

    def cells(self, rows: Rows) -> Coded[str]:
        """Return its trimmed cells in some of the file's rows. A dash is an empty cell, unless it is a sign."""
        frame = pl.concat(self.parts)
        coded = encode(frame["cell"])
        used, codes = np.unique(coded.codes[frame["row"].to_numpy().searchsorted(rows)], return_inverse=True)
        texts = [trim(coded.values[code]) for code in used.tolist()]
        blanks = () if self.role == Role.SIGN else DASHES
        return Coded([None if not text or text in blanks else text for text in texts], codes.astype(np.int32))


class Qualifiers:
    """The extra columns of one file. It notes a fault in each row that they say is not what its layout holds."""

    def __init__(
        self,
        layout: Layout,
        header: Sequence[str],
        places: Mapping[str, int],
        titles: Sequence[tuple[int, list[str]]],
        problems: Problems,
        notes: Notes,
        has_value_columns: bool = False,
    ) -> None:
        self.layout, self.header, self.places, self.titles = layout, header, places, titles
        self.problems, self.notes = problems, notes
        self.columns: list[Qualifier] = []
        has_hour_columns = any(hour_label(column.name) for column in layout.columns)
        self.has_value_columns = has_value_columns or has_hour_columns  # one for each hour, or for each asset
        self.has_hours = has_hour_columns or any(column.name in _HOURS for column in layout.columns)
        self._is_checked = False
        self._extra = {
            at: heading
            for at, heading in enumerate(header)
            if heading and at not in places.values() and not (has_hour_columns and hour_label(heading))
        }
        notes.unused = [shown(heading) for heading in self._extra.values()]

    @property
    def minutes(self) -> int | None:
        """The length of the interval that each value is for, or None if the layout has no fixed one."""
        names = {column.name for column in self.layout.columns}
        # Where timestamps stand for the hour ending, they may give minutes too.
        if (self.places.keys() if "he" in self.places else names) & set(_WITHIN_THE_HOUR):
            return None
        if "quarter" in names:
            return 15
        return 60 if self.has_hours else None

    def watch(self, batches: Iterator[pl.DataFrame]) -> Iterator[pl.DataFrame]:
        """Yield the same batches, keeping the cells of the columns that may matter."""
        dtypes = None
        for batch in batches:
            if dtypes is None and batch.height:
                self.columns = self._find(batch.head(_SAMPLE_ROWS))
                dtypes = [text_codes() for _ in self.columns]
            for column, dtype in zip(self.columns, dtypes or (), strict=True):
                cells = pl.col(str(column.place)) if str(column.place) in batch else pl.lit(None, pl.String)
                column.parts.append(batch.select("row", cell=cells.cast(dtype)))
            yield batch

    def with_role(self, *wanted: Role) -> list[Qualifier]:
        """Return the extra columns that have any of these roles."""
        return [column for column in self.columns if column.role in wanted]

    def mark_used(self, column: Qualifier) -> None:
        """Take a column off the list of those that were not used."""
        self.notes.unused = [heading for heading in self.notes.unused if heading != shown(column.heading)]

    def fault(self, column: Qualifier, rows: Rows, cause_of: Callable[[str], str]) -> None:
        """Note a fault in each of the rows for whose cell `cause_of` gives a cause."""
        cells = column.cells(rows)
        causes = [cause_of(text) if text else "" for text in cells.values]
        bad = np.flatnonzero(np.array(list(map(bool, causes)), bool)[cells.codes])
        self.problems.add_each(rows[bad], lambda at: (column.heading, cells[bad[at]], causes[cells.codes[bad[at]]]))

    def check(self, rows: Rows) -> None:
        """Note a fault in each row of data that is void, or is for another length of interval."""
        if self._is_checked:
            return
        self._is_checked = True
        for column in self.with_role(Role.STATUS, Role.TYPE, Role.VOID_FLAG, Role.VALID_FLAG, Role.VOID_DATE):
            self._check_standing(column, rows)
        for column in self.with_role(Role.LENGTH):
            self._check_length(column, rows)

    def _find(self, first_rows: pl.DataFrame) -> list[Qualifier]:
        found = []
        for at, heading in self._extra.items():
            texts = {trim(text) for text in first_rows[str(at)]} if str(at) in first_rows else set()
            if role := roles.role_of(heading, sorted(texts - {"", heading, *DASHES})):
                found.append(Qualifier(role, heading, at))
        return found

    def _check_standing(self, column: Qualifier, rows: Rows) -> None:
        texts = [text.casefold() for text in column.cells(rows).values if text]
        # A column headed Forecast may hold prices, and its 0 or 1 is then no flag.
        has_figures = any(_FIGURE.fullmatch(text) and text not in _FLAGS for text in texts)

        def cause_of(text: str) -> str:
            if column.role in (Role.VOID_FLAG, Role.VALID_FLAG):
                flag = None if has_figures and _FIGURE.fullmatch(text) else _flag(text)
                is_void = flag == (column.role == Role.VOID_FLAG) or roles.says_void(text, (), is_status=False)
            elif column.role == Role.VOID_DATE:
                is_void = any(char.isdigit() for char in text)
            else:
                is_void = roles.says_void(text, self.layout.void, is_status=column.role == Role.STATUS)
            return "a row with this mark would be loaded as actual and in force. Remove the row" if is_void else ""

        self.fault(column, rows, cause_of)

    def _check_length(self, column: Qualifier, rows: Rows) -> None:
        if not (minutes := self.minutes) or any(column.name == "start_he" for column in self.layout.columns):
            return
        texts = [text for text in column.cells(rows).values if text]
        if heading_key(column.heading) == "interval":  # it may just as well number the intervals, or give their times
            is_usual = len(texts) == 1 and texts[0] in ("5", "10", "15", "30", "300", "900", "1800")
            if not is_usual and not any(
                re.search("[a-z]", text.lower()) and roles.lengths_of(text, "") for text in texts
            ):
                return
        cause = f"each row of {self.layout.title} is for {minutes} minutes. Put the rows together, or divide them"
        self.fault(column, rows, lambda text: "" if minutes in roles.lengths_of(text, column.heading) else cause)
        self.mark_used(column)


def _flag(text: str) -> bool | None:
    """Return whether a cell says yes or no, or None if it says neither. The day on which it happened says yes."""
    return True if looks_like_date(split_time(text)[0]) else _FLAGS.get(text.casefold())
