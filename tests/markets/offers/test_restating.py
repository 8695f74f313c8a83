"""What may be restated within two hours. The hour starts at 17:00, so its gate closes at 15:00."""

from datetime import date

import pytest

from markets.offers.operations import extend_gates
from tests.conftest import on
from tests.markets.offers.test_operations import DAY, faults

THREE, LATE = "100 @ 0 i; 30 @ 20; 170 @ 40", on(DAY, "15:00")


def test_201_4_4_an_extension_never_opens_an_hour_that_has_begun(offer, people):
    offer("GEN1", THREE)
    terms = {"date": date(2025, 2, 10), "until": on(DAY, "18:00"), "reason": "Down"}
    extend_gates(actor=people.controller, now=on(DAY, "16:30"), **terms)
    assert offer("GEN1", "100 @ 0 i; 200 @ 45", on(DAY, "16:59"))
    begun = on(DAY, "17:00")
    assert "Prices cannot" in faults(offer, "GEN1", "300 @ 900", begun)
    assert "reason" in faults(offer, "GEN1", "1 @ 0 i; 299 @ 45", begun)
    assert "first offer" in faults(offer, "GEN2", "200 @ 900", begun)


def test_203_3_5_2_lowering_minimum_stable_generation_leaves_the_cheapest_block_alone(offer):
    offer("GEN1", THREE, minimum_stable_mw=100)
    smaller = "60 @ 0 i; 30 @ 20; 210 @ 40"
    assert "203.3(5)(2)" in faults(offer, "GEN1", smaller, LATE, minimum_stable_mw=60, reason="constraint")
    assert offer("GEN1", None, LATE, minimum_stable_mw=60, reason="constraint")
    assert "203.3(5)(2)" in faults(offer, "GEN1", smaller, on(DAY, "15:01"), reason="constraint")  # nor in two steps
    assert offer("GEN1", "100 @ 0 i; 10 @ 20; 190 @ 40", on(DAY, "15:01"), reason="constraint")


def test_203_3_5_3_raising_minimum_stable_generation_takes_mw_from_the_next_cheapest_blocks(offer):
    offer("GEN1", THREE, minimum_stable_mw=100)
    higher = {"minimum_stable_mw": 140, "reason": "constraint"}
    assert "203.3(5)(3)" in faults(offer, "GEN1", "140 @ 0 i; 30 @ 20; 130 @ 40", LATE, **higher)
    assert offer("GEN1", "140 @ 0 i; 160 @ 40", LATE, **higher)  # all 30 MW at $20, and then 10 at $40


def test_203_3_5_before_two_hours_the_blocks_are_free(offer):
    offer("GEN1", THREE, minimum_stable_mw=100)
    assert offer("GEN1", "60 @ 0 i; 240 @ 40", on(DAY, "14:59"), minimum_stable_mw=60, reason="constraint")


@pytest.mark.parametrize(("code", "price", "service"), [("LOAD1", 90, "energy"), ("GEN1", -5, "dds")])
def test_203_3_7_and_204_3_a_bid_or_dispatch_down_offer_cannot_grow_within_two_hours(offer, code, price, service):
    offer("GEN1", THREE)
    offer(code, f"50 @ {price}", service=service)
    terms = {"service": service, "reason": "constraint"}
    assert "cannot rise" in faults(offer, code, f"51 @ {price}", LATE, **terms)
    assert offer(code, f"20 @ {price}", LATE, **terms)
    assert offer(code, f"50 @ {price}", on(DAY, "15:30"), **terms)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"blocks": THREE, "minimum_stable_mw": 60}, {"blocks": "61 @ 0 i; 239 @ 40", "minimum_stable_mw": 61}),
        ({"blocks": "140 @ 0 i; 160 @ 40", "minimum_stable_mw": 140}, {"blocks": "100 @ 0 i; 200 @ 40"}),
    ],
)
def test_203_3_5_2_the_cheapest_block_stays_however_minimum_stable_generation_went_up_and_down(offer, first, second):
    offer("GEN1", THREE, minimum_stable_mw=100)
    offer("GEN1", now=LATE, reason="constraint", **first)
    offer("GEN1", now=LATE, reason="constraint", minimum_stable_mw=min(first["minimum_stable_mw"], 100))
    assert "203.3(5)(2)" in faults(offer, "GEN1", now=on(DAY, "15:01"), reason="constraint", **second)
