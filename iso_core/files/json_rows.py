"""From a JSON file to a header and rows of text cells, as the AESO's API and pandas write them.

Numbers keep the digits that the file gives them. Rows are numbered by record, from 1.
"""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import polars as pl

from iso_core.files.decoding import JSON_OPENING
from iso_core.files.headers import heading_key
from iso_core.files.problems import FileRefused, shown
from iso_core.files.roles import Role, role_of
from iso_core.files.source import MAX_CELLS, MAX_COLUMNS, Source

MAX_JSON_BYTES = 2**28
INDEX = "index"  # the heading given to the labels of a pandas frame's rows

_SPACE = re.compile(r"[\s\x1a]*")
_ROW_LABEL = re.compile(r"[0-9]")
_OWNERS = ("asset", "assetid", "participant", "participantid", "poolparticipantid", "point")
_MEANINGS = (Role.UNIT, Role.CURRENCY, Role.MULTIPLIER, Role.POWER_OF_TEN, Role.LENGTH, Role.ZONE)
Record = dict[str, Any]


class _NoTable(Exception):
    """Raised with the reason why a JSON value is not one table."""


def is_json(source: Source, encoding: str) -> bool:
    """Return whether the file begins as a JSON object or a list of them."""
    try:
        with source.path.open(encoding=encoding, errors="replace") as file:
            return bool(JSON_OPENING.match(file.read(4096)))
    except UnicodeError:
        return False


def read_json(source: Source, blocks: Iterable[str]) -> tuple[list[str], pl.DataFrame]:
    """Return the names of a JSON file's fields, and a frame of its records with `row` and the cells "0", "1"..."""
    if source.path.stat().st_size > MAX_JSON_BYTES:
        raise FileRefused(f"{source.name} is too large: JSON may have {MAX_JSON_BYTES:,} bytes. Split it, or use CSV.")
    try:
        records = [record for document in _documents("".join(blocks)) for record in _records(document)]
        header = list({name: None for record in records for name in record})
        if not header:
            raise FileRefused(f"{source.name} has no rows of data.")
        if len(header) > MAX_COLUMNS or len(header) * len(records) > MAX_CELLS:
            raise _NoTable(f"it has {len(records):,} records of {len(header):,} fields, which is too many")
        columns = {str(at): [_text(record.get(name)) for record in records] for at, name in enumerate(header)}
        "".join(header).encode()
        cells = pl.DataFrame(columns, schema=dict.fromkeys(columns, pl.String))
    except json.JSONDecodeError as error:
        raise FileRefused(
            f"{source.name} is JSON that is damaged or cut short, at line {error.lineno}, character {error.colno}."
        ) from None
    except UnicodeError:
        raise FileRefused(f"{source.name} is damaged JSON: it holds half of a character.") from None
    except RecursionError:
        raise FileRefused(f"{source.name} is not a table: its JSON is nested too deeply.") from None
    except _NoTable as reason:
        raise FileRefused(f"{source.name} is not a table: {reason}.") from None
    return header, cells.with_columns(row=pl.int_range(1, pl.len() + 1, dtype=pl.Int32))


def _documents(text: str) -> Iterator[Any]:
    """Yield each JSON value of a file that may have several, such as one on each line."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_object)
    at = 0
    while (space := _SPACE.match(text, at)) and space.end() < len(text):
        document, at = decoder.raw_decode(text, space.end())
        if not _is_nested(document):
            raise _NoTable(f"it has something other than records, '{shown(text[space.end() : at])}'. Remove that")
        yield document


def _object(pairs: list[tuple[str, Any]]) -> Record:
    found = dict(pairs)
    if len(found) < len(pairs):
        name = Counter(name for name, _ in pairs).most_common(1)[0][0]
        raise _NoTable(f"one object gives '{shown(name)}' twice")
    return found


def _records(value: Any) -> list[Record]:
    """Return the rows that a value holds. The fields beside a nested list go on each of that list's rows."""
    if isinstance(value, list):
        if value and all(isinstance(item, list) and not any(map(_is_nested, item)) for item in value):
            return _named(value[0], value[1:])
        if not all(map(_is_nested, value)):
            raise _NoTable("a list has plain values where records should be")
        return [record for item in value for record in _records(item)]
    nested = {name: item for name, item in value.items() if isinstance(item, (dict, list))}
    if not nested:
        return [value]
    for wrapper in ("return", "data"):
        if wrapper in nested and "columns" not in nested:
            shared = _said_of_rows({name: item for name, item in value.items() if name != wrapper})
            return [shared | record for record in _records(nested[wrapper])]
    if (frame := _frame(value)) is not None:
        return frame
    tables = [name for name, item in nested.items() if _holds_table(item)]
    if len(filled := [name for name in tables if nested[name]]) > 1:
        raise _NoTable(f"it has records under both '{shown(filled[0])}' and '{shown(filled[1])}'. Keep one")
    if not tables or (not filled and len(tables) < len(nested)):
        return [_flat(value)]
    shared = _flat({name: item for name, item in value.items() if name not in tables})
    return [shared | record for name in filled for record in _records(nested[name])]


def _said_of_rows(envelope: Record) -> Record:
    """Return those of a response's own fields that bear on its rows, such as a unit. Its time and status do not."""
    found = {}
    for path, item in _flat(envelope).items():
        name = path.rpartition(".")[2]
        if isinstance(item, str) and role_of(name, [item]) in _MEANINGS:
            found[name if role_of(name, ()) else path] = item
        elif isinstance(item, str) and heading_key(path) in _OWNERS:
            found[path] = item
    return found


def _frame(value: Record) -> list[Record] | None:
    """Return the rows of a pandas frame that was written by columns, by index or split; None if this is not one."""
    parts = list(value.values())
    if isinstance(value.get("columns"), list) and isinstance(value.get("data"), list):
        rows, labels = _named(value["columns"], value["data"]), value.get(INDEX)
        if not isinstance(labels, list) or len(labels) != len(rows):
            return rows
        return [{INDEX: label} | row for label, row in zip(labels, rows, strict=True)]
    if all(isinstance(part, list) and part and not any(map(_is_nested, part)) for part in parts):
        if len({len(part) for part in parts}) > 1:
            raise _NoTable("its columns have different lengths")
        return _named(list(value), [list(row) for row in zip(*parts, strict=True)])
    if not all(isinstance(part, dict) and not any(map(_is_nested, part.values())) for part in parts):
        return None
    if all(map(_ROW_LABEL.match, value)):
        return [{INDEX: label} | row for label, row in value.items()]
    labels = list({label: None for part in parts for label in part})
    if not all(map(_ROW_LABEL.match, labels)):
        return None
    return [{INDEX: label} | {name: part.get(label) for name, part in value.items()} for label in labels]


def _named(names: list[Any], rows: list[Any]) -> list[Record]:
    headings = list(_object([(_text(name) or "", None) for name in names]))
    if not all(isinstance(row, list) and len(row) == len(headings) for row in rows):
        raise _NoTable(f"not every row has a value for each of its {len(headings)} columns")
    return [dict(zip(headings, row, strict=True)) for row in rows]


def _flat(value: Record) -> Record:
    """Return a record with each inner object's fields named after both, as in `asset.id`."""
    found: Record = {}
    for name, item in value.items():
        if isinstance(item, dict):
            found |= {f"{name}.{inner}": each for inner, each in _flat(item).items()}
        else:
            found[name] = item
    return found


def _holds_table(value: Any) -> bool:
    if isinstance(value, dict):
        return any(map(_holds_table, value.values()))
    return isinstance(value, list) and all(map(_is_nested, value))


def _is_nested(value: Any) -> bool:
    return isinstance(value, (dict, list))


def _text(value: Any) -> str | None:
    return value if value is None or isinstance(value, str) else json.dumps(value)
