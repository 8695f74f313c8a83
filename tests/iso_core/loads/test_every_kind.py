"""Every kind of file gives the same result however Windows or a spreadsheet has saved it."""

import csv
import io
import random
import re
import unicodedata
from datetime import date

import pytest

from iso_core.errors import Refusal
from iso_core.intervals import Period
from iso_core.loads.kinds import KINDS
from tests.iso_core.files.saving import workbook
from tests.market import EXAMPLES, begin_with

SAMPLES = EXAMPLES / "layouts"
FIRST = ("assets", "rates", "facilities", "interchange", "services", "billed")  # other kinds refer to these
DATE, NUMBER = re.compile(r"\d{4}-\d\d-\d\d"), re.compile(r"-?(0|[1-9]\d*)(\.\d+)?")
NAMES_IN_FIGURES = ("section",)


@pytest.fixture
def stored(load):
    """Store the sample of every kind, and return how many things each one holds."""
    begin_with(Period(2025, 3))
    return {kind: load(kind, SAMPLES / f"{kind}.csv").added for kind in dict.fromkeys([*FIRST, *KINDS])}


def text(rows, separator=",", **dialect):
    written = io.StringIO()
    csv.writer(written, delimiter=separator, **dialect).writerows(rows)
    return written.getvalue()


def respelled(rows, day, number):
    def cell(heading, value):
        if DATE.fullmatch(value):
            return day(date.fromisoformat(value))
        return number(value) if NUMBER.fullmatch(value) and heading not in NAMES_IN_FIGURES else value

    return [rows[0], *([cell(*each) for each in zip(rows[0], row, strict=True)] for row in rows[1:])]


def savings(rows, seed):
    """Return the bytes of a table as it is saved in each of the main ways."""
    order = random.Random(seed).sample(range(len(rows[0])), len(rows[0]))
    shuffled = [[row[at] for at in order] for row in rows]
    european = respelled(rows, lambda day: f"{day:%d.%m.%Y}", lambda number: number.replace(".", ","))
    american = respelled(rows, lambda day: f"{day.month}/{day.day}/{day.year}", lambda number: f"{float(number):,}")
    titled = [["Example export"], [], [f" {each.upper().replace('_', ' ')} " for each in shuffled[0]], *shuffled[1:]]
    return {
        "CSV UTF-8": text(rows).encode("utf-8-sig"),
        "Unicode text": text(rows, "\t").encode("utf-16"),
        "European CSV": text(european, ";").encode("cp1252"),
        "American CSV": text(american, quoting=csv.QUOTE_ALL).encode("cp1252"),
        "a report": text([*titled, [""] * len(order)], lineterminator="\r").encode(),
        "pasted on a Mac": unicodedata.normalize("NFD", text(rows)).replace(" ", "\xa0").encode(),
        "pandas": text([[at - 1 if at else "", *row] for at, row in enumerate(rows)]).encode(),
        "a workbook": workbook([["Example export"], [], *respelled(shuffled, lambda day: day, float)]),
    }


def test_every_kind_is_read_the_same_however_it_is_saved(load, stored, tmp_path):
    found, expected = {}, {}
    for kind, count in stored.items():
        assert count, kind
        rows = list(csv.reader(io.StringIO((SAMPLES / f"{kind}.csv").read_text(encoding="utf-8"))))
        for way, content in savings(rows, kind).items():
            (tmp_path / "saved").write_bytes(content)
            expected[kind, way] = (False, count)
            try:
                outcome = load(kind, tmp_path / "saved", dry_run=True)
                found[kind, way] = (outcome.changes_something, outcome.unchanged)
            except Refusal as refusal:
                found[kind, way] = str(refusal)
    assert found == expected
