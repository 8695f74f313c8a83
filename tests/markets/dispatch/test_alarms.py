"""An input that is stale or implausible raises one alarm for each episode, until somebody answers it."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.contrib.sessions.models import Session
from django.db import connection
from django.test.utils import CaptureQueriesContext
from prometheus_client.parser import text_string_to_metric_families

from iso_core.errors import Conflict, Refusal
from iso_core.jobs.models import Schedule
from iso_core.jobs.schedules import run_due
from iso_core.notices import emailing
from iso_core.notices.models import Delivery, Notice
from markets.directives.operations import declare
from markets.dispatch.alarms import answer_alarm, watch
from markets.dispatch.models import Alarm, Round
from markets.dispatch.operations import enter_demand, follow_demand, issue_dispatches, set_following
from markets.dispatch.readings import reject_reading
from markets.facilities.operations import enter_telemetry
from markets.interties.models import Transaction
from markets.interties.operations import offer_interchange
from markets.interties.scheduling import run_schedule
from tests.conftest import SYSTEM, on
from tests.market import ASSET_HEADER
from tests.markets.conftest import EARLY, HOUR, dispatch, held

DAY = "2025-02-10"


def at(clock):
    return on(DAY, clock)


def look(clock, mw=None):
    """Let the scheduler look, after any reading, and return the kinds of alarm that are not answered."""
    if mw is not None:
        enter_demand(actor=SYSTEM, now=at(clock), mw=Decimal(mw))
    follow_demand(now=at(clock))
    return sorted(each.kind for each in watch(now=at(clock)).unanswered)


def told(event="alarm.raised"):
    return list(Notice.objects.filter(event=event).order_by("id").values_list("subject", flat=True))


def answer(clock):
    answer_alarm(actor=SYSTEM, now=at(clock), row=Alarm.objects.get(answered_at=None), reason="Called the field.")


def ages(clock):
    return {each.name: each.age_seconds for each in watch(now=at(clock)).inputs}


@pytest.fixture
def offered(offer):
    offer("GEN1", "300 @ 40", hours=range(HOUR, HOUR + 4))
    return offer


@pytest.fixture
def following(offered):
    set_following(actor=SYSTEM, now=at("17:00"), is_on=True)
    assert look("17:00", 250) == []


@pytest.fixture
def farms(following, load):
    rows = "".join(f"Farm,{code},Source,Active,Example Trading LP,TRADER,generator\n" for code in ("WND1", "WND2"))
    load("assets", f"{ASSET_HEADER}\n{rows}")
    load("facilities", "asset,maximum_mw,technology\nWND1,400,wind\nWND2,400,wind\n")


def meter(code, clock, mw=100, potential=100):
    terms = {"mw": Decimal(mw), "potential_mw": None if potential is None else Decimal(potential)}
    enter_telemetry(actor=SYSTEM, now=at(clock), asset=held(code), **terms)


def test_an_installation_that_only_settles_raises_nothing_for_three_queries(offer, load, django_assert_num_queries):
    load("demand", f"date,he,minute,mw\n{DAY},18,0,250\n{DAY},18,10,0\n")
    with django_assert_num_queries(3):
        assert watch(now=at("17:50")) == ([], [])


def test_when_readings_stop_the_controllers_are_told_once_and_urgently(following, people):
    assert look("17:15") == []
    for clock in ("17:16", "17:40"):
        run_due(now=at(clock))
    assert told() == ["Alarm: Demand is stale"]
    delivery = Delivery.objects.get(notice__event="alarm.raised")
    assert delivery.user == people.controller.user
    Delivery.objects.update(emailed_at=None, seen_at=None)
    assert [delivery.pk] in emailing.bundles(at("17:40"), gather=True)


def test_an_alarm_whose_cause_has_cleared_says_so_and_still_needs_its_answer(following):
    look("17:16")
    assert look("17:20", 250) == look("17:25", 250) == ["demand_stale"]
    alarm = Alarm.objects.get()
    assert (alarm.status, alarm.cleared_at) == ("Cleared, not answered", at("17:20"))
    assert told("alarm.cleared") == ["Cleared: Demand is stale"]
    with pytest.raises(Refusal, match="Say what"):
        answer_alarm(actor=SYSTEM, now=at("17:26"), row=alarm, reason=" ")
    answer("17:26")
    with pytest.raises(Conflict):
        answer_alarm(actor=SYSTEM, now=at("17:27"), row=alarm, reason="Again")
    assert (look("17:27"), look("17:41"), len(told())) == ([], ["demand_stale"], 2)


def test_a_feed_that_flaps_is_one_episode_until_it_has_been_sound_for_five_minutes(following):
    for minute, mw in enumerate((0, 250, 0, 250, 2500, 250), 1):
        look(f"17:0{minute}", mw)
    assert told() == ["Alarm: A reading of demand is held"]
    assert look("17:11", 0) == ["demand_held"] * 2


def test_a_feed_that_is_frozen_on_one_figure_is_stale(following, load):
    load("demand", "date,he,minute,mw\n" + "".join(f"{DAY},18,{minute},250\n" for minute in range(1, 50)))
    assert (look("17:48"), look("17:49")) == ([], ["demand_stale"])
    look("17:50", "250.1")
    assert Alarm.objects.get().cleared_at == at("17:50")


def test_an_answered_alarm_comes_again_after_an_hour_or_when_another_asset_fails(farms):
    meter("WND1", "17:00")
    meter("WND2", "17:10")
    assert (look("17:20", 250), look("17:21", 250), ages("17:21")["telemetry"]) == ([], ["telemetry_stale"], 21 * 60)
    answer("17:22")
    assert (look("17:30", 250), look("17:31", 250)) == ([], ["telemetry_stale"])
    answer("17:32")
    assert (look("18:31", 250), look("18:32", 250)) == ([], ["telemetry_stale"])
    assert [each.status for each in Alarm.objects.order_by("id")] == ["Raised again", "Raised again", "Not answered"]


def test_rejecting_a_held_reading_answers_its_alarm_and_the_next_raises_another(following, people):
    wild = enter_demand(actor=SYSTEM, now=at("17:01"), mw=Decimal(0))
    follow_demand(now=at("17:01"))
    reject_reading(actor=people.controller, now=at("17:02"), row=wild, reason="The link dropped.")
    alarm = Alarm.objects.get()
    assert (alarm.status, alarm.answered_by) == ("Cleared", people.controller.name)
    assert alarm.answer.endswith("The link dropped.")
    assert look("17:02", 2500) == ["demand_held"]


@pytest.mark.parametrize(
    ("code", "mw", "potential", "is_sound"),
    [
        ("WND1", 440, 440, True),
        ("WND1", 100, 441, False),
        ("WND1", 141, 100, False),
        ("GEN1", 331, None, False),
        ("GEN1", -331, None, False),
    ],
)
def test_telemetry_may_pass_capability_or_potential_by_a_tenth_of_capability(farms, code, mw, potential, is_sound):
    meter(code, "17:01", mw, potential)
    assert look("17:01") == ([] if is_sound else ["telemetry_implausible"])


def test_only_wind_and_solar_that_have_had_readings_can_be_stale(farms):
    meter("GEN1", "17:00", potential=None)
    assert (look("17:50", 250), ages("17:50")["telemetry"]) == ([], 50 * 60)


def test_a_round_is_as_fresh_as_the_last_look_though_nothing_changed(following):
    assert (look("17:30", 250), Round.objects.count(), ages("17:35")["round"]) == ([], 1, 300)
    assert [each.kind for each in watch(now=at("17:36")).alarms] == ["round_stale"]


def test_dispatching_by_hand_needs_a_round_in_each_hour_and_the_console_offers_it(
    offered, people, client, time_machine
):
    dispatch("17:00", 250)
    assert (look("17:55", 250), look("18:05"), look("18:06")) == ([], [], ["round_stale"])
    time_machine.move_to(at("18:06"))
    client.force_login(people.controller.user)
    assert ">Issue</button>" in client.get("/dispatch/").text
    assert client.get("/dispatch/minute/").status_code == 200  # where the console's price leads
    issue_dispatches(actor=SYSTEM, now=at("18:07"))
    assert watch(now=at("18:07")).alarms[0].cleared_at == at("18:07")


def test_no_round_is_due_in_a_suspension(following):
    declare(actor=SYSTEM, now=at("17:10"), kind="suspension", reasons="Islands", expected_end_at=at("20:00"))
    assert look("18:30", 250) == []


def test_hours_that_were_missed_with_nobody_looking_raise_an_alarm_afterwards(following):
    assert look("19:10", 250) == look("19:11") == ["round_stale"]
    assert "from 10 Feb 2025, 17:00 to 10 Feb 2025, 19:10" in Alarm.objects.get(cleared_at=at("19:10")).cause


def test_a_dispatch_worker_that_has_run_is_down_after_half_a_minute_of_silence(following):
    Schedule.objects.create(name="dispatch worker", due_at=at("17:00"), last_run_at=at("17:00"))
    found = [watch(now=at("17:00") + timedelta(seconds=each)).alarms for each in (29, 30)]
    assert [[each.kind for each in alarms] for alarms in found] == [[], ["worker_down"]]


def test_a_schedule_is_late_five_minutes_after_it_was_due_and_implausible_past_capability(following, people):
    terms = {"asset": held("IMP1"), "hours": range(HOUR + 1, HOUR + 2), "path": "BC", "mw": Decimal(100)}
    offer_interchange(actor=people.trader, now=EARLY, **terms)
    assert (look("17:49", 250), look("17:50")) == ([], ["schedule_stale"])
    answer("17:50")
    run_schedule(now=at("17:51"))
    assert look("17:51") == []
    Transaction.objects.update(scheduled_mw=601)
    assert look("17:52") == ["schedule_implausible"]


def gauges(client, settings):
    settings.METRICS_TOKEN = "scraper"
    text = client.get("/metrics", headers={"Authorization": "Bearer scraper"}).text
    samples = (sample for family in text_string_to_metric_families(text) for sample in family.samples)
    return {(each.name.removeprefix("iso_portal_"), *each.labels.values()): each.value for each in samples}


@pytest.mark.parametrize("path", ["/dispatch/", "/"])
def test_with_every_worker_down_a_page_raises_the_alarm(following, people, client, time_machine, path):
    time_machine.move_to(at("17:40"))
    client.force_login(people.controller.user)
    text = client.get(path).text
    assert "Demand is stale" in text and "The last round is stale" in text and "badge good" not in text
    assert f"/alarms/{Alarm.objects.first().pk}/answer/" in text and len(told()) == 2


def test_with_every_worker_down_the_metrics_count_an_alarm_until_it_is_answered(
    following, people, client, api, settings, time_machine
):
    time_machine.move_to(at("17:06"), tick=False)
    before, controller = gauges(client, settings), api(people.controller.user)
    assert (before["alarms_unanswered",], before["input_age_seconds", "demand"]) == (1, 360)
    (row,) = controller.get("/api/v1/alarms/?unanswered=true").json()["results"]
    answered = controller.post(f"/api/v1/alarms/{row['id']}/answer/", {"reason": "Restarting."}).json()
    assert answered["status"] == "Answered" and answered["answered_by"].startswith(people.controller.name)
    after = gauges(client, settings)
    assert (after["alarms_unanswered",], after["inputs_at_fault",]) == (0, 1)
    inputs = controller.get("/api/v1/dispatch-inputs/").json()
    assert [(each["name"], each["age_seconds"]) for each in inputs if each["is_at_fault"]] == [("round", 360)]
    for route in ("alarms", "dispatch-inputs"):
        assert api(people.genco.user).get(f"/api/v1/{route}/").status_code == 403


def test_the_console_warns_before_a_held_reading_is_issued_on(following, people, client, time_machine):
    look("17:01", 2500)
    time_machine.move_to(at("17:01"))
    client.force_login(people.controller.user)
    text = client.get("/dispatch/").text
    assert 'data-confirm="The reading of 2,500 MW' in text and "rests on a reading that is held" in text
    assert "A reading of demand is held" in client.get("/alarms/").text


def test_a_refresh_writes_nothing_and_so_keeps_no_session_alive(following, people, client, time_machine):
    time_machine.move_to(at("17:00"))
    client.force_login(people.controller.user)
    client.get("/dispatch/")
    ends = Session.objects.get().expire_date
    with CaptureQueriesContext(connection) as queries:
        text = client.get("/dispatch/", headers={"HX-Request": "true"}).text
    assert 'id="console"' in text and "sidebar" not in text
    assert all(each["sql"].startswith("SELECT") for each in queries)
    time_machine.move_to(ends + timedelta(seconds=1))
    assert "HX-Refresh" in client.get("/dispatch/", headers={"HX-Request": "true"}).headers
