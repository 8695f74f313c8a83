from decimal import Decimal

import pytest
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from hypothesis import given, settings
from hypothesis import strategies as st

from iso_core.cases.operations import make_move
from iso_core.intervals import hour_of, minute_of
from markets.compliance.monitoring import monitor
from markets.directives.operations import issue_directive
from markets.facilities.models import Facility
from markets.outages.operations import report_outage
from markets.wind.models import SystemLimit
from markets.wind.operations import issue_limits, keep_limits, lift_limits
from markets.wind.queries import facility_limits_at, limit_at
from markets.wind.rules import Farm, facility_limits, system_limit
from registration.waivers.operations import decide, request_waiver
from tests.conftest import SYSTEM, on
from tests.market import ASSET_HEADER
from tests.markets.conftest import dispatch, held
from tests.registration.waivers.test_operations import REQUEST
from tests.settlement.checks import told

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


def standing(clock):
    return list(facility_limits_at(on(DAY, clock)).values())


def test_304_3_5_what_an_outage_frees_goes_to_the_others(farms, people):
    terms = {"outage_type": "automatic_forced", "mw": Decimal(170), "nature": "A feeder", "asset": held("W2")}
    report_outage(actor=people.genco, now=NOW, hours=range(hour_of(NOW), hour_of(NOW) + 1), **terms)
    assert limits() == (930, [500, 230, 200])


def test_a_calm_does_not_hold_facilities_at_zero():
    assert facility_limits([Farm(0, 0, 300), Farm(0, 0, 100)], 120) == [90, 30]


def test_a_facility_whose_readings_stop_keeps_its_limit_until_the_controller_lifts_them(farms, load, people, client):
    limits()
    load("telemetry", f"{READINGS}W1,{DAY},11,19,400,500\nW3,{DAY},11,19,200,200")
    keep_limits(now=on(DAY, "10:20"))
    assert sorted(standing("15:00")) == [200, 275, 530]
    lifted = lift_limits(actor=people.controller, now=on(DAY, "15:00"), reason="No readings")
    assert (len(standing("14:59")), standing("15:00"), told("wind.lifted")) == (3, [], ["GENCO"] * 3)
    client.force_login(people.controller.user)
    assert "No readings" in client.get(lifted.get_absolute_url()).text
    assert "Kept, with no reading" in client.get("/wind-limits/").text


def test_a_limit_that_the_release_stored_stood_for_20_minutes_and_a_new_one_stands_on(farms):
    connection.check_constraints()  # as a commit would
    executor = MigrationExecutor(connection)
    newest = executor.loader.graph.leaf_nodes()
    released = executor.migrate([("wind", "0001_initial")]).apps.get_model("wind", "SystemLimit")
    old = released.objects.create(minute=minute_of(NOW) - 30, output_mw=0, room_mw=0, mw=130, is_estimate_new=False)
    MigrationExecutor(connection).migrate(newest)
    assert (limit_at(on(DAY, "09:49")).pk, limit_at(on(DAY, "09:50"))) == (old.pk, None)
    limits()
    assert len(standing("10:20")) == 3


def test_304_3_the_room_is_worked_out_from_dispatch_and_does_not_swing(offer, load, people, client):
    load("facilities", "asset,maximum_mw,technology\nGEN1,400,wind\nGEN2,400,thermal\n")
    load("telemetry", READINGS + "\n".join(f"GEN1,{DAY},18,{minute},30,400" for minute in (0, 20)))
    load("demand", f"date,he,mw,forecast\n{DAY},18,400,no\n{DAY},18,410,yes\n")
    offer("GEN1", "400 @ 0")
    offer("GEN2", "400 @ 50")
    system = issue_limits(actor=SYSTEM, now=on(DAY, "17:00"), works_out_room=True)
    assert dispatch("17:00", 400) == {"GEN1": 240, "GEN2": 160}  # 30 MW, 20 minutes at 10 MW, and 10 MW more demand
    keep_limits(now=on(DAY, "17:20"))
    assert (SystemLimit.objects.count(), dispatch("17:20", 400)) == (2, {})
    client.force_login(people.controller.user)
    assert "can ramp down: 200 MW" in client.get(system.get_absolute_url()).text


def test_304_3_1_2_the_exemption_list_is_public(farms, client):
    Facility.objects.filter(holding=held("W3")).update(is_limit_exempt=True)
    assert [each["asset"] for each in client.get("/api/v1/public/wind-exemptions/").json()["results"]] == ["W3"]
    assert "W3" in client.get("/public/wind-exemptions/").text


def wind_findings():
    found = monitor(actor=SYSTEM, now=on(DAY, "12:00"), date=NOW.date())
    return [(each.holding.asset.code, each.minute - minute_of(NOW)) for each in found if each.kind == "wind_limit"]


def test_304_3_3_a_limit_that_is_not_renewed_still_binds(farms, load):
    limits()
    load("telemetry", f"{READINGS}W1,{DAY},11,45,600,600")
    assert wind_findings() == [("W1", 45)]


def test_304_3_3_5_output_rises_by_at_most_a_tenth_of_capability_a_minute_when_a_limit_is_raised(farms, load):
    limits()
    load("telemetry", f"{READINGS}W1,{DAY},11,20,455,600\nW2,{DAY},11,20,275,400")
    keep_limits(now=on(DAY, "10:20"))
    load("telemetry", f"{READINGS}W1,{DAY},11,21,527,600\nW2,{DAY},11,21,324,400")  # 60 + 12 and 40 + 8 are allowed
    assert wind_findings() == [("W2", 21)]


def test_304_3_1_a_limit_ends_once_its_facility_is_exempt_even_if_no_other_has_a_reading(farms):
    limits()
    Facility.objects.filter(holding=held("W3")).update(is_limit_exempt=True)
    keep_limits(now=on(DAY, "10:20"))
    assert (sorted(standing("10:20")), told("wind.lifted")) == ([275, 455], ["GENCO"])
    Facility.objects.update(is_limit_exempt=True)
    for clock in ("10:40", "11:00"):
        keep_limits(now=on(DAY, clock))
    assert (limit_at(on(DAY, "10:40")), SystemLimit.objects.count()) == (None, 3)


def test_304_3_3_5_a_first_limit_after_a_lifting_has_not_been_raised(farms, load):
    limits()
    lift_limits(actor=SYSTEM, now=on(DAY, "10:05"), reason="No need")
    load("telemetry", f"{READINGS}W1,{DAY},11,20,400,600")
    keep_limits(now=on(DAY, "10:20"))
    load("telemetry", f"{READINGS}W1,{DAY},11,21,520,600")
    assert wind_findings() == []


def test_304_3_3_5_a_limit_that_is_raised_at_midnight_is_watched(farms, load):
    load("telemetry", f"{READINGS}W1,2025-02-09,24,40,100,600\nW1,{DAY},1,0,230,600\nW1,{DAY},1,1,350,600")
    keep_limits(now=on("2025-02-09", "23:40"))
    keep_limits(now=on(DAY, "00:00"))
    assert wind_findings()[0] == ("W1", 1 - 600)
