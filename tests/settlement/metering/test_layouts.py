from datetime import UTC, date, datetime

import pytest

from iso_core.files import decoding
from iso_core.intervals import hour_of
from settlement.metering.layouts import VolumeKey, read_volumes
from tests.iso_core.files.saving import SHARED_DATA, needs_real_data, read, refusal, workbook

LONG = "participant,asset,date,he,mwh\n"
DAY = date(2021, 2, 9)
FEBRUARY = hour_of(datetime(2021, 2, 9, 7, tzinfo=UTC))
SPRING = hour_of(datetime(2021, 3, 14, 7, tzinfo=UTC))
FALL = hour_of(datetime(2021, 11, 7, 6, tzinfo=UTC))


def header(labels=range(1, 25)):
    return "Pool Participant ID,Asset Type,Asset ID," + ",".join(f"Hour {label}" for label in labels) + "\n"


def row(count=24, holding="P1,IPP,G1", after=""):
    """The day's nth hour reads n MWh."""
    return ",".join([holding, *map(str, range(1, count + 1))]) + after + "\n"


def counting(first, count=24):
    return {first + offset: (offset + 1) * 10_000 for offset in range(count)}


def readings(content, **options):
    volumes = read(read_volumes, content, **options)
    return dict(zip(volumes.hours.tolist(), volumes.values.tolist(), strict=True))


def test_long_rows_become_arrays_keyed_by_holding_in_order_of_appearance():
    volumes = read(
        read_volumes, LONG + "p2,g1,2021-11-07,2*,-1.5\n,L1,2021-11-07,3,0\n\nP2,G1,2021-11-07,02,999999.9999"
    )
    assert volumes.keys == [VolumeKey("P2", "G1", "", 2), VolumeKey("", "L1", "", 3)]
    arrays = volumes.key_index, volumes.hours, volumes.values, volumes.rows
    assert [array.tolist() for array in arrays] == [
        [0, 1, 0],
        [FALL + 2, FALL + 3, FALL + 1],
        [-15000, 0, 9999999999],
        [2, 3, 5],
    ]
    assert [array.dtype.name for array in arrays] == ["int32", "int32", "int64", "int32"]


def test_the_long_layout_may_leave_out_the_participant_and_give_the_asset_type():
    volumes = read(read_volumes, "asset,asset type,date,he,mwh\nI1,,2021-02-09,1,1\nI1,Importer,2021-02-09,2,1")
    assert (volumes.keys, volumes.dated_by_option) == ([VolumeKey("", "I1", "IMPORTER", 2)], False)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("P1,G1,2021-02-09,1,", "empty"),
        ("P1,G1,2021-02-09,1,-", "not a number"),
        ("P1,G1,2021-02-09,1,-1000000", "at least -999,999.9999"),
        ("P1,G1,2021-03-14,2,1", "has 23 hours"),
        ("P1,G1,2021-02-09,1,1\nP1,G1,x,1,1\np1,g1,2021-02-09,01,1", "Row 4, column he, value '01': row 2 already has"),
    ],
)
def test_an_unsound_long_row_is_refused(rows, cause):
    assert cause in refusal(read_volumes, LONG + rows)


def test_a_wide_report_takes_its_day_from_the_option_and_skips_the_price_row():
    content = header() + row(holding="-,-,-") + row(holding="9496,fwd buy,941a")
    volumes = read(read_volumes, content, date=DAY)
    assert (volumes.keys, volumes.dated_by_option) == ([VolumeKey("9496", "941A", "FWD BUY", 3)], True)
    assert readings(content, date=DAY) == counting(FEBRUARY)


TWO_DAYS = {
    "above": f'Volumes\n"February 09, 2021."\n{header()}{row()}\nVolumes\n"February 10, 2021."\n{header()}{row()}',
    "below": f"{header()}February 09, 2021.\n{row()}{header()}February 10, 2021.,,,\n{row()}",
    "one header": f"02/09/2021\n{header()}{row()}02/10/2021\n{row()}",
    "columns reversed in the second block": f"2021-02-09\n{header()}{row()}2021-02-10\n"
    + "".join(",".join(line.strip().split(",")[::-1]) + "\n" for line in (header(), row())),
}


@pytest.mark.parametrize("form", TWO_DAYS)
def test_each_block_takes_the_day_of_its_date_line(form, monkeypatch):
    expected = counting(FEBRUARY) | counting(FEBRUARY + 24)
    assert readings(TWO_DAYS[form]) == expected
    assert not read(read_volumes, TWO_DAYS[form]).dated_by_option
    assert readings(workbook(line.replace('"', "").split(",") for line in TWO_DAYS[form].splitlines())) == expected
    monkeypatch.setattr(decoding, "BLOCK_SIZE", 100)
    assert readings(TWO_DAYS[form]) == expected


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("2021-03-14\n" + header(range(1, 24)) + row(23), counting(SPRING, 23)),
        ("2021-03-14\n" + header([1, *range(3, 25)]) + row(23), counting(SPRING, 23)),
        ("2021-03-14\n" + header() + row(23, after=","), counting(SPRING, 23)),
        ("2021-03-14\n" + header() + row(23), counting(SPRING, 23)),
        ("2021-11-07\n" + header(range(1, 26)) + row(25), counting(FALL, 25)),
        ("2021-11-07\n" + header([1, 2, "2*", *range(3, 25)]) + row(25), counting(FALL, 25)),
        (f"{header()}2021-11-06\n{row()}2021-11-07\n{row(25)}", counting(FALL - 24) | counting(FALL, 25)),
        ("2021-02-09\n" + header(range(1, 26)) + row(after=","), counting(FEBRUARY)),
    ],
)
def test_hour_columns_are_the_days_hours_in_order(content, expected):
    assert readings(content) == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (header() + row(), "Give --date"),
        ("2021-03-14\n" + header() + row(), "has 23 hours, but the rows from here on have 24"),
        ("2021-11-07\n" + header() + row(), "has 25 hours, but the rows from here on have 24"),
        ("2026-11-01\n" + header(range(1, 26)) + row(25), "has 24 hours, but the rows from here on have 25"),
        ("2021-02-09\n" + header([*range(1, 7), *range(8, 25)]) + row(23), "Hour 7 is missing"),
        ("2021-02-09\n" + header() + row(25), "more cells than the 24 hours"),
        ("2021-02-09\n" + header() + row(23), "fewer cells than the 24 hours"),
        ("2021-02-09\n" + header() + row() + row(), "Row 4, column Asset ID, value 'G1': row 3 already has"),
        ("2021-02-09\n" + header() + row().replace(",7,", ",x,"), "Row 3, column Hour 7, value 'x'"),
        ("February 30, 2021.\n" + header() + row(), "no such date"),
        ("2021-02-08\n2021-02-09\n" + header() + row(), "no rows under it"),
        ("2021-02-09\n" + header() + row() + "Febuary 10, 2021.\n" + row(holding="P2,IPP,G2"), "Row 4"),
        ("2021-02-09\n" + header() + row(holding="-,-,-"), "no rows of data"),
        ("2021-02-09\n" + header() + "P1,IPP,G1" + "," * 24, "no readings"),
    ],
)
def test_a_wide_report_whose_hours_are_in_doubt_is_refused(content, cause):
    assert cause in refusal(read_volumes, content)


def test_a_date_line_must_agree_with_the_option():
    content = "February 09, 2021.\n" + header() + row()
    assert readings(content, date=DAY) == counting(FEBRUARY)
    assert "but --date says 2021-02-10" in refusal(read_volumes, content, date=date(2021, 2, 10))


def test_an_empty_or_dashed_wide_cell_is_a_gap_and_a_warning():
    content = header() + "P0,IPP,G0" + ",-" * 24 + "\n" + row().replace(",2,3,", ",,-,")
    volumes = read(read_volumes, content, date=DAY)
    assert volumes.hours.tolist() == [FEBRUARY, *range(FEBRUARY + 3, FEBRUARY + 24)]
    assert ([key.asset_code for key in volumes.keys], set(volumes.key_index)) == (["G1"], {0})
    assert "26 cells" in volumes.warnings[0]


@needs_real_data
def test_a_real_day_has_every_hour_of_every_holding():
    volumes = read(read_volumes, (SHARED_DATA / "metered-volumes-2021-02-09.csv").read_bytes(), date=DAY)
    assert (len(volumes.keys), len(volumes.values), volumes.warnings) == (1541, 1541 * 24, [])
