"""Opening a file of either format, and finding its header row."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import TYPE_CHECKING

import polars as pl

from iso_core.files import choosing
from iso_core.files.conversions import Conversions
from iso_core.files.decoding import find_encoding, read_blocks
from iso_core.files.delimited import SEPARATORS, declared_separator, first_rows, read_batches, refuse_nul
from iso_core.files.headers import Layout, heading_key
from iso_core.files.json_rows import is_json, read_json
from iso_core.files.notes import Notes
from iso_core.files.problems import FileRefused, Problems, shown
from iso_core.files.qualifiers import Qualifiers
from iso_core.files.roles import role_of
from iso_core.files.source import MAX_CELLS, ReadOptions, Source, check_size
from iso_core.files.values import SPACES, trim
from iso_core.files.zones import StatedZones
from iso_core.words import some_of

if TYPE_CHECKING:
    from iso_core.files.workbook import Sheet

MAX_TITLE_ROWS = 100
_SAMPLE_ROWS = 30
Row = tuple[int, list[str]]


@dataclass
class Grid:
    """A file's cells as text, for layouts that are more than a header and its rows; `read_table` serves the rest.

    `batches` yields the rows under the header, once, as frames with the cells in columns "0", "1"..., the file's own
    `row` number and, for text files, the number of `fields` in the row. `separator` is None for a workbook or JSON.
    `renames` has what a person chose to have read in place of some headings. Warnings go in `notes`.
    """

    options: ReadOptions
    problems: Problems
    layout: Layout
    separator: str | None
    titles: list[Row]
    header_row: int
    header: list[str]
    batches: Iterator[pl.DataFrame]
    notes: Notes = field(default_factory=Notes)
    renames: dict[str, str] = field(default_factory=dict)
    conversions: Conversions | None = None
    zones: StatedZones | None = None

    def named(self, header: Sequence[str]) -> list[str]:
        """Return a header row as the layout is to see it."""
        return [self.renames.get(heading, heading) for heading in header]

    def places(self, row: int, header: Sequence[str]) -> dict[str, int]:
        """The position of each of the layout's columns in a header row."""
        found = self.layout.find(self.named(header))
        for name, places in found.items():
            if len(places) > 1:
                cause = f"columns {places[0] + 1} and {places[1] + 1} both give {name}. Remove or rename one"
                self.problems.add(row, "", header[places[1]], cause)
                self.notes.needs_choice = True
                raise self.problems.refusal()
        read = {places[0] for places in found.values()}
        for at, heading in enumerate(header):
            is_new = at not in read and heading_key(heading) not in map(heading_key, self.header[at : at + 1])
            if is_new and role_of(heading, ()):
                self.problems.add(
                    row, heading, None, f"the header in row {self.header_row} does not have this column here"
                )
        return {name: places[0] for name, places in found.items()}

    def no_rows(self) -> FileRefused:
        return FileRefused(f"{self.problems.file_name} has a header but no rows of data.")


@dataclass(frozen=True)
class _Found:
    """A header at `rows[at]`. `layout` is the `declared` one as it fits that header, with a person's `changes`."""

    rows: Sequence[Row]
    at: int
    declared: Layout
    layout: Layout
    changes: dict[str, str]
    renames: dict[str, str]


@dataclass(frozen=True)
class _Opened:
    found: _Found
    separator: str | None
    batches: Iterator[pl.DataFrame]


def cell(batch: pl.DataFrame, place: int) -> pl.Expr:
    """A batch's cells at one position. A batch is only as wide as its own rows."""
    return pl.col(str(place)) if str(place) in batch else pl.lit(None, pl.String)


def filled(batch: pl.DataFrame, start: int = 0) -> pl.Expr:
    """Whether a row holds anything from position `start` on."""
    return pl.any_horizontal(False, *(holds(pl.col(name)) for name in cell_names(batch)[start:]))


def holds(cells: pl.Expr) -> pl.Expr:
    """Whether a cell has more than spaces in it."""
    return cells.str.contains(f"[^{SPACES}]").fill_null(False)


def cell_names(batch: pl.DataFrame) -> list[str]:
    return sorted((name for name in batch.columns if name.isdigit()), key=int)


def rows_of(batch: pl.DataFrame) -> Iterator[Row]:
    """Row numbers and trimmed cells, for the few rows that need looking at one by one."""
    for row, *cells in batch.select("row", *cell_names(batch)).iter_rows():
        yield row, [trim(text) for text in cells]


def words_of(cells: Iterable[str]) -> tuple[str, ...]:
    return tuple(text for text in cells if text)


def open_grid(source: Source, options: ReadOptions, *layouts: Layout) -> Grid:
    """Find the header of the first of `layouts` that the file has. The format is told from the content."""
    source.notes.clear()
    choosing.check_choice(source.name, options, layouts)
    try:
        if source.path.exists() and not source.path.is_file():
            raise FileRefused(f"{source.name} is not a file.")
        check_size(source.name, source.path.stat().st_size)
        with source.path.open("rb") as file:
            magic = file.read(4)
    except OSError as error:
        raise FileRefused(f"{source.name} cannot be read: {error.strerror}.") from None
    if magic == b"\xd0\xcf\x11\xe0":
        raise FileRefused(f"{source.name} is an old xls workbook or has a password. Save it as plain xlsx or as CSV.")
    opener = _open_workbook if magic in (b"PK\x03\x04", b"PK\x05\x06") else _open_text
    return _grid(source, options, layouts, opener(source, options, layouts))


def _grid(source: Source, options: ReadOptions, layouts: Sequence[Layout], opened: _Opened) -> Grid:
    found, notes, problems = opened.found, source.notes, Problems(source.name)
    titles, (row, header) = list(found.rows[: found.at]), found.rows[found.at]
    batches = _limited(source.name, opened.batches)
    grid = Grid(options, problems, found.layout, opened.separator, titles, row, header, batches, notes, found.renames)
    places = grid.layout.find(grid.named(header))
    notes.header = choosing.describe_header(found.rows[found.at :], places, found.changes, layouts)
    notes.chosen, notes.is_remembered = found.changes, bool(found.changes and not options.columns)
    foreign = {heading_key(heading) for heading in grid.layout.foreign}
    for heading in grid.named(header):
        if heading_key(heading) in foreign:
            raise FileRefused(
                f"{source.name} is not {grid.layout.title}: row {row} has a column '{shown(heading)}'. "
                "Check the kind of file."
            )
    firsts = {name: each[0] for name, each in places.items()}
    qualifiers = Qualifiers(found.declared, header, firsts, titles, problems, notes, bool(found.layout.value_places))
    grid.batches, grid.conversions = qualifiers.watch(batches), Conversions(qualifiers, row)
    grid.zones = StatedZones(qualifiers)
    return grid


def _open_text(source: Source, options: ReadOptions, layouts: Sequence[Layout]) -> _Opened:
    encoding = find_encoding(source, options.encoding)
    blocks = read_blocks(source, encoding)
    if is_json(source, encoding):
        return _open_json(source, options, layouts, blocks)
    first = next(blocks, "")
    seen: list[Row] = []
    for separator in declared_separator(first) or SEPARATORS:
        untrimmed = first_rows(first, separator, MAX_TITLE_ROWS)
        rows = [(row, [trim(text) for text in cells]) for row, cells in untrimmed]
        if found := _find_header(rows, layouts, options):
            last_line = rows[found.at][0] + sum(text.count("\n") for text in untrimmed[found.at][1])
            return _Opened(found, separator, read_batches(source.name, chain([first], blocks), separator, last_line))
        seen += rows
    refuse_nul(source.name, first, 1)
    raise _no_header(source, options, seen, layouts)


def _open_json(source: Source, options: ReadOptions, layouts: Sequence[Layout], blocks: Iterable[str]) -> _Opened:
    header, cells = read_json(source, blocks)
    rows = [(0, [trim(text) for text in header]), *rows_of(cells.head(MAX_TITLE_ROWS))]
    found = _find_header(rows, layouts, options)
    if not found or found.at:
        raise _no_header(source, options, rows, layouts)
    return _Opened(found, None, iter([cells]))


def _open_workbook(source: Source, options: ReadOptions, layouts: Sequence[Layout]) -> _Opened:
    from iso_core.files.workbook import read_sheets

    seen: list[Row] = []
    chosen: dict[bool, tuple[Sheet, _Found]] = {}
    hidden = []
    for sheet in read_sheets(source):
        rows = list(rows_of(sheet.cells.lazy().filter(filled(sheet.cells)).head(MAX_TITLE_ROWS).collect()))
        seen += rows
        if not (found := _find_header(rows, layouts, options)) or found.at == len(rows) - 1:
            continue
        if sheet.visible and True in chosen:
            raise FileRefused(
                f"{source.name} has data on two sheets, '{shown(chosen[True][0].name)}' and '{shown(sheet.name)}'. "
                "Put it on one sheet, or save each as a file of its own."
            )
        hidden += [] if sheet.visible else [sheet.name]
        chosen.setdefault(sheet.visible, (sheet, found))
    if not chosen:
        raise _no_header(source, options, seen, layouts)
    sheet, found = chosen[max(chosen)]
    for name in hidden:
        source.notes.warn(
            f"The hidden sheet '{shown(name)}' has data, and is {'' if name == sheet.name else 'not '}read."
        )
    row, header = found.rows[found.at]
    _warn_of_hidden(source.notes, sheet, row, header)
    return _Opened(found, None, iter([sheet.cells.slice(row)]))


def _warn_of_hidden(notes: Notes, sheet: "Sheet", header_row: int, header: list[str]) -> None:
    """Warn of data that the person who saved a workbook could not see."""
    if sheet.hidden_rows:
        is_hidden = pl.col("row").is_in(sheet.hidden_rows) & (pl.col("row") > header_row)
        if rows := [str(row) for row in sheet.cells.filter(is_hidden & filled(sheet.cells))["row"]]:
            notes.warn(
                f"Rows that are hidden or filtered out are read with the rest: {some_of(rows)}. "
                "To leave a row out, delete it."
            )
    if headings := [f"'{shown(header[at])}'" for at in sheet.hidden_columns if header[at]]:
        notes.warn(f"Hidden columns are treated like the rest: {some_of(headings)}.")


def _find_header(rows: Sequence[Row], layouts: Sequence[Layout], options: ReadOptions) -> _Found | None:
    for at, (_, cells) in enumerate(rows):
        if len(cells) > 1:
            for found, missing in _fitted(rows, at, layouts, options):
                if not missing:
                    return found
    return None


def _fitted(
    rows: Sequence[Row], at: int, layouts: Sequence[Layout], options: ReadOptions
) -> Iterator[tuple[_Found, list[str]]]:
    """Yield each layout as it would apply if `rows[at]` were the header, with the columns that it would lack."""
    cells, below = rows[at][1], [cells for _, cells in rows[at + 1 : at + 1 + _SAMPLE_ROWS]]
    choice = choosing.choice_for(cells, options, layouts)
    if choice and (choosing.absent_headings(choice, cells) or choosing.holds_values(cells)):
        return
    for declared in choosing.layouts_for(choice, layouts):
        layout, named, changes, renames = declared.fitted(cells, below), cells, {}, {}
        if choice and (changes := choosing.changes_of(choice, cells, found := layout.find(cells))):
            renames = choosing.renames_of(changes, cells, found)
            named = [renames.get(heading, heading) for heading in cells]
            layout = declared.fitted(named, below)
        yield _Found(rows, at, declared, layout, changes, renames), layout.missing(named)


def _no_header(source: Source, options: ReadOptions, rows: Sequence[Row], layouts: Sequence[Layout]) -> FileRefused:
    name, rows = source.name, [(row, cells) for row, cells in rows if any(cells)]
    if not rows:
        return FileRefused(f"{name} is empty.")
    tries = [each for at in range(len(rows)) for each in _fitted(rows, at, layouts, options)]
    if any(not missing for _, missing in tries):
        return FileRefused(f"{name} has a header but no rows of data.")
    details = []
    if (at := choosing.likeliest_header(rows, layouts)) is not None:
        places = max(
            (found.layout.find(rows[at][1]) for found, _ in _fitted(rows, at, layouts, ReadOptions())), key=len
        )
        choice = choosing.choice_for(rows[at][1], options, layouts)
        source.notes.header = choosing.describe_header(rows[at:], places, choice, layouts)
        source.notes.needs_choice = True
        for heading in choosing.absent_headings(options.columns or {}, rows[at][1]):
            details.append(f"Row {rows[at][0]} needs the chosen heading '{shown(heading)}', once.")
    layout = layouts[0]
    if tries:
        closest, missing = max(
            tries,
            key=lambda each: (len(each[0].layout.required) - len(each[1]), len(words_of(rows[each[0].at][1]))),
        )
        (row, cells), layout = rows[closest.at], closest.layout
        has = some_of([shown(text) for text in words_of(cells)], 12)
        details.append(f"Row {row} comes closest, but has no column {' or '.join(missing)}. It has: {has}.")
    elif not details:
        details.append("No row of headings has the chosen columns of any one layout.")
    needs = "; or ".join(", ".join(layout.required) for layout in layouts)
    return FileRefused(
        f"{name} is not {layout.title}: it needs a header row with the columns {needs}.", details=details
    )


def _limited(name: str, batches: Iterator[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    cells = 0
    for batch in batches:
        cells += batch.height * max(batch.width - 2, 5)
        if cells > MAX_CELLS:
            raise FileRefused(f"{name} is too large: it has over {MAX_CELLS:,} cells. Split it.")
        yield batch
