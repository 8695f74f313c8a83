"""Reading numbers exactly, as integers scaled by a number of decimal places."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from iso_core.files.values import BadValue, plain
from iso_core.money import MISSING, Ints

_MAX_DIGITS = 18  # what a 64-bit integer always holds
# A binary float written in full has 15 to 17 digits, and is off by far less than a billionth at our magnitudes.
_NOISE_DIGITS, _NOISE_PLACES = 14, 9
_SIGNS = str.maketrans("−–’", "--'")
_SIGNED = re.compile(
    r"(?:C?\$ ?)?([-+(]?) ?(?:C?\$ ?)?([0-9.,' ]*[0-9][.,]?)(?:[eE]([-+]?[0-9]{1,3}))?(?: ?\$)? ?([-)]?)"
)
_COULD_BE_THOUSANDS = r"^[^0-9.,]*[1-9][0-9]{{0,2}}[{0}][0-9]{{3}}[^0-9.,]*$"
_ONE_MARK_LAST = r"^[^{0}]*[{0}][0-9]+[^.,]*$"
_GROUPS_ONLY = r"^[^0-9.,]*[0-9]{{1,3}}([{0}][0-9]{{3}}){{2,}}[^0-9.,]*$"
_MARK_NAMES = {".": "point", ",": "comma"}

# A workbook's cells all arrive as text, so its number cell 1.234 looks like the text `1.234`, which may mean 1234.
# So a text cell whose points could mark thousands is given a space at its end, which no number cell has.
POINTS_COULD_GROUP = r"^[^0-9.,]*[1-9][0-9]{0,2}(?:\.[0-9]{3})+[^0-9.,]*$"
TEXT_MARK = " "


class TooPrecise(BadValue):
    """Raised for a number with more decimal places than its column allows."""


def is_marked_as_text(cell: str | None) -> bool:
    """Return whether an untrimmed cell is text whose points could mark thousands."""
    return bool(cell and cell.endswith(TEXT_MARK) and re.match(POINTS_COULD_GROUP, cell))


@dataclass(frozen=True)
class NumberReader:
    """Reads the numbers of one file.

    `mark` is its decimal mark. A number such as `1,234` is refused if its mark is one of the `doubtful` ones.
    """

    mark: str
    doubtful: str
    separator: str | None

    @classmethod
    def for_file(cls, columns: Iterable[pl.Series], asked: str | None, separator: str | None) -> Self:
        """Take the decimal mark from --decimal, or else from the numbers that can only be read one way."""
        if asked:
            return cls("," if asked == "comma" else ".", "", separator)
        columns = list(columns)
        if separator != ";" and not any(column.str.contains(",", literal=True).any() for column in columns):
            return cls(".", "", separator)
        votes, unclear = {".": 0, ",": 0}, {".": 0, ",": 0}
        points_group = False
        for column in columns:
            # A workbook's numeric cells arrive with a point whatever its owner types, so they show nothing.
            texts = column if separator else column.filter(column.str.contains(r",|\..*\."))
            points_group = points_group or (not separator and texts.str.contains(r"\.[0-9]{3}[.,]").any())
            for mark, other in (".,", ",."):
                either = texts.str.contains(_COULD_BE_THOUSANDS.format(mark))
                decimal = texts.str.contains(_ONE_MARK_LAST.format(mark)) & ~either
                votes[mark] += int((decimal | texts.str.contains(_GROUPS_ONLY.format(other))).sum())
                unclear[mark] += int(either.sum())
        if not any(votes.values()):
            return cls(".", ".," if separator == ";" else ",", separator)
        mark, other = (",", ".") if votes[","] > votes["."] else (".", ",")
        if not separator:
            return cls(mark, "." if mark == "," and not points_group else "", separator)
        # One mistyped `2,5` must not turn every 1.125 of an ordinary CSV file into 1125.
        usual = "," if separator == ";" else "."
        return cls(mark, other if mark != usual and votes[mark] <= unclear[other] else "", separator)

    def parse_plain(self, texts: pl.Series, places: int) -> Ints:
        """Read the cells that are just digits and a decimal mark, all at once. The others are MISSING."""
        mark = self.mark if self.separator else "."
        is_doubtful = self.separator and mark in self.doubtful
        fraction = f"(?:[{mark}][0-9]{{1,{places}}}0{{0,9}})?" if places and not is_doubtful else ""
        text = pl.col("text")
        number = (text.str.replace(",", ".", literal=True) if mark == "," else text).cast(
            pl.Decimal(_MAX_DIGITS, places), strict=False
        )
        is_plain = text.str.contains(f"^-?[0-9]{{1,{_MAX_DIGITS - places}}}{fraction}$")
        scaled = pl.when(is_plain).then(number.to_physical().cast(pl.Int64)).fill_null(MISSING)
        return np.asarray(texts.to_frame("text").select(scaled).to_series().to_numpy(), np.int64)

    def grouped_texts(self, cells: pl.Series) -> Ints:
        """Return the indexes of a workbook's text cells that look plain, but whose point may not mark decimals."""
        if self.separator or self.mark == ".":
            return np.zeros(0, np.int64)
        marked = cells.str.ends_with(TEXT_MARK) & cells.str.contains(POINTS_COULD_GROUP)
        return np.asarray(marked.arg_true().to_numpy(), np.int64)

    def parse(self, text: str, places: int, *, percent: bool = False, is_text: bool = False) -> int:
        """Read any one cell. `percent` allows a % sign, and `is_text` says that it is not a workbook's number cell."""
        text = plain(text).translate(_SIGNS)
        found = _SIGNED.fullmatch(text.replace("%", "", 1).strip() if percent else text) if len(text) < 100 else None
        signs = found[1] + found[4] if found else ""
        if not found or signs not in ("", "+", "-", "()"):
            raise BadValue("this is not a number")
        whole, fraction = self._digits(found[2].strip(), is_text)
        fraction = fraction.rstrip("0")
        digits, excess = int(whole + fraction or "0"), len(fraction) - int(found[3] or 0) - places
        if excess <= 0:
            value = digits * 10**-excess
        else:
            unit = 10**excess
            value = (digits + unit // 2) // unit
            error = abs(digits - value * unit)
            noise = len(str(digits)) >= _NOISE_DIGITS and error * 10**_NOISE_PLACES < unit * 10**places
            if error and not noise:
                raise TooPrecise(f"it has more than {places} decimal places" if places else "it must be a whole number")
        if value >= 10**_MAX_DIGITS:
            raise BadValue("this number is too large")
        return -value if signs in ("-", "()") else int(value)

    def _digits(self, text: str, is_text: bool) -> tuple[str, str]:
        """Return the digits before and after the decimal mark."""
        mark, doubtful = (self.mark, self.doubtful) if self.separator or is_text or "," in text else (".", "")
        if doubtful and re.match(_COULD_BE_THOUSANDS.format(doubtful), text):
            raise BadValue(
                f"the {'comma' if ',' in text else 'point'} could mark decimals or thousands. "
                "Say which mark the file uses for decimals with --decimal point or --decimal comma"
            )
        whole, _, fraction = text.partition(mark)
        grouped = re.fullmatch(r"[0-9]*|[1-9][0-9]{0,2}([., '])[0-9]{3}(\1[0-9]{3})*", whole)
        if not grouped or not re.fullmatch("[0-9]*", fraction):
            raise BadValue(f"this is not a number in a file whose decimal mark is a {_MARK_NAMES[mark]} (--decimal)")
        return re.sub("[^0-9]", "", whole), fraction
