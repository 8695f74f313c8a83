from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from iso_core.money import MISSING, divide, divide_array, round_cents, share
from iso_core.series import pack, unpack


@pytest.mark.parametrize(
    ("exact", "rounded"), [("0.005", "0.01"), ("-0.005", "-0.01"), ("0.025", "0.03"), ("-0.004", "0.00")]
)
def test_rounding_is_half_away_from_zero(exact, rounded):
    assert str(round_cents(Decimal(exact))) == str(round_cents(Fraction(exact))) == rounded


@settings(derandomize=True)
@given(st.integers(-(10**17), 10**17), st.sampled_from([3, 60, 10_000, 1_000_000]))
def test_integer_division_agrees_with_decimal_rounding(numerator, denominator):
    expected = int((Decimal(numerator) / denominator).quantize(Decimal(1), ROUND_HALF_UP))
    assert divide(numerator, denominator) == divide_array(np.array([numerator]), denominator)[0] == expected


@settings(derandomize=True)
@given(st.lists(st.sampled_from([MISSING, -(2**31), 2**31 - 1, 2**31]) | st.integers(-(10**10), 10**10), min_size=1))
def test_a_packed_series_comes_back_whole(values):
    assert unpack(pack(np.array(values)), len(values)).tolist() == values


@settings(derandomize=True)
@given(
    st.integers(-(10**12), 10**12),
    st.dictionaries(st.text("ABC", min_size=1, max_size=3), st.integers(-5, 10**9)),
    st.randoms(),
)
def test_shares_add_up_exactly_in_any_order(cents, others, random):
    total, weights = Decimal(cents) / 100, {key: Decimal(weight) for key, weight in (others | {"Z": 1}).items()}
    shuffled = dict(random.sample(sorted(weights.items()), len(weights)))
    shares, whole = share(total, weights), sum(weight for weight in weights.values() if weight > 0)
    assert (sum(shares.values()), shares) == (total, share(total, shuffled))
    assert all(
        abs(shares.get(key, 0) - total * max(weight, 0) / whole) < Decimal("0.01") for key, weight in weights.items()
    )


def test_a_left_over_cent_goes_to_the_largest_remainder_and_then_the_lowest_id():
    assert share(Decimal("1.00"), dict.fromkeys("CBA", Decimal(1))) == {
        "A": Decimal("0.34"),
        "B": Decimal("0.33"),
        "C": Decimal("0.33"),
    }
    assert share(Decimal("0.01"), {"A": Decimal(1), "B": Decimal(2)}) == {"A": 0, "B": Decimal("0.01")}
