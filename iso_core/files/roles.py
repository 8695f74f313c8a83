"""Telling which of a file's extra columns change what its values mean, and reading what their cells say."""

import re
from collections.abc import Collection, Sequence
from enum import Enum, auto
from fractions import Fraction

from iso_core.files.headers import heading_key
from iso_core.files.units import Measure, unit_in_cell
from iso_core.files.values import plain


class Role(Enum):
    """What an extra column says of the others."""

    UNIT = auto()
    CURRENCY = auto()
    MULTIPLIER = auto()
    POWER_OF_TEN = auto()
    SIGN = auto()
    SIDE = auto()  # debit or credit
    LENGTH = auto()  # of an interval
    ZONE = auto()
    STATUS = auto()
    TYPE = auto()  # it may say anything, but a few words mark a status or a side
    VOID_FLAG = auto()
    VALID_FLAG = auto()
    VOID_DATE = auto()


UNIT_HEADING = re.compile(r"(.*?)(units?|uom|units?ofmeasure(?:ment)?)(?:code|name)?")
_VOID = "void|voided|deleted|cancell?ed|reversed|superseded|withdrawn|forecast|forecasted|projected"
_HEADINGS = {
    Role.CURRENCY: r"(?!original|foreign|instructed|source|home|base).*(currency|ccy)(code)?|curr?|devise",
    Role.POWER_OF_TEN: r"poweroften(multiplier)?|exponent",
    Role.MULTIPLIER: r"(?!loss|price).*multiplier|mult|scale|scaling|scalar|divisor"
    r"|(scale|scaling|conversion|multiplying)factor|meterconstant",
    Role.SIGN: r"(amount|value|volume)?sign|plusminus",
    Role.SIDE: r"(debit(or)?credit|credit(or)?debit|drcr|crdr|cdtdbt)(ind|indicator|flag|code|mark)?",
    Role.LENGTH: r"interval(length|size|duration)?(in)?(min|mins|minutes|sec|secs|seconds|hours)?|periodlength|minutes"
    r"|(duration|resolution|granularity)(in)?(min|mins|minutes|sec|secs|seconds|hours)?",
    Role.ZONE: r".*timezone(name|code|id)?|tz|tzname|(utc|gmt|tz|time)offset",
    Role.VOID_FLAG: rf"(is)?({_VOID}|delete|cancel|invalid)(flag|ind|indicator|yn)?",
    Role.VALID_FLAG: r"(is)?(valid|actual)(flag|yn)?",
    Role.VOID_DATE: r"(void|voided|deleted|deletion)(at|on|date)",
    Role.STATUS: r".*(status|quality)(code|flag)?|state|flag|actual(or)?forecast|forecast(or)?actual",
    Role.TYPE: r".*type|dc|cd|side|direction|indicator|category|scenario|version|series|action|basis|source|kind",
}
_SIDES = {
    **dict.fromkeys(("dr", "db", "debit", "débit", "dbit", "debitnote", "debitmemo"), "debit"),
    **dict.fromkeys(("cr", "credit", "crédit", "crdt", "creditnote", "creditmemo"), "credit"),
}
_SIGNS = {
    **dict.fromkeys(("+", "1", "+1", "plus", "positive", "pos"), 1),
    **dict.fromkeys(("-", "−", "–", "-1", "minus", "negative", "neg"), -1),
}
_MARKS = re.compile(r"(tran|trans|transaction|txn|entry|posting|amount)?(type|ind|indicator|side)|dc|cd")
_ZONE = re.compile(r"UTC|GMT|M[SD]T|[-+][01][0-9]:00")
_LENGTH = re.compile(r"(?:pt)?([0-9]{1,6}(?:\.[0-9]{1,4})?)[- ]?(s|m|t|h|d|)(?:ec|in|ou?r|r|ay)?(?:ond|ute)?s?")
_MINUTES_IN = {"s": Fraction(1, 60), "m": Fraction(1), "t": Fraction(1), "h": Fraction(60), "d": Fraction(1440)}
_NAMED_LENGTHS = {
    **dict.fromkeys(("h", "hour", "hourly"), 60),
    **dict.fromkeys(("halfhour", "halfhourly"), 30),
    **dict.fromkeys(("quarterhour", "quarterhourly"), 15),
    **dict.fromkeys(("day", "daily", "p1d"), 1440),
    **dict.fromkeys(("month", "monthly"), 43200),
}


def role_of(heading: str, samples: Sequence[str]) -> Role | None:
    """Return what a column that no layout declares says, going by its heading and then by its first values."""
    key = heading_key(heading)
    if heading.strip() in ("+/-", "±"):
        return Role.SIGN
    if _MARKS.fullmatch(key) and all(side_of(text, is_sure=True) for text in samples):
        # Where a type is spelled out, the rows further down may well have other types.
        return Role.SIDE if key in ("dc", "cd") or {len(text) for text in samples} == {1} else Role.TYPE
    if UNIT_HEADING.fullmatch(key):
        return Role.UNIT
    role = next((role for role, pattern in _HEADINGS.items() if re.fullmatch(pattern, key)), None)
    if samples and role in (None, Role.TYPE) and not re.search("currency|ccy|id$|name$", key):
        if all(map(_is_surely_a_unit, samples)):
            return Role.UNIT
        if all(map(side_of, samples)):
            return Role.TYPE
        if all(map(_ZONE.fullmatch, samples)):
            return Role.ZONE
    return role


def side_of(text: str, *, is_sure: bool = False) -> str | None:
    """Return "debit" or "credit" for a mark. One letter will do if the column `is_sure` to hold marks."""
    key = heading_key(text)
    return _SIDES.get(key) or ({"d": "debit", "c": "credit"}.get(key) if is_sure else None)


def sign_of(text: str) -> int | None:
    """Return 1 or -1 for a cell in a column of signs."""
    return _SIGNS.get(plain(text).casefold())


def says_void(text: str, others: Collection[str], *, is_status: bool) -> bool:
    """Return whether a cell says that its row does not stand. A status may say so among other words."""
    words = " ".join(re.findall(r"[^\W\d_]+", plain(text[:200]).casefold()))
    if not is_status:
        return bool(re.fullmatch(_VOID, words))
    telling = "|".join([_VOID, "rejected", "invalid", "draft", *map(re.escape, others)])
    return bool(re.search(rf"(?<!not )(?<!non )(?<!part )(?<!partly )(?<!partially )\b({telling})\b", words))


def lengths_of(text: str, heading: str) -> set[Fraction]:
    """Return the minutes that an interval's length could be. A bare number may be of seconds, minutes or hours."""
    text = plain(text).casefold()
    if named := _NAMED_LENGTHS.get(heading_key(text)):
        return {Fraction(named)}
    if clock := re.fullmatch(r"(?:0 days )?([0-9]{1,2}):([0-9]{2})(?::00)?", text):
        return {Fraction(int(clock[1]) * 60 + int(clock[2]))}
    if not (found := _LENGTH.fullmatch(text)):
        return set()
    headed = re.search("(s)ec|(m)in|(h)our", heading_key(heading))
    units = found[2] or (headed[0][0] if headed else "smh")
    return {Fraction(found[1]) * _MINUTES_IN[unit] for unit in units}


def _is_surely_a_unit(text: str) -> bool:
    """Return whether a cell is a unit whatever its heading. KW and GJ could be somebody's initials."""
    unit = unit_in_cell(text)
    return bool(unit and (unit.measure not in (Measure.POWER, Measure.OTHER) or text in ("kW", "MW")))
