from datetime import date
from decimal import Decimal

import pytest

from iso_core.errors import Refusal
from iso_core.rates.catalogue import GST, PRIME
from iso_core.rates.models import Rate
from iso_core.rates.queries import rate_on

HEADER = "name,effective_from,value\n"


def test_a_default_holds_until_a_stored_value_takes_effect(load):
    load("rates", f"{HEADER}gst_percent,2030-07-01,6\n")
    assert (rate_on(GST, date(2030, 6, 30)), rate_on(GST, date(2030, 7, 1))) == (5, 6)


def test_a_rate_with_no_default_says_that_it_is_missing(db):
    with pytest.raises(Refusal, match="prime_percent"):
        rate_on(PRIME, date(2030, 1, 1))


def test_a_correction_is_a_new_version(load):
    load("rates", f"{HEADER}prime_percent,2030-01-01,4\n", f"{HEADER}prime_percent,2030-01-01,4.25\n")
    assert (rate_on(PRIME, date(2030, 1, 1)), Rate.objects.count()) == (Decimal("4.25"), 2)


def test_a_value_out_of_range_is_refused(load):
    with pytest.raises(Refusal, match="from 0 to 100"):
        load("rates", f"{HEADER}gst_percent,2030-01-01,500\n")
