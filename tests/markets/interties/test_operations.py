from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from iso_core.errors import Refusal
from iso_core.notices.models import Delivery
from markets.dispatch.operations import propose
from markets.interties import operations
from markets.interties.exports import allocation_rows
from markets.interties.models import Posting, Transaction
from markets.interties.queries import current_limits
from markets.interties.scheduling import run_schedule
from settlement.runs.queries import is_current
from tests.conftest import on
from tests.market import amounts, load_month, run, volumes
from tests.markets.conftest import dispatch
from tests.markets.interties.conftest import DAY, HEADER, ONE, limit, tag
from tests.settlement.tariff.conftest import charges
from tests.settlement.tariff.conftest import set_up as set_up_tariff


def state(clock):
    run_schedule(now=on(DAY, clock))
    return Transaction.objects.values_list("allocated_mw", "scheduled_mw").get()


def test_203_6_allocation_at_85_minutes_and_curtailment_at_15_reach_dispatch(trade, people, offer):
    offer("GEN1", "300 @ 40")
    row = trade("IMP1", 200)
    limit(people, 150)
    assert (state("15:34"), state("15:35")) == ((None, None), (150, None))
    assert Posting.objects.filter(path="Alberta", direction="import").values_list(
        "offered_mw", "allocated_mw"
    ).get() == (200, 150)
    tag(people, row, 180)
    assert (state("16:44"), state("16:45")) == ((150, None), (150, 150))
    limit(people, 120, on(DAY, "16:50"))
    assert dispatch("17:00", 300) == {"IMP1": 120, "GEN1": 180}


def test_203_6_5_to_7_gates_and_validation(trade, people):
    row = trade("IMP1", 200)
    for mw, more in ((201, {"reason": "intertie"}), (150, {})):
        with pytest.raises(Refusal, match="within two hours"):
            trade("IMP1", mw, on(DAY, "15:00"), **more)
    assert "reserves" in tag(people, row, 50, carries_reserves=False).reasons
    assert tag(people, row, 150, "16:40").status == "valid"
    assert "add up to 201" in tag(people, row, 51, name="T2").reasons
    late = tag(people, row, 50, "16:41", "T2")
    assert state("16:45")[1] == 150
    operations.accept_late_tag(actor=people.controller, now=on(DAY, "16:50"), row=late)
    assert state("16:51")[1] == 200


def test_the_schedule_is_settled_and_billed_unless_readings_are_loaded(offer, load):
    load_month(load)
    serve = set_up_tariff(load)
    serve("BC", "IOS", "TRADER", loss_factor_percent=2)
    load("interchange", HEADER + f"TRADER,IMP1,{DAY},18,BC,energy,200\nTRADER,IMP1,{DAY},18,BC,reserve,30")
    first = run()
    load("transfer-limits", f"date,he,direction,path,mw\n{DAY},18,import,bc+mt,160")
    assert not is_current(first)
    assert [amounts(each)["TRADER", "IMP1", "energy_supplied"] for each in (first, run())] == ["-10000.00", "-8000.00"]
    assert charges("BC") == {"losses": 160, "transaction_fee": 500}
    assert [str(row[3]) for row in allocation_rows(date(2025, 2, 10))] == ["mw", "160.0000", "0.0000", "0.0000"]
    load("volumes", volumes(ONE, {"TRADER,IMP1": 7}))
    assert amounts(run(accept_gaps=True))["TRADER", "IMP1", "energy_supplied"] == "-350.00"


def test_xos_3_2_an_export_that_is_not_tagged_pays_75_percent_of_its_hour_ahead_capacity(trade, people, load):
    set_up_tariff(load)("BC", "XOS", "TRADER", loss_factor_percent=2)
    tag(people, trade("EXP1", 100), 10)
    assert state("16:45") == (100, 10)
    assert charges("BC") == {"export_opportunity": 600, "losses": 75, "transaction_fee": 500}


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("IMP1,{},18,SK,payback,25.1", "at most 25"),
        ("IMP1,{},18,BC,payback,5", "SK path"),
        ("GEN2,{},18,BC,energy,5", "not import"),
    ],
)
def test_a_bad_transaction_refuses_the_file(offer, load, row, cause):
    with pytest.raises(Refusal, match=cause):
        load("interchange", f"{HEADER}TRADER,{row.format(DAY)}")


def test_e_tags_arrive_by_file_through_the_api(trade, people, api, time_machine):
    trade("IMP1", 200)
    time_machine.move_to(on(DAY, "16:00"))
    text = "asset,date,he,path,service,mw,tag,source_authority,sink_authority,carries_reserves\n"
    text += f"IMP1,{DAY},18,BC,energy,90,T,BC,AB,yes"
    body = {"kind": "e-tags", "file": SimpleUploadedFile("tags.csv", text.encode())}
    assert api(people.controller.user).post("/api/v1/loads/", body, format="multipart").json()["added"] == 1
    assert (
        api(people.trader.user).get("/api/v1/interchange-transactions/").json()["results"][0]["tagged_mw"] == "90.0000"
    )


def test_203_6_5_a_transaction_becomes_a_wheel_through_only_until_two_hours_ahead(trade):
    trade("IMP1", 100)
    trade("EXP1", 100, path="SK")
    assert trade("IMP1", 100, on(DAY, "14:59"), wheel="W").wheel == "W"
    with pytest.raises(Refusal, match="cannot become a wheel-through"):
        trade("EXP1", 100, on(DAY, "15:00"), path="SK", wheel="W")
    assert trade("IMP1", 90, on(DAY, "15:00"), reason="intertie").wheel == "W"
    with pytest.raises(Refusal, match="has begun"):
        trade("IMP1", 80, on(DAY, "17:00"), reason="intertie")


def asked_to_curtail(people):
    rows = Delivery.objects.filter(user=people.controller.user, notice__event="interchange.off_schedule")
    return list(rows.order_by("id").values_list("notice__subject", flat=True))


def test_202_5_the_controller_is_asked_to_curtail_an_import_that_a_surplus_cuts(
    trade, people, offer, client, time_machine
):
    offer("GEN1", "300 @ 0")
    row = trade("IMP1", 200)
    tag(people, row, 200)
    assert state("16:45") == (200, 200)
    assert (dispatch("17:00", 500), asked_to_curtail(people)) == ({"GEN1": 300, "IMP1": 200}, [])
    assert (dispatch("17:01", 430), dispatch("17:02", 420)) == ({"IMP1": 130}, {"IMP1": 120})
    assert asked_to_curtail(people) == ["IMP1 is cut to 130 MW, and is scheduled at 200"]
    time_machine.move_to(on(DAY, "17:03"))
    client.force_login(people.controller.user)
    assert "IMP1 is cut to 120 MW, and is scheduled at 200" in client.get("/dispatch/").text

    def curtail(mw):
        terms = {"row": row, "mw": Decimal(mw), "reason": "Surplus"}
        return operations.cap_transaction(actor=people.controller, now=on(DAY, "17:04"), **terms).scheduled_mw

    assert (curtail(120), propose(on(DAY, "17:04")).off_schedule) == (120, [])
    assert (curtail(200), dispatch("17:05", 500)) == (200, {"IMP1": 200})


def test_the_controller_is_asked_to_curtail_an_export_that_gives_way(trade, people, offer):
    offer("GEN1", "300 @ 40")
    tag(people, trade("EXP1", 100), 100)
    state("16:45")
    assert dispatch("17:00", 260) == {"GEN1": 300, "EXP1": 40}
    assert asked_to_curtail(people) == ["EXP1 is cut to 40 MW, and is scheduled at 100"]


def test_only_the_newest_version_of_a_limit_is_listed(people, load):
    load(
        "transfer-limits",
        f"date,he,direction,path,mw\n{DAY},18,import,BC,1\n{DAY},18,import,MT,2\n{DAY},18,export,BC,3",
    )
    limit(people, 4)
    assert sorted(current_limits().values_list("mw", flat=True)) == [2, 3, 4]
