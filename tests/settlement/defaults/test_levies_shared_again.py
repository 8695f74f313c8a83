"""A default charge follows the energy that its month was last billed on (103.6(7)(2))."""

import pytest

from iso_core.jobs.schedules import run_due
from settlement.defaults import operations
from tests.conftest import on
from tests.market import FEBRUARY, volumes
from tests.settlement.defaults.scenes import MARCH, assert_sound, bill_pending, net


@pytest.mark.parametrize(("reading", "shares"), [("10", {"GENCO": 18_250, "TRADER": 18_250}), ("0", {"GENCO": 36_500})])
def test_103_6_7_2_a_default_charge_is_shared_again_once_corrected_readings_are_billed(
    people, load, pool, reading, shares
):
    operations.levy(actor=people.credit, now=on("2025-04-14"), case=pool)
    bill_pending(load)
    assert net(code="default_charge") == {("GENCO", "default_charge"): 9_125, ("TRADER", "default_charge"): 27_375}
    load("volumes", volumes(FEBRUARY.hours, {"TRADER,TRD+": reading}))
    bill_pending(load, MARCH.shifted(1), "2025-05-22")  # which carries February on the interim basis
    run_due(now=on("2025-05-23"))
    assert net(code="default_charge") == {(who, "default_charge"): amount for who, amount in shares.items()}
    assert {each.participant.code: each.amount for each in pool.shares.exclude(amount=0)} == shares
    assert_sound()
