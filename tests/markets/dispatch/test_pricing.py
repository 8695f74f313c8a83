"""How an hour is priced when dispatch stops, in a suspension, and in a load shed."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.files.base import ContentFile

from iso_core.deadlines.models import Deadline
from iso_core.files import ReadOptions
from iso_core.intervals import date_and_he, hours_between
from iso_core.jobs.progress import unwatched
from iso_core.jobs.schedules import run_if_due
from iso_core.loads.models import Upload
from iso_core.loads.operations import process_upload, upload_file
from markets.directives.models import MarketNotice
from markets.directives.operations import declare, end_declaration, end_directive, issue_directive
from markets.dispatch.forecasting import publish_forecasts
from markets.dispatch.models import ClosedHour, Dispatch, Forecast, Round
from markets.dispatch.operations import enter_demand, follow_demand, set_following, set_load_share
from markets.dispatch.pricing import close_hours
from markets.dispatch.queries import dispatch_records
from markets.dispatch.readings import confirm_reading
from markets.dispatch.reasons import reason_for
from markets.dispatch.rules.records import MINUTES, PRICE, SERVICE, SERVICES, START
from markets.interties.operations import offer_interchange, set_limit
from markets.prices.queries import marginal_prices, pool_prices, price_methods
from tests.conftest import SYSTEM, on
from tests.market import organisation_of, prices
from tests.markets.conftest import EARLY, HOUR, dispatch, held

DAY, ONE, NEXT = "2025-02-10", range(HOUR, HOUR + 1), range(HOUR + 1, HOUR + 2)
AFTER = range(HOUR + 1, HOUR + 2000)


@pytest.fixture
def offered(offer):
    """HE 18 has 300 MW at $40 and 200 at $900. In HE 19, the 200 are offered at $50."""
    offer("GEN1", "300 @ 40", hours=range(HOUR, HOUR + 2))
    offer("GEN2", "200 @ 900")
    offer("GEN2", "200 @ 50", hours=NEXT)
    return offer


def read(clock, mw, day=DAY, now=None):
    """Enter a reading, and confirm it however far it is from the last."""
    now = now or on(day, clock)
    if (row := enter_demand(actor=SYSTEM, now=now, mw=Decimal(mw), start_at=on(day, clock))).is_held:
        confirm_reading(actor=SYSTEM, now=now, row=row)


def follow(*clocks):
    set_following(actor=SYSTEM, now=on(DAY, "16:00"), is_on=True)
    for clock in clocks:
        follow_demand(now=on(DAY, clock))


def made():
    """{HE: how its price was made}"""
    return {date_and_he(hour)[1]: how for hour, how in price_methods(range(HOUR - 17, HOUR + 7)).items()}


def recorded(hours, service="energy"):
    """Each record's price in dollars, first minute and length."""
    rows = dispatch_records(hours)
    return sorted((row[PRICE] // 100, row[START], row[MINUTES]) for row in rows if SERVICES[row[SERVICE]] == service)


def queued():
    return Deadline.objects.filter(rule="201.6(5)", closed_at=None)


@pytest.fixture
def dispatched_down(offer, load):
    """From 17:00, GEN1 is dispatched down by 50 MW at -$5 and runs 150 MW at $40. HE 19 has the same offers."""
    both = range(HOUR, HOUR + 2)
    load("rates", "name,effective_from,value\ngas_price,2025-01-01,10\n")
    offer("GEN1", "300 @ 40", hours=both)
    offer("GEN1", "50 @ -5", hours=both, service="dds", ramp_rate=None, start_up_hours=None)
    offer("GEN2", "200 @ 100", hours=both)
    issue_directive(actor=SYSTEM, now=on(DAY, "17:00"), kind="must_run", asset=held("GEN2"), mw=Decimal(50))
    assert dispatch("17:00", 200)["GEN1 down"] == 50


def suspend(load, first, last):
    load("pool-prices", prices(hours_between(date(2025, 2, 7), date(2025, 2, 7)), "80.00"))
    terms = {"kind": "suspension", "reasons": "Islands", "expected_end_at": on(DAY, "23:00")}
    end_declaration(actor=SYSTEM, now=on(DAY, last), row=declare(actor=SYSTEM, now=on(DAY, first), **terms))


def test_an_hour_with_no_dispatch_is_worked_out_from_its_own_offers_and_pays_no_block_that_was_not_offered_in_it(
    offered,
):
    dispatch("17:00", 350)
    read("18:00", 350)
    close_hours(now=on(DAY, "19:01"))
    assert pool_prices(range(HOUR, HOUR + 2)) == {HOUR: 90000, HOUR + 1: 5000}
    assert made() == {"18": "dispatched", "19": "worked out again"}
    assert recorded(NEXT) == [(40, 0, 60)]


def test_an_hour_with_no_demand_has_no_price_and_waits_in_the_work_queue_until_demand_comes(offered):
    dispatch("17:00", 350)
    close_hours(now=on(DAY, "19:01"))
    assert pool_prices(AFTER) == {}
    assert set(queued().get().roles) == {"iso_controller", "iso_settlement"}
    read("18:10", 350, now=on(DAY, "19:20"))
    close_hours(now=on(DAY, "19:21"))
    assert (pool_prices(AFTER), queued().count()) == ({HOUR + 1: 5000}, 0)


def test_a_held_reading_prices_nothing_until_it_is_confirmed(offered):
    dispatch("17:00", 350)
    read("17:50", 350)
    row = enter_demand(actor=SYSTEM, now=on(DAY, "18:00"), mw=Decimal(35))
    close_hours(now=on(DAY, "19:01"))
    assert (row.is_held, pool_prices(NEXT)) == (True, {})
    confirm_reading(actor=SYSTEM, now=on(DAY, "19:05"), row=row)
    close_hours(now=on(DAY, "19:06"))
    assert pool_prices(NEXT) == {HOUR + 1: 4000}


def test_a_days_work_is_done_when_the_last_of_its_hours_is_given_a_price(offered, load):
    dispatch("17:00", 350)
    close_hours(now=on(DAY, "20:01"))
    load("pool-prices", prices(NEXT))
    assert queued().count() == 1
    load("pool-prices", prices([HOUR + 2]))
    assert (queued().count(), MarketNotice.objects.count()) == (0, 0)


def test_demand_with_nothing_offered_gives_no_price(offered):
    dispatch("17:00", 350)
    read("19:00", 350)
    close_hours(now=on(DAY, "20:01"))
    assert HOUR + 2 not in pool_prices(AFTER)


def test_minutes_after_a_worker_stops_are_worked_out_and_paid_as_they_were_dispatched(offered):
    read("17:00", 350)
    follow("17:00", "17:10")
    read("17:30", 250)
    close_hours(now=on(DAY, "18:01"))
    assert marginal_prices(ONE) == {HOUR: [90000] * 30 + [4000] * 30}
    assert made() == {"18": "worked out again"}
    assert recorded(ONE) == [(40, 0, 60), (900, 0, 60)]  # nobody told GEN2 to stop


def test_a_restatement_after_a_worker_stops_moves_the_price(offered):
    read("17:00", 250)
    follow("17:00")
    offered("GEN1", now=on(DAY, "17:45"), available_mw=100, reason="constraint")
    close_hours(now=on(DAY, "18:01"))
    assert marginal_prices(ONE) == {HOUR: [4000] * 45 + [90000] * 15}


def test_a_quiet_hour_is_dispatched_whether_or_not_the_worker_ran(offered):
    read("17:00", 250)
    follow("17:00")
    close_hours(now=on(DAY, "18:01"))
    assert (pool_prices(ONE), made()) == ({HOUR: 4000}, {"18": "dispatched"})


def test_a_reading_that_comes_late_does_not_reprice_minutes_that_were_dispatched(offered):
    read("17:00", 250)
    follow("17:00", "17:58", "17:59")
    read("17:58", 350, now=on(DAY, "18:00"))
    close_hours(now=on(DAY, "18:01"))
    assert (pool_prices(ONE), made()) == ({HOUR: 4000}, {"18": "dispatched"})


def test_a_controller_who_takes_over_keeps_the_dispatch_until_the_hour_ends(offered):
    read("17:00", 250)
    follow("17:00")
    set_following(actor=SYSTEM, now=on(DAY, "17:01"), is_on=False)
    read("17:30", 350)
    close_hours(now=on(DAY, "18:01"))
    assert (pool_prices(ONE), made()) == ({HOUR: 4000}, {"18": "dispatched"})


def test_201_6_4_a_shortfall_that_is_only_worked_out_shed_no_load_so_the_dearest_block_prices_it(offered):
    dispatch("17:00", 250)
    read("18:00", 600)
    close_hours(now=on(DAY, "19:01"))
    assert pool_prices(NEXT) == {HOUR + 1: 5000}


def test_hours_days_after_the_last_round_are_priced_once_dispatch_resumes(offered):
    late = range(HOUR + 30, HOUR + 31)
    offered("GEN1", "300 @ 25", hours=late)
    dispatch("16:00", 0)
    dispatch("17:00", 250)
    read("23:00", 100, "2025-02-11")
    close_hours(now=on("2025-02-12", "03:01"))
    assert (pool_prices(late), ClosedHour.objects.count()) == ({}, 25)  # it may have stopped for good
    dispatch("03:05", 0, "2025-02-12")
    close_hours(now=on("2025-02-12", "03:06"))
    assert pool_prices(late) == {HOUR + 30: 2500}


def test_following_demand_keeps_hours_due_past_a_day_but_not_for_ever(offered, monkeypatch):
    monkeypatch.setattr("markets.dispatch.pricing.LONGEST_GAP", 26)
    read("17:00", 250)
    follow("17:00")
    close_hours(now=on("2025-02-20"))
    assert ClosedHour.objects.count() == 26


@pytest.mark.parametrize(("is_left_on", "closed"), [(True, 30), (False, 24)])
def test_however_long_the_worker_was_down_its_hours_are_closed_if_following_was_left_on(
    offered, monkeypatch, is_left_on, closed
):
    monkeypatch.setattr("markets.dispatch.pricing.LONGEST_GAP", 26)
    read("17:00", 250)
    follow("17:00")
    for is_on in (is_left_on, True):
        set_following(actor=SYSTEM, now=on(DAY, "19:00"), is_on=is_on)
    dispatch("23:00", 0, "2025-02-11")
    close_hours(now=on("2025-02-11", "23:01"))
    assert ClosedHour.objects.count() == closed


def test_the_scheduler_catches_up_in_turns_so_that_its_other_work_goes_on(offered, monkeypatch):
    monkeypatch.setattr("markets.dispatch.pricing.TURN_SECONDS", 0)
    dispatch("17:00", 250)
    for count, clock in enumerate(("22:01", "22:02"), start=1):
        run_if_due("close hours", lambda clock=clock: on(DAY, clock))
        assert ClosedHour.objects.count() == count


def test_a_suspension_with_no_history_is_priced_once_the_history_is_loaded(offered, load):
    terms = {"kind": "suspension", "reasons": "Islands", "expected_end_at": on(DAY, "23:00")}
    declare(actor=SYSTEM, now=on(DAY, "17:00"), **terms)
    close_hours(now=on(DAY, "18:01"))
    assert (pool_prices(ONE), queued().count()) == ({}, 1)
    load("pool-prices", prices(hours_between(date(2025, 2, 7), date(2025, 2, 7)), "80.00"))
    close_hours(now=on(DAY, "18:02"))
    assert (pool_prices(ONE), made(), queued().count()) == ({HOUR: 8000}, {"18": "administered"}, 0)


def test_202_7_dispatch_down_service_is_not_paid_in_a_suspension(dispatched_down, load):
    suspend(load, "17:20", "17:40")
    close_hours(now=on(DAY, "18:01"))
    assert recorded(ONE, "dds") == [(-5, 0, 20)]


def test_a_dispatch_that_goes_on_into_the_next_hour_is_paid_as_far_as_that_hours_offers_call_for_it(dispatched_down):
    read("18:00", 190)
    dispatch("18:20", 190)
    close_hours(now=on(DAY, "19:01"))
    assert recorded(NEXT, "dds") == [(-5, 0, 60)]
    assert (recorded(NEXT), made()["19"]) == ([(40, 0, 60)], "worked out again")  # 140 of its 150 MW, until it is told


def test_a_dispatch_that_goes_on_is_paid_the_same_if_the_hours_demand_comes_late(dispatched_down):
    close_hours(now=on(DAY, "19:01"))
    read("18:00", 200, now=on(DAY, "19:20"))
    close_hours(now=on(DAY, "19:21"))
    assert (recorded(NEXT, "dds"), recorded(NEXT)) == ([(-5, 0, 60)], [(40, 0, 60)])


def test_202_7_a_dispatch_from_before_a_suspension_does_not_go_on_into_the_next_hour(dispatched_down, load):
    suspend(load, "17:50", "18:10")
    read("18:00", 200)
    close_hours(now=on(DAY, "19:01"))
    assert marginal_prices(NEXT) == {HOUR + 1: [8000] * 10 + [4000] * 50}
    assert len(dispatch_records(NEXT)) == 0


def test_a_file_that_prices_an_hour_that_was_partly_dispatched_gives_it_minutes_to_pay_on(dispatched_down, load):
    read("17:10", 200)
    follow("18:00")
    close_hours(now=on(DAY, "19:01"))
    assert (recorded(NEXT, "dds"), pool_prices(NEXT)) == ([(-5, 0, 60)], {})
    load("pool-prices", prices(NEXT, "45.00"))
    assert marginal_prices(NEXT) == {HOUR + 1: [4500] * 60}
    assert not MarketNotice.objects.exists()


def test_202_7_a_round_from_before_a_suspension_does_not_go_on_after_it(offered, load):
    dispatch("17:00", 350)
    read("17:30", 250)
    suspend(load, "17:20", "17:40")
    close_hours(now=on(DAY, "18:01"))
    assert marginal_prices(ONE) == {HOUR: [90000] * 20 + [8000] * 20 + [4000] * 20}
    assert (made(), recorded(ONE)) == ({"18": "administered"}, [(40, 0, 20), (900, 0, 20)])


def test_202_7_the_same_dispatch_is_a_new_round_once_a_suspension_ends(offered, load):
    dispatch("17:00", 350)
    suspend(load, "17:20", "17:40")
    dispatch("17:40", 350)
    close_hours(now=on(DAY, "18:01"))
    assert recorded(ONE) == [(40, 0, 20), (40, 40, 20), (900, 0, 20), (900, 40, 20)]


@pytest.mark.parametrize(
    ("first", "last", "minutes"), [("17:10", "17:25", 15), ("17:10:03", "17:25:03", 15), ("17:10:05", "17:10:50", 1)]
)
def test_201_6_4_a_load_shed_that_is_directed_by_hand_is_priced_at_1000(offered, first, last, minutes):
    dispatch("17:00", 250)
    terms = {"kind": "shed_load", "organisation": organisation_of("RETAIL"), "mw": Decimal(20)}
    end_directive(actor=SYSTEM, now=on(DAY, last), row=issue_directive(actor=SYSTEM, now=on(DAY, first), **terms))
    close_hours(now=on(DAY, "18:01"))
    assert marginal_prices(ONE) == {HOUR: [4000] * 10 + [100000] * minutes + [4000] * (50 - minutes)}


def test_201_6_4_the_price_leaves_1000_when_a_shed_ends_just_after_the_last_round(offered):
    terms = {"kind": "shed_load", "organisation": organisation_of("RETAIL"), "mw": Decimal(20)}
    shed = issue_directive(actor=SYSTEM, now=on(DAY, "17:00"), **terms)
    dispatch("17:25", 250)
    end_directive(actor=SYSTEM, now=on(DAY, "17:25:30"), row=shed)
    close_hours(now=on(DAY, "18:01"))
    assert marginal_prices(ONE) == {HOUR: [100000] * 25 + [4000] * 35}


def test_a_rounds_own_shed_does_not_price_hours_that_have_no_demand(offered):
    set_load_share(actor=SYSTEM, now=on(DAY), organisation=organisation_of("RETAIL"), mw=Decimal(300))
    dispatch("17:00", 540)
    close_hours(now=on(DAY, "23:01"))
    assert (pool_prices(range(HOUR, HOUR + 9)), queued().count()) == ({HOUR: 100000}, 1)


def test_a_round_from_before_an_upgrade_is_issued_again_so_that_its_minutes_can_be_explained(offered):
    read("17:00", 250)
    terms = {"demand_mw": 250, "price": 40, "state": "normal", "shed_mw": 0, "curtailed_mw": 0}
    Round.objects.create(minute=HOUR * 60, stored_parts=[[held("GEN1").pk, "energy", 4000, 2_500_000]], **terms)
    follow("17:30")
    assert [each.asset for each in reason_for(SYSTEM, on(DAY, "17:30"), HOUR, 30).setters] == ["GEN1"]
    assert not Dispatch.objects.exists()


def test_the_console_has_no_price_now_from_an_earlier_hours_round(offered, people, client, time_machine):
    dispatch("17:50", 350)
    time_machine.move_to(on(DAY, "18:05"))
    client.force_login(people.controller.user)
    assert "$900.00" not in client.get("/dispatch/").text


def test_201_6_7_2_the_forecast_counts_imports_up_to_the_expected_transfer_capability(offered, people, load):
    offer_interchange(actor=people.trader, now=EARLY, asset=held("IMP1"), hours=ONE, path="BC", mw=Decimal(200))
    load("demand", f"date,he,mw,forecast\n{DAY},18,400,yes\n")
    publish_forecasts(now=on(DAY, "14:10"))
    assert Forecast.objects.get().price == 40
    set_limit(actor=SYSTEM, now=on(DAY, "14:12"), hours=ONE, direction="import", path="BC", mw=Decimal(50))
    publish_forecasts(now=on(DAY, "14:15"))
    assert Forecast.objects.get().price == 900


def test_a_price_file_is_judged_by_when_it_was_uploaded(people, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    file = ContentFile(prices([HOUR - 1, HOUR]).encode(), "prices.csv")
    upload_file(actor=people.settlement, now=on(DAY, "17:30"), kind="pool-prices", file=file, options=ReadOptions())
    for clock, dry_run in (("17:30", True), ("18:05", False)):
        terms = {"upload": Upload.objects.get(), "dry_run": dry_run, "progress": unwatched}
        process_upload(actor=people.settlement, now=on(DAY, clock), **terms)
    assert list(pool_prices(range(HOUR - 1, HOUR + 1))) == [HOUR - 1]


def test_hours_that_follow_demand_are_closed_though_no_round_has_ever_been_issued(offered):
    set_following(actor=SYSTEM, now=on(DAY, "17:00"), is_on=True)
    read("17:00", 100)  # and no worker looks at it, or at HE 19, which has no reading
    close_hours(now=on(DAY, "19:01"))
    assert pool_prices(range(HOUR - 1, HOUR + 2)) == {HOUR: 4000}
    assert made() == {"18": "worked out again"}
    assert list(ClosedHour.objects.order_by("hour").values_list("hour", flat=True)) == [HOUR, HOUR + 1]
    assert queued().count() == 1
