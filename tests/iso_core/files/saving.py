"""Handing the readers a file made on the spot."""

import io
import tempfile
from pathlib import Path

import openpyxl
import pytest

from iso_core.files import FileRefused, ReadOptions, Source

SHARED_DATA = Path(__file__).parents[4] / "shared" / "data"
needs_real_data = pytest.mark.skipif(not SHARED_DATA.is_dir(), reason="the AESO's own files are not shipped")


def read(reader, content, **options):
    """The name says nothing of the format, so the reader must tell it from the content."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "upload"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return reader(Source("sample", path), ReadOptions(**options))


def refusal(reader, content, **options):
    with pytest.raises(FileRefused) as caught:
        read(reader, content, **options)
    return str(caught.value)


def workbook(*sheets, edit=None):
    """The bytes of an xlsx file with a sheet for each list of rows. `edit` may change the last sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    if edit:
        edit(sheet)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()
