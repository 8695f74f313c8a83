from decimal import Decimal

import pytest

from iso_core.errors import Refusal
from markets.directives.operations import declare, end_declaration
from markets.reserves import delivering
from markets.reserves.queries import reserve_held_at
from tests.conftest import SYSTEM, on
from tests.markets.reserves.conftest import DAY, ONE

TERMS = {"actor": SYSTEM, "hours": ONE, "product": "spinning"}


@pytest.fixture
def limited(session):
    session("standby", 60, ("GEN2", 60, 2, 50))
    delivering.activate_standby(now=on(DAY, "17:10"), mw=Decimal(30), **TERMS)
    return declare(actor=SYSTEM, now=on(DAY, "17:20"), kind="limited", reasons="Fire", expected_end_at=on(DAY, "18:00"))


def dispatched(clock):
    return sum(reserve_held_at(on(DAY, clock)).values())


def test_202_7_4_b_standby_that_was_dispatched_as_limited_operations_began_cannot_be_ended(limited):
    delivering.activate_standby(now=on(DAY, "17:25"), mw=Decimal(10), **TERMS)
    with pytest.raises(Refusal, match="30 MW"):
        delivering.end_standby(now=on(DAY, "17:30"), **TERMS)
    delivering.end_standby(now=on(DAY, "17:30"), mw=Decimal(10), **TERMS)
    assert dispatched("17:30") == 30


def test_202_7_4_b_it_is_carried_into_each_hour_until_they_end(limited):
    for clock in ("17:30", "17:58", "17:59", "18:30"):
        delivering.keep_standby(now=on(DAY, clock))
    end_declaration(actor=SYSTEM, now=on(DAY, "18:40"), row=limited)
    delivering.keep_standby(now=on(DAY, "18:59"))
    assert [dispatched(clock) for clock in ("17:59", "18:00", "19:00")] == [30, 30, 0]
