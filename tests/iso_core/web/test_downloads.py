import csv
from datetime import UTC, datetime
from decimal import Decimal
from io import StringIO

import pytest

from iso_core.web.downloads import csv_bytes, file_response


def round_trip(*cells):
    return list(csv.reader(StringIO(csv_bytes(["heading"], [cells]).decode(), newline="")))[1]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r=1"])
def test_text_that_a_spreadsheet_would_run_gets_an_apostrophe(text):
    assert round_trip(text) == [f"'{text}"]


def test_other_text_survives_unchanged():
    texts = ["ACR-", 'Énergie "Nord", Ltd.', "two\nlines"]
    assert round_trip(*texts) == texts


def test_numbers_are_plain_decimals_even_when_negative_or_tiny():
    assert round_trip(Decimal("-1234.50"), -5, Decimal("1E-7"), None) == ["-1234.50", "-5", "0.0000001", ""]


def test_an_instant_is_written_in_alberta_time_with_its_offset():
    assert round_trip(datetime(2021, 2, 9, 3, tzinfo=UTC)) == ["2021-02-08T20:00:00-07:00"]


@pytest.mark.parametrize(
    ("name", "safe"),
    [
        ("../../a/b.csv", "b.csv"),
        ('a"\r\nX: y.csv', "a_X_ y.csv"),
        ("..", "download"),
        ("x" * 300 + ".pdf", "x" * 146 + ".pdf"),
    ],
)
def test_a_file_name_cannot_name_a_folder_or_break_its_header(name, safe):
    assert file_response(b"", name)["Content-Disposition"] == f'attachment; filename="{safe}"'
