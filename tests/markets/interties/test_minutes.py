"""A schedule that changes within its hour counts by the minute."""

from decimal import Decimal

from markets.interties import operations
from settlement.runs.detail import hourly_detail
from settlement.runs.inputs import pinned_volumes, volume_basis
from tests.market import amounts, load_month, run, volumes
from tests.markets.conftest import HOUR, held
from tests.markets.interties.conftest import DAY, HEADER, ONE, at, cap, in_merit_order, limit, schedule, settled, tag
from tests.settlement.tariff.conftest import charges
from tests.settlement.tariff.conftest import set_up as set_up_tariff

LIMITS = "date,he,direction,path,mw\n"


def test_an_import_curtailed_at_minute_50_is_paid_and_billed_for_50_minutes(flowing, people, load):
    load_month(load)
    set_up_tariff(load)("BC", "IOS", "TRADER", loss_factor_percent=2)
    row = flowing("IMP1", 120)
    schedule()
    cap(people, row, 0, "17:50")
    made = run()
    assert amounts(made).get(("TRADER", "IMP1", "energy_supplied")) == "-5000.00"  # 100 MWh at $50
    assert charges("BC") == {"losses": 100, "transaction_fee": 500}
    assert 1_000_000 in pinned_volumes(volume_basis(ONE))  # which is what credit counts
    load("interchange", f"{HEADER}TRADER,IMP1,{DAY},18,BC,energy,7")
    assert settled() == ["7"]
    notes = {each.hour: each.note for each in hourly_detail(made.pk, held("IMP1").pk, "energy_supplied")}
    assert notes[HOUR] == "Scheduled on BC: 120 MW for 50 minutes, then 0 MW for 10 minutes"


def test_dispatch_and_settlement_follow_a_curtailment_and_its_lifting(flowing, people):
    row = flowing("IMP1", 100)
    schedule()
    cap(people, row, 10, "17:10")
    cap(people, row, 40, "17:10")  # the last change in a minute stands for it
    cap(people, row, 100, "17:59")
    assert settled() == ["51"]  # (100 × 10 + 40 × 49 + 100) ÷ 60
    assert [in_merit_order(clock)["IMP1"] for clock in ("17:09", "17:10", "17:58", "17:59")] == [100, 40, 40, 100]


def test_a_limit_counts_from_the_minute_in_which_it_is_lowered_or_raised(flowing, people):
    flowing("IMP1", 120)
    limit(people, 60)
    schedule()
    limit(people, 30, at("17:20"))
    limit(people, 500, at("17:40"))
    assert (settled(), in_merit_order("17:40")) == (["70"], {"IMP1": 120})


def test_a_late_tag_counts_from_the_minute_in_which_it_is_accepted(trade, people):
    row = trade("EXP1", 100)
    schedule()
    operations.accept_late_tag(actor=people.controller, now=at("17:15"), row=tag(people, row, 100, "17:05"))
    operations.accept_late_tag(actor=people.controller, now=at("17:45"), row=tag(people, row, 20, "17:44"))
    assert settled() == ["55"]  # (100 × 30 + 20 × 15) ÷ 60


def test_the_minutes_are_kept_though_the_scheduler_was_down_all_hour(flowing, people):
    cap(people, flowing("IMP1", 100), 0, "17:50")
    schedule("21:00")
    assert settled() == ["83.3333"]


def test_xos_3_2_the_minimum_is_excused_only_for_the_minutes_that_the_iso_cut(trade, people, load):
    set_up_tariff(load)("BC", "XOM", "TRADER")
    row = trade("EXP1", 120)
    tag(people, row, 12)
    schedule()
    cap(people, row, 0, "17:50")
    assert charges("BC") == {"export_opportunity": 600, "transaction_fee": 500}  # 75% of 100 MWh at $8


def test_a_file_changes_the_running_hour_from_its_minute_and_corrects_the_whole_of_one_that_is_over(offer, load):
    def transaction(clock, mw, path="BC"):
        load("interchange", f"{HEADER}TRADER,IMP1,{DAY},18,{path},energy,{mw}", now=at(clock))

    transaction("12:00", 120)
    transaction("17:15", 80)
    load("transfer-limits", f"{LIMITS}{DAY},18,import,BC,20", now=at("17:30"))
    assert settled() == ["60"]  # (120 × 15 + 80 × 15 + 20 × 30) ÷ 60
    transaction("19:00", 5, "SK")
    assert settled() == ["5", "60"]
    load("transfer-limits", f"{LIMITS}{DAY},18,import,BC,100", now=at("19:00"))
    assert settled() == ["5", "85"]  # (100 × 15 + 80 × 45) ÷ 60
    transaction("19:00", 90)
    assert settled() == ["5", "90"]


def test_a_reading_replaces_the_schedule_only_in_its_own_hour(offer, load):
    load_month(load)
    load("interchange", f"{HEADER}TRADER,IMP1,{DAY},18,BC,energy,200\nTRADER,IMP1,{DAY},19,BC,energy,100")
    load("volumes", volumes(range(HOUR, HOUR + 1), {"TRADER,IMP1": 7}))
    assert amounts(run())["TRADER", "IMP1", "energy_supplied"] == "-5350.00"


def test_the_participant_sees_the_minutes_behind_its_volume(flowing, people, api, client):
    row = flowing("IMP1", 120)
    schedule()
    cap(people, row, Decimal("0.5"), "17:59")
    shown = api(people.trader.user).get("/api/v1/interchange-transactions/").json()["results"][0]
    assert (shown["volume_mwh"], shown["stretches"]) == (
        "118.0083",
        [{"start_minute": 0, "minutes": 59, "mw": "120.0000"}, {"start_minute": 59, "minutes": 1, "mw": "0.5000"}],
    )
    client.force_login(people.trader.user)
    assert "120 MW for 59 minutes, then 0.5 MW for 1 minute" in client.get("/interchange-transactions/").text


def test_a_limit_whose_load_began_before_the_schedule_was_made_still_cuts_it(flowing, load):
    flowing("IMP1", 120)
    schedule("16:45")
    load("transfer-limits", f"{LIMITS}{DAY},18,import,BC,20", now=at("16:44"))
    assert (schedule("16:46"), settled()) == ([20], ["20"])
