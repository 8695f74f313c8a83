import io
import re
import struct
import zipfile
from datetime import date

import pytest
import xlsxwriter

from iso_core.files import MAX_UNPACKED_BYTES, Column, Layout, read_table
from tests.iso_core.files.saving import read, refusal, workbook

LAYOUT = Layout("a sample", [Column("id"), Column("date", optional=True), Column("share", numeric=True)])
ROWS = [["ID", "Date", "Share"], [9496, date(2021, 2, 9), 6.2703999999999995], ["G1", None, "2.5"]]
SHEET = "xl/worksheets/sheet1.xml"


def shares(source, options):
    table = read_table(source, options, LAYOUT)
    columns = table.ids("id"), table.dates("date"), table.scaled("share", 4, percent=True)
    table.refuse_if_any()
    return list(table.records(lambda *row: row, *columns).values())


def repacked(content, change):
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == SHEET else old.read(name))
    return saved.getvalue()


def claiming(content, size):
    """With the zip directory giving another unpacked size for the sheet."""
    entry = content.rindex(SHEET.encode()) - 46
    return content[: entry + 24] + struct.pack("<I", size) + content[entry + 28 :]


def test_typed_cells_on_a_later_sheet_are_read_with_the_sheets_row_numbers():
    content = workbook([["Notes"]], [[], [None, "Title"], *([None, *row] for row in ROWS)])
    assert read(shares, content) == [(4, "9496", date(2021, 2, 9), 62704), (5, "G1", None, 25000)]


def test_cells_need_not_say_where_they_are():
    content = repacked(workbook([ROWS[0], ROWS[1]]), lambda xml: re.sub(rb' r="\w+"', b"", xml))
    assert read(shares, content) == [(2, "9496", date(2021, 2, 9), 62704)]


def test_data_on_two_sheets_is_refused_unless_one_is_hidden():
    assert "two sheets" in refusal(shares, workbook(ROWS, ROWS))
    assert len(read(shares, workbook(ROWS, ROWS[:2], edit=lambda sheet: setattr(sheet, "sheet_state", "hidden")))) == 2


def test_a_cell_that_shows_a_percentage_is_read_as_shown():
    rows = [[None, None, *row] for row in (ROWS[0], ["G1", None, 0.1504])]
    content = workbook(rows, edit=lambda sheet: setattr(sheet["E2"], "number_format", "0.00%"))
    assert read(shares, content)[0][3] == 150400


def test_an_error_cell_is_a_fault_even_where_an_empty_one_is_allowed():
    assert "Row 2, column Date" in refusal(shares, workbook([ROWS[0], ["G1", "#N/A", 1]]))


def test_numeric_cells_neither_obey_nor_settle_the_decimal_mark():
    content = workbook([ROWS[0], ["G1", None, 1.234], ["G2", None, 0.5], ["G3", None, "1,234"]])
    assert "Row 4" in refusal(shares, content)
    assert [row[3] for row in read(shares, content, decimal="comma")] == [12340, 5000, 12340]


def column_of(*cells, edit=None):
    return workbook([[None, "ID", "Share"], *([None, "G1", cell] for cell in cells)], edit=edit)


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        (["356.328,50", "1.200", 1.2, 1.234, "1.234"], {}, [356_328.5, 1200, 1.2, 1.234, 1234]),
        (["2,5", "1.200.000", "($1.200)"], {}, [2.5, 1_200_000, -1200]),
        (["1.200", 1.234], {"decimal": "comma"}, [1200, 1.234]),
        (["1.200", 1.234], {}, [1.2, 1.234]),
        (["1.200", "1,234.5"], {}, [1.2, 1234.5]),
    ],
)
def test_a_point_in_a_text_cell_marks_thousands_where_the_decimal_mark_is_a_comma(cells, options, expected):
    assert [row[3] / 10_000 for row in read(shares, column_of(*cells), **options)] == expected


def test_a_text_cell_whose_point_nothing_explains_is_refused_beside_a_decimal_comma():
    message = refusal(shares, column_of("2,5", "1.125", 1.125))
    assert "1 fault" in message and "Row 3, column Share, value '1.125': the point could mark" in message


def test_an_empty_cell_with_a_format_does_not_shift_the_columns():
    def edit(sheet):
        sheet["A1"].number_format = sheet["C4"].number_format = "0%"

    content = column_of("1.000,5", "1.200", 0.15, edit=edit)
    assert [row[3] for row in read(shares, content)] == [10_005_000, 12_000_000, 150_000]


@pytest.mark.parametrize("place", ["XFD1048576", "Z1000000"])
def test_a_far_off_cell_is_refused_before_its_grid_is_allocated(place):
    assert "far-off cell" in refusal(shares, workbook(ROWS, edit=lambda sheet: sheet.__setitem__(place, 1)))


def test_a_far_off_cell_that_is_only_formatted_does_no_harm():
    content = workbook(ROWS, edit=lambda sheet: setattr(sheet["XFD1048576"], "number_format", "0.0"))
    assert len(read(shares, repacked(content, lambda xml: xml.replace(b'"n"></c>', b'"n"/>')))) == 2


def test_a_workbook_that_unpacks_past_the_limit_is_refused_from_its_directory():
    assert "too large" in refusal(shares, claiming(workbook(ROWS), MAX_UNPACKED_BYTES + 1))


def test_a_directory_that_understates_the_size_is_not_believed():
    content = repacked(workbook(ROWS), lambda xml: xml + b" " * 1_000_000)
    assert "more than it says" in refusal(shares, claiming(content, 2000))


def test_a_cut_off_workbook_and_another_kind_of_archive_are_refused():
    assert "damaged or incomplete" in refusal(shares, workbook(ROWS)[:-200])
    assert "not an xlsx workbook" in refusal(shares, workbook(ROWS).replace(b"xl/workbook.xml", b"xl/workbook.bin"))


def test_one_long_text_shown_in_many_cells_counts_towards_the_unpacked_size():
    saved, text = io.BytesIO(), "x" * 32_000
    with xlsxwriter.Workbook(saved) as book:
        sheet = book.add_worksheet()
        for row in range(MAX_UNPACKED_BYTES // len(text) + 1):
            sheet.write_string(row, 0, text)
    assert "characters of text" in refusal(shares, saved.getvalue())
