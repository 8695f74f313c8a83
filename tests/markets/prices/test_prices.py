import csv
from datetime import date

from iso_core.intervals import Period, hours_between
from markets.prices.exports import pool_price_rows
from markets.prices.models import PoolPrice
from markets.prices.rules import pool_price
from tests.market import prices


def test_201_6_5_the_pool_price_is_the_mean_of_the_minutes_rounded_half_up():
    assert pool_price([1000] * 30 + [1001] * 30) == 1001  # 10.005
    assert pool_price([0] * 45 + [99999] * 15) == 25000  # 249.9975


def test_two_months_of_real_marginal_prices_give_the_published_pool_prices(load, shared_data):
    load("smp", shared_data / "smp-2021-11-and-2022-03.csv")
    for period in (Period(2021, 11), Period(2022, 3)):
        with (shared_data / f"pool-price-{period.year}.csv").open() as file:
            published = {row[0]: row[1] for row in csv.reader(file) if row and row[0].startswith(f"{period.month:02}/")}
        _, *rows = pool_price_rows(period.first_date, period.last_date)
        assert {f"{day:%m/%d/%Y} {he}": str(price) for day, he, price in rows} == published
        assert len(rows) == len(period.hours)


def test_the_public_api_gives_the_newest_version_of_each_price(load, client):
    hours = hours_between(date(2021, 11, 6), date(2021, 11, 7))
    load("pool-prices", prices(hours, "50.00"), prices(hours[26:27], "61.25"))
    found = client.get("/api/v1/public/pool-prices/?from_date=2021-11-07&page_size=20").json()
    assert found["results"][2] == {
        "date": "2021-11-07",
        "he": "02*",
        "start_at": "2021-11-07T08:00:00Z",
        "price": "61.25",
        "method": "loaded",
    }
    assert len(client.get(found["next"]).json()["results"]) == 5
    assert PoolPrice.objects.count() == 50
