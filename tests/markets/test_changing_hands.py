"""What an asset's transfer or retirement does in the markets, for the old holder and the new (201.1(7))."""

from datetime import date, timedelta
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps

from iso_core.cases.operations import make_move
from iso_core.errors import Refusal
from iso_core.intervals import first_hour, hours_between
from iso_core.notices.models import Notice
from markets.adequacy import assessments
from markets.facilities.models import Facility, Telemetry
from markets.facilities.operations import set_facility
from markets.interties.models import Transaction
from markets.interties.operations import offer_interchange
from markets.offers.operations import submit_offer, submit_standing
from markets.offers.queries import offers_in
from markets.offers.rules import parse_blocks
from markets.outages.operations import end_outages
from markets.outages.queries import daily_outages
from markets.reserves.delivering import restate
from markets.reserves.queries import provided_in
from registration.applications.operations import updating
from registration.participants import changes
from tests.conftest import NOW, SYSTEM, on
from tests.market import ASSET_HEADER, holding
from tests.markets import scenes
from tests.markets.conftest import dispatch
from tests.settlement.checks import fresh, participant, refused, told

pytestmark = pytest.mark.usefixtures("offer")
Change = updating.Change
FIRST = date(2026, 6, 18)  # `NOW` is noon on the 15th
FIRST_HOUR = range(first_hour(FIRST), first_hour(FIRST) + 1)
TERMS = {"blocks": parse_blocks("300 @ 10"), "ramp_rate": Decimal(10), "start_up_hours": Decimal(0)}
DATED = f"{ASSET_HEADER},Start Date,End Date\n"
OLD = "Example Plant,GEN1,Source,Active,Example Generation Ltd.,GENCO,"
NEW = "Example Plant,GEN1,Source,Active,Example Trading LP,TRADER,"


def give_up(people, to="TRADER", day=FIRST, now=NOW, giver="GENCO", code="GEN1"):
    terms = {"change": Change.TRANSFER, "transferee": participant(to)} if to else {"change": Change.RETIRE}
    actor = getattr(people, giver.lower())
    case = updating.request_update(actor=actor, now=now, asset=holding(giver, code), effective_date=day, **terms)
    if to:
        make_move(getattr(people, to.lower()), now, case, "consent")
    updating.approve_update(actor=people.registration, now=now, case=case)
    return case


def by_list(people, load):
    load("assets", f"{DATED}{OLD},,2026-06-17\n{NEW},{FIRST},\n")


def capability():
    rows = Facility.objects.filter(holding__asset__code="GEN1")
    return dict(rows.values_list("holding__participant__code", "maximum_mw"))


@pytest.mark.parametrize("how", [lambda people, load: give_up(people), by_list])
def test_a_transferee_offers_ahead_and_is_dispatched_from_its_first_hour(people, load, how):
    submit_standing(actor=people.genco, now=NOW, asset=holding("GENCO", "GEN1"), **TERMS)
    how(people, load)
    assert told("facility.passed_on") == ["ISO", "TRADER"]
    made = submit_standing(actor=people.trader, now=NOW, asset=holding("TRADER", "GEN1"), **TERMS)
    assert list(offers_in(FIRST_HOUR).values()) == [made]
    assert dispatch("00:00", 100, str(FIRST)) == {"GEN1": 100}
    assert told("dispatch.issued") == ["TRADER"]


def test_203_1_2_a_transfer_approved_after_the_noon_gate_can_still_be_offered_for_its_first_day(people):
    late = on("2026-06-17", "15:00")
    give_up(people, now=late)
    terms = {"actor": people.trader, "asset": holding("TRADER", "GEN1"), **TERMS}
    assert len(submit_offer(now=late, hours=FIRST_HOUR, **terms)) == 1
    with refused("invalid_offer"):
        submit_offer(now=on("2026-06-18", "15:00"), hours=hours_between(date(2026, 6, 19), date(2026, 6, 19)), **terms)


def test_a_joint_holder_keeps_its_own_share_and_staff_are_told_of_the_other(people, load):
    load("assets", f"{ASSET_HEADER}\n{NEW}\n")
    load("facilities", "participant,asset,maximum_mw,technology\nTRADER,GEN1,50,thermal\n")
    give_up(people)
    assert capability() == {"GENCO": 300, "TRADER": 50}
    assert "takes over 300" in Notice.objects.get(event="facility.passed_on", organisation=None).body


def test_files_and_meters_that_name_no_participant_follow_the_asset(people, load, api, time_machine):
    give_up(people)
    time_machine.move_to(NOW)
    load("facilities", "asset,maximum_mw,technology\nGEN1,320,thermal\n")
    assert capability() == {"GENCO": 320, "TRADER": 320}
    time_machine.move_to(on("2026-06-18", "00:05"))
    post = api(people.controller.user).post
    for more in ({"start_at": on("2026-06-17", "23:59").isoformat()}, {}):
        assert post("/api/v1/telemetry/", {"asset": "GEN1", "mw": "5", **more}).status_code == 201
    assert [each.holding.participant.code for each in Telemetry.objects.order_by("minute")] == ["GENCO", "TRADER"]


def test_an_upgrade_gives_a_stored_transfer_s_holder_the_facility(people):
    give_up(people)
    give_up(people, "RETAIL", FIRST + timedelta(days=5), giver="TRADER")
    Facility.objects.exclude(holding__participant__code="GENCO").delete()
    import_module("markets.facilities.migrations.0003_pass_on_facilities").pass_on_facilities(apps, None)
    assert capability() == {"GENCO": 300, "TRADER": 300, "RETAIL": 300}


def test_a_standing_offer_ends_with_its_tenure_and_does_not_come_back_with_the_asset(people):
    plant, back = holding("GENCO", "GEN1"), date(2026, 9, 1)
    submit_standing(actor=people.genco, now=NOW, asset=plant, **TERMS)
    give_up(people, to=None)
    changes.start_holding(SYSTEM, NOW, plant.participant, plant.asset, back)
    assert [len(offers_in(hours_between(day, day))) for day in (date(2026, 6, 17), FIRST, back)] == [24, 0, 0]
    made = submit_standing(actor=people.genco, now=on("2026-08-30"), asset=plant, **TERMS)
    assert made.hour == first_hour(back)


def test_an_outage_counts_only_while_the_asset_is_held_and_then_closes(people):
    outage = scenes.outage(people, hours_between(date(2026, 6, 17), date(2026, 6, 30)))
    case = give_up(people)

    def reported():
        return [each.supply_mw for each in daily_outages(date(2026, 6, 17), FIRST)]

    assert (reported(), told("outage.message")) == ([120, 0], ["GENCO", "ISO"])
    updating.cancel_update(actor=people.registration, now=NOW, case=case, note="In error.")
    assert reported() == [120, 120]
    give_up(people)
    end_outages(now=on("2026-06-17", "23:00"))
    assert fresh(outage).state == "scheduled"
    end_outages(now=on("2026-06-19", "01:00"))
    assert (fresh(outage).state, fresh(outage).stop_hour, reported()) == ("ended", first_hour(FIRST), [120, 0])


@pytest.mark.parametrize("to", ["TRADER", None])
def test_the_assessments_count_an_asset_once_and_only_while_it_is_held(people, to):
    def firm():
        weekly = next(each for each in assessments.week_ahead(NOW) if each.hour in FIRST_HOUR)
        return weekly.firm_supply_mw, assessments.two_years_ahead(NOW.date())[3].firm_supply_mw

    before = firm()
    give_up(people, to)
    week, years = (old - new for old, new in zip(before, firm(), strict=True))
    assert (week, years > 0) == ((0, False) if to else (300, True))


def test_reserve_for_hours_after_the_last_day_is_restated_to_zero_and_everybody_is_told(people):
    scenes.qualified(people)
    scenes.reserve_offer(people, scenes.requirement(people, 72))
    now = on("2026-06-17", "13:00")
    scenes.procuring.clear_sessions(now=now)
    give_up(people, now=now)
    assert (provided_in(hours_between(FIRST, FIRST)), told("reserve.released")) == ([], ["GENCO", "ISO"])
    with pytest.raises(Refusal):
        restate(actor=people.genco, now=now, row=scenes.Commitment.objects.first(), mw=Decimal(20))


def test_interchange_for_hours_after_the_last_day_takes_no_capability(people):
    hours = range(FIRST_HOUR.start - 1, FIRST_HOUR.stop)
    offer_interchange(actor=people.trader, now=NOW, asset=holding("TRADER", "IMP1"), hours=hours, path="BC", mw=100)
    give_up(people, to=None, giver="TRADER", code="IMP1")
    assert [each.offered_mw for each in Transaction.objects.order_by("hour")] == [100, 0]
    assert told("interchange.withdrawn") == ["ISO", "TRADER"]


def call_off(people, case, how="cancelled", now=NOW):
    if how == "cancelled":
        updating.cancel_update(actor=people.registration, now=now, case=case, note="In error.")
    else:
        changes.set_standing(SYSTEM, now, case.counterparty.participant, "suspended", "RV-000001")


def test_withdrawn_interchange_stays_out_of_the_merit_order_when_the_change_is_cancelled(people):
    terms = {"actor": people.trader, "now": NOW, "asset": holding("TRADER", "IMP1"), "hours": FIRST_HOUR, "path": "BC"}
    offer_interchange(mw=100, **terms)
    call_off(people, give_up(people, to=None, giver="TRADER", code="IMP1"))
    assert [each.available_mw for each in offers_in(FIRST_HOUR).values()] == [0]
    offer_interchange(mw=100, **terms)
    assert [each.available_mw for each in offers_in(FIRST_HOUR).values()] == [100]


@pytest.mark.parametrize("how", ["cancelled", "lapsed"])
def test_203_1_2_a_holder_that_gets_its_asset_back_after_the_noon_gate_can_still_offer(people, how):
    late = on("2026-06-17", "15:00")
    call_off(people, give_up(people), how, late)
    terms = {"actor": people.genco, "asset": holding("GENCO", "GEN1"), **TERMS}
    assert len(submit_offer(now=late, hours=FIRST_HOUR, **terms)) == 1
    with refused("invalid_offer"):
        submit_offer(now=on("2026-06-18", "15:00"), hours=hours_between(date(2026, 6, 19), date(2026, 6, 19)), **terms)


@pytest.mark.parametrize("how", ["cancelled", "lapsed"])
def test_when_a_transfer_is_called_off_only_the_old_holder_s_offers_and_outages_count(people, how):
    standing = submit_standing(actor=people.genco, now=NOW, asset=holding("GENCO", "GEN1"), **TERMS)
    outage = scenes.outage(people, hours_between(date(2026, 6, 17), date(2026, 6, 30)))
    case = give_up(people)
    submit_standing(actor=people.trader, now=NOW, asset=holding("TRADER", "GEN1"), **TERMS)
    call_off(people, case, how)
    assert list(offers_in(FIRST_HOUR).values()) == [standing]
    assert (dispatch("00:00", 100, str(FIRST)), told("dispatch.issued")) == ({"GEN1": 100}, ["GENCO"])
    assert "counts in all of its coming hours again" in outage.events.order_by("id").last().text
    give_up(people, "RETAIL")
    assert "counts only on those days" in outage.events.order_by("id").last().text


def test_a_capability_that_staff_change_before_a_transfer_s_day_reaches_those_who_follow(people, api, time_machine):
    time_machine.move_to(NOW)
    give_up(people)
    give_up(people, "RETAIL", FIRST + timedelta(days=5), giver="TRADER")

    def set_to(asset, mw):
        terms = {"asset": asset, "maximum_mw": mw, "technology": "thermal", "area": "South"}
        assert api(people.controller.user).post("/api/v1/facilities/", terms).status_code in (200, 201)

    set_to("GEN1", "250")
    assert capability() == {"GENCO": 250, "TRADER": 250, "RETAIL": 250}
    set_to("RETAIL/GEN1", "400")
    set_to("GENCO/GEN1", "240")
    assert capability() == {"GENCO": 240, "TRADER": 240, "RETAIL": 400}


def test_a_capability_that_is_first_entered_after_a_transfer_is_approved_reaches_the_transferee(people):
    Facility.objects.all().delete()
    give_up(people)
    terms = {"maximum_mw": Decimal(90), "technology": "hydro"}
    set_facility(actor=people.controller, now=NOW, asset=holding("GENCO", "GEN1"), **terms)
    assert capability() == {"GENCO": 90, "TRADER": 90}
