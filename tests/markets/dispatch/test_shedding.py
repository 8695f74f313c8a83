"""Load shed and opportunity service. 500 MW are offered, and RETAIL has three times TRADER's firm load."""

from datetime import timedelta
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps

from iso_core.errors import Refusal
from iso_core.notices.models import Notice
from markets.directives.models import Directive
from markets.directives.operations import answer_directive, declare, end_directive, issue_directive
from markets.dispatch.alarms import watch
from markets.dispatch.minutes import dispatched_minutes, work_out
from markets.dispatch.models import Round
from markets.dispatch.operations import enter_demand, follow_demand, issue_dispatches, set_following, set_load_share
from markets.dispatch.reasons import reason_for
from markets.dispatch.shedding import recall_opportunity_service, shed_load
from tests.conftest import SYSTEM, on
from tests.market import organisation_of
from tests.markets.conftest import HOUR, dispatch, held
from tests.markets.scenes import opportunity_service

DAY = "2025-02-10"


@pytest.fixture(autouse=True)
def offered(offer):
    offer("GEN1", "300 @ 40")
    offer("GEN2", "200 @ 100")
    for code, mw in (("RETAIL", 300), ("TRADER", 100)):
        set_load_share(actor=SYSTEM, now=on(DAY), organisation=organisation_of(code), mw=Decimal(mw))


def directed(kind="shed_load"):
    """Return each owner's MW in force, leaving out what it has refused."""
    found = {}
    for each in Directive.objects.filter(kind=kind, end_at=None, inability=""):
        code = each.organisation.participant.code
        found[code] = found.get(code, 0) + each.mw
    return found


def last_round():
    made = Round.objects.latest("id")
    return made.price, made.curtailed_mw, made.shed_mw


def refuse(actor, clock):
    row = Directive.objects.get(organisation=actor.organisation, end_at=None)
    answer_directive(actor=actor, now=on(DAY, clock), row=row, inability="A hospital is on that feeder.")


def test_202_2_5_a_shed_that_the_controller_directs_outlasts_the_next_round_and_lowers_the_demand(people):
    terms = {"kind": "shed_load", "organisation": organisation_of("RETAIL"), "mw": Decimal(60)}
    issue_directive(actor=people.controller, now=on(DAY, "17:00"), **terms)
    assert dispatch("17:01", 480) == {"GEN1": 300, "GEN2": 120}
    assert (directed(), last_round()) == ({"RETAIL": 60}, (1000, 0, 60))


def alarms(clock):
    return {each.kind: each.cause for each in watch(now=on(DAY, clock)).alarms if not each.cleared_at}


def test_202_2_5_1_opportunity_service_that_nobody_has_on_record_goes_before_firm_load_and_raises_an_alarm():
    dispatch("17:00", 540, opportunity_mw=Decimal(50))
    assert (Directive.objects.count(), last_round()) == (0, (100, 40, 0))
    assert "40 MW of opportunity service" in alarms("17:00")["not_directed"]
    dispatch("17:01", 570, opportunity_mw=Decimal(50))
    assert (directed(), last_round()) == ({"RETAIL": 15, "TRADER": 5}, (1000, 50, 20))


def test_opportunity_service_that_is_entered_with_a_share_is_recalled_from_that_owner_alone(people, api, time_machine):
    time_machine.move_to(on(DAY, "17:00"))
    dispatch("17:00", 540, opportunity_mw=Decimal(50))
    for more in ({"opportunity_mw": "50"}, {}):  # a share that leaves it out keeps it
        data = {"organisation": people.trader.organisation.reference, "mw": "100", **more}
        assert api(people.controller.user).post("/api/v1/load-shares/", data).json()["opportunity_mw"] == "50.0000"
    issue_dispatches(actor=SYSTEM, now=on(DAY, "17:01"))
    assert (directed("curtail_opportunity"), directed(), alarms("17:01")) == ({"TRADER": 40}, {}, {})


def test_a_shed_that_no_owner_can_take_raises_an_alarm(people):
    dispatch("17:00", 540)
    assert alarms("17:00") == {}
    for each in (people.retail, people.trader):
        refuse(each, "17:01")
    issue_dispatches(actor=SYSTEM, now=on(DAY, "17:02"))
    assert "40 MW of firm load" in alarms("17:02")["not_directed"]


def test_the_share_of_an_owner_that_cannot_comply_goes_to_the_others_until_the_shed_ends(people):
    dispatch("17:00", 540)
    refuse(people.trader, "17:02")
    issue_dispatches(actor=SYSTEM, now=on(DAY, "17:03"))
    assert directed() == {"RETAIL": 40}
    dispatch("17:10", 560)
    assert directed() == {"RETAIL": 60}
    dispatch("17:20", 490)
    assert not Directive.objects.filter(end_at=None).exists()
    dispatch("17:30", 540)
    assert directed() == {"RETAIL": 30, "TRADER": 10}


def test_a_demand_that_is_flat_or_only_flickers_sends_each_owner_one_directive():
    for clock, mw in (("17:00", 540), ("17:01", 540), ("17:02", 538), ("17:03", 540), ("17:04", 536)):
        dispatch(clock, mw)
    assert Directive.objects.count() == 2
    dispatch("17:05", 536)
    assert directed() == {"RETAIL": 27, "TRADER": 9}
    dispatch("17:06", 520)  # a large fall does not wait, and nor does any rise
    assert directed() == {"RETAIL": 15, "TRADER": 5}
    dispatch("17:07", 522)
    assert directed() == {"RETAIL": Decimal("16.5"), "TRADER": Decimal("5.5")}


def test_controllers_are_told_once_as_a_shortfall_begins():
    for clock, mw in (("17:00", 490), ("17:01", 540), ("17:02", 550)):
        dispatch(clock, mw)
    assert [each.url for each in Notice.objects.filter(event="supply.shortfall")] == ["/dispatch/shortfall/"]


def shed(people, clock, mw, *codes):
    owners = [organisation_of(code) for code in codes]
    return shed_load(actor=people.controller, now=on(DAY, clock), mw=Decimal(mw), owners=owners)


def test_202_2_5_2_a_shed_by_hand_is_shared_pro_rata_and_can_be_changed_for_some_owners_and_ended(people):
    shed(people, "17:00", 80)
    assert directed() == {"RETAIL": 60, "TRADER": 20}
    shed(people, "17:01", 80)
    assert Directive.objects.count() == 2
    shed(people, "17:02", 5, "TRADER")
    assert directed() == {"RETAIL": 60, "TRADER": 5}
    shed(people, "17:03", 0, "RETAIL")
    assert directed() == {"TRADER": 5}
    shed(people, "17:04", 0)
    dispatch("17:04", 480)
    assert (directed(), last_round()) == ({}, (100, 0, 0))


@pytest.mark.parametrize(
    ("mw", "codes", "words"),
    [(401, [], "0 to 400 MW"), (101, ["TRADER"], "0 to 100 MW"), (-1, [], "0 to 400"), (1, ["GENCO"], "shed share")],
)
def test_a_shed_is_only_of_load_that_its_owners_have(people, mw, codes, words):
    with pytest.raises(Refusal, match=words):
        shed(people, "17:00", mw, *codes)
    assert not Directive.objects.exists()


def test_an_unattended_round_sheds_only_what_the_controller_has_not(people):
    set_following(actor=people.controller, now=on(DAY), is_on=True)
    dispatch("17:00", 560)
    shed(people, "17:01", 20, "TRADER")
    follow_demand(now=on(DAY, "17:01"))
    assert (directed(), last_round()) == ({"RETAIL": 30, "TRADER": 30}, (1000, 0, 60))
    dispatch("17:10", 490)
    assert (directed(), last_round()) == ({"TRADER": 20}, (1000, 0, 20))


def test_a_shed_by_hand_is_never_added_to_the_rounds_that_it_takes_over(people):
    set_following(actor=people.controller, now=on(DAY, "17:00"), is_on=True)
    dispatch("17:00", 560)
    shed(people, "17:00", 60)
    assert directed() == {"RETAIL": 45, "TRADER": 15}


@pytest.mark.parametrize("is_by_hand", [False, True])
def test_a_round_that_waited_its_turn_sees_the_shed_that_was_directed_meanwhile(people, is_by_hand):
    dispatch("17:00", 490)
    terms = {"actor": people.controller, "now": on(DAY, "17:01") + timedelta(seconds=2)}
    enter_demand(actor=SYSTEM, now=on(DAY, "17:01"), mw=Decimal(540))
    shed_load(**terms, mw=Decimal(40)) if is_by_hand else issue_dispatches(**terms)
    issue_dispatches(actor=SYSTEM, now=on(DAY, "17:01") + timedelta(seconds=1))
    assert directed() == {"RETAIL": 30, "TRADER": 10}


def test_202_2_4_2_energy_above_maximum_is_still_required_while_load_that_it_could_serve_is_shed(people):
    dispatch("17:00", 560)
    issue_directive(actor=SYSTEM, now=on(DAY, "17:01"), kind="above_maximum", asset=held("GEN1"), mw=Decimal(20))
    shed(people, "17:01", 40)
    assert dispatch("17:02", 530) == {"GEN2": 170}  # 530 less the 40 shed, the 20 above and GEN1's 300
    assert directed("above_maximum") == {"GENCO": 20}
    dispatch("17:03", 495)
    assert directed("above_maximum") == {}


def test_201_6_4_the_price_is_not_1000_once_the_shed_has_ended_though_no_round_follows(people):
    (row,) = shed(people, "17:00", 20, "TRADER")
    dispatch("17:00", 480)
    end_directive(actor=people.controller, now=on(DAY, "17:10"), row=row)
    assert [each.cents for each in work_out(HOUR, dispatched_minutes(HOUR))] == [100_000] * 10 + [10_000] * 50


@pytest.mark.parametrize("to", ["asset", "organisation"])
def test_a_shed_can_be_issued_like_any_other_directive(people, api, time_machine, to):
    time_machine.move_to(on(DAY, "17:00"))
    post, kind = api(people.controller.user).post, {"kind": "shed_load"}
    recipient = {to: "LOAD1" if to == "asset" else people.retail.organisation.reference}
    for incomplete in (recipient, {**recipient, "mw": "0"}, {"mw": "30"}):
        assert post("/api/v1/directives/", kind | incomplete).status_code == 400
    assert post("/api/v1/directives/", {**kind, **recipient, "mw": "30"}).status_code == 201
    dispatch("17:01", 480)
    assert (directed(), last_round()) == ({"RETAIL": 30}, (1000, 0, 30))


def test_a_shed_by_hand_that_is_refused_does_not_count_and_is_not_put_to_that_owner_again(people):
    shed(people, "17:00", 40)
    dispatch("17:00", 540)
    refuse(people.trader, "17:02")
    issue_dispatches(actor=SYSTEM, now=on(DAY, "17:03"))
    assert directed() == {"RETAIL": 40}
    shed(people, "17:04", 50)
    assert directed() == {"RETAIL": 50}
    shed(people, "17:05", 0)
    assert not Directive.objects.filter(end_at=None).exists()


def test_202_7_11_in_a_suspension_a_shed_by_hand_takes_the_place_of_the_last_rounds(people):
    set_following(actor=people.controller, now=on(DAY), is_on=True)
    dispatch("17:00", 540)
    terms = {"kind": "suspension", "reasons": "A storm", "expected_end_at": on(DAY, "23:00")}
    declare(actor=people.approver, now=on(DAY, "17:05"), **terms)
    shed(people, "17:10", 8)
    follow_demand(now=on(DAY, "17:11"))
    assert directed() == {"RETAIL": 6, "TRADER": 2}
    shed(people, "17:20", 0)
    assert [each.cents == 100_000 for each in dispatched_minutes(HOUR)[19:21]] == [True, False]


def test_blocks_that_a_shed_by_hand_leaves_unused_are_not_needed(people):
    shed(people, "17:00", 60)
    dispatch("17:00", 480)
    assert reason_for(people.controller, on(DAY, "17:00"), HOUR, 0).blocks[-1].why == "80 MW: Not needed."


def test_201_6_4_a_shed_by_hand_sets_no_price_once_its_only_owner_has_refused(people):
    shed(people, "17:00", 20, "TRADER")
    dispatch("17:00", 480)
    refuse(people.trader, "17:02")
    issue_dispatches(actor=SYSTEM, now=on(DAY, "17:02"))
    assert [each.cents for each in dispatched_minutes(HOUR)[1:3]] == [100_000, 10_000]


@pytest.fixture
def served(load):
    """GENCO has 10 MW of DOS 7 Minutes and TRADER 30, and RETAIL has 20 MW of DOS 1 Hour."""
    terms = (("RETAIL", 20, "1_hour"), ("GENCO", 10, "7_minutes"), ("TRADER", 30, "7_minutes"))
    return [opportunity_service(load, *each, hour=HOUR) for each in terms]


def test_dos_3_1_opportunity_service_is_recalled_by_priority_and_by_what_each_has(served):
    opportunity_mw = Decimal(70)
    dispatch("17:00", 520, opportunity_mw=opportunity_mw)
    assert (directed("curtail_opportunity"), last_round()) == ({"GENCO": 5, "TRADER": 15}, (100, 20, 0))
    assert "up to 10 MW, within 7 minutes" in Directive.objects.get(mw=5).text
    dispatch("17:10", 545, opportunity_mw=opportunity_mw)
    assert directed("curtail_opportunity") == {"GENCO": 10, "TRADER": 30, "RETAIL": 5}
    dispatch("17:20", 578, opportunity_mw=opportunity_mw)
    assert (directed(), last_round()) == ({"RETAIL": 6, "TRADER": 2}, (1000, 70, 8))


def test_a_transaction_that_is_not_in_force_is_not_recalled(served):
    later, denied, lapsed = served
    later.first_hour, denied.state, lapsed.under.last_date = HOUR + 1, "denied", on("2025-02-09").date()
    for each in (later, denied, lapsed.under):
        each.save()
    dispatch("17:00", 520, opportunity_mw=Decimal(60))
    assert (directed("curtail_opportunity"), last_round()) == ({}, (100, 20, 0))


def test_what_a_customer_refuses_to_give_up_is_shed_as_firm_load(served, people):
    dispatch("17:00", 565, opportunity_mw=Decimal(70))  # 10 MW more than the 60 on record
    refuse(people.trader, "17:02")
    issue_dispatches(actor=SYSTEM, now=on(DAY, "17:03"))
    assert (directed("curtail_opportunity"), last_round()) == ({"GENCO": 10, "RETAIL": 20}, (1000, 40, 25))


def test_a_recall_by_hand_stands_and_a_refusal_passes_to_the_next_in_priority(served, people):
    recall_opportunity_service(actor=people.controller, now=on(DAY, "17:00"), mw=Decimal(20))
    assert dispatch("17:00", 500, opportunity_mw=Decimal(60)) == {"GEN1": 300, "GEN2": 180}
    refuse(people.trader, "17:02")
    for clock in ("17:03", "17:04"):
        dispatch(clock, 520, opportunity_mw=Decimal(60))
        assert (directed("curtail_opportunity"), last_round()) == ({"GENCO": 10, "RETAIL": 10}, (100, 20, 0))
    with pytest.raises(Refusal, match="0 to 30 MW"):
        recall_opportunity_service(actor=people.controller, now=on(DAY, "17:05"), mw=Decimal(31))


def test_a_shed_that_the_release_stored_is_still_ended_by_the_next_round():
    dispatch("17:00", 540)
    Directive.objects.update(is_automatic=False)
    import_module("markets.directives.migrations.0003_automatic_directives").mark_those_of_rounds(apps, None)
    dispatch("17:10", 490)
    assert directed() == {}
