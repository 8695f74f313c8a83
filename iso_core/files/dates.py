"""Reading dates in their usual spellings, without guessing which number is the month."""

import calendar
import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, time

from iso_core.files.values import BadValue, plain
from iso_core.intervals import FIRST_YEAR, LAST_YEAR, local_date

_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:size]: at for at, name in enumerate(_MONTH_NAMES.split(), 1) for size in (3, 4, 9)}
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_MIDNIGHT = re.compile(r"[ t](0?0:00(:00(\.0+)?)?|12:00(:00)? ?am)$")
_DAY, _NAME, _YEAR = r"(?P<d>[0-9]{1,2})(?:st|nd|rd|th)?", r"(?P<m>[a-z]{3,9})", r"(?P<y>[0-9]{4}|[0-9]{2})"
_GAP = r"[-/., ]{1,3}"
_SPELLINGS = [
    re.compile(r"(?P<y>[0-9]{4})[-/. ](?P<m>[0-9]{1,2}|[a-z]{3,9})[-/. ](?P<d>[0-9]{1,2})"),
    re.compile(r"(?P<y>[0-9]{4})(?P<m>[0-9]{2})(?P<d>[0-9]{2})"),
    re.compile(f"{_NAME}{_GAP}{_DAY}{_GAP}{_YEAR}"),
    re.compile(f"{_DAY}(?:{_GAP})?{_NAME}(?:{_GAP})?{_YEAR}"),
]
_EITHER_WAY = re.compile(r"([0-9]{1,2})([-/.])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})")
_TIME = re.compile(
    r",?(?: at | |t)([01]?[0-9]|2[0-3]):([0-5][0-9])(?::[0-5][0-9](?:[.,][0-9]+)?)? ?(?:([ap])\.?m\.?)?"
    r" ?(?:(z|utc|gmt|\+00(?::?00)?)|[-+][0-9]{2}(?::?[0-9]{2})?|[acemnp][sd]?t)?$"
)


class DateReader:
    """Reads the dates of one file.

    Whether 02/09/2021 has its day or its month first is settled by `order`, else by those of `texts` that can only
    be read one way, else by `month_first` (for the AESO's reports). Failing all three, it is refused.
    """

    def __init__(self, texts: Iterable[str], order: str | None, *, month_first: bool = False) -> None:
        shown = set()
        for text in texts:
            if found := _EITHER_WAY.fullmatch(_bare(text)):
                first, second = int(found[1]), int(found[3])
                if first <= 12 < second <= 31:
                    shown.add("mdy")
                elif second <= 12 < first <= 31 and len(found[4]) == 4:  # 21/02/09 could start with its year
                    shown.add("dmy")
        self._mixed = not order and len(shown) > 1
        self._order = order or (shown.pop() if len(shown) == 1 else None)
        self._month_first = month_first

    def parse(self, text: str) -> date:
        text = _bare(text)
        for spelling in _SPELLINGS:
            if (found := spelling.fullmatch(text)) and (found["m"].isdigit() or found["m"] in _MONTHS):
                return _date(found["y"], _MONTHS.get(found["m"]) or int(found["m"]), int(found["d"]))
        if not (found := _EITHER_WAY.fullmatch(text)):
            if re.fullmatch(r"[0-9]{5}(\.0+)?", text):
                raise BadValue("this is a number, not a date. In the spreadsheet, format the column as dates")
            raise BadValue("this is not a date. Write it as YYYY-MM-DD")
        first, second, year = int(found[1]), int(found[3]), found[4]
        if self._mixed:
            raise BadValue("the file has both day-first and month-first dates. Write them as YYYY-MM-DD")
        order = self._order or ("mdy" if self._month_first and found[2] == "/" else None)
        if order == "mdy":
            return _date(year, first, second, " when read month first")
        if order == "dmy":
            return _date(year, second, first, " when read day first")
        if len(year) == 4 and (first == second or max(first, second) > 12):
            return _date(year, first, second)
        raise BadValue("the day or the month could come first. Say which with --date-order dmy or --date-order mdy")


def looks_like_date(text: str) -> bool:
    """Whether this is spelled as a date, be it a possible one or not."""
    text = _bare(text)
    return any(spelling.fullmatch(text) for spelling in (*_SPELLINGS, _EITHER_WAY))


def split_time(text: str) -> tuple[str, time]:
    """Return a date's text without its time of day, and that time. It has a zone only if it is in UTC."""
    text = plain(text).lower()
    if not (found := _TIME.search(text)):
        return text, time()
    hour = int(found[1]) % 12 + (12 if found[3] == "p" else 0) if found[3] else int(found[1])
    return text[: found.start()], time(hour, int(found[2]), tzinfo=UTC if found[4] else None)


def day_at(day: date, clock: time) -> date:
    """Return the day as it was written, or Alberta's day for a time in UTC. Midnight stands for no time at all."""
    is_instant = clock.tzinfo == UTC and (clock.hour or clock.minute)
    return local_date(datetime.combine(day, clock)) if is_instant else day


def _bare(text: str) -> str:
    return _MIDNIGHT.sub("", _WEEKDAY.sub("", plain(text).lower().rstrip(".")))


def _date(year_text: str, month: int, day: int, reading: str = "") -> date:
    year = int(year_text)
    if len(year_text) == 2:
        year += 1900 if year >= FIRST_YEAR % 100 else 2000
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise BadValue(f"the year must be from {FIRST_YEAR} to {LAST_YEAR}")
    if not 1 <= month <= 12 or not 1 <= day <= calendar.monthrange(year, month)[1]:
        raise BadValue(f"there is no such date{reading}")
    return date(year, month, day)
