"""Interchange in a supply shortfall (202.2) and in a supply surplus (202.5)."""

from decimal import Decimal

import pytest

from iso_core.errors import Conflict, Forbidden, Refusal
from markets.interties import emergency, operations, surplus
from markets.interties.models import Transaction
from markets.interties.room import import_room
from markets.offers.surplus import close_surplus_step, open_surplus_step
from registration.participants.changes import set_standing
from tests.conftest import SYSTEM
from tests.markets.conftest import EARLY, HOUR, dispatch, held
from tests.markets.interties.conftest import DAY, HEADER, ONE, at, cap, in_merit_order, limit, schedule, settled, tag


def bring_in(actor, mw, clock, path="BC", **more):
    terms = {"tag": "E1", "source_authority": "BC", "sink_authority": "AB", "carries_reserves": True}
    terms |= {"asset": held("IMP1"), "hour": HOUR, **more}
    return emergency.tag_emergency_import(actor=actor, now=at(clock), path=path, mw=Decimal(mw), **terms)


def correct(people, row, mw, clock, **more):
    terms = {"row": row, "mw": Decimal(mw), "reason": "Mistyped", **more}
    return emergency.change_emergency_import(actor=people.controller, now=at(clock), **terms)


def curtail(people, mw, clock):
    return surplus.curtail_imports(actor=people.controller, now=at(clock), hour=HOUR, mw=Decimal(mw), reason="Surplus")


def restore(people, clock, mw=None):
    return surplus.restore_imports(actor=people.controller, now=at(clock), hour=HOUR, mw=mw, reason="Over")


def test_202_2_4_3_an_emergency_import_is_supply_from_its_minute_until_it_is_ended(offer, people):
    offer("GEN1", "300 @ 40")
    limit(people, 150)
    assert dispatch("17:10", 420) == {"GEN1": 300}
    bring_in(people.controller, 120, "17:20")
    assert dispatch("17:20", 420) == {"IMP1": 120}
    assert len(emergency.end_emergency_imports(actor=people.controller, now=at("17:45"), reason="Over")) == 1
    assert [in_merit_order(clock).get("IMP1") for clock in ("17:19", "17:44", "17:45")] == [None, 120, None]
    assert settled() == ["50"]  # 120 MW for 25 minutes
    bring_in(people.controller, 60, "17:50", tag="E2")
    assert settled() == ["60"]


def test_202_2_4_3_it_takes_only_the_room_that_the_posted_limits_leave(flowing, people):
    flowing("IMP1", 100)
    flowing("EXP1", 30, "SK")
    for path, mw in {"BC": 150, "MT": 90, "BC+MT": 200, "SK": 10}.items():
        limit(people, mw, path=path)
    assert import_room(at("17:10"), HOUR) == ({"BC": 50, "MT": 90, "SK": 40}, 140)
    with pytest.raises(Refusal, match="room for 50 MW on BC"):
        bring_in(people.controller, 51, "17:10")
    assert Transaction.objects.count() == 2
    limit(people, 180, at("17:15"))  # 202.2(3)(2)(c)
    bring_in(people.controller, 80, "17:15")
    assert (schedule("17:15"), import_room(at("17:15"), HOUR).by_path["MT"]) == ([100, 30, 80], 20)


def test_202_2_4_3_a_trader_s_e_tag_for_the_next_hour_waits_for_the_controller(offer, people):
    waiting = bring_in(people.trader, 70, "16:10")
    assert (waiting.status, in_merit_order("17:00")) == ("late", {})
    operations.accept_late_tag(actor=people.controller, now=at("16:15"), row=waiting)
    assert (in_merit_order("17:00"), schedule(), settled()) == ({"IMP1": 70}, [70], ["70"])
    assert tag(people, waiting.transaction, 500, "16:20", "E1").status == "late"


@pytest.mark.parametrize(
    ("terms", "cause"),
    [({"hour": HOUR + 2}, "neither"), ({"hour": HOUR - 1}, "neither"), ({"carries_reserves": False}, "reserves")],
)
def test_202_2_4_3_it_needs_a_valid_e_tag_for_this_hour_or_the_next(offer, people, terms, cause):
    with pytest.raises(Refusal, match=cause):
        bring_in(people.controller, 10, "17:10", **terms)
    with pytest.raises(Refusal, match="not an import"):
        bring_in(people.controller, 10, "17:10", asset=held("EXP1"))
    assert not Transaction.objects.exists()


def test_an_emergency_import_is_corrected_back_to_a_minute_of_the_running_hour(offer, people):
    limit(people, 600)
    row = bring_in(people.controller, 600, "17:20").transaction
    assert correct(people, row, 60, "17:30", from_minute=10).by_minute == (
        "0 MW for 10 minutes, then 60 MW for 50 minutes"
    )
    for mw, terms, cause in ((601, {}, "room for 600"), (5, {"from_minute": 31}, "has begun")):
        with pytest.raises(Refusal, match=cause):
            correct(people, row, mw, "17:30", **terms)
    with pytest.raises(Conflict, match="is over"):
        correct(people, row, 0, "18:00", from_minute=0)
    assert correct(people, row, 0, "17:59", from_minute=0).volume_mwh == 0


def test_an_emergency_import_cannot_be_raised_for_a_suspended_participant(offer, people):
    row = bring_in(people.controller, 60, "17:00").transaction
    set_standing(SYSTEM, at("17:10"), row.holding.participant, "suspended", "X-1")
    with pytest.raises(Refusal, match="is suspended"):
        correct(people, row, 30, "17:20")
    emergency.end_emergency_imports(actor=people.controller, now=at("17:30"), reason="Over")
    assert settled() == ["10"]


def test_an_emergency_import_that_came_by_file_is_ended_with_the_others(offer, people, load):
    load("interchange", f"{HEADER}TRADER,IMP1,{DAY},18,SK,emergency,40", now=at("16:50"))
    bring_in(people.controller, 60, "17:00")
    assert len(emergency.end_emergency_imports(actor=people.controller, now=at("17:30"), reason="Over")) == 2
    assert settled() == ["20", "30"]


def test_202_5_imports_are_curtailed_in_the_order_of_203_6_and_restored_in_reverse(flowing, people):
    flowing("IMP1", 150)
    flowing("IMP1", 50, "MT")
    flowing("IMP1", 30, service="reserve")
    terms = {"asset": held("IMP1"), "hours": ONE, "path": "SK", "mw": Decimal(20), "service": "payback"}
    operations.offer_interchange(actor=people.controller, now=EARLY, **terms)
    curtail(people, 60, "17:12")
    assert schedule("17:12") == [120, 40, 30, 0]
    curtail(people, 1000, "17:24")
    assert (surplus.curtailable_mw(at("17:24"), HOUR), surplus.curtailed_mw(at("17:24"), HOUR)) == (0, 220)
    with pytest.raises(Conflict, match="No imports are left"):
        curtail(people, 1, "17:25")
    restore(people, "17:36", Decimal(100))
    assert schedule("17:36") == [75, 25, 30, 0]
    restore(people, "17:48")
    assert (schedule("17:48"), settled()) == ([150, 50, 30, 20], ["33", "99"])  # (150 + 120 + 0 + 75 + 150) ÷ 5
    with pytest.raises(Conflict, match="No imports are curtailed"):
        restore(people, "17:49")


def test_202_5_a_wheel_through_is_spared_and_a_transaction_s_own_curtailment_stays(flowing, people):
    flowing("IMP1", 50, "MT", wheel="W")
    flowing("EXP1", 50, "SK", wheel="W")
    cap(people, flowing("IMP1", 200), 80, "17:00")
    assert [each.scheduled_mw for each in curtail(people, 30, "17:10")] == [50]
    restore(people, "17:20")
    assert schedule("17:20") == [50, 50, 80]


def test_202_5_2_1_the_next_hour_s_imports_are_curtailed_before_they_are_tagged(trade, people):
    row = trade("IMP1", 200)
    limit(people, 150)
    with pytest.raises(Refusal, match="neither this hour nor the next"):
        curtail(people, 40, "15:59")
    with pytest.raises(Forbidden):
        surplus.curtail_imports(actor=people.trader, now=at("16:05"), hour=HOUR, mw=Decimal(1), reason="Mine")
    curtail(people, 40, "16:05")
    assert in_merit_order("17:00") == {"IMP1": 110}
    tag(people, row, 200, "16:30")
    assert (schedule(), settled()) == ([110], ["110"])


def test_202_5_2_2_exports_rise_and_imports_fall_within_two_hours_once_the_controller_allows(flowing, trade, people):
    flowing("IMP1", 120)
    schedule()

    def refused(code, mw, **more):
        with pytest.raises(Refusal, match="has begun"):
            trade(code, mw, at("17:30"), **more)

    refused("EXP1", 60, path="SK")
    open_surplus_step(actor=people.controller, now=at("17:30"), step="more_exports", reason="Surplus")
    refused("IMP1", 20)
    export = trade("EXP1", 60, at("17:30"), path="SK")
    open_surplus_step(actor=people.controller, now=at("17:30"), step="fewer_imports", reason="Surplus")
    refused("IMP1", 121)
    refused("EXP1", 59, path="SK")
    trade("IMP1", 20, at("17:30"))
    operations.accept_late_tag(actor=people.controller, now=at("17:40"), row=tag(people, export, 60, "17:35"))
    assert (settled(), in_merit_order("17:40")) == (["20", "70"], {"IMP1": 20, "EXP1": 60})


@pytest.mark.parametrize(("code", "mw", "too_far", "mwh"), [("IMP1", 20, 121, "70"), ("EXP1", 200, 119, "120")])
def test_202_5_3_what_a_trader_changed_for_a_surplus_can_be_put_back_once_the_step_closes(
    flowing, trade, people, code, mw, too_far, mwh
):
    flowing(code, 120)
    schedule()
    terms = {"actor": people.controller, "reason": "Surplus", "is_out_of_sequence": True}
    step = open_surplus_step(now=at("17:10"), step="fewer_imports" if code == "IMP1" else "more_exports", **terms)
    trade(code, (120 + mw) // 2, at("17:10"))
    trade(code, mw, at("17:10"))
    with pytest.raises(Refusal, match="has begun"):
        trade(code, 120, at("17:20"))
    close_surplus_step(actor=people.controller, now=at("17:40"), row=step)
    with pytest.raises(Refusal, match="has begun"):
        trade(code, too_far, at("17:40"))
    trade(code, 120, at("17:40"))
    with pytest.raises(Refusal, match="has begun"):
        trade(code, mw, at("17:41"))
    assert (settled(), in_merit_order("17:40")) == ([mwh], {code: 120})  # the export's rise was never tagged


def test_the_controller_s_pages_show_the_room_and_what_can_be_done(flowing, people, client, time_machine):
    flowing("IMP1", 100)
    limit(people, 177)
    bring_in(people.controller, 10, "17:10")
    bring_in(people.trader, 5, "17:11", tag="E2")
    time_machine.move_to(at("17:12"))
    client.force_login(people.controller.user)
    paths = client.get(f"/interties/workings/?date={DAY}&he=18").context["paths"].table.data
    assert [each.unused for each in paths][:2] == [67, None]
    assert client.get("/interchange-transactions/").text.count("End or correct") == 1
    assert "Refuse" in client.get("/e-tags/").text
    assert client.get("/interchange-transactions/emergency/").context["form"].initial["he"] == "18"
    assert "From minute" in client.get("/public/transfer-limits/").text
