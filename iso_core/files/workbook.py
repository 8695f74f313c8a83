"""From an xlsx workbook to sheets of text cells.

The workbook is surveyed before fastexcel opens it. fastexcel allocates the whole rectangle that a sheet's cells span,
reads an error cell as empty, reads a cell that shows 15% as 0.15, and does not say which cells are text.
"""

import copy
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from functools import reduce
from xml.etree import ElementTree

import polars as pl

from iso_core.files.numbers import POINTS_COULD_GROUP, TEXT_MARK
from iso_core.files.problems import FileRefused, shown
from iso_core.files.source import MAX_COLUMNS, MAX_UNPACKED_BYTES, Source

MAX_SHEET_CELLS = 40_000_000
_ALWAYS_ALLOWED_CELLS = 2_000_000
_MAX_EMPTY_PER_CELL = 10
_MAX_INDEX_BYTES = 2**25
_CHUNK = 2**23
_HIDDEN = r"""\s(?:hidden\s*=\s*["'](?:1|true)|(?:ht|width)\s*=\s*["']0(?:\.0*)?)["']"""
_DAMAGE = (zipfile.BadZipFile, zlib.error, ElementTree.ParseError, EOFError, OSError, LookupError, ValueError)


@dataclass(frozen=True)
class Sheet:
    """`cells` has the columns `row` and "0", "1"... `hidden_columns` are positions among those."""

    name: str
    visible: bool
    cells: pl.DataFrame
    hidden_rows: Sequence[int] = ()
    hidden_columns: Sequence[int] = ()


@dataclass
class _Survey:
    """What one part of the archive holds. Each list has frames of `row` and `column`, from 1."""

    row: int = 0
    column: int = 0
    height: int = 0
    width: int = 0
    filled: int = 0
    text_uses: Counter[int] = field(default_factory=Counter)
    errors: list[pl.DataFrame] = field(default_factory=list)
    percents: list[pl.DataFrame] = field(default_factory=list)
    texts: list[pl.DataFrame] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)


def read_sheets(source: Source) -> Iterator[Sheet]:
    import fastexcel

    try:
        with zipfile.ZipFile(source.path) as archive:
            surveys = _survey_sheets(source.name, archive)
        # Given a path, fastexcel would go by its extension.
        workbook = fastexcel.read_excel(source.path.read_bytes())
        for name, survey in surveys.items():
            if survey.filled:
                sheet = workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
                # fastexcel leaves out the empty columns before the first value.
                numbers = [column.absolute_index + 1 for column in sheet.selected_columns]
                hidden = [at for at, each in enumerate(numbers) if any(each in span for span in survey.hidden_columns)]
                cells = _as_shown(sheet.to_polars(), numbers, survey)
                yield Sheet(name, sheet.visible == "visible", cells, survey.hidden_rows, hidden)
    except (*_DAMAGE, RuntimeError, fastexcel.FastExcelError, pl.exceptions.PolarsError):
        raise _damaged(source.name) from None
    except BaseException as error:
        if type(error).__name__ == "PanicException":  # how Rust code fails; the class cannot be imported
            raise _damaged(source.name) from None
        raise


def _damaged(name: str) -> FileRefused:
    return FileRefused(f"{name} is a damaged or incomplete workbook. Save it again, as xlsx or CSV.")


def _survey_sheets(name: str, archive: zipfile.ZipFile) -> dict[str, _Survey]:
    unpacked = sum(part.file_size for part in archive.infolist())
    if unpacked > MAX_UNPACKED_BYTES:
        raise FileRefused(
            f"{name} is too large: it unpacks to {unpacked:,} bytes and the limit is {MAX_UNPACKED_BYTES:,} (1 GiB). "
            "Split it, or save it as CSV."
        )
    if "xl/workbook.xml" not in archive.namelist():
        raise FileRefused(f"{name} is a zip archive but not an xlsx workbook. Unpack it, or save it as xlsx or CSV.")
    styles = _percent_styles(archive)
    parts = {part.filename.lower(): _survey(name, archive, part, styles) for part in archive.infolist()}
    targets = {link.get("Id"): link.get("Target", "") for link in _index(archive, "xl/_rels/workbook.xml.rels")}
    surveys: dict[str, _Survey] = {}
    for sheet in _index(archive, "xl/workbook.xml").iterfind("{*}sheets/{*}sheet"):
        link = {key.rpartition("}")[2]: value for key, value in sheet.items()}["id"]
        survey = parts["xl/" + targets[link].lower().removeprefix("/").removeprefix("xl/")]
        allowed = min(MAX_SHEET_CELLS, max(_ALWAYS_ALLOWED_CELLS, survey.filled * _MAX_EMPTY_PER_CELL))
        if survey.height * survey.width > allowed or survey.width > MAX_COLUMNS:
            raise FileRefused(
                f"Sheet '{shown(sheet.get('name'))}' of {name} is too large: its {survey.filled:,} cells spread over "
                f"{survey.height:,} rows and {survey.width:,} columns. Delete any far-off cell, or save it as CSV."
            )
        if surveys.setdefault(sheet.attrib["name"], survey) is not survey:
            raise _damaged(name)
    if _shared_text_size(archive, surveys.values()) > MAX_UNPACKED_BYTES:
        raise FileRefused(f"{name} is too large: its cells hold over {MAX_UNPACKED_BYTES:,} characters of text.")
    return surveys


def _shared_text_size(archive: zipfile.ZipFile, surveys: Iterable[_Survey]) -> int:
    """A text is stored once however many cells show it, but is copied for each when it is read."""
    uses = sum((survey.text_uses for survey in surveys), Counter[int]())
    if not uses:
        return 0
    paths = {path.lower(): path for path in archive.namelist()}
    size = 0
    with archive.open(paths["xl/sharedstrings.xml"]) as part:
        items = (element for _, element in ElementTree.iterparse(part) if element.tag.rpartition("}")[2] == "si")
        for index, item in enumerate(items):
            size += uses[index] * sum(map(len, item.itertext()))
            item.clear()
    return size


def _index(archive: zipfile.ZipFile, path: str) -> ElementTree.Element:
    with archive.open(path) as part:
        return ElementTree.fromstring(part.read(_MAX_INDEX_BYTES))


def _percent_styles(archive: zipfile.ZipFile) -> list[str]:
    if "xl/styles.xml" not in archive.namelist():
        return []
    styles = _index(archive, "xl/styles.xml")
    formats: set[str | None] = {"9", "10"}  # built in
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        if "%" in re.sub(r'"[^"]*"|[\\_*].', "", custom.get("formatCode", "")):
            formats.add(custom.get("numFmtId"))
    return [str(at) for at, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if style.get("numFmtId") in formats]


def _survey(name: str, archive: zipfile.ZipFile, part: zipfile.ZipInfo, percent_styles: list[str]) -> _Survey:
    # zipfile stops at the size that the directory claims. Lift it, to see whether the claim is true.
    unbounded = copy.copy(part)
    unbounded.file_size = 2 * MAX_UNPACKED_BYTES
    survey, size, rest = _Survey(), 0, b""
    with archive.open(unbounded) as stream:
        while chunk := stream.read(_CHUNK):
            size += len(chunk)
            if size > part.file_size:
                raise FileRefused(f"{name} is a damaged workbook: it unpacks to more than it says. Save it again.")
            data = rest + chunk
            cut = data.rfind(b"<") if data.rfind(b"<") > data.rfind(b">") else len(data)
            data, rest = data[:cut], data[cut:]
            claimed = re.search(rb"uniqueCount\s*=\s*[\"']([0-9]+)", data)
            if len(rest) > _CHUNK or (claimed and int(claimed[1]) > part.file_size):
                raise _damaged(name)
            _survey_cells(survey, data.decode(errors="replace"), percent_styles)
    return survey


def _survey_cells(survey: _Survey, xml: str, percent_styles: list[str]) -> None:
    if not survey.row:  # a sheet describes its columns before its first row
        survey.hidden_columns += _hidden_columns(xml.partition("sheetData")[0])
    found = pl.Series("tag", [xml]).str.extract_all(
        r"<(?:[^\s<>:/]+:)?(?:c|row)(?:\s[^>]*|/)?>(?:\s*<[^<>/]*v>\s*[0-9]+)?"
    )[0]
    if not len(found):
        return
    tag = pl.col("tag")
    tags = found.to_frame("tag").with_columns(
        is_row=tag.str.contains(r"^<(?:[^\s<>:/]+:)?row"), place=tag.str.extract(r"""\sr\s*=\s*["']([^"']*)""")
    )
    letters = pl.col("place").str.strip_chars_end("0123456789")
    numbers = {text: _column_number(text) for text in tags.select(letters.drop_nulls().unique()).to_series()}
    # A row or cell that does not give its place comes next after the one before it.
    rows_seen, tags_seen = pl.col("is_row").cum_sum().cast(pl.Int64), pl.int_range(1, pl.len() + 1)
    row = pl.col("place").str.strip_chars_start("".join(numbers)).cast(pl.Int64)
    column = pl.when("is_row").then(0).otherwise(letters.replace_strict(numbers, default=None, return_dtype=pl.Int64))
    tags = tags.with_columns(
        row=(row - rows_seen).forward_fill().fill_null(survey.row) + rows_seen,
        column=(column - tags_seen).forward_fill().fill_null(survey.column) + tags_seen,
    )
    survey.row, survey.column = tags.select("row", "column").row(-1)
    survey.hidden_rows += tags.filter(pl.col("is_row") & tag.str.contains(_HIDDEN))["row"].to_list()
    cells = tags.filter(~pl.col("is_row") & ~tag.str.ends_with("/>"))
    if cells.height:
        height, width = cells.select("row", "column").max().row(0)
        survey.height, survey.width = max(survey.height, height), max(survey.width, width)
        survey.filled += cells.height
        texts = cells.filter(tag.str.contains(r"""\st=["'][sie]"""))  # an error is text too
        survey.errors.append(texts.filter(tag.str.contains(r"""\st=["']e["']""")).select("row", "column"))
        survey.texts.append(texts.select("row", "column"))
        shared = texts.filter(tag.str.contains(r"""\st=["']s["']""")).select(
            tag.str.extract_all("[0-9]+$").list.first().cast(pl.Int64)
        )
        survey.text_uses.update(dict(shared.drop_nulls().group_by("tag").len().iter_rows()))
        if percent_styles:
            percent = tag.str.contains(rf"""\ss=["'](?:{"|".join(percent_styles)})["']""")
            text = tag.str.contains(r"""\st=["'][si]""")
            survey.percents.append(cells.filter(percent & ~text).select("row", "column"))


def _hidden_columns(xml: str) -> Iterator[range]:
    for tag in re.findall(r"<(?:\w{1,20}:)?col\s[^<>]*>", xml)[:MAX_COLUMNS]:
        ends = dict(re.findall(r"""\s(min|max)\s*=\s*["']([0-9]{1,6})""", tag))
        if len(ends) == 2 and re.search(_HIDDEN, tag):
            yield range(int(ends["min"]), int(ends["max"]) + 1)


def _column_number(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{0,6}", letters):
        raise ValueError(letters)
    return reduce(lambda number, letter: number * 26 + ord(letter) - ord("A") + 1, letters.upper(), 0)


def _as_shown(cells: pl.DataFrame, numbers: list[int], survey: _Survey) -> pl.DataFrame:
    """Put back what the person saw in error and percentage cells, and mark text that could pass for a number cell."""
    columns = {number: column.cast(pl.String) for number, column in zip(numbers, cells, strict=True)}

    def by_column(places: list[pl.DataFrame]) -> Iterator[tuple[pl.Series, pl.Series]]:
        for (number,), group in pl.concat(places).group_by("column") if places else ():
            if number in columns:
                yield columns[number], group["row"].filter(group["row"] <= cells.height) - 1

    for places, show in ((survey.percents, _as_percent), (survey.errors, lambda _: "#ERROR!")):
        for column, rows in by_column(places):
            if len(rows := rows.unique().sort()):
                column.scatter(rows, pl.Series([show(text) for text in column.gather(rows)], dtype=pl.String))
    for column, rows in by_column(survey.texts):
        if len(rows := rows.filter(column.gather(rows).str.contains(POINTS_COULD_GROUP)).unique().sort()):
            column.scatter(rows, column.gather(rows) + TEXT_MARK)
    frame = pl.DataFrame({str(at): column for at, column in enumerate(columns.values())})
    return frame.with_columns(row=pl.int_range(1, pl.len() + 1, dtype=pl.Int32))


def _as_percent(text: str | None) -> str | None:
    with suppress(InvalidOperation):
        if text and re.fullmatch(r"-?[0-9.]{1,30}", text):
            return f"{Decimal(text).scaleb(2):f}%"
    return text
