from collections.abc import Iterator

from iso_core.business_days.queries import business_calendar


def calendar_rows(year: int) -> Iterator[tuple[object, ...]]:
    yield "period", "preliminary", "final", "settlement"
    for dates in business_calendar().settlement_year(year):
        yield dates.period, dates.preliminary, dates.final, dates.settlement
