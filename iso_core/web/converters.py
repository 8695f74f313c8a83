"""`<period:name>` and `<date:name>` in URL patterns. A month or day that does not exist is a 404."""

from datetime import date

from iso_core.errors import Refusal
from iso_core.intervals import FIRST_YEAR, LAST_YEAR, Period


class PeriodConverter:
    regex = "[0-9]{4}-[0-9]{2}"

    def to_python(self, value: str) -> Period:
        try:
            return Period.parse(value)
        except Refusal as refusal:
            raise ValueError(refusal.message) from refusal

    def to_url(self, value: Period | str) -> str:
        return str(value)


class DateConverter:
    regex = "[0-9]{4}-[0-9]{2}-[0-9]{2}"

    def to_python(self, value: str) -> date:
        day = date.fromisoformat(value)
        if not FIRST_YEAR <= day.year <= LAST_YEAR:
            raise ValueError(f"{value} is outside the years that can be settled.")
        return day

    def to_url(self, value: date | str) -> str:
        return str(value)
