"""The arithmetic alone, on two hours of one source and one sink."""

from decimal import ROUND_HALF_UP, Decimal

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from settlement.runs.rules.basis import Basis, HoldingTerms, InstructionTerms, RateStretch
from settlement.runs.rules.energy import lines, settle_hours

HOURS = range(100, 102)


def basis(prices, mwh=None, percent=None, rates=("0.375", "0.375")):
    instruction = InstructionTerms(1, "NSI-1", "Deal", 1, 2, mwh, percent, [HOURS])
    return Basis(
        hours=HOURS,
        holdings=[
            HoldingTerms(1, 1, "A", "GEN", "source", "generator", "active", [HOURS]),
            HoldingTerms(2, 2, "B", "LOAD", "sink", "load", "active", [HOURS]),
        ],
        instructions=[instruction] if mwh or percent else [],
        prices=prices,
        trading_charges=[RateStretch(HOURS[n : n + 1], Decimal(rate)) for n, rate in enumerate(rates)],
        readings_through=0,
    )


def settled(a_basis, source, sink):
    found = lines(a_basis, settle_hours(a_basis, np.array([source, sink])))
    return {(line.holding_id, line.code): (str(line.mwh), str(line.amount)) for line in found}


def test_103_4_3_and_11_round_each_hour_half_away_from_zero():
    result = settled(basis([1001, 1001]), [5000, 5000], [5000, 5000])  # 0.5 MWh × $10.01 = $5.005, twice
    assert result[1, "energy_supplied"] == ("1.0000", "-10.02")
    assert result[2, "energy_purchased"] == ("1.0000", "10.02")


def test_103_4_3_2_a_source_short_of_its_instructions_pays_for_the_difference():
    result = settled(basis([5000, 8000], mwh=100000), [40000, 120000], [100000, 70000])
    assert result[1, "energy_supplied"] == ("-4.0000", "140.00")  # 6 × 50 − 2 × 80
    assert result[2, "energy_purchased"] == ("-3.0000", "-240.00")  # a deemed sale of 3 × 80


def test_a_percentage_is_of_the_seller_s_reading_to_four_decimals_and_nothing_of_a_negative_one():
    a_basis = basis([100, 100], percent=500000)
    assert settle_hours(a_basis, np.array([[10001, -50000], [0, 0]])).instructed.tolist() == [[5001, 0], [5001, 0]]


def test_103_6_5_charges_each_hour_s_rate_on_the_greater_of_metered_and_instructions_and_rounds_once():
    result = settled(basis([0, 0], mwh=30000, rates=("0.375", "0.405")), [-50000, 10000], [0, 0])
    assert result[1, "trading_charge"] == ("8.0000", "3.09")  # 5 × 0.375 + 3 × 0.405; by the hour it would be 3.10


def test_a_basis_comes_back_from_storage_unchanged():
    a_basis = basis([1, None], percent=12345)
    assert Basis.from_json(a_basis.to_json()) == a_basis


@settings(derandomize=True)
@given(st.integers(-(10**10) + 1, 10**10 - 1), st.integers(1, 10**10 - 1), st.integers(0, 100_000))
def test_the_arrays_agree_with_decimal_arithmetic(reading, instructed, cents):
    exact = (Decimal(reading) - instructed) / 10_000 * cents / 100
    hourly = settle_hours(basis([cents, cents], mwh=instructed), np.full((2, 2), reading))
    assert hourly.amounts[:, 0].tolist() == [
        sign * exact.quantize(Decimal("0.01"), ROUND_HALF_UP) * 100 for sign in (-1, 1)
    ]
