"""Reading a settlement period as people and spreadsheets write months."""

import re
from contextlib import suppress
from datetime import date

from iso_core.files.dates import DateReader, looks_like_date
from iso_core.files.values import BadValue, plain
from iso_core.intervals import Period

_NAME = r"[a-z]{3,9}"
_SPELLINGS = [
    re.compile(rf"(?P<y>[0-9]{{4}})(?:[-/ ]|m)(?P<m>[0-9]{{1,2}}|{_NAME})"),
    re.compile(r"(?P<y>[0-9]{4})\.?(?P<m>[0-9]{2})(?:\.0+)?"),  # not 2021.1, which a spreadsheet makes of 2021.10
    re.compile(r"(?P<m>[0-9]{1,2})[-/. ](?P<y>[0-9]{4})"),
    re.compile(rf"(?P<m>{_NAME})[-/.,' ]{{0,3}}(?P<y>[0-9]{{4}}|[0-9]{{2}})"),
]


def parse_month(text: str, date_order: str | None = None) -> Period:
    """Return the month in such as 2021-02, 02/2021, February 2021 or Feb-21, or in its first or last day's date."""
    text = plain(text).lower()
    for spelling in _SPELLINGS:
        if found := spelling.fullmatch(text):
            year, month = found["y"], found["m"]
            try:
                return Period.of(DateReader([], "dmy").parse(f"1-{month}-{year}"))
            except BadValue:
                raise BadValue("there is no such month. Write it as YYYY-MM") from None
    if not looks_like_date(text):
        raise BadValue("this is not a month. Write it as YYYY-MM")
    days: list[date] = []
    for order in [date_order] if date_order else ["dmy", "mdy"]:
        with suppress(BadValue):
            days.append(DateReader([], order).parse(text))
    # Of 01/02/2021 and its like, only one reading begins or ends a month.
    for day in days:
        if day in ((period := Period.of(day)).first_date, period.last_date):
            return period
    raise BadValue("a date stands for a month only if it is the month's first or last day. Write it as YYYY-MM")
