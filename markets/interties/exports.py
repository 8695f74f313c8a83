from collections.abc import Iterator
from datetime import date

from iso_core.intervals import date_and_he, hours_between
from iso_core.money import mwh
from markets.interties.queries import as_offered, limits_in, transactions_in
from markets.interties.rules import EXPORT, IMPORT, allocate


def allocation_rows(day: date) -> Iterator[tuple[object, ...]]:
    """Each path, for every hour and direction that has a transaction."""
    yield "he", "direction", "path", "mw"
    hours = hours_between(day, day)
    limits = limits_in(hours)
    for hour, rows in transactions_in(hours).items():
        for direction in (each for each in (IMPORT, EXPORT) if any(row.direction == each for row in rows)):
            for path, units in allocate(as_offered(rows), direction, limits[hour, direction]).allocated.items():
                yield date_and_he(hour)[1], direction, path, mwh(units)
