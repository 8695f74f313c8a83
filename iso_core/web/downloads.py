"""Files for people to download, in which users' text stays text."""

import csv
import re
from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal
from io import StringIO

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from iso_core.intervals import ALBERTA

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
MAX_NAME_LENGTH = 150


def csv_cell(value: object) -> str:
    """A number as a plain decimal, an instant in Alberta time, and text that no spreadsheet will run."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, int | float):
        return str(value)
    if isinstance(value, datetime):
        return value.astimezone(ALBERTA).isoformat(timespec="seconds")
    text = str(value)
    return f"'{text}" if text.startswith(FORMULA_STARTS) else text


def csv_bytes(header: Iterable[object], rows: Iterable[Iterable[object]]) -> bytes:
    """UTF-8 CSV. Pass numbers as numbers: the string "-5" counts as text, and gets an apostrophe."""
    text = StringIO()
    writer = csv.writer(text)
    writer.writerow(map(csv_cell, header))
    writer.writerows(map(csv_cell, row) for row in rows)
    return text.getvalue().encode()


def safe_file_name(name: str) -> str:
    """The name without folders, quotes or control characters. A long one loses its start, not its extension."""
    last_part = re.split(r"[/\\]", name)[-1]
    return re.sub(r"[^\w .()-]+", "_", last_part)[-MAX_NAME_LENGTH:].strip(". ") or "download"


def file_response(content: bytes, name: str, content_type: str = "application/octet-stream") -> HttpResponse:
    """A file that the browser saves and never displays."""
    disposition = content_disposition_header(as_attachment=True, filename=safe_file_name(name))
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})


def csv_response(name: str, header: Iterable[object], rows: Iterable[Iterable[object]]) -> HttpResponse:
    return file_response(csv_bytes(header, rows), name, "text/csv; charset=utf-8")
