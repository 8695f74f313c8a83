"""Reports with a block of rows for each day and a column for each hour, such as the AESO's Metered Volumes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
import polars as pl

from iso_core.files.dates import DateReader, looks_like_date
from iso_core.files.grid import Grid, Row, cell, cell_names, filled, holds, rows_of, words_of
from iso_core.files.headers import Column, Layout, heading_key
from iso_core.files.rows import note_data_above_header
from iso_core.files.table import Table
from iso_core.files.values import DASHES, SPACES, BadValue, hour_label
from iso_core.intervals import first_hour, hour_endings

_COUNTED = [f"{number:02}" for number in range(1, 26)]
_SPRING, _FALL = ["01", *_COUNTED[2:24]], ["01", "02", "02*", *_COUNTED[2:24]]
_UNHEADED = {number: f"{number} (no heading)" for number in (24, 25)}
_HEADINGS = pl.Enum([*(label.lstrip("0") for label in (*_COUNTED, "02*")), *_UNHEADED.values()])
_DATE_PREFIX = re.compile(r"^(date|day)\b[:, ]*", re.IGNORECASE)
_REPORT_DATE = re.compile(r"report date\b", re.IGNORECASE)  # when the report was run, which is not its day


@dataclass(frozen=True)
class DayBlockLayout(Layout):
    """A layout with a column for each hour. The hours' headings may be on a line of their own, under the others."""

    def fitted(self, cells: Sequence[str], below: Sequence[Sequence[str]]) -> Layout:
        """Return this layout, without its hour columns if they are on the next line."""
        if not self.missing(cells) or not below or not _has_only_hours(below[0]):
            return self
        return replace(self, columns=[column for column in self.columns if not hour_label(column.name)])


@dataclass(frozen=True)
class _Header:
    """`hours` gives each hour column's position by its label, in the order of the hours."""

    row: int
    cells: list[str]
    places: dict[str, int]
    hours: dict[str, int]

    @property
    def width(self) -> int:
        return max(at for at, heading in enumerate(self.cells) if heading) + 1


@dataclass
class _Block:
    """The rows between one header or date line and the next. `date_row` is None before any date line."""

    header_line: Row
    date_row: int | None
    parts: list[pl.DataFrame] = field(default_factory=list)

    def take_hour_headings(self) -> list[str]:
        """Remove and return the first row if it is the second line of the header, with the headings of hours."""
        for at, part in enumerate(self.parts):
            if part.height:
                _, cells = next(rows_of(part.head(1)))
                if not _has_only_hours(cells):
                    break
                self.parts[at] = part.slice(1)
                return cells
        return []


class HourCells(Table):
    """A table with a row for each cell under an hour heading, in the one column "value".

    `intervals` is each cell's interval, and `label_index` is where its row is in `DayBlocks.labels`.
    """

    def __init__(self, grid: Grid, cells: pl.DataFrame) -> None:
        layout = Layout(grid.layout.title, [Column("value", numeric=True)])
        super().__init__(replace(grid, layout=layout), cells.select("row", "value"), {})
        self.intervals, self.label_index = cells["hour"].to_numpy(), cells["label_index"].to_numpy()
        self._heading_of = cells["heading"]

    def heading(self, name: str, index: int) -> str:
        return f"Hour {self._heading_of[index]}"


class DayBlocks:
    """Splits a report into `labels`, the declared columns of each row of data, and `cells`, its hourly values.

    A date line gives the day of the rows after it, whichever side of the header it is on. `anchor` names a required
    column; a row with only dashes in the declared columns (the pool price) is skipped.
    """

    def __init__(self, grid: Grid, anchor: str) -> None:
        self._grid, self._anchor = grid, anchor
        self._names = [column.name for column in grid.layout.columns if not hour_label(column.name)]
        self._date_lines: dict[int, str] = {}
        blocks = self._find_blocks()
        headers = self._headers(blocks)
        first = headers[grid.header_row]
        grid = self._grid = replace(grid, header=first.cells)
        note_data_above_header(grid, [first.places[anchor], first.hours["01"]])
        blocks = [block for block in blocks if any(part.height for part in block.parts)]
        days = self._days(blocks)
        self.dated_by_option = any(block.date_row is None for block in blocks)

        labels: list[pl.DataFrame] = []
        cells: list[pl.DataFrame] = []
        count = 0
        for block in blocks:
            header = headers[block.header_line[0]]
            rows = self._without_price_row(header, pl.concat(block.parts, how="diagonal"))
            block.parts.clear()
            day = days.get(block.date_row)
            if not rows.height or not day or not (hours := self._hour_places(header, rows, day)):
                continue
            rows = self._without_ragged(header, rows, day, list(hours.values()))
            named = {name: cell(rows, header.places.get(name, -1)) for name in self._names}
            labels.append(rows.select("row", first_hour=pl.lit(first_hour(day), pl.Int32), **named))
            cells.append(_unpivot(rows, hours, first_hour(day), count))
            count += rows.height
        if not count:
            grid.problems.refuse_if_any()
            raise grid.no_rows()
        headings = {name: grid.header[at] for name, at in first.places.items()}
        label_rows = pl.concat(labels)
        self.labels = Table(grid, label_rows, headings)
        self.first_hours = label_rows["first_hour"].to_numpy()
        self.cells = HourCells(grid, pl.concat(cells, rechunk=False))
        self.cells.check_zone(self.cells.intervals)

    def _find_blocks(self) -> list[_Block]:
        grid = self._grid
        for row, cells in grid.titles:
            self._note_date_line(row, cells)
        titles = {words_of(cells) for _, cells in grid.titles}
        blocks = [_Block((grid.header_row, grid.header), max(self._date_lines, default=None))]
        for batch in grid.batches:
            unlike_data = batch.filter(self._unlike_data(batch))
            empty = unlike_data.filter(~filled(batch))["row"]
            batch = batch.filter(~pl.col("row").is_in(empty.implode()))
            numbers, start = batch["row"].to_numpy(), 0
            for row, cells in rows_of(unlike_data.filter(filled(batch))):
                following = _Block(blocks[-1].header_line, blocks[-1].date_row)
                if self._anchor in grid.layout.find(grid.named(cells)):
                    following.header_line = row, cells
                elif self._note_date_line(row, cells):
                    following.date_row = row
                elif words_of(cells) not in titles and not _REPORT_DATE.match("".join(cells)):
                    continue
                at = int(numbers.searchsorted(row))
                blocks[-1].parts.append(batch.slice(start, at - start))
                blocks.append(following)
                start = at + 1
            blocks[-1].parts.append(batch.slice(start))
        return blocks

    def _headers(self, blocks: list[_Block]) -> dict[int, _Header]:
        """Return each header by its row, with its second line joined on if it has one."""
        headers: dict[int, _Header] = {}
        for block in blocks:
            row, cells = block.header_line
            if row not in headers:
                if sum(bool(hour_label(heading)) for heading in cells) < 23:
                    cells = _joined(cells, block.take_hour_headings())
                headers[row] = self._header(row, cells)
        return headers

    def _unlike_data(self, batch: pl.DataFrame) -> pl.Expr:
        """Rows that may be empty, a title, a date line or a header: they begin sparsely, or have a heading."""
        keys = next(column.keys for column in self._grid.layout.columns if column.name == self._anchor)
        keys = keys | {heading_key(heading) for heading in self._grid.renames}
        names = cell_names(batch)
        sparse = pl.sum_horizontal(holds(pl.col(name)) for name in names[:8]) <= 5
        headed = []
        for name in names:
            words = batch[name].filter(batch[name].str.contains("^[^0-9]+$")).unique()
            if headings := [text for text in words if heading_key(text) in keys]:
                headed.append(pl.col(name).is_in(headings).fill_null(False))
        return pl.any_horizontal(sparse, *headed)

    def _note_date_line(self, row: int, cells: list[str]) -> bool:
        # Unless it is quoted, the comma in "February 09, 2021." splits it between cells.
        text = _DATE_PREFIX.sub("", ", ".join(words_of(cells)))
        if looks_like_date(text):
            self._date_lines[row] = text
        return row in self._date_lines

    def _header(self, row: int, cells: list[str]) -> _Header:
        hours: dict[str, int] = {}
        repeated = False
        for at, heading in enumerate(cells):
            if (label := hour_label(heading)) and label != "00":
                label = "02*" if label == "02" and label in hours else label
                repeated |= label in hours
                hours[label] = at
        labels = sorted(hours)
        if repeated or labels not in (_COUNTED[:23], _COUNTED[:24], _COUNTED, _SPRING, _FALL):
            absent = [label for label in _COUNTED[:24] if label not in hours]
            cause = "the hour columns must be a day's 23, 24 or 25 hours, each once"
            self._grid.problems.add(
                row, "", None, cause + (f", and Hour {int(absent[0])} is missing" if absent else "")
            )
            raise self._grid.problems.refusal()
        return _Header(row, cells, self._grid.places(row, cells), {label: hours[label] for label in labels})

    def _days(self, blocks: list[_Block]) -> dict[int | None, date]:
        """The day of each sound date line, by its row, and under None the day of the rows that have no date line."""
        problems, asked = self._grid.problems, self._grid.options.date
        reader = DateReader(self._date_lines.values(), self._grid.options.date_order, month_first=True)
        days: dict[int | None, date] = {}
        for row, text in self._date_lines.items():
            try:
                days[row] = reader.parse(text)
            except BadValue as error:
                problems.add(row, "", text, str(error))
        used = {days.get(block.date_row) for block in blocks}
        for row, text in self._date_lines.items():
            if row in days and asked and days[row] != asked:
                problems.add(row, "", text, f"this date line says {days[row]}, but --date says {asked}")
            elif row in days and blocks and days[row] not in used:
                problems.add(row, "", text, "this date line has no rows under it. Put it above its rows, or remove it")
        if blocks and blocks[0].date_row is None:
            try:
                if not asked:
                    raise BadValue(
                        "nothing says which day these rows are for. "
                        "Give --date YYYY-MM-DD, or put a date line such as 'February 09, 2021.' above them"
                    )
                days[None] = reader.parse(asked.isoformat())
            except BadValue as error:
                problems.add(blocks[0].header_line[0], "", asked, str(error))
        return days

    def _without_price_row(self, header: _Header, rows: pl.DataFrame) -> pl.DataFrame:
        named = {name: cell(rows, at).str.strip_chars(SPACES + "'") for name, at in header.places.items()}
        others = (named[name].fill_null("").is_in(["", *DASHES]) for name in self._names if name in named)
        return rows.filter(~pl.all_horizontal(named[self._anchor].fill_null("").is_in(DASHES), *others))

    def _hour_places(self, header: _Header, rows: pl.DataFrame, day: date) -> dict[str, int] | None:
        """The position of each of the day's hours in order, by what the file calls it; None if they do not fit."""
        endings, hours = hour_endings(day), dict(header.hours)

        def used(place: int) -> bool:
            texts = cell(rows, place).str.strip_chars(SPACES).fill_null("")
            return bool(rows.select((~texts.is_in(["", *DASHES])).any()).item())

        def unused_but(labels: list[str] | tuple[str, ...]) -> bool:
            return set(labels) <= set(hours) and not any(used(at) for label, at in hours.items() if label not in labels)

        # One header may serve days of several lengths, so a longer day runs on past its last column.
        in_order = list(hours.values()) == list(range(header.width - len(hours), header.width))
        while in_order and len(hours) < len(endings) and used(place := max(hours.values()) + 1):
            hours[_UNHEADED[len(hours) + 1]] = place
        by_place, by_label = list(hours)[: len(endings)], list(endings)
        for labels in (by_label, by_place) if "02*" in hours else (by_place, by_label):
            if len(labels) == len(endings) and unused_but(labels):
                return {label.lstrip("0"): hours[label] for label in labels}
        count = max((number for number, at in enumerate(hours.values(), 1) if used(at)), default=0)
        cause = f"{day} has {len(endings)} hours, but the rows from here on have {count} hour columns. Check the date"
        self._grid.problems.add(rows["row"][0], "", None, cause)
        return None

    def _without_ragged(self, header: _Header, rows: pl.DataFrame, day: date, places: list[int]) -> pl.DataFrame:
        """A value too many or too few would move the rest of its row to the wrong hours."""
        width = max(header.width, max(places) + 1)
        ragged = filled(rows, width)
        if self._grid.separator:
            ends_with_hours = header.width - 1 in header.hours.values()
            ragged |= pl.col("fields") < (max(places) + 1 if ends_with_hours else width)
        elif width - 1 in places:
            ragged &= cell(rows, width).str.contains(r"^-?[0-9.]+ ?$").fill_null(False)  # a note does no harm
        else:
            return rows
        bad = rows.filter(ragged)

        def describe(index: int) -> tuple[str, object, str]:
            _, cells = next(rows_of(bad.slice(index, 1)))
            amount = "more" if any(cells[width:]) else "fewer"
            return "", ", ".join(words_of(cells)), f"it has {amount} cells than the {len(places)} hours of {day} need"

        self._grid.problems.add_each(bad["row"].to_numpy(), describe)
        return rows.filter(~ragged) if bad.height else rows


def _has_only_hours(cells: Sequence[str]) -> bool:
    return bool(words := words_of(cells)) and all(map(hour_label, words))


def _joined(first: list[str], second: list[str]) -> list[str]:
    """Return a header's two lines as one. The second begins at the left, unless it is already over its own columns."""
    if not second:
        return first
    width = max(at for at, heading in enumerate(first) if heading) + 1
    return [*first[:width], *(words_of(second) if any(second[:width]) else second[width:])]


def _unpivot(rows: pl.DataFrame, hours: dict[str, int], first: int, first_index: int) -> pl.DataFrame:
    """A row for each cell, in the order that the file has them: by row, then by hour."""
    height, count = rows.height, len(hours)
    columns = rows.select("row", *(cell(rows, at).alias(f"hour {label}") for label, at in hours.items())).drop("row")
    index, offset = np.divmod(np.arange(height * count, dtype=np.int32), count)
    return pl.DataFrame(
        {
            "row": rows["row"].to_numpy()[index],
            "value": pl.concat(columns.get_columns(), rechunk=True).gather(offset * height + index),
            "hour": offset + first,
            "label_index": index + first_index,
            "heading": pl.Series(list(hours), dtype=_HEADINGS).gather(offset),
        }
    )
