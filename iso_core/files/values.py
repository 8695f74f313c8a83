"""Reading one cell as text, an ID, a choice, or an hour ending."""

import re
import unicodedata
from collections.abc import Mapping
from typing import TypeVar

T = TypeVar("T")

MAX_ID_LENGTH = 20
MAX_TEXT_LENGTH = 200
SPACES = " \t\n\r\v\f\xa0\u2002\u2003\u2007\u2009\u200b\u202f\u2060\u3000\ufeff"
DASHES = ("-", "–", "—", "−")
YES_NO = {"yes": True, "no": False, "y": True, "n": False, "true": True, "false": False, "1": True, "0": False}

_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|(ERROR|REF|VALUE|DIV/0|NUM|NULL|SPILL)!)")
_HOUR_ENDING = re.compile(r"(?:HE|HOUR(?: ENDING)?)?[ _]?([0-9]{1,2})(?:[.,]0+)? ?([*X])?", re.IGNORECASE)
_NEXT_WORD = re.compile(r"(?![VW])(?:(?<=[A-Za-z][a-z])(?=[A-Z])|(?<=[A-Z]{3})(?<!VA)(?=[A-Z][a-z]{2}))")


class BadValue(Exception):
    """Raised by the reader of one cell, with the cause as its message."""


def trim(text: str | None) -> str:
    """A cell without the spaces around it, or the apostrophe that keeps a spreadsheet from taking it for a formula."""
    text = (text or "").strip(SPACES)
    return text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text


def plain(text: str) -> str:
    """With full-width characters and special spaces made ordinary, and single spaces between words."""
    return " ".join((text if text.isascii() else unicodedata.normalize("NFKC", text)).split())


def spaced(text: str) -> str:
    """Return a heading such as `amountInCents` or `UTCTime` with its words apart. `kWh` and `kVA` stay whole."""
    return _NEXT_WORD.sub(" ", text)


def refuse_spreadsheet_error(text: str) -> None:
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise BadValue("this is a spreadsheet's error, not a value")


def parse_text(text: str) -> str:
    text = " ".join(filter(None, (line.strip() for line in re.sub("[\t\xa0\u202f]", " ", text).splitlines())))
    text = unicodedata.normalize("NFC", text)
    if len(text) > MAX_TEXT_LENGTH:
        raise BadValue(f"it has {len(text):,} characters, and the limit is {MAX_TEXT_LENGTH}")
    if not text or any(unicodedata.category(char) in ("Cc", "Cs") or char in "\ufffe\uffff" for char in text):
        raise BadValue("it holds a control character")
    return text


def parse_id(text: str) -> str:
    # A program that took the ID 9496 for a number writes it back as 9496.0.
    code = re.sub(r"^([0-9]+)\.0+$", r"\1", plain(text).upper())
    if len(code) > MAX_ID_LENGTH:
        raise BadValue(f"an ID has at most {MAX_ID_LENGTH} characters")
    if not code.isprintable() or re.search(r"[ /\\]", code) or re.search("[\x00-\x1f]", text):
        raise BadValue("an ID cannot hold spaces, slashes or control characters")
    if not any(char.isalnum() for char in code):
        raise BadValue("an ID needs a letter or a digit")
    return code


def parse_choice(text: str, choices: Mapping[str, T]) -> T:
    """`choices` has lower-case keys."""
    try:
        return choices[plain(text).casefold()]
    except KeyError:
        raise BadValue(f"it must be one of {', '.join(choices)}") from None


def hour_label(text: str) -> str | None:
    """`1`, `HE 1` and `Hour 01` are all "01", and `2*` is "02*"; None if it is nothing of the sort."""
    found = _HOUR_ENDING.fullmatch(plain(text))
    return found and f"{int(found[1]):02}{'*' if found[2] else ''}"


def parse_hour_ending(text: str) -> str:
    label = hour_label(text)
    if not label or not (label == "02*" or (label.isdigit() and 1 <= int(label) <= 24)):
        raise BadValue("an hour ending is 1 to 24, or 02* for the repeated hour when clocks go back")
    return label
