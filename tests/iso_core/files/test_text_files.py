import os
from datetime import date
from decimal import Decimal

import numpy as np
import pytest

from iso_core.files import (
    MAX_FILE_BYTES,
    Column,
    FileRefused,
    Layout,
    Problems,
    ReadOptions,
    Source,
    check_size,
    decoding,
    read_table,
)
from tests.iso_core.files.saving import read, refusal

RECEIPTS = Layout(
    "a file of receipts",
    [Column("payer", "payer name"), Column("date"), Column("amount", numeric=True), Column("note", optional=True)],
)
CLEAN = "payer,date,amount\nÉnergie Côté,2021-02-09,12.50\nBow Power,2021-02-10,-3.00\n"
EXPECTED = [("Énergie Côté", date(2021, 2, 9), Decimal("12.5")), ("Bow Power", date(2021, 2, 10), Decimal(-3))]


def receipts(source, options):
    table = read_table(source, options, RECEIPTS)
    records = table.records(lambda *row: row, table.texts("payer"), table.dates("date"), table.decimals("amount", 2))
    table.refuse_if_any()
    return list(records.values())


SAVED_FORMS = {
    **{name: CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    "mixed line ends": CLEAN.replace("\n", "\r\n", 1).replace("50\n", "50\r"),
    "no last line end": CLEAN.strip(),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "sep line": "sep=^\n" + CLEAN.replace(",", "^"),
    "titles": 'Receipts\n\n""\n"Bank" statement, February\n' + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n , ,\n"),
    "stray spaces": CLEAN.replace(",", "\xa0 , "),
    "spaces around quotes": CLEAN.replace("Bow Power", ' "Bow Power" '),
    "quoted line break": CLEAN.replace("Bow Power", '"Bow\r\nPower"'),
    "line break in a heading": CLEAN.replace("payer", '"Payer\nName"'),
    "trailing separators": CLEAN.replace("0\n", "0,\n"),
    "optional column left off": CLEAN.replace("amount", "amount,note"),
    "two files joined": "Receipts\n" + CLEAN.replace("Bow", "\ufeffReceipts\nPayer,Date,Amount\nBow"),
    "index, order, case and extras": (
        ",AMOUNT,Bank,Date,Payer_Name\n0,12.5,x,2021-02-09,Énergie Côté\n1,-3,,2021-02-10,Bow Power\n"
    ),
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_a_file_reads_the_same_however_it_was_saved(form):
    assert [row[1:] for row in read(receipts, SAVED_FORMS[form])] == EXPECTED


@pytest.mark.parametrize("block_size", [40, 47, 53, 64, 2**20])
def test_rows_keep_their_line_numbers_across_blocks_and_quoted_line_breaks(monkeypatch, block_size):
    monkeypatch.setattr(decoding, "BLOCK_SIZE", block_size)
    text = "Title\n\npayer,date,amount\n" + 'A,2021-02-09,1\n\n"B\nand, ""C""\n",2021-02-09,2\n' * 5
    rows = read(receipts, text)
    assert [row[0] for row in rows] == [4, 6, 9, 11, 14, 16, 19, 21, 24, 26]
    assert {row[1] for row in rows} == {"A", 'B and, "C"'}


def test_a_code_page_that_is_not_western_must_be_named():
    content = CLEAN.replace("Énergie Côté", "Энергия").encode("cp1251")
    assert "Row 2" in (message := refusal(receipts, content)) and "--encoding" in message
    assert read(receipts, content, encoding="cp1251")[0][1] == "Энергия"


@pytest.mark.parametrize("encoding", ["klingon", "hex", "a\0b"])
def test_an_unknown_encoding_is_refused(encoding):
    assert "is not an encoding" in refusal(receipts, CLEAN, encoding=encoding)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("\ufeff \n\n", "is empty"),
        ("payer,date,amount\n,,\n", "no rows of data"),
        (bytes(range(256)) * 4, "neither CSV text nor an xlsx"),
        (b"\xd0\xcf\x11\xe0" + bytes(50), "old xls workbook"),
        ("payer,when,amount\nA,2021-02-09,1\n", "Row 1 comes closest, but has no column date"),
        ("payer,date,amount,Amount\nA,2021-02-09,1,2\n", "columns 3 and 4 both give amount"),
        (CLEAN.replace("Bow", "B\0w"), "Row 3: it holds a NUL byte"),
        (CLEAN.encode().replace(b"Bow", b"B\xe9w"), "not UTF-8"),
        (CLEAN + '"Cut, Ltd', "Row 4, value '\"Cut, Ltd': a quotation mark opens"),
        (CLEAN.replace("Énergie", '"Énergie').replace("Bow Power", '"Bow Power"'), "a quotation mark opens"),
        (CLEAN + "A,2021-02-09,1,234.50\n", "it has 4 cells and the header has 3"),
        ("payer,date,amount,note\nA,2021-02-09,1,\nB,2021-02-09,1,234,\n", "it has 5 cells and the header has 4"),
        ("payer,date,amount,balance\nA,2021-02-09,900\n", "it has 3 cells and the header has 4"),
        ("A,2021-02-09,1\n" + CLEAN, "above the header in row 2"),
        (CLEAN + "A" + "," * 2000 + "\n", "the limit is 1,000"),
    ],
)
def test_a_file_that_is_no_sound_table_is_refused_with_the_cause(content, cause):
    assert cause in refusal(receipts, content)


def test_one_refusal_names_row_column_value_and_cause_of_every_fault_in_row_order():
    with pytest.raises(FileRefused) as caught:
        read(receipts, "Payer,Date,Amount\nA,2021-02-09,x\n\n,2021-02-30,1\n")
    assert caught.value.code == "bad_file"
    assert caught.value.details == [
        "Row 2, column Amount, value 'x': this is not a number.",
        "Row 4, column Payer: it is empty, and needs a value.",
        "Row 4, column Date, value '2021-02-30': there is no such date.",
    ]


def test_faults_past_the_cap_are_counted_and_the_earliest_are_listed():
    problems = Problems("sample")
    problems.add_rows(np.arange(1000, 100, -1), "asset", "X", "unknown")
    problems.add(7, "mwh", "a\x1b[0m\n" + "b" * 500, "bad")
    details = problems.refusal().details
    assert details[0].startswith(r"Row 7, column mwh, value 'a\x1b[0m\nbbb") and len(details[0]) < 120
    assert (details[1][:7], details[49][:7], details[50:]) == ("Row 101", "Row 149", ["And 851 more."])


def test_a_file_past_the_size_limit_is_refused_unread(tmp_path):
    check_size("sample", MAX_FILE_BYTES)
    (path := tmp_path / "huge").touch()
    os.truncate(path, MAX_FILE_BYTES + 1)
    with pytest.raises(FileRefused, match="too large"):
        receipts(Source("huge", path), ReadOptions())


@pytest.mark.parametrize(("name", "cause"), [("absent", "cannot be read"), (".", "is not a file")])
def test_a_path_that_is_no_file_is_refused(tmp_path, name, cause):
    with pytest.raises(FileRefused, match=cause):
        receipts(Source(name, tmp_path / name), ReadOptions())
