"""Opening a file of either format, and finding its header row."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import polars as pl

from iso_core.files.decoding import find_encoding, read_blocks
from iso_core.files.delimited import SEPARATORS, declared_separator, first_rows, read_batches, refuse_nul
from iso_core.files.headers import Layout, heading_key
from iso_core.files.json_rows import is_json, read_json
from iso_core.files.problems import FileRefused, Problems, shown
from iso_core.files.source import MAX_CELLS, ReadOptions, Source, check_size
from iso_core.files.values import SPACES, trim
from iso_core.words import some_of

MAX_TITLE_ROWS = 100
_SAMPLE_ROWS = 30
Row = tuple[int, list[str]]


@dataclass
class Grid:
    """A file's cells as text, for layouts that are more than a header and its rows; `read_table` serves the rest.

    `batches` yields the rows under the header, once, as frames with the cells in columns "0", "1"..., the file's own
    `row` number and, for text files, the number of `fields` in the row. `separator` is None for a workbook or JSON.
    """

    options: ReadOptions
    problems: Problems
    layout: Layout
    separator: str | None
    titles: list[Row]
    header_row: int
    header: list[str]
    batches: Iterator[pl.DataFrame]

    def places(self, row: int, header: Sequence[str]) -> dict[str, int]:
        """The position of each of the layout's columns in a header row."""
        found = self.layout.find(header)
        for name, places in found.items():
            if len(places) > 1:
                cause = f"columns {places[0] + 1} and {places[1] + 1} both give {name}. Remove or rename one"
                self.problems.add(row, "", header[places[1]], cause)
                raise self.problems.refusal()
        return {name: places[0] for name, places in found.items()}

    def no_rows(self) -> FileRefused:
        return FileRefused(f"{self.problems.file_name} has a header but no rows of data.")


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
    grid = opener(source, options, layouts)
    foreign = {heading_key(heading) for heading in grid.layout.foreign}
    for heading in grid.header:
        if heading_key(heading) in foreign:
            raise FileRefused(
                f"{source.name} is not {grid.layout.title}: row {grid.header_row} has a column '{shown(heading)}'. "
                "Check the kind of file."
            )
    grid.batches = _limited(source.name, grid.batches)
    return grid


def _open_text(source: Source, options: ReadOptions, layouts: Sequence[Layout]) -> Grid:
    encoding = find_encoding(source, options.encoding)
    blocks = read_blocks(source, encoding)
    if is_json(source, encoding):
        return _open_json(source, options, layouts, blocks)
    first = next(blocks, "")
    seen: list[Row] = []
    for separator in declared_separator(first) or SEPARATORS:
        untrimmed = first_rows(first, separator, MAX_TITLE_ROWS)
        rows = [(row, [trim(text) for text in cells]) for row, cells in untrimmed]
        if found := _find_header(rows, layouts):
            at, layout = found
            row, header = rows[at]
            breaks = sum(text.count("\n") for text in untrimmed[at][1])
            batches = read_batches(source.name, chain([first], blocks), separator, row + breaks)
            return Grid(options, Problems(source.name), layout, separator, rows[:at], row, header, batches)
        seen += rows
    refuse_nul(source.name, first, 1)
    raise _no_header(source.name, seen, layouts)


def _open_json(source: Source, options: ReadOptions, layouts: Sequence[Layout], blocks: Iterable[str]) -> Grid:
    header, cells = read_json(source, blocks)
    rows = [(0, [trim(text) for text in header]), *rows_of(cells.head(MAX_TITLE_ROWS))]
    found = _find_header(rows, layouts)
    if not found or found[0]:
        raise _no_header(source.name, rows, layouts)
    return Grid(options, Problems(source.name), found[1], None, [], 0, rows[0][1], iter([cells]))


def _open_workbook(source: Source, options: ReadOptions, layouts: Sequence[Layout]) -> Grid:
    from iso_core.files.workbook import read_sheets

    seen: list[Row] = []
    chosen: dict[bool, tuple[str, Grid]] = {}
    for sheet in read_sheets(source):
        rows = list(rows_of(sheet.cells.lazy().filter(filled(sheet.cells)).head(MAX_TITLE_ROWS).collect()))
        seen += rows
        if not (found := _find_header(rows, layouts)) or found[0] == len(rows) - 1:
            continue
        at, layout = found
        row, header = rows[at]
        if sheet.visible and True in chosen:
            raise FileRefused(
                f"{source.name} has data on two sheets, '{shown(chosen[True][0])}' and '{shown(sheet.name)}'. "
                "Put it on one sheet, or save each as a file of its own."
            )
        batches = iter([sheet.cells.slice(row)])
        grid = Grid(options, Problems(source.name), layout, None, rows[:at], row, header, batches)
        chosen.setdefault(sheet.visible, (sheet.name, grid))
    if not chosen:
        raise _no_header(source.name, seen, layouts)
    return chosen[max(chosen)][1]


def _find_header(rows: Sequence[Row], layouts: Sequence[Layout]) -> tuple[int, Layout] | None:
    for at, (_, cells) in enumerate(rows):
        for layout in _fitted(layouts, rows, at):
            if len(cells) > 1 and not layout.missing(cells):
                return at, layout
    return None


def _fitted(layouts: Sequence[Layout], rows: Sequence[Row], at: int) -> Iterator[Layout]:
    """Yield each layout as it would apply if `rows[at]` were the header."""
    below = [cells for _, cells in rows[at + 1 : at + 1 + _SAMPLE_ROWS]]
    return (layout.fitted(rows[at][1], below) for layout in layouts)


def _no_header(name: str, rows: Sequence[Row], layouts: Sequence[Layout]) -> FileRefused:
    rows = [(row, cells) for row, cells in rows if any(cells)]
    if not rows:
        return FileRefused(f"{name} is empty.")
    row, cells, layout = max(
        ((row, cells, layout) for at, (row, cells) in enumerate(rows) for layout in _fitted(layouts, rows, at)),
        key=lambda found: (len(found[2].required) - len(found[2].missing(found[1])), len(words_of(found[1]))),
    )
    missing = layout.missing(cells)
    if not missing:
        return FileRefused(f"{name} has a header but no rows of data.")
    has = some_of([shown(text) for text in words_of(cells)], 12)
    needs = "; or ".join(", ".join(layout.required) for layout in layouts)
    return FileRefused(
        f"{name} is not {layout.title}: it needs a header row with the columns {needs}.",
        details=[f"Row {row} comes closest, but has no column {' or '.join(missing)}. It has: {has}."],
    )


def _limited(name: str, batches: Iterator[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    cells = 0
    for batch in batches:
        cells += batch.height * max(batch.width - 2, 5)
        if cells > MAX_CELLS:
            raise FileRefused(f"{name} is too large: it has over {MAX_CELLS:,} cells. Split it.")
        yield batch
