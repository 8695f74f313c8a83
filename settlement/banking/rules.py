"""Comparing bank references, which spreadsheets mangle, and account numbers, which banks pad."""

import re
from decimal import Decimal

_PLACEHOLDERS = {"", "NONREF", "NOREF", "NOTPROVIDED", "NONE", "NA", "NAN", "NULL", "UNKNOWN"}
_SCIENTIFIC = re.compile(r"[0-9](?:[.,]([0-9]+))?[eE]\+[0-9]{1,2}")
_WHOLE_NUMBER = re.compile(r"([0-9]+)(?:[.,]0+)?")
_SPREADSHEET_DIGITS = 15


def is_real(reference: str) -> bool:
    """Return whether a reference could tell one payment from another. NONREF, NOTPROVIDED and 0 cannot."""
    return re.sub(r"[\W_]", "", reference).upper().strip("0") not in _PLACEHOLDERS


def is_scientific(reference: str) -> bool:
    """Return whether a reference has been written as a number such as 2.02112E+17."""
    return bool(_SCIENTIFIC.fullmatch(reference))


def is_mangled(copy: str, true: str) -> bool:
    """Return whether `copy` is what a spreadsheet or pandas makes of the reference `true`, and not `true` itself."""
    if copy == true or not (whole := _WHOLE_NUMBER.fullmatch(true)):
        return False
    number = int(whole[1])
    if written := _SCIENTIFIC.fullmatch(copy):
        value = Decimal(copy.replace(",", "."))
        last_place = value.adjusted() - min(len(written[1] or ""), _SPREADSHEET_DIGITS - 1)
        return abs(value - number) < Decimal(10) ** last_place
    if not (digits := _WHOLE_NUMBER.fullmatch(copy)):
        return False
    if int(digits[1]) == number:
        return len(digits[1]) < len(whole[1]) or (digits[1] == whole[1] and len(copy) > len(true))
    zeros = len(digits[1]) - len(digits[1].rstrip("0"))
    is_cut = len(str(number)) > _SPREADSHEET_DIGITS and 3 <= zeros <= len(str(number)) - 6
    return is_cut and not whole[1].endswith("0" * zeros) and abs(int(digits[1]) - number) < 10**zeros


def may_be_rounded(one: str, other: str) -> bool:
    """Return whether two long numbers differ only past a spreadsheet's digits, as one reference or two might."""
    first, second = _WHOLE_NUMBER.fullmatch(one), _WHOLE_NUMBER.fullmatch(other)
    if not (first and second):
        return False
    numbers = int(first[1]), int(second[1])
    spare = len(str(numbers[0])) - _SPREADSHEET_DIGITS
    is_round = any(each % 10 == 0 or int(float(each)) == each for each in numbers)
    return spare > 0 and is_round and abs(numbers[0] - numbers[1]) < 10**spare


def is_account(given: str, account: str, institution: str = "", transit: str = "") -> bool:
    """Return whether a file's account number is this one. It may be masked, or follow the institution and transit."""
    digits, own = re.sub("[^0-9]", "", given.removesuffix(".0")), re.sub("[^0-9]", "", account)
    if re.match(r"[*xX•]{2}", given):
        return bool(digits) and own.endswith(digits)
    if not digits.endswith(own.lstrip("0")):
        return False
    before = digits.removesuffix(own.lstrip("0")).strip("0")
    if not (institution and transit):
        return not before or len(digits) >= len(own) + 4
    return before in {each.strip("0") for each in ("", transit, institution + transit, transit + institution)}
