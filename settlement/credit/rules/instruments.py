"""Telling when two securities are one instrument, which can stand behind obligations only once (103.3(6))."""

from datetime import date
from decimal import Decimal
from unicodedata import normalize


def plain(text: str) -> str:
    """Return a name or reference without its case, spacing or punctuation."""
    return "".join(filter(str.isalnum, normalize("NFKC", text).casefold()))


def instrument_key(
    *, issuer: str, reference: str, is_cash: bool, provider: int, amount: Decimal, expiry_date: date | None
) -> tuple[object, ...] | None:
    """Return what two records of one instrument have in common, or None if there is nothing to know it by.

    That is its issuer and reference. With no reference, it is the issuer, provider, amount and expiry date, except for
    cash, which can well be deposited twice in the same amount.
    """
    if plain(issuer) and plain(reference):
        return plain(issuer), plain(reference)
    return None if is_cash else (plain(issuer), provider, amount, expiry_date)
