"""Noticing an ID or a reference that a spreadsheet has taken for a date or a number."""

import re
from collections.abc import Callable, Collection, Iterable
from decimal import Decimal
from functools import cached_property

from iso_core.files.values import BadValue, parse_id, parse_text, plain

_MONTH = "(?:janv?|feb|f[eé]vr?|mars?|apr|avr|ma[iy]|jun|juin|jul|juil|aug|ao[uû]t|sept?|oct|nov|d[eé]c)"
_DAY_FIRST = re.compile(rf"[0-9]{{1,2}}[-/. ]{{1,2}}{_MONTH}\.?(?:[-/ ][0-9]{{2,4}})?", re.IGNORECASE)
_MONTH_FIRST = re.compile(rf"{_MONTH}\.?[-/ ][0-9]{{2}}", re.IGNORECASE)
_IN_FIGURES = re.compile(
    r"(?:(?:19|20)[0-9]{2}-[01][0-9]-[0-3][0-9]|[0-9]{1,2}/[0-9]{1,2}/[0-9]{2,4})(?:[ T]0?0:00(?::00)?)?"
)
_SCIENTIFIC = re.compile(r"[0-9](?:[.,][0-9]+)?E\+[0-9]{1,3}|[0-9][.,][0-9]+E-?[0-9]{1,3}", re.IGNORECASE)
_NUMBER = re.compile(r"[0-9]{1,20}(?:E[0-9]{1,2})?")
_ADVICE = "Use the file as it was sent, or format the column as text and type it again"


def parse_reference(text: str) -> str:
    """Return a reference, unless a spreadsheet has made such as `2.02112E+17` or `02-Sep` of it."""
    if _SCIENTIFIC.fullmatch(text):
        raise BadValue(f"a spreadsheet has made a number of this reference, and lost digits. {_ADVICE}")
    if is_made_date(text):
        raise BadValue(f"a spreadsheet has made a date of this reference. {_ADVICE}")
    return parse_text(text)


def is_made_date(reference: str) -> bool:
    """Return whether a reference is such as `02-Sep`. People write `Jan-21` and whole dates themselves."""
    return bool(_DAY_FIRST.fullmatch(reference)) and not reference.isupper() and not reference[-1].isdigit()


class IdReader:
    """Reads one column of IDs, and refuses any that a spreadsheet has changed. An ID that is stored always passes.

    `stored` returns the IDs that are stored. It is called only if one of the column's is in doubt.
    """

    def __init__(self, texts: Iterable[str], stored: Callable[[], Collection[str]]) -> None:
        self._given, self._find_stored = {text.upper() for text in texts}, stored

    def parse(self, text: str) -> str:
        """Return an ID in upper case."""
        if (cause := _how_mangled(plain(text))) and plain(text).upper() not in self._stored:
            raise BadValue(f"{cause}. {_ADVICE}")
        code = parse_id(text)
        if code.isascii() and code.isdigit() and code not in self._stored:
            true = self._stored_numbers.get(Decimal(code))
            if true and true not in self._given and not code.startswith("0"):
                raise BadValue(f"this is the ID {true}, as a spreadsheet makes a number of it. {_ADVICE}")
        return code

    @cached_property
    def _stored(self) -> Collection[str]:
        return self._find_stored()

    @cached_property
    def _stored_numbers(self) -> dict[Decimal, str]:
        return {Decimal(code): code for code in sorted(self._stored) if _NUMBER.fullmatch(code)}


def _how_mangled(text: str) -> str:
    if _SCIENTIFIC.fullmatch(text):
        return "a spreadsheet has made a number of this ID, as it does of one such as 12E3"
    # No spreadsheet writes a month in capitals, so MAR-01 is an ID as somebody typed it.
    if (
        _DAY_FIRST.fullmatch(text)
        or _IN_FIGURES.fullmatch(text)
        or (_MONTH_FIRST.fullmatch(text) and not text.isupper())
    ):
        return "a spreadsheet has made a date of this ID, as it does of one such as SEP2"
    return ""
