"""A file's rows as typed columns, with every fault noted on the way."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import polars as pl
from numpy.typing import NDArray

from iso_core.files import values
from iso_core.files.coded import Coded, encode, merged, repeats
from iso_core.files.conversions import Conversions
from iso_core.files.dates import DateReader, day_at, split_time
from iso_core.files.grid import Grid, open_grid
from iso_core.files.headers import Layout
from iso_core.files.mangling import IdReader, parse_reference
from iso_core.files.numbers import NumberReader, TooPrecise, is_marked_as_text
from iso_core.files.rows import data_rows
from iso_core.files.source import ReadOptions, Source
from iso_core.files.values import BadValue, trim
from iso_core.intervals import first_hour, hour_endings
from iso_core.money import MISSING, Flags, Ints, unscaled

T = TypeVar("T")
Hours = NDArray[np.int32]

NO_HOUR = -1
_EMPTY = "it is empty, and needs a value"
_SLICE = 2**20
_TOTAL = re.compile(r"(?:grand |sub-? ?)?totals?:?$", re.IGNORECASE)
_REFERENCES = ("reference", "tag", "wheel")


def read_table(source: Source, options: ReadOptions, *layouts: Layout) -> "Table":
    """Read a file in the first of `layouts` whose required columns it has; `Table.layout` says which."""
    return Table.of(open_grid(source, options, *layouts))


class Table:
    """The rows of data under a header.

    Each method reads a whole column, by its declared name. A faulty cell does not raise: it is noted in `problems`,
    its row stops being `sound`, and its value is None (MISSING or NO_HOUR in arrays). Finish with `refuse_if_any`.
    """

    def __init__(self, grid: Grid, cells: pl.DataFrame, headings: Mapping[str, str]) -> None:
        self.layout, self.problems = grid.layout, grid.problems
        self.rows: NDArray[np.int32] = cells["row"].to_numpy()
        self.sound: Flags = np.ones(cells.height, bool)
        self._options, self._separator = grid.options, grid.separator
        self._cells, self._headings = cells, headings
        self._columns = {column.name: column for column in grid.layout.columns}
        self._faults: list[tuple[str, NDArray[Any]]] = []
        self.notes, self._conversions, self._zones = grid.notes, grid.conversions, grid.zones
        if self._conversions:
            self._conversions.check(self.rows)
        if self._zones:
            self._zones.check_days(self.rows)

    @classmethod
    def of(cls, grid: Grid) -> "Table":
        places = grid.places(grid.header_row, grid.header)
        return cls(grid, data_rows(grid, places), {name: grid.header[at] for name, at in places.items()})

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def is_delimited(self) -> bool:
        """Whether the file is CSV or the like, whose cells are all text, and not a workbook or JSON."""
        return self._separator is not None

    def has(self, name: str) -> bool:
        return name in self._cells

    def cell(self, name: str, index: int) -> str:
        """One cell as it was written, trimmed."""
        return trim(self._cells[name][index]) if self.has(name) else ""

    def leave_out(self, indexes: Sequence[int]) -> None:
        """Drop rows that are not data. Call it before reading any column, because the later rows move up."""
        kept = np.ones(len(self), bool)
        kept[list(indexes)] = False
        self.rows, self.sound, self._cells = self.rows[kept], self.sound[kept], self._cells.filter(pl.Series(kept))

    def parsed(self, name: str, parse: Callable[[str], T]) -> Coded[T]:
        """Apply `parse` to each distinct cell that is not empty. It raises `BadValue` with the cause."""
        texts = self._texts(name)
        results: list[Any] = []
        causes: dict[int, str] = {}
        for code, text in enumerate(map(trim, texts.values)):
            try:
                values.refuse_spreadsheet_error(text)
                if not text and not self._columns[name].may_be_empty:
                    raise BadValue(_EMPTY)
                results.append(parse(text) if text else None)
            except BadValue as error:
                results.append(None)
                causes[code] = str(error)
        faulty = np.zeros(len(results), bool)
        faulty[list(causes)] = True
        self.fault(faulty[texts.codes], name, lambda index: causes[texts.codes[index]])
        return merged(results, texts.codes)

    def texts(self, name: str) -> Coded[str]:
        """Return names and the like, on one line. A reference that a spreadsheet has changed is a fault."""
        return self.parsed(name, parse_reference if name in _REFERENCES else values.parse_text)

    def ids(self, name: str) -> Coded[str]:
        """Return IDs, in upper case. In a load, one that a spreadsheet has changed is a fault."""
        stored = self._options.stored_ids
        return self.parsed(name, IdReader(map(trim, self._distinct(name)), stored).parse if stored else values.parse_id)

    def choices(self, name: str, allowed: Sequence[str] | Mapping[str, str]) -> Coded[str]:
        """One of `allowed`, in any case. A mapping gives the value for each spelling."""
        spellings = allowed if isinstance(allowed, Mapping) else {choice: choice for choice in allowed}
        folded = {spelling.casefold(): value for spelling, value in spellings.items()}
        return self.parsed(name, lambda text: values.parse_choice(text, folded))

    def flags(self, name: str) -> Coded[bool]:
        """Yes or no."""
        return self.parsed(name, lambda text: values.parse_choice(text, values.YES_NO))

    def dates(self, name: str) -> Coded[date]:
        """Columns with "date" in their name settle together whether the day or the month comes first."""
        return self.parsed(name, self._shared_date_reader(name).parse)

    def date_reader(self, texts: Iterable[str], *, month_first: bool = False) -> DateReader:
        """Return a reader for these dates of the file, which obeys --date-order."""
        return DateReader(texts, self._options.date_order, month_first=month_first)

    def days(self, name: str) -> Coded[date]:
        """Return the days in a column of dates that may each have a time of day, as `day_at` counts them."""
        reader = self._shared_date_reader(name)

        def parse(text: str) -> date:
            day, clock = split_time(text)
            return day_at(reader.parse(day), clock)

        return self.parsed(name, parse)

    def hour_endings(self, name: str) -> Coded[str]:
        """Two-digit HE labels."""
        return self.parsed(name, values.parse_hour_ending)

    def hours(self, date_name: str, he_name: str) -> Hours:
        """The intervals given by a date column and an HE column."""
        return self._intervals(self.dates(date_name), self.hour_endings(he_name), he_name)

    def report_hours(self, name: str) -> Hours:
        """The intervals in one of the AESO's `Date (HE)` columns, such as `11/07/2021 02*`. These are month-first."""
        texts = [_split_hour(trim(text))[0] for text in self._distinct(name)]
        reader = DateReader(texts, self._options.date_order, month_first=True)

        def parse(text: str) -> tuple[date, str]:
            day, he = _split_hour(text)
            if not day or ":" in he:
                raise BadValue("this must be a date and an hour ending, such as 02/09/2021 01")
            return reader.parse(day), values.parse_hour_ending(he)

        both = self.parsed(name, parse)
        days, labels = (merged([pair and pair[part] for pair in both.values], both.codes) for part in (0, 1))
        return self._intervals(days, labels, name)

    def check_zone(self, hours: NDArray[Any]) -> None:
        """Note a fault wherever the file says that a row's hour, which was read in Alberta time, is in another zone."""
        if self._zones:
            self._zones.check_hours(self.rows, hours)

    def scaled(
        self,
        name: str,
        places: int,
        *,
        least: Decimal | int | None = None,
        most: Decimal | int | None = None,
        percent: bool = False,
        gaps: Sequence[str] = (),
    ) -> Ints:
        """Exact numbers from `least` to `most`, as integers in units of the last decimal place.

        `percent` allows a % sign. A cell that is one of `gaps`, such as "-", is MISSING without being a fault.
        Numbers that the file gives in another unit are converted to the column's own.
        """
        result = np.full(len(self), MISSING)
        if not self.has(name):
            return result
        gaps = (*gaps, "") if self._columns[name].may_be_empty else gaps
        units = self._conversions
        exponents = units.exponents(name, self.rows) if units else None
        read = Conversions.places_to_read(exponents, places)

        def parse(cell: str | None) -> int:
            if (text := trim(cell)) in gaps:
                return MISSING
            if not text:
                raise BadValue(_EMPTY)
            values.refuse_spreadsheet_error(text)
            try:
                return self._numbers.parse(text, read, percent=percent, is_text=is_marked_as_text(cell))
            except TooPrecise as error:
                raise BadValue(units.too_precise(name, places) if units and read != places else str(error)) from None

        for start in range(0, len(self), _SLICE):
            texts = self._cells[name].slice(start, _SLICE).cast(pl.String)
            part = result[start : start + _SLICE]
            part[:] = self._numbers.parse_plain(texts, read)
            if len(others := np.flatnonzero(part == MISSING)):
                part[others] = self._numbers.parse_plain(texts.gather(others).str.strip_chars(values.SPACES), read)
                part[self._numbers.grouped_texts(texts)] = MISSING
            if len(others := np.flatnonzero(part == MISSING)):
                part[others] = self._parse_numbers(name, texts.gather(others), others + start, parse)
        if units and exponents is not None:
            units.convert(name, result, exponents, places, lambda where, cause: self.fault(where, name, cause))
        if units:
            units.apply_signs(name, result, self.rows, lambda where, cause: self.fault(where, name, cause))
        if least is not None:
            below = (result < int(Decimal(least).scaleb(places))) & (result != MISSING)
            self.fault(below, name, f"it must be at least {least:,}")
        if most is not None:
            self.fault(result > int(Decimal(most).scaleb(places)), name, f"it must be at most {most:,}")
        return result

    def decimals(
        self,
        name: str,
        places: int,
        *,
        least: Decimal | int | None = None,
        most: Decimal | int | None = None,
        percent: bool = False,
    ) -> Coded[Decimal]:
        """As `scaled`, but Decimals."""
        return as_decimals(self.scaled(name, places, least=least, most=most, percent=percent), places)

    def unique(self, name: str, what: str | Callable[[int], str], *key: Coded[Any] | Hours) -> None:
        """A sound row with the `key` of an earlier one is a fault in column `name`: "row 2 already has `what`"."""
        if self.sound.all():
            again, firsts = repeats(*key)
        else:
            sound = np.flatnonzero(self.sound)
            again, firsts = repeats(*((part.codes if isinstance(part, Coded) else part)[sound] for part in key))
            again, firsts = sound[again], sound[firsts]

        def cause(index: int) -> str:
            first = self.rows[firsts[again.searchsorted(index)]]
            return f"row {first} already has {what if isinstance(what, str) else what(index)}"

        self.fault(again, name, cause)

    def fault(self, where: int | NDArray[Any], name: str, cause: str | Callable[[int], str]) -> None:
        """Note a fault in column `name`, at one index, an array of them, or a mask. `cause` may depend on the index."""
        indexes = np.atleast_1d(where)
        indexes = np.flatnonzero(indexes) if indexes.dtype == bool else indexes
        self.sound[indexes] = False
        self._faults.append((name, indexes))

        def describe(at: int) -> tuple[str, object, str]:
            index = int(indexes[at])
            return self.heading(name, index), self.cell(name, index), cause if isinstance(cause, str) else cause(index)

        self.problems.add_each(self.rows[indexes], describe)

    def faulty(self, *names: str) -> Flags:
        """Return which rows have a fault in any of these columns."""
        found = np.zeros(len(self), bool)
        for name, indexes in self._faults:
            found[indexes] |= name in names
        return found

    def heading(self, name: str, index: int) -> str:
        """What the file calls the column that a cell is in."""
        return self._headings.get(name, name)

    def records(self, make: Callable[..., T], *columns: Coded[Any] | NDArray[Any]) -> dict[int, T]:
        """`make(row, *values)` for each sound row, by its index."""
        lists = [self.rows.tolist(), *(column.tolist() for column in columns)]
        return {index: make(*(items[index] for items in lists)) for index in np.flatnonzero(self.sound).tolist()}

    def expect_thousands(self) -> None:
        """Read 9,050 as 9050 where the file leaves it open. Call it for quantities that could never be 9.05."""
        if self._numbers.mark == "." and not self._options.decimal:
            self._numbers = replace(self._numbers, doubtful=self._numbers.doubtful.replace(",", ""))

    def refuse_if_any(self) -> None:
        """Refuse the file if it has faults, and say so if its first or last row does not seem to be data."""
        if not self.problems.count:
            return
        refusal, last = self.problems.refusal(), len(self) - 1
        numbers = [name for name, column in self._columns.items() if column.numeric and self.has(name)]
        if last > 0 and numbers and not self.sound[0] and not any(map(str.isdigit, "".join(self._row(0)))):
            refusal.details.append(f"Row {self.rows[0]} looks like a row of units. Put them in the headings instead.")
        if last > 0 and not self.sound[last] and any(_TOTAL.match(text) for text in self._row(last)):
            refusal.details.append(f"Row {self.rows[last]} looks like a total. Remove it.")
        raise refusal

    @cached_property
    def _numbers(self) -> NumberReader:
        names = [name for name, column in self._columns.items() if column.numeric and self.has(name)]
        return NumberReader.for_file((self._cells[name] for name in names), self._options.decimal, self._separator)

    def _shared_date_reader(self, name: str) -> DateReader:
        related = {name, *(other for other in self._columns if "date" in other.lower())}
        return self.date_reader(split_time(trim(text))[0] for other in related for text in self._distinct(other))

    def _row(self, index: int) -> list[str]:
        return [self.cell(name, index) for name in self._columns]

    def _texts(self, name: str) -> Coded[str]:
        return encode(self._cells[name]) if self.has(name) else Coded([None], np.zeros(len(self), np.int32))

    def _distinct(self, name: str) -> list[str | None]:
        return self._cells[name].unique().to_list() if self.has(name) else []

    def _parse_numbers(self, name: str, texts: pl.Series, indexes: Ints, parse: Callable[[str | None], int]) -> Ints:
        coded = encode(texts)
        numbers = np.full(len(coded.values), MISSING)
        causes = np.full(len(coded.values), None)
        for code, text in enumerate(coded.values):
            try:
                numbers[code] = parse(text)
            except BadValue as error:
                causes[code] = str(error)
        faulty = causes.astype(bool)[coded.codes]
        self.fault(indexes[faulty], name, lambda index: causes[coded.codes[indexes.searchsorted(index)]])
        return numbers[coded.codes]

    def _intervals(self, days: Coded[date], labels: Coded[str], name: str) -> Hours:
        no_such_hour = NO_HOUR - 1
        lookup = np.full((len(days.values), len(labels.values)), NO_HOUR, np.int32)
        for at, day in enumerate(days.values):
            if day:
                hours = {label: hour for hour, label in enumerate(hour_endings(day), first_hour(day))}
                lookup[at] = [hours.get(label, no_such_hour) if label else NO_HOUR for label in labels.values]
        result = lookup.reshape(-1)[days.codes * len(labels.values) + labels.codes]

        def cause(index: int) -> str:
            return (
                f"{days[index]} has {len(hour_endings(days[index]))} hours, and HE {labels[index]} is not one of them"
            )

        self.fault(result == no_such_hour, name, cause)
        self.check_zone(result)
        return np.maximum(result, NO_HOUR, out=result)


def as_decimals(numbers: Ints, places: int) -> Coded[Decimal]:
    """Return scaled integers as a column of Decimals, with None for each that is MISSING."""
    distinct, codes = np.unique(numbers, return_inverse=True)
    decimals = [None if number == MISSING else unscaled(number, places) for number in distinct.tolist()]
    return Coded(decimals, codes.astype(np.int32))


def _split_hour(text: str) -> tuple[str, str]:
    day, _, he = values.plain(text).upper().replace(" HE ", " ").replace(" *", "*").rpartition(" ")
    return day, he
