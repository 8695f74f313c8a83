"""Telling when two securities are one instrument, which can stand behind obligations only once (103.3(6))."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple
from unicodedata import normalize


def plain(text: str) -> str:
    """Return a name or reference without its case, spacing or punctuation."""
    return "".join(filter(str.isalnum, normalize("NFKC", text).casefold()))


class Instrument(NamedTuple):
    issuer: str
    reference: str
    is_cash: bool
    provider: int
    amount: Decimal
    expiry_date: date | None


def is_same_instrument(one: Instrument, other: Instrument) -> bool:
    """Return whether two records are of one instrument.

    They are if they have the same issuer and reference. If either has no reference, they are if the issuer, provider,
    amount and expiry date agree, except for cash, which can well be deposited twice in the same amount. Opening data
    may name no issuer, and such a record is known by its provider and reference.
    """
    issuer, other_issuer = plain(one.issuer), plain(other.issuer)
    if plain(one.reference) and plain(other.reference):
        is_one_providers = one.provider == other.provider and not (one.is_cash or other.is_cash)
        is_one_source = issuer == other_issuer if issuer and other_issuer else is_one_providers
        return is_one_source and plain(one.reference) == plain(other.reference)
    if issuer != other_issuer:
        return False
    has_same_terms = (one.provider, one.amount, one.expiry_date) == (other.provider, other.amount, other.expiry_date)
    return has_same_terms and not (one.is_cash or other.is_cash)
