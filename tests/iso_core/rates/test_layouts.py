from datetime import date
from decimal import Decimal

import pytest

from iso_core.rates.layouts import RateRow, read_rates
from tests.iso_core.files.saving import read, refusal

HEADER = "name,effective_from,value\n"


def test_a_rate_has_a_lower_case_name_and_up_to_six_exact_decimals():
    assert read(read_rates, HEADER + "Trading_Charge,2021-01-01,$0.375001\ngst_percent,2008-01-01,5%\n") == [
        RateRow(2, "trading_charge", date(2021, 1, 1), Decimal("0.375001")),
        RateRow(3, "gst_percent", date(2008, 1, 1), Decimal(5)),
    ]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("trading_charge,2021-01-01,0.3750001", "more than 6 decimal places"),
        ("trading_charge,2021-01-01,5%", "not a percentage"),
        ("gst_percent,2021-01-01,5\nGST_PERCENT,2021-01-01,6", "row 2 already has this rate"),
    ],
)
def test_a_doubtful_rate_is_refused(rows, cause):
    assert cause in refusal(read_rates, HEADER + rows)
