"""The tax in a fee, and when two records are of one instrument (103.3(6))."""

from datetime import date
from decimal import Decimal

import pytest

from settlement.credit.rules.deposits import tax_in
from settlement.credit.rules.instruments import Instrument, is_same_instrument

LETTER = Instrument("Example Bank", "LC 1", False, 1, Decimal(100), date(2025, 12, 31))


@pytest.mark.parametrize(("amount", "percent", "tax"), [("157.50", 5, "7.50"), ("100", 5, "4.76"), ("150", 0, "0")])
def test_the_tax_in_an_amount_is_its_share_of_the_whole_to_the_cent(amount, percent, tax):
    assert tax_in(Decimal(amount), Decimal(percent)) == Decimal(tax)


@pytest.mark.parametrize(
    ("differences", "is_same"),
    [
        ({"issuer": "EXAMPLE bank.", "reference": "lc-1", "provider": 2, "amount": 5}, True),
        ({"issuer": "Other Bank"}, False),
        ({"reference": "LC 2"}, False),
        ({"reference": ""}, True),
        ({"reference": "", "provider": 2}, False),
        ({"reference": "", "amount": Decimal("100.01")}, False),
        ({"reference": "", "expiry_date": None}, False),
        ({"reference": "", "is_cash": True}, False),
    ],
)
def test_an_instrument_is_known_by_issuer_and_reference_or_else_by_its_terms_unless_it_is_cash(differences, is_same):
    other = LETTER._replace(**differences)
    assert (is_same_instrument(LETTER, other), is_same_instrument(other, LETTER)) == (is_same, is_same)
