from collections.abc import Iterator
from datetime import date

from iso_core.errors import Refusal
from iso_core.intervals import date_and_he, hours_between
from iso_core.money import dollars
from markets.prices.queries import current_prices


def pool_price_rows(first_date: date, last_date: date, *, with_method: bool = False) -> Iterator[tuple[object, ...]]:
    """Yield the headings, and a row for each hour that has a price. `with_method` adds how each was made."""
    if last_date < first_date:
        raise Refusal(f"The range ends on {last_date}, before it starts on {first_date}.", code="bad_range")
    hours, width = hours_between(first_date, last_date), 4 if with_method else 3
    rows = current_prices().filter(hour__gte=hours.start, hour__lt=hours.stop).order_by("hour")
    yield ("date", "he", "price", "method")[:width]
    for hour, cents, method in rows.values_list("hour", "cents", "method"):  # type: ignore[misc]
        yield (*date_and_he(hour), dollars(cents), method)[:width]
