"""Reading one cell as a date and time, and finding the instants that it could mean.

An instant is a count of minutes from 1970-01-01 00:00 UTC. A zone is an offset from UTC in minutes, or `LOCAL`.
"""

import re
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from typing import Final, Literal, NamedTuple

from iso_core.files.dates import looks_like_date
from iso_core.files.values import BadValue, plain
from iso_core.intervals import ALBERTA, FIRST_YEAR, LAST_YEAR

LOCAL: Final = "Alberta"  # whatever Alberta's clocks showed
Zone = int | Literal["Alberta"]
DAY = 24 * 60

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_HOURS_BEHIND = {
    "z": 0,
    "utc": 0,
    "gmt": 0,
    "pst": 8,
    "pdt": 7,
    "mst": 7,
    "mdt": 6,
    "cst": 6,
    "cdt": 5,
    "est": 5,
    "edt": 4,
}
_LOCAL_NAMES = ("mpt", "mt", "local", "alberta", "mountain", "mountain time", "america/edmonton", "canada/mountain")
_OFFSET = re.compile(r"(?:utc|gmt)? ?([-+−])(0?[0-9]|1[0-4])(?::?([0-5][0-9]))?")
_CLOCK = re.compile(
    r"(?:(?P<day>.*?)(?:,? at |,? |(?<=[0-9])[t_]))??"
    r"(?P<h>[0-9]{1,2})(?::(?P<m>[0-5][0-9])(?::(?P<s>[0-5][0-9])(?:[.,](?P<part>[0-9]+))?)?|(?= ?[ap]\.?m))"
    r" ?(?:(?P<half>[ap])\.?m\.?)? ?(?P<star>\*)? ?(?P<zone>[-+−(a-z][^\[]*)?(?:\[[a-z/_]+\])?"
)
_COMPACT = re.compile(r"^([0-9]{8})t([0-9]{2})([0-9]{2})([0-9]{2})?(?![0-9:])")
_COUNT = re.compile(r"([0-9]{9,10})((?:[0-9]{3}){0,3})(?:\.0+)?")  # seconds since 1970, or thousandths and so on
_SPREADSHEET_DAYS = {"1899-12-30": 0, "1899-12-31": 0, "1900-01-01": 24}  # what a time cell has for its date


class Written(NamedTuple):
    """A timestamp as a cell gives it. `day` is its date's text, and is "" for a time alone.

    `clock` is minutes from midnight, or None for a date alone. `is_starred` marks the second of two repeated hours.
    """

    day: str
    clock: int | None
    seconds: int = 0
    zone: Zone | None = None
    is_starred: bool = False


def parse_zone(text: str) -> Zone:
    """Return the zone with this name or offset. MST is UTC−7 all year."""
    name = plain(text).lower().strip("() ")
    if name in _LOCAL_NAMES:
        return LOCAL
    if name in _HOURS_BEHIND:
        return -60 * _HOURS_BEHIND[name]
    if found := _OFFSET.fullmatch(name):
        return (1 if found[1] == "+" else -1) * (int(found[2]) * 60 + int(found[3] or 0))
    raise BadValue("this time zone is not known. Write UTC, MPT for Alberta time, or an offset such as -07:00")


def split_timestamp(text: str) -> Written:
    """Return the parts of a timestamp, a date or a time of day. The date is not yet read."""
    text = plain(text).lower()
    if len(text) > 80:
        raise BadValue("this is not a date and time. Write it as YYYY-MM-DD HH:MM")
    if found := _COUNT.fullmatch(text):
        moment = _EPOCH + timedelta(seconds=int(found[1]) + (found[2][:1] >= "5"))
        if not FIRST_YEAR <= moment.year <= LAST_YEAR:
            raise BadValue("this is a number, not a date and time. Write it as YYYY-MM-DD HH:MM")
        return Written(moment.date().isoformat(), moment.hour * 60 + moment.minute, moment.second, 0)
    text = _COMPACT.sub(lambda found: f"{found[1]} {found[2]}:{found[3]}:{found[4] or '00'}", text)
    if not (found := _CLOCK.fullmatch(text)):
        if looks_like_date(text):
            return Written(text, None)
        if re.fullmatch(r"[0-9]{5}([.,][0-9]+)?|[0-9.,]+e\+[0-9]+", text):
            raise BadValue("this is a number, not a date and time. In the spreadsheet, format the column as dates")
        raise BadValue("this is not a date and time. Write it as YYYY-MM-DD HH:MM")
    day, hour = found["day"] or "", int(found["h"])
    if found["half"]:
        if hour > 12:
            raise BadValue("there is no such time of day")
        hour = hour % 12 + (12 if found["half"] == "p" else 0)
    if day in _SPREADSHEET_DAYS:
        day, hour = "", hour + _SPREADSHEET_DAYS[day]
    # A spreadsheet keeps a time as a binary fraction of a day, so 01:00 may come back as 00:59:59.997.
    seconds = (hour * 60 + int(found["m"] or 0)) * 60 + int(found["s"] or 0) + ((found["part"] or "0") >= "5")
    if seconds > DAY * 60:
        raise BadValue("there is no such time of day")
    zone = parse_zone(found["zone"]) if found["zone"] else None
    return Written(day, *divmod(seconds, 60), zone, bool(found["star"]))


def wall_minute(day: date, clock: int) -> int:
    """Return a date and time of day as minutes from 1970-01-01 00:00 on the same clock."""
    return (day.toordinal() - _EPOCH.toordinal()) * DAY + clock


def instants(wall: int, zone: Zone) -> tuple[int, ...]:
    """Return the instants at which a zone's clocks show `wall`: none if they skip it, and two if they repeat it."""
    if isinstance(zone, int):
        return (wall - zone,)
    return tuple(wall - offset for offset in _local_offsets(wall // 60))


@lru_cache(maxsize=4096)
def _local_offsets(wall_hour: int) -> tuple[int, ...]:
    shown = (_EPOCH + timedelta(hours=wall_hour)).replace(tzinfo=ALBERTA)
    first, second = ((shown.replace(fold=fold).utcoffset() or timedelta()) // timedelta(minutes=1) for fold in (0, 1))
    if first == second:
        return (first,)
    return (first, second) if first > second else ()
