"""A column, heading or title that changes what a value means is obeyed or refused in every layout."""

import json
from datetime import date
from decimal import Decimal

import pytest

from iso_core.files import Column, Layout, read_table
from iso_core.files.units import Measure, split_unit
from iso_core.intervals import hour_at
from iso_core.money import mwh
from markets.prices.layouts import read_pool_prices
from settlement.metering.layouts import read_volumes
from tests.iso_core.files.saving import read, refusal, workbook

WHEN = [Column("date"), Column("he")]
LAYOUTS = {
    "amount": ([Column("amount", numeric=True)], 2),
    "mwh": ([*WHEN, Column("mwh", "volume", numeric=True)], 4),
    "price": ([*WHEN, Column("price", numeric=True)], 2),
    "contract_mw": ([Column("contract_mw", numeric=True)], 4),
    "quarter": ([*WHEN, Column("quarter", numeric=True), Column("mwh", "volume", numeric=True)], 4),
    "value": ([Column("value", numeric=True)], 6),
}


def numbers(kind):
    """Return a reader of the last column of one of the layouts, which also gives what the reader noted."""
    columns, places = LAYOUTS[kind]

    def reader(source, options):
        table = read_table(source, options, Layout("a sample", [Column("id"), *columns]))
        if table.has("he"):
            table.hours("date", "he")
        found = table.decimals(columns[-1].name, places).tolist()
        table.refuse_if_any()
        return found, source.notes

    return reader


def file(headings, *rows, title=""):
    lines = [f"id,date,he,quarter,{headings}", *(f"A,2021-02-09,1,1,{row}" for row in rows)]
    return "\n".join([title, *lines, ""])


@pytest.mark.parametrize(
    ("kind", "content", "expected"),
    [
        (
            "mwh",
            file("volume,unit", "45125,kWh", "2,MWh", "0.003,GWh", "1500,KWH", "7,MW", "700,kW"),
            "45.125 2 3 1.5 7 0.7",
        ),
        ("mwh", file("volume,UOM", "45125.1,kilowatt-hours", "-4500,Wh"), "45.1251 -0.0045"),
        ("mwh", file("volume,Anything", "45125,kWh"), "45.125"),
        ("mwh", file("Volume (kWh)", "45125", "45125.100000000006"), "45.125 45.1251"),
        ("mwh", file("kWh", "1"), "0.001"),
        ("mwh", file("volumeKwh", "1"), "0.001"),
        ("mwh", file("kWhVolume", "1"), "0.001"),
        ("mwh", file("KWHVOLUME", "1"), "0.001"),
        ("mwh", file("volume_gwh", "0.0000001"), "0.0001"),
        ("mwh", file("kWh,MWh", "9,1"), "1"),
        ("mwh", file("volume", "45125", title="All volumes in kWh"), "45.125"),
        ("mwh", file("volume", "45125", title="Units:,kWh"), "45.125"),
        ("mwh", file("volume,Channel", "45125,KWH_DEL", "1000,kWh Received"), "45.125 1"),
        ("mwh", file("volume", "45125", title="Daily kWh report"), "45.125"),
        ("mwh", file("volume,sign", "5,-", "6,+"), "-5 6"),
        ("contract_mw", file("Contract (kW)", "2500"), "2.5"),
        ("price", file("Price (¢/kWh)", "5.111"), "51.11"),
        ("price", file("price,unit", "0.05111,$/kWh", "51.11,CAD/MWh", "51.11,$"), "51.11 51.11 51.11"),
        ("amount", file("Amount ($000)", "1.23456", "(2)"), "1234.56 -2000"),
        ("amount", file("Amount (¢)", "123456"), "1234.56"),
        ("amount", file("amount_cents", "123456"), "1234.56"),
        ("amount", file("amountInCents", "123456"), "1234.56"),
        ("amount", file("amount,units", "123456,cents"), "1234.56"),
        ("amount", file("Amount (CAD)", "1.5", title="(in thousands of Canadian dollars)"), "1500"),
        ("amount", file("amount", "1.5", title="$000s"), "1500"),
        ("amount", file("amount,DR/CR", "5,DR", "-6,C"), "5 -6"),
    ],
)
def test_numbers_in_another_unit_are_converted_exactly(kind, content, expected):
    assert read(numbers(kind), content)[0] == [Decimal(each) for each in expected.split()]


@pytest.mark.parametrize(
    ("kind", "content", "cause"),
    [
        ("mwh", file("volume,unit", "45125.55,kWh"), "value '45125.55': in MWh it has more than 4 decimal places"),
        ("mwh", file("volume,unit", "45125.55,kWh", "1,MWh"), "in MWh it has more than 4 decimal places"),
        ("amount", file("Amount (cents)", "0.5"), "in dollars it has more than 2 decimal places"),
        ("mwh", file("volume,unit", "1,kWh", "1,"), "Row 4, column volume, value '1': its row gives no unit"),
        ("mwh", file("mwh,unit", "1,kWh"), "the heading 'mwh' gives another unit"),
        ("mwh", file("mwh", "1", title="In kWh"), "the heading 'mwh' gives another unit"),
        ("mwh", file("volume,unit", "1,GJ"), "cannot be converted to MWh"),
        ("mwh", file("volume,unit", "1,kVArh"), "cannot be converted to MWh"),
        ("mwh", file("volume,unit", "1,100 kWh"), "cannot be converted to MWh"),
        ("mwh", file("volume,unit", "1,barrels"), "cannot be converted to MWh"),
        ("quarter", file("volume,unit", "1,MW"), "cannot be converted to MWh"),
        ("contract_mw", file("Contract (MWh)", "1"), "cannot be converted to MW"),
        ("price", file("Price (¢)", "5"), "cannot be converted to $/MWh"),
        ("price", file("price,unit", "5,kWh"), "cannot be converted to $/MWh"),
        ("amount", file("Amount ($M)", "5"), "cannot be converted to dollars"),
        ("amount", file("amount", "5", title="Receivables ($1,000)"), "cannot be converted to dollars"),
        ("value", file("value,unit", "0.0375,¢/kWh"), "not converted"),
        ("mwh", file("mwh,Meter multiplier", "1,40"), "may or may not include this multiplier"),
        ("amount", file("amount,currency", "1,CAD", "1,USD"), "Row 4, column currency, value 'USD': its currency is"),
        ("amount", file("Amount (US$)", "1"), "its currency is 'USD'"),
        ("amount", file("Amount (€)", "1"), "its currency is 'EUR'"),
        ("price", file("Price (USD/MWh)", "1"), "its currency is 'USD'"),
        ("amount", file("amount", "1", title="All amounts in U.S. dollars"), "its currency is 'USD'"),
        ("amount", file("amount,Money", "1,USD"), "its currency is 'USD'"),
        ("amount", file("amount,Debit/Credit", "1,CR"), "its sign does not agree with the column Debit/Credit"),
        ("amount", file("amount,Document type", "1,Invoice", "1,Credit note"), "Row 4, column amount"),
        ("amount", file("amount,Tran type", "1,D", "1,C"), "Row 4, column amount"),
        ("mwh", file("mwh,unit", "1,kilowatthrs"), "unit"),
        ("amount", file("amount,sign", "-1,-"), "it has a sign, and so does the column sign"),
        ("mwh", file("mwh,Interval length", "1,15"), "is for 60 minutes"),
        ("mwh", file("mwh,interval", "1,PT15M"), "is for 60 minutes"),
        ("quarter", file("mwh,resolution", "1,hourly"), "is for 15 minutes"),
        ("mwh", file("mwh,UTC offset", "1,+00:00"), "read in Alberta time"),
        ("mwh", file("mwh,Time Zone", "1,UTC"), "read in Alberta time"),
        ("mwh", file("mwh", "1", title="All times are in UTC"), "read in Alberta time"),
        ("mwh", file("mwh,status", "1,Final", "1,Forecast"), "Row 4, column status, value 'Forecast'"),
        ("amount", file("amount,Invoice status", "1,VOID"), "Remove the row"),
        ("amount", file("amount,is_deleted", "1,false", "1,true"), "Row 4, column is_deleted"),
        ("amount", file("amount,is_deleted", "1,NULL", "1,1"), "Row 4, column is_deleted"),
        ("amount", file("amount,Void", "1,0", "1,-1"), "Row 4, column Void"),
        ("amount", file("amount,Cancelled", "1,", "1,2021-03-01"), "Row 4, column Cancelled"),
        ("mwh", file("mwh,Actual", "1,n/a", "1,N"), "Row 4, column Actual"),
        ("amount", file("amount,deleted_at", "1,", "1,2021-03-01"), "Row 4, column deleted_at"),
    ],
)
def test_what_cannot_be_obeyed_for_certain_is_refused_with_its_cause(kind, content, cause):
    assert cause in refusal(numbers(kind), content)


@pytest.mark.parametrize(
    ("kind", "headings", "cells", "title"),
    [
        ("mwh", "volume,Unit,Business unit,Notes,Status", "7,Genesee 3,Retail,void,Estimated", "Acme 500 kW Solar"),
        ("mwh", "volume,Interval,Forecast,Loss multiplier", "7,1,9100,1.03", "Printed 2021-02-10 08:00 UTC"),
        ("mwh", "volume,multiplier,tz,duration,currency", "7,1.0,America/Edmonton,3600,USD", "KW Energy, GW Power"),
        ("mwh", "volume,Capacity,Capacity unit", "7,5,kW", "Prices in $/MWh"),
        ("amount", "amount,Quantity,Unit,Type,Status", "7,5,kWh,Letter of credit,Not void", "Over $1,000, in 2021"),
        ("amount", "amount,currency,Original currency,State", "7,C$,USD,Texas", "Total: $1 000"),
        ("price", "price,unit,Forecast price", "7,MWh,8", "Actual / Forecast"),
        ("value", "value,unit", "7,$/MW a month", ""),
        ("mwh", "volume,Capacity,Units,Entered by", "7,1000,1000,KW", "Participant: GW,Rows: 1000,Transit: 000"),
        ("mwh", "volume", "7", "Converted from kWh to MWh"),
        ("mwh", "mwh,unit,Time zone", "7,North,MST", "All times are Mountain Standard Time"),
        ("mwh", "mwh,unit,UTC offset", "7,MWh net,-07:00", "Run at 08:00 (UTC)"),
        ("price", "price,currency", "7,CAN", "Prices in CAD (converted from USD), at USD/CAD 1.27"),
        ("amount", "amount,Account", "7,000", "Amount: $1000.00,Balances,1000"),
    ],
)
def test_ordinary_extra_columns_and_titles_change_nothing(kind, headings, cells, title):
    found, notes = read(numbers(kind), file(headings, cells, title=title))
    assert (found, notes.warnings) == ([7], [])


def test_a_column_of_figures_is_no_flag_though_some_are_0_or_1():
    content = file("price,Forecast,Actual", "7,1,0", "7,52.10,48")
    assert read(numbers("price"), content)[0] == [7, 7]


@pytest.mark.parametrize("heading", ["kWhDelivered", "KWHDEL", "netKwhTotal"])
def test_a_chosen_heading_keeps_a_unit_that_is_run_into_its_other_words(heading):
    assert read(numbers("mwh"), file(heading, "1500"), columns={"mwh": heading})[0] == [Decimal("1.5")]


@pytest.mark.parametrize("heading", ["MVARh", "MVArh", "MVARhr", "kVArh", "netKVARh"])
def test_a_units_own_capitals_do_not_divide_it(heading):
    assert split_unit(heading)[1].measure == Measure.REACTIVE


def test_a_price_may_be_headed_per_mwh_but_not_per_kwh_in_an_unnamed_coin():
    assert read(read_pool_prices, file("Price/MWh", "51.11")).cents == {hour_at(date(2021, 2, 9), "01"): 5111}
    assert "cannot be converted" in refusal(read_pool_prices, file("Price/kWh", "5"), columns={"price": "Price/kWh"})


def test_a_heading_that_gives_its_unit_outweighs_a_title_that_only_mentions_another():
    found, notes = read(numbers("mwh"), file("mwh", "7", title="Source: kWh meters"))
    assert (found, notes.warnings) == ([7], ["Row 1 mentions another unit. The numbers are read as they are headed."])


JULY = {"asset": "G1", "start time": "2021-07-09 00:00", "volume": 5000}


def july(title="", heading="", cell=""):
    return f"{title}\nasset,start time,volume,{heading}\nG1,2021-07-09 00:00,5000,{cell}\n"


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        (july("All times MST"), None),
        (july("All times are Mountain Standard Time"), None),
        (july("Timestamps are in UTC"), None),
        (july("Volumes (UTC)"), None),
        (july("", "zone", "UTC"), None),
        (july("", "UTC offset", "-7"), None),
        (july().replace("start time", "Read (UTC)"), {"start time": "Read (UTC)"}),
        (july().replace("start time", "readAtUtc"), {"start time": "readAtUtc"}),
        (july().replace("start time", "UTCReading"), {"start time": "UTCReading"}),
        ("asset,Day (UTC),he,volume\nG1,2021-07-09,3,5\n", {"date": "Day (UTC)"}),
        (f"Hours in MST\nJuly 09 2021\nAsset ID,{','.join(map(str, range(1, 25)))}\nG1{',1' * 24}\n", None),
    ],
)
def test_a_stated_zone_that_was_not_albertas_at_that_hour_is_refused(content, columns):
    assert "read in Alberta time" in refusal(read_volumes, content, columns=columns)


@pytest.mark.parametrize(
    "content",
    [
        july("All times MDT", "UTC offset", "-06:00"),
        july("All times in UTC").replace("00:00", "06:00Z"),
        json.dumps({"timezone": "UTC", "data": [JULY | {"start time": "2021-07-09 06:00"}]}),
        json.dumps({"meta": {"time_zone": "UTC"}, "data": [JULY | {"start time": "2021-07-09 06:00"}]}),
    ],
)
def test_a_stated_zone_that_the_times_are_read_in_is_accepted(content):
    assert read(read_volumes, content).hours.tolist() == [hour_at(date(2021, 7, 9), "01")]


@pytest.mark.parametrize("envelope", [{"unit": "kWh"}, {"meta": {"unit": "kWh"}}, {"units": {"volume": "kWh"}}])
def test_a_unit_beside_the_data_of_a_json_response_is_obeyed(envelope):
    content = json.dumps({"timestamp": "2021-08-01 12:00", "status": "draft", **envelope, "data": [JULY]})
    assert mwh(read(read_volumes, content).values[0]) == 5


def test_the_columns_that_were_not_used_are_noted_and_a_conversion_is_announced():
    _, notes = read(numbers("quarter"), file("Site,volume,unit,Comment", "North,1000,kWh,"))
    assert notes.unused == ["Site", "Comment"]
    assert notes.warnings == ["The numbers under 'volume' are converted to MWh."]


def test_a_report_with_a_column_for_each_hour_obeys_its_unit_too():
    def readings(source, options):
        return {mwh(each) for each in read_volumes(source, options).values.tolist()}, source.notes.unused

    hours = ",".join(f"Hour {number}" for number in range(1, 25))
    day = '"February 09, 2021."\n'
    assert read(readings, f"{day}Asset ID,Site,Unit,{hours}\nG1,North,kWh{',1500' * 24}\n") == ({1.5}, ["Site"])
    assert read(readings, f"Volumes (kWh)\n{day}Asset ID,{hours}\nG1{',1500' * 24}\n") == ({1.5}, [])
    assert "Row 5, column Unit" in refusal(
        readings, f"{day}Asset ID,{hours}\nG1{',1' * 24}\n{day}Asset ID,Unit,{hours}\nG2,kWh{',1' * 24}\n"
    )
    twice = "".join(f"{day}Site,{hours}\n{asset}{',2' * 24}\n" for asset in ("G1", "G2"))
    assert read(readings, twice, columns={"asset": "Site"}) == ({2}, [])
    assert read(readings, f"In kWh\n{day}Participant ID,Asset ID\n{hours}\nP1,G1{',1500' * 24}\n") == ({1.5}, [])
    assert "1 fault" in refusal(readings, f"{day}Asset ID,Status,{hours}\nG1,Forecast{',1' * 24}\n")


def test_a_workbooks_hidden_rows_columns_and_sheets_are_warned_of():
    def hide(sheet):
        sheet.row_dimensions[3].hidden = sheet.row_dimensions[9].hidden = sheet.column_dimensions["C"].hidden = True

    rows = [[None, "id", "amount"], [None, "A", 1], [None, "B", 2]]
    found, notes = read(numbers("amount"), workbook(rows, edit=hide))
    assert found == [1, 2]
    assert "filtered out are read with the rest: 3." in notes.warnings[0]
    assert "Hidden columns are treated like the rest: 'amount'." in notes.warnings[1]
    _, notes = read(numbers("amount"), workbook(rows, rows, edit=lambda sheet: setattr(sheet, "sheet_state", "hidden")))
    assert notes.warnings == ["The hidden sheet 'Sheet1' has data, and is not read."]


@pytest.mark.parametrize(("reference", "cause"), [("2.02112E+17", "lost digits"), ("02-Sep", "made a date")])
def test_a_reference_that_a_spreadsheet_has_changed_is_refused(reference, cause):
    def references(source, options):
        table = read_table(source, options, Layout("a sample", [Column("id"), Column("reference")]))
        found = table.texts("reference").tolist()
        table.refuse_if_any()
        return found

    assert cause in refusal(references, f"id,reference\nA,{reference}\n")
    assert read(references, "id,reference\nA,Jan-21\nB,12E3\n") == ["Jan-21", "12E3"]


def test_a_refusal_says_when_a_row_is_of_units_or_is_a_total():
    message = refusal(numbers("mwh"), "id,date,he,volume\n,,,kWh\nA,2021-02-09,1,5\nTotal,,,five\n")
    assert "Row 2 looks like a row of units" in message and "Row 4 looks like a total" in message
