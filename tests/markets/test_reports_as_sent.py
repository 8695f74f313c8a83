"""Prices and demand from the AESO's own reports, and the hours that a load must not take on trust."""

from datetime import UTC, datetime

import pytest

from iso_core.intervals import hour_of
from markets.dispatch.layouts import read_demand, read_demand_readings
from markets.dispatch.models import Demand
from markets.prices.layouts import read_pool_prices
from markets.prices.queries import marginal_prices, pool_prices
from tests.iso_core.files.saving import SHARED_DATA, needs_real_data, read, refusal
from tests.market import EXAMPLES

SENT = EXAMPLES / "files-as-sent"
FALL = hour_of(datetime(2021, 11, 7, 6, tzinfo=UTC))
JANUARY = hour_of(datetime(2024, 1, 15, 7, tzinfo=UTC))
RUNNING = hour_of(datetime(2026, 6, 15, 18, tzinfo=UTC))  # HE 13, in which the `load` fixture loads
ALL = range(FALL, RUNNING + 9000)
SMP = "Date (HE),Time,Price ($)\n"


def demand():
    return list(Demand.objects.order_by("minute").values_list("minute", "mw", "is_forecast"))


@pytest.mark.parametrize("name", ["actual-forecast.csv", "api-pool-price.csv"])
def test_the_actual_price_loads_and_never_the_forecast(load, name):
    assert load("pool-prices", SENT / name).warnings == []
    assert pool_prices(ALL) == {FALL: 5110, FALL + 1: 5220, FALL + 2: 5330}


def test_demand_loads_from_the_actual_forecast_report_and_from_a_plain_list_of_hours(load):
    load("demand", SENT / "actual-forecast.csv", SENT / "demand-by-hour.csv")
    expected = {FALL: 9050, FALL + 1: 8950, FALL + 2: 8850, JANUARY: 9050}
    assert demand() == [(hour * 60, mw, False) for hour, mw in expected.items()]


def test_an_hour_with_only_a_forecast_of_demand_is_stored_as_a_forecast(load):
    header = "begin_datetime_utc,alberta_internal_load,forecast_alberta_internal_load\n"
    outcome = load("demand", header + "2021-11-07 06:00,9050,9100\n2021-11-07 07:00,,9000\n2021-11-07 08:00,-,-\n")
    assert demand() == [(FALL * 60, 9050, False), (FALL * 60 + 60, 9000, True)]
    assert outcome.warnings == [
        "Loaded only a forecast from 1 row with no actual demand: 2021-11-07 HE 02.",
        "Left out 1 row in which the demand is empty or '-': 2021-11-07 HE 02*.",
    ]


def test_a_file_of_forecasts_gives_no_actuals():
    content = "Interval Start,Publish Time,Load Forecast\n2021-11-07 06:00Z,2021-11-06 13:00Z,9100\n"
    assert [(row.hour, row.mw, row.is_forecast) for row in read(read_demand, content)] == [(FALL, 9100, True)]
    assert "has no column price" in refusal(read_pool_prices, content.replace("Load Forecast", "Forecast Pool Price"))


def test_a_data_request_gives_both_price_and_demand():
    content = (
        "Date_Begin_GMT,Date_Begin_Local,G001,ACTUAL_POOL_PRICE,ACTUAL_AIL,HOUR_AHEAD_POOL_PRICE_FORECAST\n"
        "11/7/2021 7:00,11/7/2021 1:00,3.5,52.2,8950,50\n11/7/2021 8:00,11/7/2021 1:00,,53.3,8850,50\n"
    )
    assert read(read_pool_prices, content).cents == {FALL + 1: 5220, FALL + 2: 5330}
    assert [(row.hour, row.mw) for row in read(read_demand, content)] == [(FALL + 1, 8950), (FALL + 2, 8850)]


@needs_real_data
def test_a_real_pool_price_report_carries_a_year_of_demand():
    rows, _ = read(read_demand_readings, (SHARED_DATA / "pool-price-2021.csv").read_bytes())
    assert len(rows) > 8700 and all(7000 < row.mw < 13000 and not row.is_forecast for row in rows)


def test_an_empty_price_is_missing_and_leaves_a_stored_one_alone(load):
    load("pool-prices", "date,he,price\n2024-01-15,1,10\n")
    outcome = load("pool-prices", "date,he,price\n2024-01-15,1,\n2024-01-15,2,20\n")
    assert pool_prices(ALL) == {JANUARY: 1000, JANUARY + 1: 2000}
    assert outcome.warnings == ["Left out 1 hour in which the price is empty or '-': 2024-01-15 HE 01."]


@pytest.mark.parametrize(
    ("kind", "content"),
    [
        ("pool-prices", "date,he,price\n2026-06-15,12,10\n2026-06-15,13,20\n"),
        ("smp", SMP + "06/15/2026 12,11:00,10\n06/15/2026 13,12:00,20\n"),
    ],
)
def test_an_hour_that_is_still_running_gets_no_price(load, kind, content):
    [warning] = load(kind, content).warnings
    assert "2026-06-15 HE 13, which is still running" in warning
    assert pool_prices(ALL) == {RUNNING - 1: 1000}
    assert RUNNING not in marginal_prices(ALL)


@pytest.mark.parametrize(
    ("kind", "content"), [("pool-prices", "date,he,price\n2027-01-15,24,10\n"), ("smp", SMP + "01/15/2027 24,23:00,10")]
)
def test_prices_for_the_future_are_warned_of(load, kind, content):
    [warning] = load(kind, content).warnings
    assert "1 hour in the future, 2027-01-15 HE 24" in warning


def test_a_last_hour_that_differs_from_the_published_price_may_be_incomplete(load):
    load("pool-prices", SENT / "price-published.csv")
    [warning] = load("smp", SENT / "smp-cut-off.csv").warnings
    assert "2024-01-15 HE 11, may be incomplete" in warning
    assert "$920.82, which differs from the stored $129.17" in warning  # (5 × 50 + 55 × 999.99) / 60 = 920.824


def test_a_last_hour_is_trusted_if_it_ends_its_day_or_gives_the_stored_price(load):
    assert "stops before the end of that day" in load("smp", SMP + "01/15/2024 11,10:00,50\n").warnings[0]
    assert load("smp", SMP + "01/15/2024 24,23:00,50\n").warnings == []
    load("pool-prices", "date,he,price\n2024-01-16,5,50\n")
    assert load("smp", SMP + "01/16/2024 05,04:00,50\n").warnings == []
