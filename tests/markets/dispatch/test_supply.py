"""What counts as supply: wind and solar, directives, limited operations and an asset that changes hands."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from iso_core.errors import Refusal
from iso_core.intervals import hours_between
from iso_core.money import mwh
from iso_core.notices.models import Notice
from markets.adequacy.assessments import week_ahead
from markets.directives.models import Directive
from markets.directives.operations import (
    answer_directive,
    declare,
    end_declaration,
    end_directive,
    issue_directive,
    pass_on_directives,
)
from markets.dispatch.calling import long_lead_assets
from markets.dispatch.models import Dispatch, Forecast, Round
from markets.dispatch.operations import enter_demand, issue_dispatches
from markets.dispatch.pricing import close_hours, publish_forecasts
from markets.dispatch.queries import dispatch_records
from markets.dispatch.rules.records import HOLDING, UNITS
from markets.dispatch.stack import market_at
from markets.facilities.operations import enter_telemetry
from markets.offers.operations import submit_standing
from markets.outages.operations import report_outage
from markets.reserves.delivering import direct_reserve
from markets.wind.operations import issue_limits, keep_limits
from tests.conftest import NOW, SYSTEM, on
from tests.market import ASSET_HEADER, holding
from tests.markets import scenes
from tests.markets.conftest import EARLY, HOUR, dispatch, held
from tests.markets.test_changing_hands import FIRST, TERMS, give_up

DAY = "2025-02-10"
ALL_DAY = {"hours": hours_between(on(DAY).date(), on(DAY).date())}


def last():
    made = Round.objects.latest("id")
    return made.price, made.shed_mw


def read(clock, mw, potential):
    enter_telemetry(actor=SYSTEM, now=on(DAY, clock), asset=held("GEN1"), mw=mw, potential_mw=potential)


def direct(kind, mw, clock="17:00", code="GEN1", **terms):
    return issue_directive(actor=SYSTEM, now=on(DAY, clock), kind=kind, asset=held(code), mw=Decimal(mw), **terms)


def trip(people, mw, clock):
    terms = {"outage_type": "automatic_forced", "mw": Decimal(mw), "nature": "A trip"}
    report_outage(actor=people.genco, now=on(DAY, clock), asset=held("GEN1"), hours=range(HOUR, HOUR + 3), **terms)


def available(clock):
    (unit,) = (each for each in market_at(on(DAY, clock)).stack.units if each.holding == held("GEN1").pk)
    return mwh(unit.available)


@pytest.fixture
def farm(offer, load):
    """GEN1 is a 400 MW wind farm that offers it all at $0."""
    load("facilities", "asset,maximum_mw,technology\nGEN1,400,wind\nGEN2,300,thermal\n")
    offer("GEN1", "400 @ 0", **ALL_DAY)
    offer("GEN2", "100 @ 20; 200 @ 80", **ALL_DAY)


def test_wind_counts_at_its_potential_so_a_calm_sets_the_price_and_shows_the_shortfall(farm):
    read("17:00", 10, 10)
    keep_limits(now=on(DAY, "17:00"))
    assert (dispatch("17:00", 200), last()) == ({"GEN1": 10, "GEN2": 190}, (80, 0))
    dispatch("17:25", 400)
    assert last() == (1000, 90)


def test_a_reading_of_potential_counts_for_two_hours_and_then_the_estimate_does(farm):
    read("15:00", 10, 10)
    assert [available(clock) for clock in ("14:59", "15:00", "17:00", "17:01")] == [80, 10, 10, 80]


def test_a_potential_that_cannot_be_right_does_not_count_as_the_nameplate(farm):
    read("16:00", 10, 4000)
    read("16:30", 10, 10)
    read("17:00", 10, 441)
    read("17:10", 400, 440)  # within a tenth of its capability
    assert [available(clock) for clock in ("16:00", "17:00", "17:10")] == [80, 10, 400]


def test_201_6_7_and_202_6_3_the_forecast_price_and_adequacy_count_wind_at_its_potential(farm):
    read("15:45", 10, 10)
    enter_demand(actor=SYSTEM, now=EARLY, mw=Decimal(150), start_at=on(DAY, "17:00"), is_forecast=True)
    publish_forecasts(now=on(DAY, "15:45"))
    assert Forecast.objects.get().price == 80
    assert [each.wind_and_solar_mw for each in week_ahead(on(DAY, "15:45"))[:4]] == [10, 10, 10, 80]


def test_304_3_a_limit_stands_until_it_is_renewed(farm):
    read("17:00", 30, 400)
    keep_limits(now=on(DAY, "17:00"))
    assert dispatch("17:00", 400) == {"GEN1": 160, "GEN2": 240}
    assert dispatch("17:20", 400) == dispatch("17:55", 400) == {}


def test_a_past_minute_has_only_what_was_known_in_it(offer, people):
    offer("GEN1", "300 @ 10")
    offer("GEN1", now=on(DAY, "17:30"), available_mw=200, reason="constraint")
    trip(people, 250, "17:50")
    assert [available(clock) for clock in ("17:29", "17:30", "17:50")] == [300, 200, 50]


def test_205_2_directed_reserve_is_supply_that_sets_no_price_and_earns_no_uplift(people, offer):
    offer("GEN1", "280 @ 10; 20 @ 900", now=scenes.BEFORE, hours=scenes.hours(0))
    row = scenes.commitment(people)
    direct_reserve(actor=people.controller, now=NOW, row=row, mw=Decimal(20))
    enter_demand(actor=SYSTEM, now=NOW, mw=Decimal(295))
    (made,) = issue_dispatches(actor=SYSTEM, now=NOW)
    assert (made.mw, last()) == (275, (10, 0))  # the directive is in addition to the dispatch; 203.4(7)(5)
    close_hours(now=NOW + timedelta(minutes=61))
    assert dispatch_records(scenes.hours(0))[:, [HOLDING, UNITS]].tolist() == [[row.holding_id, 2_750_000]]


@pytest.mark.parametrize("kind", ["long_lead", "must_run", "rebalancing"])
def test_a_cold_unit_counts_once_it_has_had_its_start_up_time(offer, kind):
    offer("GEN1", "300 @ 500", start_up_hours=2, is_started=False, **ALL_DAY)
    offer("GEN2", "200 @ 100", **ALL_DAY)
    first = direct(kind, 90, "15:30")
    assert dispatch("17:29", 150) == {"GEN2": 150}
    assert dispatch("17:30", 150) == {"GEN1": 90, "GEN2": 60}
    end_directive(actor=SYSTEM, now=on(DAY, "17:40"), row=first)
    direct(kind, 120, "17:41")  # it is still running, so this has no start-up to wait for
    assert dispatch("17:41", 150) == {"GEN1": 120, "GEN2": 30}


@pytest.mark.parametrize(
    ("kind", "price", "obeyed", "refused"),
    [
        ("must_run", 500, 90, 0),
        ("long_lead", 500, 90, 0),
        ("rebalancing", 500, 90, 0),
        ("constrained_down", 5, 90, 150),
    ],
)
def test_301_2_4_a_directive_stops_counting_once_it_cannot_be_complied_with(
    offer, people, kind, price, obeyed, refused
):
    offer("GEN1", f"300 @ {price}")
    offer("GEN2", "200 @ 100")
    row = direct(kind, 90)
    assert dispatch("17:00", 150)["GEN1"] == obeyed
    answer_directive(actor=people.genco, now=on(DAY, "17:05"), row=row, inability="A pump has failed.")
    assert dispatch("17:05", 150) == {"GEN1": refused, "GEN2": 150 - refused}
    assert market_at(on(DAY, "17:04")).stack.plan(1_500_000).levels[row.holding_id, "energy"] == obeyed * 10_000


def test_202_5_a_unit_that_cannot_come_down_in_a_surplus_is_asked_last(offer, people):
    offer("GEN1", "300 @ 0 inflexible", minimum_stable_mw=100)
    offer("GEN2", "200 @ 0 inflexible", minimum_stable_mw=100)
    assert dispatch("17:00", 400) == {"GEN1": 200, "GEN2": 200}
    answer_directive(actor=people.genco, now=on(DAY, "17:01"), row=Directive.objects.get(), inability="A valve")
    assert (dispatch("17:01", 400), dispatch("17:02", 400)) == ({"GEN1": 300, "GEN2": 100}, {})


def test_a_long_lead_directive_is_held_to_what_an_outage_or_a_restatement_leaves(offer, people):
    offer("GEN1", "300 @ 500", start_up_hours=2, is_started=False, **ALL_DAY)
    offer("GEN2", "200 @ 100")
    direct("long_lead", 90, "14:00")
    trip(people, 250, "17:00")
    assert dispatch("17:00", 150) == {"GEN1": 50, "GEN2": 100}
    offer("GEN1", now=on(DAY, "17:10"), available_mw=20, reason="constraint", start_up_hours=2)
    assert dispatch("17:10", 150) == {"GEN1": 20, "GEN2": 130}


def test_202_4_6_long_lead_assets_are_listed_and_a_running_one_gives_more_after_its_lead_time(offer):
    offer("GEN1", "300 @ 500", start_up_hours=6, is_started=False, **ALL_DAY)
    offer("GEN2", "200 @ 100", start_up_hours=2, available_mw=120, reason="constraint", **ALL_DAY)
    row = direct("long_lead", 180, "15:00", "GEN2")
    found = long_lead_assets(on(DAY, "16:00"))
    assert [(each.holding.asset.code, each.mw, each.extra_mw, each.ready_at, each.directive) for each in found] == [
        ("GEN2", 200, 80, on(DAY, "17:00"), row),
        ("GEN1", 300, 300, on(DAY, "22:00"), None),
    ]
    assert (dispatch("16:59", 180), dispatch("17:00", 180)) == ({"GEN2": 120}, {"GEN2": 180})


def test_202_7_4_b_controllers_are_told_of_must_run_that_would_lapse_in_limited_operations(offer):
    row = direct("must_run", 50, end_at=on(DAY, "18:00"))
    declare(actor=SYSTEM, now=on(DAY, "17:05"), kind="limited", reasons="Fire", expected_end_at=on(DAY, "20:00"))
    assert row.number in Notice.objects.get(event="directive.lapsing").body


def test_202_2_4_energy_above_maximum_capability_is_directed_only_in_a_shortfall_and_ends_with_it(offer):
    offer("GEN1", "300 @ 10")
    offer("GEN2", "200 @ 100")
    dispatch("17:00", 400)
    with pytest.raises(Refusal, match="shortfall"):
        direct("above_maximum", 15)
    dispatch("17:01", 510)
    row = direct("above_maximum", 15, "17:02")
    assert (dispatch("17:02", 510), last(), Round.objects.latest("id").state) == ({"GEN2": 195}, (100, 0), "shortfall")
    assert dispatch("17:10", 490) == {"GEN2": 190}
    row.refresh_from_db()
    assert row.end_at == on(DAY, "17:10")


@pytest.fixture
def limited(offer, load):
    """BAT1's 20 MW of must-run are offset by dispatching GEN1 down, and then operations are limited."""
    load("rates", "name,effective_from,value\ngas_price,2025-01-01,4\n")  # a reference price of $50
    offer("GEN1", "300 @ 10", **ALL_DAY)
    offer("GEN1", "40 @ -5", service="dds")
    offer("GEN2", "200 @ 100", **ALL_DAY)
    offer("BAT1", "20 @ 900", **ALL_DAY)
    load("facilities", "asset,maximum_mw,technology,area\nBAT1,20,storage,East\n")
    direct("must_run", 20, code="BAT1")
    assert dispatch("17:00", 200) == {"GEN1": 180, "GEN1 down": 20, "BAT1": 20}
    return declare(actor=SYSTEM, now=on(DAY, "17:05"), kind="limited", reasons="Fire", expected_end_at=on(DAY, "20:00"))


def test_202_7_4_b_dispatch_down_service_stays_in_effect_through_limited_operations(limited):
    assert dispatch("17:10", 400) == {"GEN1": 280, "GEN2": 100}
    assert dispatch("18:00", 400) == {}  # an hour for which it offered none
    assert dispatch("18:10", 510) == {"GEN1": 300, "GEN1 down": 0, "GEN2": 190}  # sooner than shed load
    assert dispatch("18:20", 400) == {"GEN1": 280, "GEN1 down": 20, "GEN2": 100}
    end_declaration(actor=SYSTEM, now=on(DAY, "18:30"), row=limited)
    assert dispatch("18:30", 400) == {"GEN1": 300, "GEN1 down": 0, "GEN2": 80}


def test_202_7_4_c_the_controller_can_end_it_above_the_reference_price(limited, people, api, time_machine):
    def end(clock):
        time_machine.move_to(on(DAY, clock))
        return api(people.controller.user).post("/api/v1/dispatches/end-dispatch-down/", {})

    assert "reference price" in end("17:06").text
    dispatch("17:10", 400)
    made = end("17:11").json()["results"]
    assert [(each["asset"], each["mw"]) for each in made if each["service"] == "dds"] == [("GEN1", "0.0000")]
    assert dispatch("17:20", 200) == {"GEN1": 180, "GEN2": 0}  # it does not return with the price


def test_at_a_handover_the_new_holder_takes_on_the_asset_s_output_and_its_directives(people, offer):
    old = holding("GENCO", "GEN1")
    submit_standing(actor=people.genco, now=NOW, asset=old, **TERMS)
    give_up(people)
    new = holding("TRADER", "GEN1")
    submit_standing(actor=people.trader, now=NOW, asset=new, **TERMS)
    issue_directive(actor=SYSTEM, now=on("2026-06-17", "23:00"), kind="constrained_down", asset=old, mw=Decimal(100))
    dispatch("23:30", 250, "2026-06-17")
    dispatch("00:00", 250, str(FIRST))
    made = Dispatch.objects.filter(issued_at=on(str(FIRST), "00:00"))
    assert list(made.values_list("holding", "previous_mw", "mw")) == [(new.pk, 100, 100)]
    for _ in range(2):
        pass_on_directives(now=on(str(FIRST), "00:01"))
    midnight = on(str(FIRST), "00:00")
    passed = Directive.objects.order_by("id").values_list("holding", "mw", "end_at")
    assert (list(passed), Directive.objects.latest("id").start_at) == (
        [(old.pk, 100, midnight), (new.pk, 100, None)],
        midnight,
    )
    assert dispatch("00:01", 250, str(FIRST)) == {}


def test_201_6_7_a_forecast_is_not_held_to_a_limit_that_will_have_been_renewed(farm):
    read("15:40", 30, 400)
    keep_limits(now=on(DAY, "15:40"))
    enter_demand(actor=SYSTEM, now=EARLY, mw=Decimal(350), start_at=on(DAY, "17:00"), is_forecast=True)
    publish_forecasts(now=on(DAY, "15:45"))
    assert Forecast.objects.get().price == 0


def test_a_must_run_unit_that_trips_and_goes_cold_has_to_start_again(offer):
    offer("GEN1", "300 @ 500", start_up_hours=2, **ALL_DAY)
    direct("must_run", 90, "09:00")
    offer(
        "GEN1",
        now=on(DAY, "15:00"),
        hours=range(HOUR - 2, HOUR + 1),
        start_up_hours=2,
        is_started=False,
        reason="safety",
    )
    assert [available(clock) for clock in ("14:59", "16:59", "17:00")] == [300, 0, 90]


def test_a_directive_for_later_does_not_start_the_unit_for_one_that_is_sooner(offer):
    offer("GEN1", "300 @ 500", start_up_hours=2, is_started=False, **ALL_DAY)
    direct("must_run", 90, "09:00", start_at=on(DAY, "22:00"))
    direct("must_run", 50, "15:00")
    assert [available(clock) for clock in ("16:59", "17:00")] == [0, 50]


def test_306_5_an_outage_that_cannot_be_cancelled_counts_again(offer, people):
    offer("GEN1", "300 @ 10", **ALL_DAY)
    row = direct("cancel_outage", 120, "09:00", start_at=on(DAY, "12:00"), end_at=on(DAY, "18:00"))
    answer_directive(actor=people.genco, now=on(DAY, "16:30"), row=row, inability="The turbine is in pieces.")
    assert [available(clock) for clock in ("16:29", "16:30", "17:59", "18:00")] == [300, 180, 180, 300]
    assert [each.firm_supply_mw for each in week_ahead(on(DAY, "17:00"))[:2]] == [180 + 220, 300 + 220]


def test_202_2_4_2_a_directive_that_is_not_needed_when_it_begins_is_ended(offer):
    offer("GEN1", "300 @ 10")
    dispatch("17:00", 310)
    row = direct("above_maximum", 15, start_at=on(DAY, "17:20"))
    assert (dispatch("17:10", 250), dispatch("17:21", 250)) == ({"GEN1": 250}, {})
    row.refresh_from_db()
    assert row.end_at == on(DAY, "17:21")


def test_the_queries_for_a_market_do_not_grow_with_its_assets(offer, load):
    def queries(first, last):
        codes = [f"W{number}" for number in range(first, last)]
        farms = "".join(f"\nFarm,{code},Source,Active,Example Generation Ltd.,GENCO,generator" for code in codes)
        load("assets", ASSET_HEADER + farms)
        load("facilities", "asset,maximum_mw,technology" + "".join(f"\n{code},50,wind" for code in codes))
        load("telemetry", "asset,date,he,minute,mw,potential_mw" + "".join(f"\n{c},{DAY},18,0,5,9" for c in codes))
        for code in codes:
            offer(code, "50 @ 0")
            direct("constrained_down", 20, code=code)
        issue_limits(actor=SYSTEM, now=on(DAY, "17:00"))
        with CaptureQueriesContext(connection) as made:
            market_at(on(DAY, "17:00"))
        return len(made)

    assert queries(0, 1) == queries(1, 6)


def test_a_unit_that_has_gone_cold_still_has_to_start_after_another_restatement(offer):
    offer("GEN1", "300 @ 500", start_up_hours=2, **ALL_DAY)
    direct("must_run", 90, "09:00")
    terms = {"hours": range(HOUR - 2, HOUR + 1), "start_up_hours": 2, "reason": "safety"}
    offer("GEN1", now=on(DAY, "15:00"), is_started=False, **terms)
    offer("GEN1", now=on(DAY, "15:10"), available_mw=250, **terms)
    assert [available(clock) for clock in ("15:10", "16:59", "17:00")] == [0, 0, 90]


def test_202_4_6_a_restated_capability_still_holds_a_directive_after_another_restatement(offer):
    terms = {"start_up_hours": 2, "reason": "constraint"}
    offer("GEN2", "200 @ 100", available_mw=120, **terms)
    direct("long_lead", 180, "14:00", "GEN2")
    offer("GEN2", now=on(DAY, "16:00"), available_mw=100, **terms)
    offer("GEN2", now=on(DAY, "16:10"), ramp_rate=5, **terms)
    assert dispatch("17:00", 180) == {"GEN2": 100}


@pytest.mark.parametrize(("kind", "mw", "left"), [("automatic_forced", 100, 80), ("planned", 120, 180)])
def test_306_5_an_outage_that_cannot_be_cancelled_adds_to_a_trip_and_not_to_its_own_new_report(
    offer, people, kind, mw, left
):
    offer("GEN1", "300 @ 10", **ALL_DAY)
    row = direct("cancel_outage", 120, "09:00", start_at=on(DAY, "12:00"), end_at=on(DAY, "20:00"))
    answer_directive(actor=people.genco, now=on(DAY, "16:30"), row=row, inability="The turbine is in pieces.")
    terms = {"outage_type": kind, "mw": Decimal(mw), "nature": "Work", "contacts": "Desk", "late_reason": "Again"}
    report_outage(actor=people.genco, now=on(DAY, "17:00"), asset=held("GEN1"), hours=range(HOUR, HOUR + 3), **terms)
    assert (available("16:59"), available("17:00")) == (180, left)
    assert week_ahead(on(DAY, "17:00"))[0].firm_supply_mw == left + 220


def test_at_a_handover_a_wind_farm_keeps_its_potential_and_its_limit(people, offer, load):
    load("facilities", "asset,maximum_mw,technology\nGEN1,300,wind\n")
    give_up(people)
    new, late = holding("TRADER", "GEN1"), on("2026-06-17", "23:50")
    submit_standing(actor=people.trader, now=NOW, asset=new, **TERMS)
    enter_telemetry(actor=SYSTEM, now=late, asset=holding("GENCO", "GEN1"), mw=20, potential_mw=200)
    keep_limits(now=late)
    (unit,) = (each for each in market_at(on(str(FIRST), "00:00")).stack.units if each.holding == new.pk)
    assert [(cut.cause.name, mwh(cut.units)) for cut in unit.cuts] == [("POTENTIAL", 100), ("WIND_LIMIT", 50)]


def test_the_console_names_what_counts_at_the_estimate(farm, load, people, client, time_machine):
    def console():
        return " ".join(client.get(reverse("dispatch:console")).text.split())

    load("facilities", "asset,maximum_mw,technology\nGEN2,300,solar\n")
    time_machine.move_to(on(DAY, "17:00"))
    client.force_login(people.controller.user)
    read("17:00", 10, None)  # output alone says nothing of what it could make
    dispatch("17:00", 50)
    assert "GEN1 at 80 of 400 MW; GEN2 at 0 of 300 MW." in console()
    read("17:00", 10, 10)
    assert "<p>GEN2 at 0 of 300 MW." in console()
