from collections.abc import Iterator
from datetime import date

from iso_core.errors import Refusal
from iso_core.intervals import date_and_he, hours_between
from iso_core.money import dollars
from markets.prices.queries import pool_prices, price_methods


def pool_price_rows(first_date: date, last_date: date) -> Iterator[tuple[object, ...]]:
    if last_date < first_date:
        raise Refusal(f"The range ends on {last_date}, before it starts on {first_date}.", code="bad_range")
    hours = hours_between(first_date, last_date)
    prices, methods = pool_prices(hours), price_methods(hours)
    yield "date", "he", "price", "method"
    for hour, cents in prices.items():
        yield *date_and_he(hour), dollars(cents), methods[hour]
