from datetime import UTC, datetime, time, timedelta

import pytest

from iso_core.intervals import hour_of
from markets.prices.layouts import read_marginal_prices, read_pool_prices
from tests.iso_core.files.saving import SHARED_DATA, needs_real_data, read, refusal, workbook

POOL, SMP = "Date (HE),Price ($)\n", "Date (HE),Time,Price ($)\n"
FALL = hour_of(datetime(2021, 11, 7, 6, tzinfo=UTC))  # HE 01 of the day that the clocks went back
SPRING = hour_of(datetime(2021, 3, 14, 7, tzinfo=UTC))


def test_the_report_is_month_first_and_a_dash_is_missing_not_zero():
    prices = read(read_pool_prices, POOL + "11/07/2021 01,0\n11/07/2021 02,-\n11/07/2021 02*,1000.00\n")
    assert prices.cents == {FALL: 0, FALL + 2: 100000}
    assert "2021-11-07 HE 02." in prices.warnings[0]


def test_our_own_export_is_read_but_is_not_taken_to_be_month_first():
    assert read(read_pool_prices, "date,he,price\n2021-03-14,03,36.73\n").cents == {SPRING + 1: 3673}
    assert "--date-order" in refusal(read_pool_prices, "date,he,price\n11/07/2021,03,36.73\n")


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("11/07/2021 01,-0.01", "at least 0"),
        ("11/07/2021 01,1000.01", "at most 1,000"),
        ("11/07/2021 01,1.005", "more than 2 decimal"),
        ("11/07/2021,1", "a date and an hour ending"),
        ("03/14/2021 02,1", "has 23 hours, and HE 02 is not"),
        ("11/01/2026 02*,1", "has 24 hours, and HE 02* is not"),
        ("11/07/2021 01,1\n11/7/2021 1,2", "row 2 already has a price"),
    ],
)
def test_an_impossible_price_or_hour_is_refused(rows, cause):
    assert cause in refusal(read_pool_prices, POOL + rows)


def test_the_hour_comes_from_the_he_and_a_price_holds_until_the_next_change():
    rows = "11/07/2021 02*,01:00*,4\n11/07/2021 02,01:15,3\n11/07/2021 01,24:50,2\n11/07/2021 01,24:00,1\n"
    assert read(read_marginal_prices, SMP + rows).minutes == {
        FALL: [100] * 50 + [200] * 10,
        FALL + 1: [200] * 15 + [300] * 45,
        FALL + 2: [400] * 60,
    }


def test_an_hour_with_no_opening_price_is_missing_but_still_opens_the_next():
    rows = "11/07/2021 01,24:30,1\n11/07/2021 02,01:30,2\n11/07/2021 03,02:30,3\n"
    prices = read(read_marginal_prices, SMP + rows)
    assert prices.minutes == {FALL + 1: [100] * 30 + [200] * 30}
    assert "2021-11-07 HE 01, 2021-11-07 HE 03" in prices.warnings[0]


@pytest.mark.parametrize(
    "cell", [time(0, 6), timedelta(hours=24, minutes=6), 1 + 6 / 1440, "24:06:00", "12:06 AM", "1 day, 0:06:00"]
)
def test_a_time_that_a_spreadsheet_converted_keeps_its_minute(cell):
    content = workbook([["Date (HE)", "Time", "Price"], ["11/07/2021 01", time(0), 1], ["11/07/2021 01", cell, 2]])
    assert read(read_marginal_prices, content).minutes == {FALL: [100] * 6 + [200] * 54}


@pytest.mark.parametrize("clock", ["24:00", "24:60", "25:10", "00:10:30", "noon"])
def test_a_repeated_or_unreadable_minute_is_refused(clock):
    assert "Row 3, column Time" in refusal(read_marginal_prices, f"{SMP}11/07/2021 01,24:00,1\n11/07/2021 01,{clock},2")


@needs_real_data
def test_real_marginal_prices_average_to_the_published_pool_price_in_every_hour():
    published = {}
    for year in (2021, 2022):
        published |= read(read_pool_prices, (SHARED_DATA / f"pool-price-{year}.csv").read_bytes()).cents
    minutes = read(read_marginal_prices, (SHARED_DATA / "smp-2021-11-and-2022-03.csv").read_bytes()).minutes
    assert len(minutes) == 61 * 24
    assert all((sum(prices) + 30) // 60 == published[hour] for hour, prices in minutes.items())
