"""The Metered Volumes report as the AESO writes it, with the hours' headings on a line of their own."""

import csv
import io

import pytest

from iso_core.files import decoding
from settlement.metering.layouts import read_volumes
from tests.iso_core.files.saving import read, refusal, workbook
from tests.market import EXAMPLES
from tests.settlement.metering.test_layouts import FALL, FEBRUARY, SPRING, counting, header, readings, row

FIRST_LINE = "Pool Participant ID, Asset Type, Asset ID\n"


def hours(labels=range(1, 25)):
    return ",".join(f"Hour {label}" for label in labels) + "\n"


def block(day, labels=range(1, 25), count=None):
    count = count or len(labels)
    return f'"{day}."\n\n{FIRST_LINE}{hours(labels)}\n{row(count, "-,-,-")}\n{row(count)}\n'


def padded(text):
    rows = list(csv.reader(io.StringIO(text)))
    saved = io.StringIO()
    csv.writer(saved, delimiter=";").writerows(cells + [""] * (max(map(len, rows)) - len(cells)) for cells in rows)
    return saved.getvalue()


def test_the_report_as_sent_has_48_readings():
    volumes = read(read_volumes, (EXAMPLES / "files-as-sent" / "metered-volumes-two-line-header.csv").read_bytes())
    assert [key.asset_code for key in volumes.keys] == ["G001", "L001"]
    assert volumes.hours.tolist() == list(range(FEBRUARY, FEBRUARY + 24)) * 2
    assert volumes.values.tolist() == list(range(100_000, 340_000, 10_000)) * 2


NINTH, TENTH = block("February 09, 2021"), block("February 10, 2021")
TWO_DAYS = counting(FEBRUARY) | counting(FEBRUARY + 24)
REPORTS = {
    "repeated": (NINTH + TENTH, TWO_DAYS),
    "given once": (f"{NINTH}2021-02-10\n{row()}", TWO_DAYS),
    "only in the second block": (f"2021-02-09\n{header()}{row()}{TENTH}", TWO_DAYS),
    "only in the first block": (f"{NINTH}2021-02-10\n{header()}{row()}", TWO_DAYS),
    "above the date line": (f"{FIRST_LINE}{hours()}2021-02-09\n{row()}", counting(FEBRUARY)),
    "over its own columns": (f"2021-02-09\n{FIRST_LINE},,,{hours()}{row()}", counting(FEBRUARY)),
    "split among the hours": (f"2021-02-09\n{header(range(1, 13))}{hours(range(13, 25))}{row()}", counting(FEBRUARY)),
    "two downloads": (
        f'Volumes\n"Report Date: February 15, 2021."\n{NINTH}Volumes\n"Report Date: February 16, 2021."\n{TENTH}',
        TWO_DAYS,
    ),
    "23 hours": (
        block("March 13, 2021") + block("March 14, 2021", [1, *range(3, 25)]),
        counting(SPRING - 24) | counting(SPRING, 23),
    ),
    "25 hours": (
        block("November 06, 2021") + block("November 07, 2021", [1, 2, "2*", *range(3, 25)]),
        counting(FALL - 24) | counting(FALL, 25),
    ),
    "25 hours under 24 headings": (block("November 07, 2021", count=25), counting(FALL, 25)),
}


@pytest.mark.parametrize("form", REPORTS)
def test_a_header_on_two_lines_is_one_header_however_it_is_saved(form, monkeypatch):
    content, expected = REPORTS[form]
    assert readings(content) == expected
    assert readings(padded(content)) == expected
    assert readings(workbook(csv.reader(io.StringIO(content)))) == expected
    monkeypatch.setattr(decoding, "BLOCK_SIZE", 330)
    assert readings(content) == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (block("February 09, 2021", [*range(1, 7), *range(8, 25)]), "Hour 7 is missing"),
        (f"{NINTH}2021-02-10\n{FIRST_LINE}{row()}", "Hour 1 is missing"),
        (block("February 09, 2021", count=23), "fewer cells"),
        (NINTH.replace("G1,1,2,", "G1,1,x,"), "Row 8, column Hour 2, value 'x'"),
    ],
)
def test_a_two_line_header_is_checked_as_any_other(content, cause):
    assert cause in refusal(read_volumes, content)
