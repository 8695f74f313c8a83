"""From delimited text to batches of cells.

Polars splits the blocks whose quoting is plain. The others, with line breaks inside quotes or spaces around them, are
split here: polars would lose their line numbers, and the csv module either refuses the spaces or lets a stray quote
swallow the rows after it.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np
import polars as pl

from iso_core.files.decoding import MAX_LINE
from iso_core.files.problems import refusal_at
from iso_core.files.source import MAX_COLUMNS

SEPARATORS = ",;\t|"
_BATCH_CELLS = 4_000_000
_FILLED_LINE = re.compile(r"[^\s,;|\"][^\n]*")


class _BadQuote(Exception):
    def __init__(self, row: int, start: int, *, closed: bool) -> None:
        self.row, self.start, self.closed = row, start, closed


def declared_separator(text: str) -> str | None:
    """The separator named by a first line such as `sep=;`."""
    found = re.match(r'\ufeff?"?sep=([\t -!#-/:-@|~^])"?[ ,;\t]*\n', text, re.IGNORECASE)
    return found[1] if found else None


def first_rows(text: str, separator: str, most: int) -> list[tuple[int, list[str]]]:
    """Line numbers and cells of the first rows that are not empty. Titles may quote as they like."""
    rows: list[tuple[int, list[str]]] = []
    end = max((line.end() + 1 for line in islice(_FILLED_LINE.finditer(text), most)), default=0)
    text, row = text[:end], 1
    while text:
        try:
            rows.extend(found for found in _split(text, separator, row) if any(found[1]))
            break
        except _BadQuote as bad:
            line, _, text = text[bad.start :].partition("\n")
            rows.append((bad.row, [line]))
            row = bad.row + 1
    return rows


def refuse_nul(name: str, text: str, row: int) -> None:
    """`row` is the number of the text's first line."""
    if (at := text.find("\0")) >= 0:
        cause = "it holds a NUL byte, so the file is damaged or is not text"
        raise refusal_at(name, row + text.count("\n", 0, at), None, cause)


def read_batches(name: str, blocks: Iterable[str], separator: str, skip: int) -> Iterator[pl.DataFrame]:
    """The rows after the first `skip` lines, as frames of `row`, `fields` (how many it has) and cells "0", "1"..."""
    row, carried = 1, ""
    for block in blocks:
        text, carried = carried + block, ""
        refuse_nul(name, text, row)
        if skip:
            text, row, skip = text.split("\n", skip)[-1], row + skip, 0
        if '"' not in text or _plainly_quoted(text, separator):
            for batch in _plain_batches(name, text, separator, row):
                row += batch.height
                yield batch
            continue
        rows: list[tuple[int, list[str]]] = []
        try:
            rows.extend(found for found in _split(text, separator, row) if any(found[1]))
            row += text.count("\n")
        except _BadQuote as bad:
            row, carried = bad.row, text[bad.start :]
            if bad.closed or len(carried) > MAX_LINE:
                break
        yield from _batches_of(name, rows)
    if carried:
        cause = "a quotation mark opens a value and none closes it, so the file is cut short or the mark is a stray"
        raise refusal_at(name, row, carried.partition("\n")[0], cause)


def _plainly_quoted(text: str, separator: str) -> bool:
    mark = f"\\x{ord(separator):02x}"
    field = f'(?:"(?:[^"\\n]|"")*"|[^"\\n{mark}]*)'
    return bool(pl.Series([text]).str.contains(f"\\A(?:{field}[\\n{mark}])*\\z").item())


def _plain_batches(name: str, text: str, separator: str, row: int) -> Iterator[pl.DataFrame]:
    """One row for each line, empty or not."""
    if not text:
        return
    data = text.encode(errors="replace")
    codes = np.frombuffer(data, np.uint8)
    separates = codes == ord(separator)
    if '"' in text:
        separates &= ~np.logical_xor.accumulate(codes == ord('"'))
    ends = np.flatnonzero(codes == ord("\n")) + 1
    starts = np.concatenate([[0], ends[:-1]])
    counter = np.uint8 if (ends - starts).max() < 256 else np.int32  # counting in bytes is ten times as fast
    fields = np.add.reduceat(separates.view(np.uint8), starts, dtype=counter).astype(np.int32) + 1
    width = int(fields.max())
    _check_width(name, row + int(fields.argmax()), width)
    header = separator.join(map(str, range(width))).encode() + b"\n"
    step = _BATCH_CELLS // width
    for first in range(0, len(ends), step):
        stop = min(first + step, len(ends))
        cells = pl.read_csv(header + data[starts[first] : ends[stop - 1]], separator=separator, infer_schema=False)
        yield cells.with_columns(row=np.arange(row + first, row + stop, dtype=np.int32), fields=fields[first:stop])


def _batches_of(name: str, rows: list[tuple[int, list[str]]]) -> Iterator[pl.DataFrame]:
    if not rows:
        return
    row, widest = max(rows, key=lambda found: len(found[1]))
    width = len(widest)
    _check_width(name, row, width)
    schema = pl.Schema({**{str(at): pl.String() for at in range(width)}, "row": pl.Int32(), "fields": pl.Int32()})
    step = _BATCH_CELLS // width
    for first in range(0, len(rows), step):
        padded = [[*cells, *[None] * (width - len(cells)), row, len(cells)] for row, cells in rows[first:][:step]]
        yield pl.DataFrame(padded, schema=schema, orient="row")


def _check_width(name: str, row: int, width: int) -> None:
    if width > MAX_COLUMNS:
        raise refusal_at(name, row, None, f"it has {width:,} columns, and the limit is {MAX_COLUMNS:,}")


def _split(text: str, separator: str, row: int) -> Iterator[tuple[int, list[str]]]:
    """Each record's first line number and cells, for text that ends with a line feed."""
    mark = re.escape(separator)
    space = f"(?:(?!{mark})[ \\t\\xa0\\ufeff])*+"
    quoted = f'{space}"((?:[^"]++|"")*+)"{space}'
    field = re.compile(f'(?:{quoted}|(?!{space}")([^\\n{mark}]*+))([\\n{mark}])')
    at = 0
    while at < len(text):
        start, end = at, text.index("\n", at)
        if text.find('"', start, end) < 0:
            yield row, text[start:end].split(separator)
            row, at = row + 1, end + 1
            continue
        cells, ender = [], ""
        while ender != "\n":
            found = field.match(text, at)
            if not found:
                raise _BadQuote(row, start, closed=bool(re.compile(quoted).match(text, at)))
            cells.append(found[2] if found[1] is None else found[1].replace('""', '"'))
            at, ender = found.end(), found[3]
        yield row, cells
        row += text.count("\n", start, at)
