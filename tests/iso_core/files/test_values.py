from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from iso_core.files import Column, Layout, read_table
from tests.iso_core.files.saving import read, refusal

LAYOUT = Layout("a sample", [Column("key"), Column("value", numeric=True)])


def column(method, *arguments):
    def reader(source, options):
        table = read_table(source, options, LAYOUT)
        values = getattr(table, method)("value", *arguments)
        table.refuse_if_any()
        return values.tolist()

    return reader


numbers, dates, ids, texts = column("scaled", 4), column("dates"), column("ids"), column("texts")


def sample(*cells, separator=","):
    return f"key{separator}value\n" + "".join(f'k{separator}"{text}"\n' for text in cells)


@pytest.mark.parametrize(
    ("text", "units"),
    [
        ("1.234", 12340),
        (" +.5 ", 5000),
        ("7.", 70000),
        ("−0.0001", -1),
        ("(1,234.50)", -12345000),
        ("-$1,234,567", -12345670000),
        ("$-2", -20000),
        ("12.5-", -125000),
        ("'-2.5", -25000),
        ("1\u202f234,5", 12345000),
        ("1.234,5", 12345000),
        ("0,375", 3750),
        ("1.2345E+02", 1234500),
        ("1e-4", 1),
        ("１２", 120000),
        ("2.500000000000000000", 25000),
        ("6.2703999999999995", 62704),
        ("-0.30000000000000004", -3000),
        ("5.551115123125783e-17", 0),
    ],
)
def test_numbers_are_read_exactly(text, units):
    assert read(numbers, sample(text)) == [units]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *((text, "not a number") for text in ("NaN", "inf", "-", "1.2.3", "1 2", "(5", "--5", "1_0", "5%", "1,23.4")),
        *((text, "more than 4 decimal") for text in ("1.00005", "1e-5", "0.3333333333333333", "1.0000000001")),
        ("1e400", "too large"),
        ("9" * 30, "too large"),
        ("#DIV/0!", "spreadsheet's error"),
        ("", "empty"),
    ],
)
def test_what_is_not_an_exact_number_is_refused(text, cause):
    assert cause in refusal(numbers, sample(text))


def test_a_comma_before_three_digits_is_settled_by_the_file_or_the_flag_and_never_guessed():
    assert "--decimal" in refusal(numbers, sample("1,234", "7"))
    assert read(numbers, sample("1,234", "0.5"))[0] == 12340000
    assert read(numbers, sample("1,234", "0,5"))[0] == 12340
    assert read(numbers, sample("1,234"), decimal="point") == [12340000]
    assert read(numbers, sample("1,234", "1.234"), decimal="comma") == [12340, 12340000]


def test_a_point_before_three_digits_is_in_doubt_only_where_commas_may_be_decimal():
    assert "--decimal" in refusal(numbers, sample("1.234", separator=";"))
    assert read(numbers, sample("1.234", "0,5", separator=";"))[0] == 12340000
    assert "--decimal" in refusal(numbers, sample("1.125", "2,5"))


def test_a_file_has_one_decimal_mark():
    assert "Row 4, column value, value '2,5'" in refusal(numbers, sample("0.5", "1.5", "2,5"))


@settings(derandomize=True, max_examples=40, deadline=None, database=None)
@given(st.lists(st.integers(-(10**10), 10**10), min_size=1, max_size=10))
def test_any_reading_survives_being_written_as_a_decimal_or_a_float(units):
    for spell in ("{:f}".format, "{:,.4f}".format, "{:E}".format, lambda value: f"{float(value):.17g}"):
        assert read(numbers, sample(*(spell(Decimal(unit).scaleb(-4)) for unit in units))) == units


@pytest.mark.parametrize(
    "text",
    [
        *("2021-02-19", "2021/2/19", "20210219", "2021-02-19 00:00:00", "2021-02-19T00:00", "2021-Feb-19"),
        *("February 19, 2021.", "Fri, Feb 19th 2021", "19-Feb-21", "19 February 2021", "19FEB2021"),
        *("2/19/2021", "19/02/2021", "19.02.2021", "2/19/21", "2/19/2021 12:00:00 AM"),
    ],
)
def test_the_usual_spellings_of_a_date_are_read(text):
    assert read(dates, sample(text)) == [date(2021, 2, 19)]


def test_day_or_month_first_is_settled_by_the_file_or_the_flag_and_never_guessed():
    assert "--date-order" in refusal(dates, sample("02/09/2021"))
    assert "--date-order" in refusal(dates, sample("21/02/09"))
    assert read(dates, sample("02/09/2021", "02/13/2021"))[0] == date(2021, 2, 9)
    assert read(dates, sample("02/09/2021", "13/09/2021"))[0] == date(2021, 9, 2)
    assert read(dates, sample("02/09/2021"), date_order="dmy") == [date(2021, 9, 2)]
    assert read(dates, sample("02/02/2021")) == [date(2021, 2, 2)]
    assert "both day-first and month-first" in refusal(dates, sample("13/02/2021", "02/13/2021"))
    assert "when read day first" in refusal(dates, sample("02/13/2021"), date_order="dmy")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1989-12-31", "from 1990 to 2199"),
        ("9999-12-31", "from 1990 to 2199"),
        ("2021-02-29", "no such date"),
        ("2021-02-09 13:00", "not a date"),
        ("44236", "format the column as dates"),
    ],
)
def test_what_is_not_a_date_in_range_is_refused(text, cause):
    assert cause in refusal(dates, sample(text))


def test_ids_are_trimmed_and_upper_cased_and_keep_their_signs_and_digits():
    cells = sample(" fwd+ ", "a!-", "0496", "9496.0", "1e10", "'-ab")
    assert read(ids, cells) == ["FWD+", "A!-", "0496", "9496", "1E10", "-AB"]


@pytest.mark.parametrize("text", ["A B", "A/B", "A\\B", "A\x1bB", "A\u202eB", "A" * 21, "-", "#REF!"])
def test_an_id_with_spaces_slashes_or_control_characters_is_refused(text):
    assert "Row 2, column value" in refusal(ids, sample(text))


def test_text_loses_only_the_apostrophe_of_a_formula_safe_export():
    assert read(texts, sample("'=1+1", "'@home", "'Tis Ltd", "x" * 200)) == ["=1+1", "@home", "'Tis Ltd", "x" * 200]
    assert "the limit is 200" in refusal(texts, sample("x" * 201))


def test_hour_endings_become_two_digit_labels():
    reader = column("hour_endings")
    assert read(reader, sample("1", "1.0", "HE 24", "2*", "02X")) == ["01", "01", "24", "02*", "02*"]
    assert "4 faults" in refusal(reader, sample("0", "25", "03*", "1.5"))
