from datetime import date
from decimal import Decimal

import pytest

from iso_core.audit.queries import entries
from iso_core.cases.operations import make_move
from iso_core.cases.queries import cases
from markets.compliance import operations
from markets.compliance.monitoring import monitor
from markets.compliance.rules import Order, Reading, allowable_variance, breaches
from markets.directives.operations import answer_directive, end_directive, issue_directive
from markets.offers.operations import submit_control, submit_standing
from registration.participants.models import Participant
from tests.conftest import NOW, SYSTEM, on
from tests.market import holding
from tests.markets.conftest import dispatch, held
from tests.markets.test_changing_hands import FIRST, TERMS, give_up

DAY = date(2025, 2, 10)
UP = [Order(0, Decimal(100), Decimal(200), Decimal(5))]  # 20 minutes, so from 12 to 38


def found(output, orders=UP, **options):
    readings = {minute: Reading(Decimal(output(minute))) for minute in range(60)}
    return [(each.kind, each.minute) for each in breaches(orders, readings, 5, **options)]


def test_203_4_4_ramp_times():
    assert UP[0].ramp_minutes(is_bid=False) == (12, 38)
    assert UP[0].ramp_minutes(is_bid=True) == (12, 28)
    assert found(lambda minute: min(100 + 5 * minute, 200)) == []
    assert found(lambda minute: min(100 + 50 * minute, 200)) == [("fast_ramp", 2)]
    assert found(lambda minute: min(100 + 5 * max(minute - 12, 0), 200)) == [("late_start", 10)]
    assert found(lambda minute: min(100 + 2 * minute, 200)) == [("slow_ramp", 38), ("steady_state", 40)]
    assert found(lambda minute: min(100 + 3 * minute, 200), is_bid=True) == [("slow_ramp", 28)]


def test_203_4_3_the_ten_minute_average_is_held_to_the_variance_plus_regulating_reserve():
    steady = [Order(-100, Decimal(0), Decimal(200), Decimal(5))]
    assert [allowable_variance(Decimal(mw)) for mw in ("200", "200.1")] == [5, 10]
    assert found(lambda minute: 205 + 30 * (-1) ** minute, steady) == []
    assert found(lambda minute: 205 + (minute == 25), steady) == [("steady_state", 20)]
    assert found(lambda minute: 220, steady, regulating=lambda minute: Decimal(15)) == []


def test_203_4_4_a_redispatch_during_a_ramp_is_timed_from_the_output_reached():
    # At minute 10 it is at 150 MW: 30 MW take 6 minutes, so it has from 1 to 21. From 200 it would have from 9.6.
    back = [*UP, Order(10, Decimal(200), Decimal(120), Decimal(5))]
    assert found(lambda minute: 100 + 5 * minute if minute < 10 else max(200 - 5 * minute, 120), back) == []
    assert found(lambda minute: min(100 + 5 * minute, 150), back) == [
        ("slow_ramp", 31),
        ("steady_state", 40),
        ("steady_state", 50),
    ]


def test_203_4_3_a_redispatch_within_the_variance_does_not_restart_the_clock():
    def stays_at_220(to):
        orders = [Order(-100, Decimal(0), Decimal(200), Decimal(5)), Order(15, Decimal(200), Decimal(to), Decimal(5))]
        return [minute for _, minute in found(lambda minute: 220, orders)]

    assert stays_at_220(205) == [0, 10, 20, 30, 40, 50]
    assert stays_at_220(206) == [0, 40, 50]  # 1.2 minutes' ramp, and 15 more


def test_203_4_3_wind_is_held_to_its_potential_where_that_is_lower():
    def kinds_at(mw):
        readings = dict.fromkeys(range(40, 50), Reading(Decimal(mw), Decimal(150)))
        return [each.kind for each in breaches(UP, readings, 5)]

    assert [kinds_at(mw) for mw in (144, 145, 205, 206)] == [["steady_state"], [], [], ["steady_state"]]


def stray(offer, load):
    offer("GEN1", "300 @ 10")
    dispatch("17:00", 20)
    load("telemetry", "asset,date,he,minute,mw\n" + "".join(f"GEN1,{DAY},18,{minute},31\n" for minute in range(30, 40)))


def kinds(day=DAY):
    return [
        (each.holding.asset.code, each.kind, each.exception[:14])
        for each in monitor(actor=SYSTEM, now=on("2025-04-01"), date=day)
    ]


def test_a_day_s_findings_are_made_once(offer, load):
    stray(offer, load)
    assert kinds() == [("GEN1", "steady_state", ""), *((code, "no_offer", "") for code in ("BAT1", "GEN1", "GEN2"))]
    assert kinds() == []


def test_203_4_6_a_deviation_that_was_restated_in_time_is_excepted(offer, load):
    stray(offer, load)
    offer("GEN1", None, on("2025-02-10", "17:50"), available_mw=31, reason="deviation")
    assert kinds()[0] == ("GEN1", "steady_state", "An operational")


@pytest.mark.parametrize(("ended", "exception"), [("17:20", ""), ("17:36", "Responding to ")])
def test_103_12_13_a_directive_is_an_exception_unless_it_ended_before_it_began(offer, load, ended, exception):
    stray(offer, load)
    terms = {"kind": "other", "asset": held("GEN1"), "start_at": on("2025-02-10", "17:35")}
    row = issue_directive(actor=SYSTEM, now=on("2025-02-10", "17:10"), **terms)
    end_directive(actor=SYSTEM, now=on("2025-02-10", ended), row=row)
    assert kinds()[0] == ("GEN1", "steady_state", exception)


@pytest.mark.parametrize(("given_on", "is_found"), [("2025-03-12", False), ("2025-03-13", True)])
def test_201_3_offer_control_information_is_due_in_30_days(offer, people, given_on, is_found):
    offer("GEN1", "300 @ 10")
    offer("LOAD1", "50 @ 90")
    submit_control(actor=people.genco, now=on(given_on), asset=held("GEN1"), start_date=DAY, parties="Us")
    assert [code for code, kind, _ in kinds(date(2025, 3, 12)) if kind == "no_control"] == ["GEN1"] * is_found


def test_103_12_6_the_participant_in_question_never_learns_the_complainant(people, api, time_machine):
    now = on("2025-02-10")
    time_machine.move_to(now)
    complaint = operations.complain(
        actor=people.retail, now=now, about="Generation", particulars="Secret", contact="Desk"
    )
    participant = people.genco.organisation.participant
    operations.accept_complaint(
        actor=people.compliance, now=now, case=complaint, participant=participant, provision="203.3", matter="Why"
    )
    case = complaint.inquiry
    assert not cases(people.genco).exists()
    operations.request_information(
        actor=people.compliance, now=now, case=case, answer_due=date(2025, 2, 20), note="Logs"
    )
    make_move(people.genco, now, case, "answer", note="Here")
    make_move(people.compliance, now, case, "refer", assessment="Suspected", referred_to="msa")
    client = api(people.genco.user)
    paths = ("compliance-cases/", f"compliance-cases/{case}/timeline/", "complaints/", "notices/")
    seen = "".join(client.get(f"/api/v1/{path}").text for path in paths) + str(list(entries(people.genco).values()))
    assert "Referred" in seen
    assert not any(secret in seen for secret in ("Retail", "Secret", complaint.number))
    assert case.number not in api(people.retail.user).get(f"/api/v1/complaints/{complaint}/timeline/").text


def running(load, code, mw, minutes=range(30, 50)):
    load("telemetry", "asset,date,he,minute,mw\n" + "".join(f"{code},{DAY},18,{minute},{mw}\n" for minute in minutes))


@pytest.mark.parametrize(("mw", "expected"), [(5, []), (6, [("GEN2", "no_dispatch", "")])])
def test_203_4_2_a_unit_that_runs_with_no_dispatch_is_found(offer, load, mw, expected):
    offer("GEN2", "200 @ 90")
    running(load, "GEN2", mw)
    assert [each for each in kinds() if each[1] != "no_offer"] == expected


def test_203_4_2_running_before_a_first_dispatch_is_found(offer, load):
    offer("GEN1", "300 @ 10")
    dispatch("17:40", 20)
    running(load, "GEN1", 20)
    assert [each for each in kinds() if each[1] != "no_offer"] == [("GEN1", "no_dispatch", "")]


def test_203_4_2_dispatches_that_were_issued_elsewhere_count(offer, load):
    offer("GEN2", "200 @ 90")
    header = "participant,asset,date,he,service,price,mw,start_minute,minutes"
    load("dispatches", f"{header}\nTRADER,GEN2,{DAY},18,energy,90,50,0,60\n")
    running(load, "GEN2", 50)
    assert [each for each in kinds() if each[1] != "no_offer"] == []


def test_203_5_2_a_load_that_takes_energy_that_it_bid_for_with_no_dispatch_is_found(offer, load):
    offer("BAT2", "20 @ 5")
    running(load, "BAT2", 20, range(30, 40))
    running(load, "LOAD1", 80)  # it has not bid, so it needs no dispatch
    assert [each for each in kinds() if each[1] != "no_offer"] == [("BAT2", "bid_energy", "")]


def test_203_4_2_a_suspended_participant_s_unit_is_still_watched(offer, load):
    running(load, "GEN2", 50)
    Participant.objects.filter(code="TRADER").update(status="suspended")
    assert ("GEN2", "no_dispatch", "") in kinds()


def test_202_2_4_energy_that_is_directed_above_maximum_capability_is_excepted(offer, load):
    offer("GEN1", "300 @ 10")
    dispatch("16:00", 0), dispatch("17:00", 320)
    issue_directive(actor=SYSTEM, now=on(str(DAY), "17:01"), kind="above_maximum", asset=held("GEN1"), mw=Decimal(20))
    running(load, "GEN1", 320, range(50, 60))
    load("telemetry", "asset,date,he,minute,mw\n" + "".join(f"GEN1,{DAY},19,{minute},320\n" for minute in range(10)))
    assert {each for each in kinds() if each[1] != "no_offer"} == {("GEN1", "steady_state", "Responding to ")}


@pytest.mark.parametrize(("inability", "exception"), [("", "Responding to "), ("A pump", "")])
def test_103_12_13_running_on_a_directive_needs_no_dispatch_unless_it_was_refused(
    offer, load, people, inability, exception
):
    now = on(str(DAY), "17:00")
    row = issue_directive(actor=SYSTEM, now=now, kind="must_run", asset=held("GEN1"), mw=Decimal(50))
    answer_directive(actor=people.genco, now=now, row=row, inability=inability)
    running(load, "GEN1", 50)
    assert [each for each in kinds() if each[1] != "no_offer"] == [("GEN1", "no_dispatch", exception)]


def test_203_4_2_a_new_holder_runs_on_the_last_holder_s_dispatch_until_it_has_its_own(offer, load, people):
    submit_standing(actor=people.genco, now=NOW, asset=held("GEN1"), **TERMS)
    give_up(people)
    submit_standing(actor=people.trader, now=NOW, asset=holding("TRADER", "GEN1"), **TERMS)
    dispatch("23:30", 100, "2026-06-17"), dispatch("00:04", 100, str(FIRST))
    load("telemetry", "asset,date,he,minute,mw\n" + "".join(f"GEN1,{FIRST},1,{minute},100\n" for minute in range(20)))
    assert {each.kind for each in monitor(actor=SYSTEM, now=on(str(FIRST), "12:00"), date=FIRST)} == {"no_offer"}
