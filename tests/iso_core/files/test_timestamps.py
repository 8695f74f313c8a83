"""Hours named by timestamp. Expected hours are worked out in UTC: Alberta is 7 hours behind in winter, 6 in summer."""

import json
from datetime import UTC, date, datetime, time, timedelta

import pandas as pd
import pytest

from iso_core.intervals import hour_of
from markets.dispatch.layouts import read_demand, read_dispatches
from markets.facilities.layouts import read_telemetry
from markets.interties.layouts import read_limits, read_transactions
from markets.offers.layouts import read_offers
from markets.prices.layouts import read_marginal_prices, read_pool_prices
from settlement.metering.layouts import VolumeKey, read_volumes
from settlement.nsi.layouts import read_instructions
from settlement.tariff.layouts import read_costs, read_point_readings
from tests.iso_core.files.saving import read, refusal, workbook


def utc(*parts):
    return hour_of(datetime(*parts, tzinfo=UTC))


def naive(text):
    return datetime.fromisoformat(text)


TEN = utc(2021, 2, 19, 17)  # 10:00 to 11:00 in Alberta, which is HE 11
FALL = utc(2021, 11, 7, 6)  # HE 01 of the day that the clocks went back
SPRING = utc(2021, 3, 14, 7)


def priced(headings, *rows):
    return f"{headings},price\n" + "".join(f"{row},{number}\n" for number, row in enumerate(rows, 1))


def hours(content, **options):
    """The hours in the order of their prices."""
    cents = read(read_pool_prices, content, **options).cents
    return sorted(cents, key=cents.get)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("start", "2021-02-19T17:00:00Z"),
        ("start", "20210219T170000Z"),
        ("Interval Start", "2021-02-19 10:00:00-07:00"),
        ("interval_start_utc", "2021-02-19T17:00:00.000+0000"),
        ("start time", "2021-02-19 22:30+05:30"),
        ("start time", "2021-02-19T10:00-07:00[America/Edmonton]"),
        ("start time", "2021-02-19 10:00"),
        ("start time", "2021-02-19 09:59:59.997"),
        ("Hour Beginning", "Feb 19 2021 10 AM MST"),
        ("start time (UTC)", "2/19/2021 5:00:00 PM"),
        ("start time", "1613754000"),
        ("start time", "1613754000000"),
        ("Interval End", "2021-02-19 11:00:00-07:00"),
        ("end_utc", "2021-02-19 17:59:59"),
        ("Hour Ending", "2021-02-19 11:00"),
        ("Date (HE)", "2021-02-19 11:00"),
        ("Date (MPT)", "2021-02-19 10:00"),
        ("Date_Begin_GMT,Date_Begin_Local", "2/19/2021 17:00,2/19/2021 10:00"),
        ("Time,Interval Start,Interval End", "2021-02-19 17:00Z,2021-02-19 10:00-07:00,2021-02-19 11:00-07:00"),
        ("date,start time", "2021-02-19,10:00"),
        ("date,hour ending", "2021-02-19,11:00"),
        ("Date (MPT),HE", "2021-02-19,11"),
        ("timestamp,he", "2021-02-19 11:00,11"),
        ("timestamp,he", "2021-02-19 10:00,11"),
        ("start time,hour", "2021-02-19 10:00,10"),
        ("start time,time zone", "2021-02-19 17:00,UTC"),
        ("date,he,start_utc", "2021-02-19,11,2021-02-19 17:00"),
        ("date,he,timestamp", "2021-02-19,11,2021-03-01 08:00"),
        ("start_utc,timestamp", "2021-02-19 17:00,2021-03-01 08:12:45"),
    ],
)
def test_one_hour_can_be_named_in_many_ways(headings, cells):
    assert hours(priced(headings, cells)) == [TEN]


@pytest.mark.parametrize(
    ("headings", "cells", "hour"),
    [
        ("Date (MST)", "2021-07-01 10:00", utc(2021, 7, 1, 17)),
        ("Date (MPT)", "2021-07-01 10:00", utc(2021, 7, 1, 16)),
        ("Date_Begin_GMT", "2/9/2021 7:00", utc(2021, 2, 9, 7)),
        ("start time", "2026-11-01 01:00", utc(2026, 11, 1, 7)),
        ("start time", "2026-12-01 10:00", utc(2026, 12, 1, 16)),
        ("end time", "2021-02-19 24:00", utc(2021, 2, 20, 6)),
        ("end time", "2021-02-20 00:00", utc(2021, 2, 20, 6)),
        ("end time", "2021-03-14 03:00", SPRING + 1),
        ("start time", "2021-11-07 01:00*", FALL + 2),
        ("start time", "2021-11-07 01:00 MDT", FALL + 1),
        ("start time,he", "2021-11-07 01:00,2*", FALL + 2),
        ("Date (MPT),Date (MST)", "2021-11-07 01:00,2021-11-07 00:00", FALL + 1),
        ("start,end", "2021-11-07 01:00,2021-11-07 01:00", FALL + 1),
        ("start,end", "2021-11-07 01:00,2021-11-07 02:00", FALL + 2),
    ],
)
def test_alberta_time_follows_its_clocks_and_mst_does_not(headings, cells, hour):
    assert hours(priced(headings, cells)) == [hour]


@pytest.mark.parametrize(
    ("headings", "cells", "cause"),
    [
        ("start time", "2021-11-07 01:00", "could be two hours, 2021-11-07 HE 02 or 2021-11-07 HE 02*"),
        ("end time", "2021-11-07 01:00", "could be two hours, 2021-11-07 HE 01 or 2021-11-07 HE 02."),
        ("end time", "2021-11-07 02:00", "could be two hours"),
        ("timestamp", "2021-02-19T17:00Z", "could be the start of its hour or the end"),
        ("Time", "2021-02-19 10:00", "could be the start of its hour or the end"),
        ("Date", "2021-02-19 10:00", "could be the start of its hour or the end"),
        ("begin_datetime_mpt", "1613728800000", "could be two hours"),
        ("date,end time", "2021-02-19,00:00", "the midnight before its date or after it"),
        ("start time", "2021-03-14 02:00", "no such time in Alberta"),
        ("start time", "2021-02-30 02:00", "no such date"),
        ("start time", "2021-02-19 25:00", "no such time of day"),
        ("start time", "2021-02-19 10:00*", "not repeated"),
        ("start time", "2021-02-19 10:15", "must be on the hour"),
        ("start time", "2021-02-19 10:00:30", "must be on the hour"),
        ("start time", "02/09/2021 10:00", "--date-order"),
        ("begin_datetime_utc", "02/09/2021 10:00", "--date-order"),
        ("start time", "2021-02-19 10:00 XYZ", "time zone is not known"),
        ("start time", "44246.41667", "format the column as dates"),
        ("start time", "", "it is empty"),
        ("Date", "2021-02-19 00:00:00", "this is only a date"),
        ("begin_datetime_utc,begin_datetime_mpt", "2021-02-19 17:00,2021-02-19 11:00", "disagrees with begin_datetime"),
        ("start,end", "2021-02-19 10:00,2021-02-19 12:00", "disagrees with start"),
        ("start,Time", "2021-02-19 10:00,2021-02-19 12:00", "disagrees with start"),
        (
            "date,he,start",
            "2021-02-19,10,2021-02-19 10:00",
            "in 2021-02-19 HE 11, but the row also says 2021-02-19 HE 10",
        ),
        ("date,start", "2021-02-18,2021-02-19 10:00", "the row also says 2021-02-18"),
    ],
)
def test_a_time_that_is_in_doubt_or_impossible_is_refused_once(headings, cells, cause):
    message = refusal(read_pool_prices, priced(headings, cells))
    assert cause in message and "has 1 fault" in message


def test_two_spellings_of_one_hour_are_a_repeat():
    content = priced("start", "2021-02-19 17:00Z", "2021-02-19 10:00")
    assert "Row 3, column start, value '2021-02-19 10:00': row 2 already has" in refusal(read_pool_prices, content)


@pytest.mark.parametrize("first", [0, 1], ids=["starts", "ends"])
def test_whole_days_show_whether_unlabelled_times_are_starts_or_ends(first):
    times = [naive("2021-02-19 00:00") + timedelta(hours=first + count) for count in range(24)]
    assert hours(priced("timestamp", *times)) == list(range(TEN - 10, TEN + 14))
    assert "has 1 fault" in refusal(read_pool_prices, priced("timestamp", *times[:-2]))


def test_midnight_may_be_written_as_the_date_alone():
    assert hours(priced("start", "2021-02-19", "2021-02-19 01:00")) == [TEN - 10, TEN - 9]


def test_a_workbooks_date_and_time_cells_name_hours():
    midnight, ten = naive("2021-02-19 00:00"), naive("2021-02-19 10:00")
    assert hours(workbook([["Interval Start", "price"], [midnight, 1], [ten, 2]])) == [TEN - 10, TEN]
    assert hours(workbook([["Date", "Start Time", "price"], [midnight.date(), time(10), 1]])) == [TEN]


FRAME = pd.DataFrame(
    {"Pool Price": [number + 0.1 for number in range(25)]},
    pd.date_range("2021-11-07", periods=25, freq="h", tz="America/Edmonton"),
)
NAMED = FRAME.rename_axis("Interval Start").reset_index()
PANDAS = {
    "unnamed index": FRAME.to_csv(),
    "saved twice": FRAME.rename_axis("Unnamed: 0").reset_index().to_csv(),
    "numbered rows": NAMED.to_csv(),
    "lines": NAMED.to_json(orient="records", lines=True, date_format="iso"),
    "records": NAMED.to_json(orient="records", date_format="iso"),
    **{
        f"index by {how}": FRAME.to_json(orient=how, date_format="iso")
        for how in ("columns", "index", "split", "table")
    },
    **{
        f"column by {how}": NAMED.to_json(orient=how, date_format="iso")
        for how in ("columns", "index", "split", "table")
    },
    "milliseconds": json.dumps({"Pool Price": {(FALL + number) * 3_600_000: number + 0.1 for number in range(25)}}),
}


@pytest.mark.parametrize("form", PANDAS)
def test_a_25_hour_day_is_read_as_pandas_writes_it(form):
    assert read(read_pool_prices, PANDAS[form]).cents == {FALL + number: number * 100 + 10 for number in range(25)}


def answer(content):
    return json.dumps({"timestamp": "2021-11-08 01:53:16.840+0000", "responseCode": "200", "return": content}, indent=1)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_apis_pool_price_is_read_and_its_forecast_is_not(encoding):
    rows = [
        {"begin_datetime_utc": f"2021-11-07 0{hour}:00", "begin_datetime_mpt": "2021-11-07 01:00"}
        | {"pool_price": price, "forecast_pool_price": "50.00"}
        for hour, price in ((7, "52.20"), (8, ""))
    ]
    prices = read(read_pool_prices, answer({"Pool Price Report": rows}).encode(encoding))
    assert prices.cents == {FALL + 1: 5220}
    assert "2021-11-07 HE 02*" in prices.warnings[0]


def test_json_may_be_one_line_of_any_length():
    content = json.dumps({"note": "x" * 6_000_000, "return": [{"start": "2021-02-19 10:00", "price": 1}]})
    assert hours(content) == [TEN]


def test_the_apis_metered_volumes_are_nested_under_participant_and_asset():
    volume = {"begin_date_utc": "2021-02-19 17:00", "begin_date_mpt": "2021-02-19 10:00", "metered_volume": 45.125}
    assets = [
        {"asset_ID": "G0", "asset_class": "IPP", "metered_volume_list": []},
        {"asset_ID": "I1", "asset_class": "IMPORTER", "metered_volume_list": [volume]},
    ]
    volumes = read(read_volumes, answer([{"pool_participant_ID": "P1", "asset_list": assets}]))
    assert volumes.keys == [VolumeKey("P1", "I1", "IMPORTER", 1)]
    assert (volumes.hours.tolist(), volumes.values.tolist()) == ([TEN], [451250])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"return": [{"price": 1', "cut short, at line"),
        (answer({"Pool Price Report": []}), "no rows of data"),
        ('[{"start": "2021-02-19 10:00", "price": 1, "price": 2}]', "gives 'price' twice"),
        ('{"a": [{"price": 1}], "b": [{"price": 2}]}', "under both 'a' and 'b'"),
        ('{"start": ["2021-02-19 10:00"], "price": [1, 2]}', "different lengths"),
        ('[{"start": "2021-02-19 10:00", "price": 1.005}]', "Row 1, column price, value '1.005'"),
        ('[{"start": "2021-02-19 10:00", "forecast_pool_price": 1}]', "has no column price"),
        ('[{"start": "\\ud800", "price": 1}]', "half of a character"),
        ('[{"start": "2021-02-19 10:00", "price": 1}]200', "something other than records"),
        ('{"start": "2021-02-19 10:00", "price": 1}\nnull', "something other than records"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=lambda text: text[:20],
)
def test_json_that_is_not_one_sound_table_is_refused(content, cause):
    assert cause in refusal(read_pool_prices, content)


def changes(*rows):
    lines = (f"2021-02-19 {start},{end and f'2021-02-19 {end}'},{price}\n" for start, end, price in rows)
    return "begin_datetime_utc,end_datetime_utc,system_marginal_price\n" + "".join(lines)


def test_a_marginal_price_holds_from_its_start_to_its_end():
    prices = read(read_marginal_prices, changes(("17:20", "19:00", 2), ("17:00", "17:20", 1)))
    assert prices.minutes == {TEN: [100] * 20 + [200] * 40, TEN + 1: [200] * 60}
    assert (prices.warnings, prices.last_change) == ([], None)
    prices = read(read_marginal_prices, "Time,System Marginal Price\n2021-02-19 17:00Z,1\n2021-02-19 10:20-07:00,2\n")
    assert (prices.minutes, prices.last_change) == ({TEN: [100] * 20 + [200] * 40}, TEN * 60 + 20)


def test_an_hour_whose_marginal_prices_stop_short_is_left_out():
    prices = read(read_marginal_prices, changes(("17:00", "18:00", 1), ("18:00", "18:25", 2)))
    assert list(prices.minutes) == [TEN]
    assert prices.warnings == ["Left out 1 hour in which a price ends and none follows it: 2021-02-19 HE 12."]


def test_marginal_prices_that_overlap_or_have_no_start_are_refused():
    assert "starts before" in refusal(read_marginal_prices, changes(("17:00", "17:30", 1), ("17:20", "", 2)))
    assert "after the start" in refusal(read_marginal_prices, changes(("17:30", "17:10", 1)))
    assert "Add a column 'start time'" in refusal(read_marginal_prices, priced("end time", "2021-02-19 10:20"))


OTHER_KINDS = {
    "transfer-limits": (read_limits, "direction,path,mw", "import,BC,5"),
    "interchange": (read_transactions, "asset,path,service,mw", "I1,BC,energy,5"),
    "e-tags": (
        lambda *file: read_transactions(*file, are_tags=True),
        "asset,path,service,mw,tag,source_authority,sink_authority",
        "I1,BC,energy,5,T1,BCHA,AESO",
    ),
    "offers": (read_offers, "asset,price,mw", "G1,10,5"),
    "tariff-costs": (read_costs, "reserve_cost", "5"),
    "demand": (read_demand, "minute,mw", "7,5"),
    "telemetry": (read_telemetry, "asset,minute,mw", "G1,7,5"),
    "point-readings": (lambda *file: read_point_readings(*file).quarters.tolist(), "point,quarter,mwh", "D1,3,5"),
    "volumes": (lambda *file: read_volumes(*file).hours.tolist(), "asset,mwh", "G1,5"),
    "dispatches": (
        lambda *file: read_dispatches(*file).matrix.tolist(),
        "asset,service,price,mw,start_minute,minutes",
        "G1,energy,10,5,15,30",
    ),
}


@pytest.mark.parametrize("kind", OTHER_KINDS)
@pytest.mark.parametrize(
    ("headings", "cells"),
    [("start_utc", "2021-02-19 17:00"), ("Interval End", "2021-02-19 11:00-07:00"), ("Date (HE)", "02/19/2021 11")],
)
def test_every_hourly_kind_takes_a_timestamp_for_its_date_and_he(kind, headings, cells):
    reader, columns, values = OTHER_KINDS[kind]
    expected = read(reader, f"date,he,{columns}\n2021-02-19,11,{values}\n")
    assert expected and read(reader, f"{headings},{columns}\n{cells},{values}\n") == expected


def quarters(headings, *rows):
    content = f"point,{headings},mwh\n" + "".join(f"D1,{row},1\n" for row in rows)
    return read(read_point_readings, content).quarters.tolist()


def test_a_timestamp_gives_the_quarter_hour():
    assert quarters("start", "2021-02-19 10:00", "2021-02-19 10:45") == [TEN * 4, TEN * 4 + 3]
    assert quarters("end", "2021-02-19 10:15", "2021-02-19 11:00") == [TEN * 4, TEN * 4 + 3]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("start,mwh\nD1,2021-02-19 10:00,1\nD1,2021-02-19 11:00,1", "needs a row for each quarter-hour"),
        ("start,end,mwh\nD1,2021-02-19 10:00,2021-02-19 10:30,1", "disagrees"),
        ("start,mwh\nD1,2021-02-19 10:05,1", "on the quarter-hour"),
        ("start,quarter,mwh\nD1,2021-02-19 10:15,1,1", "timestamps make it 2"),
    ],
)
def test_readings_that_are_not_quarter_hours_are_refused(content, cause):
    assert cause in refusal(read_point_readings, f"point,{content}")


def test_a_reading_is_taken_at_the_minute_of_its_timestamp():
    rows = read(read_telemetry, "asset,Time,mw\nG1,2021-02-19 10:00:00,5\nG1,2021-02-19T17:07:42Z,6\n")
    assert [(row.hour, row.minute) for row in rows] == [(TEN, 0), (TEN, 7)]


def test_hourly_demand_must_say_which_edge_its_times_are():
    rows = "2021-02-19 11:00,9000\n2021-02-19 12:00,9100\n"
    assert [(row.hour, row.minute) for row in read(read_demand, f"end,mw\n{rows}")] == [(TEN, 0), (TEN + 1, 0)]
    assert "start of its hour or the end" in refusal(read_demand, f"timestamp,mw\n{rows}")


def test_a_dispatch_takes_its_minutes_from_its_start_and_end():
    header = "asset,service,price,mw,start,end\nG1,energy,10,5,2021-02-19 10:15,2021-02-19 "
    assert read(read_dispatches, header + "11:00").matrix[0, [0, 5, 6]].tolist() == [TEN, 15, 45]
    assert "runs past the end of the hour" in refusal(read_dispatches, header + "11:05")


DEAL = ["name", "seller", "source_asset", "buyer", "sink_asset", "mwh"], ["Strip", "P1", "G1", "P2", "L1", "5"]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("start,end", "2021-02-19 00:00,2021-02-20 00:00"),
        ("start_utc,end_utc", "2021-02-19 07:00,2021-02-20 07:00"),
        ("start_date,end_date", "2021-02-19 00:00,2021-02-19 23:59"),
        ("start_date,start_he,end time", "2021-02-19,1,2021-02-19 24:00"),
        ("start_date,start_time,end_date,end_time", "2021-02-19,00:00,2021-02-19,24:00"),
    ],
)
def test_an_instruction_runs_from_its_start_time_to_its_end_time(headings, cells):
    content = f"{','.join(DEAL[0])},{headings}\n{','.join(DEAL[1])},{cells}\n"
    assert read(read_instructions, content)[0].hours == range(TEN - 10, TEN + 14)


@pytest.mark.parametrize("headings", [["start_date", "end_date"], ["start", "end"]])
def test_a_workbooks_last_date_is_not_taken_for_the_midnight_before_it(headings):
    content = workbook([[*DEAL[0], *headings], [*DEAL[1], date(2021, 2, 1), date(2021, 2, 28)]])
    assert "this is only a date. Add a column end_he" in refusal(read_instructions, content)


@pytest.mark.parametrize(
    ("columns", "content"),
    [
        ({"start time": "When"}, priced("When", "2021-02-19 10:00")),
        ({"end time (UTC)": "timestamp"}, priced("timestamp", "2021-02-19 18:00")),
        ({"start time": "Date"}, priced("Date", "2021-02-19 10:00")),
        ({"end time": "Time"}, priced("Date,Time", "2021-02-19,11:00")),
        ({"end time": "Date (MST)"}, priced("Date (MST)", "2021-02-19 11:00")),
    ],
)
def test_a_person_can_say_what_a_column_of_timestamps_is(columns, content):
    assert hours(content, columns=columns) == [TEN]


def notes(reader, content):
    def noting(source, options):
        reader(source, options)
        return source.notes

    return read(noting, content)


def test_the_load_says_when_it_went_by_whole_days_and_lists_no_timestamp_as_unused():
    found = notes(read_pool_prices, FRAME.to_csv())
    assert found.warnings == [
        "The times in the first column were read as the start of each interval, since that gives whole days."
    ]
    content = priced("begin_datetime_utc,begin_datetime_mpt,forecast_pool_price", "2021-02-19 17:00,2021-02-19 10:00,5")
    assert notes(read_pool_prices, content).unused == ["forecast_pool_price"]
