"""The way back from a transfer or retirement that was approved in error, or that events overtake (201.1(7))."""

from datetime import date

import pytest

from iso_core.cases.operations import make_move
from iso_core.errors import NeedsSecondPerson
from registration.applications.operations import leaving, updating
from registration.participants import changes
from registration.participants.models import Asset, Holding, Participant
from tests.conftest import SYSTEM, on
from tests.market import ASSET_HEADER, holding
from tests.settlement.checks import fresh, participant, refused, told, who_may

Change, NOW = updating.Change, on("2025-02-03")
AS_IT_WAS = {"GENCO": "open-ended", "TRADER": ""}


def held(asset="GEN1"):
    rows = Holding.objects.filter(asset__code=asset)
    return {each.participant.code: "; ".join(map(str, each.spans)) for each in rows}


def offer(people, day=15, giver="GENCO", taker="TRADER"):
    terms = {"asset": holding(giver, "GEN1"), "transferee": participant(taker), "effective_date": date(2025, 2, day)}
    case = updating.request_update(actor=getattr(people, giver.lower()), now=NOW, change=Change.TRANSFER, **terms)
    return make_move(getattr(people, taker.lower()), NOW, case, "consent")


def approve(people, case, **terms):
    updating.approve_update(actor=people.registration, now=NOW, case=case, **terms)
    return case


def transfer(people, *args):
    return approve(people, offer(people, *args))


def retire(people, day=15):
    terms = {"asset": holding("GENCO", "GEN1"), "effective_date": date(2025, 2, day)}
    return approve(people, updating.request_update(actor=people.genco, now=NOW, change=Change.RETIRE, **terms))


def cancel(actor, case, now=NOW):
    updating.cancel_update(actor=actor, now=now, case=case, note="Approved in error.")


def wind_up(code, day):
    changes.wind_up(SYSTEM, NOW, participant(code), date(2025, 2, day))


def test_registration_cancels_a_transfer_once_and_both_parties_are_told(people):
    case = transfer(people)
    assert who_may(people, lambda actor: cancel(actor, fresh(case)), people.genco) == {"iso_registration"}
    cancel(people.registration, case)
    assert (held(), case.state, told("update.cancel")) == (AS_IT_WAS, "cancelled", ["GENCO", "TRADER"])
    with refused("conflict"):
        cancel(people.registration, case)
    transfer(people, 20)
    assert held() == {"GENCO": "until 2025-02-19", "TRADER": "from 2025-02-20"}


def test_a_change_that_has_taken_effect_is_cancelled_only_with_an_approver(people, client, time_machine):
    case = transfer(people)
    with pytest.raises(NeedsSecondPerson):
        cancel(people.registration, case, on("2025-02-15", "00:00"))
    time_machine.move_to(on("2025-02-20"))
    client.force_login(people.registration.user)
    assert f"{case.get_absolute_url()}cancel/" in client.get(case.get_absolute_url()).text
    proposal = client.post(f"{case.get_absolute_url()}cancel/", {"note": "The wrong asset."}).url
    assert fresh(case).state == "approved"
    client.force_login(people.approver.user)
    client.post(f"{proposal}approve/")
    assert (held(), fresh(case).state) == (AS_IT_WAS, "cancelled")


def test_retirements_are_cancelled_last_first_and_each_restores_the_last_day_before_it(people, load):
    load("assets", f"{ASSET_HEADER},End Date\nExample Plant,GEN1,Source,Active,G,GENCO,,2030-12-31\n")
    first, second = retire(people, 20), retire(people, 10)
    with refused("changed_since", second.number):
        cancel(people.registration, first)
    for case, left in ((second, "until 2025-02-19"), (first, "until 2030-12-31")):
        cancel(people.registration, case)
        assert held() == {"GENCO": left}


@pytest.mark.parametrize("end", ["", "2025-02-14", "2025-02-25"])
def test_cancelling_a_transfer_leaves_a_joint_holder_its_own_share(people, load, end):
    load("assets", f"{ASSET_HEADER},End Date\nExample Plant,GEN1,Source,Active,Example Trading LP,TRADER,,{end}\n")
    cancel(people.registration, transfer(people))
    assert held() == {"GENCO": "open-ended", "TRADER": f"until {end}" if end else "open-ended"}


def test_a_retirement_is_not_cancelled_over_a_holder_that_a_list_has_since_brought_in(people, load):
    case = retire(people)
    load("assets", f"{ASSET_HEADER}\nExample Plant,GEN1,Source,Active,Example Trading LP,TRADER,\n")
    with refused("changed_since", "TRADER/GEN1"):
        cancel(people.registration, case)


def test_a_retirement_from_the_first_day_held_can_be_cancelled(people):
    transfer(people)
    terms = {"asset": holding("TRADER", "GEN1"), "effective_date": date(2025, 2, 15)}
    case = approve(people, updating.request_update(actor=people.trader, now=NOW, change=Change.RETIRE, **terms))
    cancel(people.registration, case)
    assert held() == {"GENCO": "until 2025-02-14", "TRADER": "from 2025-02-15"}


def test_cancelling_gives_a_leaver_nothing_after_its_last_day(people):
    case = transfer(people)
    wind_up("GENCO", 20)
    cancel(people.registration, case)
    assert held() == {"GENCO": "until 2025-02-20", "TRADER": ""}


@pytest.mark.parametrize(
    ("order", "day"),
    [
        ("transfer notice cancel stay", 15),
        ("transfer notice cancel stay", 25),
        ("notice transfer stay cancel", 15),
        ("notice transfer stay cancel", 21),
        ("notice transfer cancel stay", 15),
    ],
)
def test_a_cancelled_transfer_and_a_withdrawn_notice_leave_the_holding_as_it_was_in_any_order(people, order, day):
    case = offer(people, day)
    notice = leaving.request_termination(actor=people.genco, now=NOW, last_date=date(2025, 2, 20), retire_assets=True)
    steps = {
        "transfer": lambda: approve(people, case),
        "notice": lambda: leaving.accept_termination(actor=people.registration, now=NOW, case=notice),
        "cancel": lambda: cancel(people.registration, case),
        "stay": lambda: leaving.stay(actor=people.genco, now=NOW, case=notice),
    }
    for step in order.split():
        steps[step]()
    assert held() == AS_IT_WAS


def test_a_lapsed_transfer_does_not_come_back_when_the_transferee_withdraws_its_notice(people):
    transfer(people)
    notice = leaving.request_termination(actor=people.trader, now=NOW, last_date=date(2025, 2, 10), retire_assets=True)
    leaving.accept_termination(actor=people.registration, now=NOW, case=notice)
    leaving.stay(actor=people.trader, now=NOW, case=notice)
    assert held() == AS_IT_WAS


@pytest.mark.parametrize("event", ["notice", "suspended", "terminated"])
def test_a_transfer_lapses_with_those_after_it_if_the_transferee_cannot_take_the_asset(people, event):
    cases = [transfer(people), transfer(people, 20, "TRADER", "RETAIL")]
    with refused("changed_since", cases[1].number):
        cancel(people.registration, cases[0])
    if event == "notice":
        wind_up("TRADER", 14)
    else:
        changes.set_standing(SYSTEM, NOW, participant("TRADER"), event, "SR-1")
    assert (held(), [fresh(each).state for each in cases]) == (AS_IT_WAS | {"RETAIL": ""}, ["cancelled"] * 2)
    assert told("update.lapse").count("GENCO") == 1


def test_a_transfer_stands_if_the_transferee_is_in_good_standing_when_it_begins(people):
    case = transfer(people)
    wind_up("TRADER", 15)
    changes.set_standing(SYSTEM, on("2025-02-15"), participant("TRADER"), "suspended", "SR-1")
    assert (held(), fresh(case).state) == ({"GENCO": "until 2025-02-14", "TRADER": "on 2025-02-15"}, "approved")


def test_a_transferee_that_is_suspended_or_has_given_notice_is_not_approved(people):
    to_trader, to_retail = offer(people), offer(people, 15, "GENCO", "RETAIL")
    changes.set_standing(SYSTEM, NOW, participant("TRADER"), "suspended", "SR-1")
    leaving.request_termination(actor=people.retail, now=NOW, last_date=date(2025, 2, 10), retire_assets=True)
    for case, code in ((to_trader, "suspended"), (to_retail, "not_a_participant")):
        with refused(code):
            approve(people, case)
    assert held() == {"GENCO": "open-ended"}


def test_of_two_transfers_of_one_asset_only_one_stands_at_a_time(people):
    first, second = offer(people), offer(people, 10, "GENCO", "RETAIL")
    approve(people, first)
    for act in (lambda: approve(people, second), lambda: retire(people, 10)):
        with refused("already_given_up", first.number):
            act()
    cancel(people.registration, first)
    approve(people, second)
    assert held() == {"GENCO": "until 2025-02-09", "TRADER": "", "RETAIL": "from 2025-02-10"}


@pytest.mark.parametrize("day", [10, 15])
def test_a_leaver_can_transfer_an_asset_up_to_the_day_after_its_last(people, day):
    first, second = offer(people, day), offer(people, day, "GENCO", "RETAIL")
    wind_up("GENCO", 14)
    approve(people, first)
    with refused("not_held"):
        approve(people, second)
    assert held() == {"GENCO": f"until 2025-02-{day - 1:02}", "TRADER": f"from 2025-02-{day}"}


@pytest.mark.parametrize(("name", "code"), [("example plant", ""), ("Another name", "gen1")])
def test_201_1_11_a_participant_that_returns_takes_its_asset_back_under_the_same_id(people, name, code):
    changes.set_standing(SYSTEM, NOW, participant("GENCO"), "terminated", "SR-1")
    Participant.objects.update(status="active", last_date=None)
    terms = {"name": name, "direction": "source", "kind": "generator", "code": code}
    changes.add_asset(SYSTEM, NOW, participant("GENCO"), date(2025, 6, 2), **terms)
    assert (held(), Asset.objects.count()) == ({"GENCO": "until 2025-02-03; from 2025-06-02"}, 4)


def test_an_asset_that_went_to_another_participant_comes_back_only_by_transfer(people):
    transfer(people)
    terms = {"name": "Example Plant", "direction": "source", "kind": "generator", "code": "GEN1"}
    with refused("conflict", "is taken"):
        changes.add_asset(SYSTEM, NOW, participant("GENCO"), date(2025, 2, 20), **terms)
    cancel(people.registration, transfer(people, 20, "TRADER", "GENCO"))
    assert held() == {"GENCO": "until 2025-02-14", "TRADER": "from 2025-02-15"}


def share(load, dates=","):
    header = f"{ASSET_HEADER},Start Date,End Date"
    load("assets", f"{header}\nExample Plant,GEN1,Source,Active,Example Trading LP,TRADER,,{dates}\n")


def test_a_share_that_went_to_a_joint_holder_comes_back_only_by_transfer(people, load):
    share(load)
    transfer(people)
    terms = {"name": "Example Plant", "direction": "source", "kind": "generator", "code": "GEN1"}
    with refused("conflict", "is taken"):
        changes.add_asset(SYSTEM, NOW, participant("GENCO"), date(2025, 2, 20), **terms)


def test_staying_does_not_restore_a_share_that_went_to_a_joint_holder(people, load):
    share(load)
    notice = leaving.request_termination(actor=people.genco, now=NOW, last_date=date(2025, 2, 14), retire_assets=True)
    leaving.accept_termination(actor=people.registration, now=NOW, case=notice)
    case = transfer(people)
    leaving.stay(actor=people.genco, now=NOW, case=notice)
    assert held() == {"GENCO": "until 2025-02-14", "TRADER": "open-ended"}
    cancel(people.registration, case)
    assert held() == {"GENCO": "open-ended", "TRADER": "open-ended"}


@pytest.mark.parametrize(("dates", "own"), [("2025-02-15,", "from 2025-02-15"), ("2025-06-01,", "from 2025-06-01")])
def test_cancelling_a_transfer_leaves_a_share_that_was_to_begin_anyway(people, load, dates, own):
    share(load, dates)
    cancel(people.registration, transfer(people))
    assert held() == {"GENCO": "open-ended", "TRADER": own}


def test_a_transfer_whose_day_a_list_has_moved_is_not_cancelled_in_name_only(people, load):
    case = transfer(people)
    share(load, "2025-02-10,")
    load("assets", f"{ASSET_HEADER},End Date\nExample Plant,GEN1,Source,Active,G,GENCO,,2025-02-09\n")
    with refused("changed_since", "asset list"):
        cancel(people.registration, case)


@pytest.mark.parametrize("is_shared", [False, True])
def test_a_stored_transfer_that_kept_no_dates_is_cancelled(people, load, is_shared):
    if is_shared:
        share(load)
    case = transfer(people)
    type(case).objects.update(held_before=None)
    cancel(people.registration, case)
    assert held() == {"GENCO": "open-ended", "TRADER": "open-ended" if is_shared else ""}


def test_an_asset_that_the_list_gives_as_retired_keeps_its_id_when_it_is_added_again(people, load):
    load("assets", f"{ASSET_HEADER}\nExample Plant,GEN1,Source,Retired,Example Generation Ltd.,GENCO,\n")
    terms = {"name": "Example Plant", "direction": "source", "kind": "generator"}
    taken = changes.add_asset(SYSTEM, NOW, participant("GENCO"), date(2025, 2, 20), **terms)
    assert (taken.asset.code, fresh(taken).status) == ("GEN1", "active")
