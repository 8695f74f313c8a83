"""Writing out a BAI2 file's records in full, one to a line, as the library that parses them needs."""

import re
from collections import deque

_AFTER_SLASH = re.compile(r"(?<=/) *(?=(?:0[123]|9[89]|88),)|(?<=  )(?=88,)")
# An entry's text has no closing slash, so what follows it is known only by its shape.
_ENTRY_OR_TRAILER = r"(?=16,[0-9]{3},[-+]?[0-9]*[,/]|49,[-+]?[0-9]+,[0-9]+/)"
_HAS_TEXT = re.compile(rf"(?:16|88),.*?{_ENTRY_OR_TRAILER}|.*?/ *{_ENTRY_OR_TRAILER}|.+")
_GROUP_FIELDS = 7


def whole_records(text: str) -> list[str]:
    """Return a file's lines, with the fields that a record leaves out filled in.

    What continues a record is moved into its first line. The emptied lines stay, because the trailers count them.
    """
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if len(lines) == 1:
        lines = [line.strip() for part in _AFTER_SLASH.split(lines[0]) for line in _HAS_TEXT.findall(part)]
    records: list[list[str]] = []
    for line in lines:
        if records and line.startswith("88,"):
            records[-1].append(line)
        else:
            records.append([line])
    whole = []
    for record in records:
        code = record[0][:3]
        if fill := {"02,": _group, "03,": _account, "16,": _entry}.get(code):
            whole += [code + fill([line[3:] for line in record]), *["88,"] * (len(record) - 1)]
        else:
            whole += record
    return whole


def _group(lines: list[str]) -> str:
    return ",".join(_take(_fields(lines), _GROUP_FIELDS)) + "/"


def _account(lines: list[str]) -> str:
    """Return an account's number and currency, and then a code, an amount, a count and the funds for each figure."""
    runs = [""]
    for line in lines:
        starts_a_figure = re.match("[0-9]{3}[,/]", line) and not re.search("(^|,)[0-9]{3},$", runs[-1])
        if runs[-1].endswith(",") and starts_a_figure:
            runs.append("")
        runs[-1] += re.sub("/$", ",", line)
    first, *others = (deque(run.split(",")) for run in runs)
    whole = _take(first, 2)
    for fields in (first, *others):
        while any(fields):
            whole += _take(fields, 3) + _funds(fields)
    return ",".join(whole)


def _entry(lines: list[str]) -> str:
    """Return an entry's code, amount, funds, two references and text."""
    fields = _fields(lines)
    return ",".join([*_take(fields, 2), *_funds(fields), *_take(fields, 2), *fields]) + "/"


def _funds(fields: deque[str]) -> list[str]:
    """Take a type of funds, and the fields after it that say when they are available. A blank amount is nothing."""
    match kind := _take(fields, 1):
        case ["S"]:
            return kind + [amount or "0" for amount in _take(fields, 3)]
        case ["V"]:
            return kind + _take(fields, 2)
        case ["D"]:
            count = int(_take(fields, 1)[0] or 0)
            return [*kind, str(count), *(each or "0" for each in _take(fields, min(2 * count, len(fields))))]
    return kind


def _fields(lines: list[str]) -> deque[str]:
    """Return a record's fields. A line with no closing slash ends within its text, which the next line continues."""
    joined = "".join(f"{line[:-1]}," if line.endswith("/") else f"{line} " for line in lines if line)
    return deque(joined[:-1].split(","))


def _take(fields: deque[str], count: int) -> list[str]:
    return [fields.popleft() if fields else "" for _ in range(count)]
