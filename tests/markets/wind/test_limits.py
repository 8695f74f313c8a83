from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from iso_core.cases.operations import make_move
from markets.compliance.monitoring import monitor
from markets.directives.operations import issue_directive
from markets.facilities.models import Facility
from markets.wind.models import SystemLimit
from markets.wind.operations import issue_limits, keep_limits
from markets.wind.rules import Farm, facility_limits, system_limit
from registration.waivers.operations import decide, request_waiver
from tests.conftest import SYSTEM, on
from tests.market import ASSET_HEADER
from tests.markets.conftest import held
from tests.registration.waivers.test_operations import REQUEST

DAY = "2025-02-10"
NOW, READINGS = on(DAY, "10:00"), "asset,date,he,minute,mw,potential_mw\n"


def set_up(load):
    load(
        "assets",
        ASSET_HEADER + "".join(f"\nFarm,W{n},Source,Active,Example Generation Ltd.,GENCO,generator" for n in "123"),
    )
    load("facilities", "asset,maximum_mw,technology\nW1,600,wind\nW2,400,wind\nW3,200,solar")
    load("telemetry", f"{READINGS}W1,{DAY},10,59,380,500\nW2,{DAY},10,59,230,300\nW3,{DAY},10,59,190,200")


@pytest.fixture
def farms(people, load):
    set_up(load)


def limits(room=110):
    system = issue_limits(actor=SYSTEM, now=NOW, room_mw=Decimal(room))
    return system.mw, list(system.shares.order_by("id").values_list("mw", flat=True))


def test_304_3_the_worked_example(farms):
    assert limits() == (930, [455, 275, 200])
    assert limits(170) == (970, [480, 290, 200])


def test_304_3_5_what_another_curtailment_frees_goes_to_the_others(farms):
    issue_directive(actor=SYSTEM, now=NOW, kind="constrained_down", asset=held("W2"), mw=Decimal(200))
    assert limits() == (930, [530, 200, 200])


def test_304_3_1_an_exempt_or_waived_facility_is_left_out(farms, people):
    Facility.objects.filter(holding=held("W3")).update(is_limit_exempt=True)
    case = request_waiver(actor=people.genco, now=NOW, **REQUEST | {"section": "304.3", "facility": "Farm w2"})
    make_move(people.compliance, NOW, case, "acknowledge")
    decide(
        actor=people.compliance,
        now=NOW,
        case=case,
        outcome="whole",
        criteria=["b"],
        note="Why",
        effective_date=NOW.date(),
    )
    assert limits() == (510, [510])


def test_limits_are_issued_once_an_interval_and_2_percent_over_is_tolerated(farms, load):
    for clock in ("10:00", "10:19", "10:20"):  # by the last, the readings are stale
        keep_limits(now=on(DAY, clock))
    assert SystemLimit.objects.count() == 1
    load("telemetry", f"{READINGS}W1,{DAY},11,9,600,600\nW1,{DAY},11,12,467,600\nW2,{DAY},11,12,283.1,300")
    found = monitor(actor=SYSTEM, now=on(DAY, "12:00"), date=NOW.date())
    assert [each.holding.asset.code for each in found if each.kind == "wind_limit"] == ["W2"]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.builds(Farm, *[st.integers(0, 5_000_000)] * 3), max_size=8), st.integers(-(10**6), 10**7))
def test_no_limit_is_exceeded_and_no_room_is_withheld(farms, room):
    whole = system_limit(farms, room)
    found = facility_limits(farms, whole)
    pairs = list(zip(farms, found, strict=True))
    assert all(min(farm.output, farm.most) <= limit <= farm.most for farm, limit in pairs)
    assert sum(found) == whole or (
        sum(found) < whole and all(limit == farm.most for farm, limit in pairs if farm.potential)
    )
