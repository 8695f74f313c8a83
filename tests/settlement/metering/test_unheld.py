"""Readings for hours after a holding was given up: they load, are kept and shown, and are not settled."""

from datetime import date
from importlib import import_module

import pytest
from django.apps import apps

from iso_core.errors import Refusal
from iso_core.intervals import hours_between
from registration.participants import changes
from registration.participants.models import Holding
from tests.conftest import SYSTEM, on
from tests.market import ASSET_HEADER, FEBRUARY, RATES, amounts, begin_with, holding, prices, run, volumes
from tests.registration.applications.test_handovers import NOW, cancel, held, retire, transfer
from tests.settlement.checks import participant

MONTH = volumes(FEBRUARY.hours, {"GENCO,GEN1": "10", "RETAIL,LOAD1": "10"})
SECOND_HALF = hours_between(date(2025, 2, 15), date(2025, 2, 28))
HALF = "-168000.00"  # 14 days of 10 MWh an hour at $50


@pytest.fixture(autouse=True)
def _priced(people, load):
    load("rates", RATES)
    load("pool-prices", prices(FEBRUARY.hours))


def terminate(people=None):
    changes.set_standing(SYSTEM, on("2025-02-14"), participant("GENCO"), "terminated", "SR-1")


def supplied():
    return {key[0]: amount for key, amount in amounts(run()).items() if key[1:] == ("GEN1", "energy_supplied")}


def one_day(day, whose="GENCO,GEN9"):
    return f"participant,asset,asset_type,date,he,mwh\n{whose},IPP,2025-02-{day:02},01,1\n"


@pytest.mark.parametrize("register_missing", [False, True])
@pytest.mark.parametrize("end", [terminate, retire, transfer])
def test_the_month_s_file_loads_and_only_the_hours_held_are_settled(people, load, end, register_missing):
    end(people)
    begin_with(FEBRUARY.shifted(1))
    before = held()
    outcome = load("volumes", MONTH, register_missing=register_missing)
    assert (outcome.added, outcome.side_effects, held()) == (2 * 672, [], before)
    (warning,) = outcome.warnings
    assert "GENCO/GEN1" in warning
    assert "336 readings (3,360.0000 MWh) from 2025-02-15 to 2025-02-28" in warning
    assert ("TRADER holds" in warning) == (end is transfer)
    assert supplied()["GENCO"] == HALF
    assert any("not held are left out: GENCO/GEN1" in each for each in run().warnings)


def test_readings_that_name_nobody_stay_with_the_last_holder_and_count_if_the_retirement_is_cancelled(people, load):
    case = retire(people)
    load("volumes", MONTH.replace("GENCO,", ","))
    assert supplied() == {"GENCO": HALF}
    cancel(people.registration, case)
    assert supplied() == {"GENCO": "-336000.00"}


def test_the_new_holder_is_not_backdated_over_the_old_one(people, load):
    transfer(people)
    both = volumes(FEBRUARY.hours, {"GENCO,GEN1": "10", "TRADER,GEN1": "10"})
    begin_with(FEBRUARY.shifted(1))
    assert len(load("volumes", both, register_missing=True).warnings) == 2
    assert (supplied(), held()["TRADER"]) == ({"GENCO": HALF, "TRADER": HALF}, "from 2025-02-15")


def test_staff_see_what_is_not_settled_and_the_old_holder_does_not_see_its_successor_s_hours(people, load, client, api):
    transfer(people)
    load("volumes", MONTH)
    load("volumes", volumes(FEBRUARY.shifted(1).hours[:2], {"GENCO,GEN1": "7"}))
    hourly = f"/volumes/{holding('GENCO', 'GEN1').pk}/2025-02/"
    client.force_login(people.settlement.user)
    for month, figures in (("02", "3360.0000,10.0000,336,0,336"), ("03", "0.0000,,0,0,2")):
        assert client.get(f"/volumes/?period=2025-{month}&participant=GENCO&export=csv").text.strip().endswith(figures)
    assert "not settled" in client.get("/volumes/?period=2025-02").text
    assert "336 readings" in client.get(hourly).text
    client.force_login(people.genco.user)
    assert len(client.get(f"{hourly}?export=csv").text.splitlines()) == 1 + 336
    assert len(api(people.genco.user).get("/api/v1/volumes/?asset=GEN1&period=2025-02").json()) == 336


def test_register_missing_gives_a_terminated_participant_no_new_holding(load):
    terminate()
    for day in (10, 20):
        with pytest.raises(Refusal, match="GENCO's last day in the pool is 2025-02-14"):
            load("volumes", one_day(day), register_missing=True)
    assert held("GEN9") == {}


def test_register_missing_extends_its_own_holdings_only_to_the_participant_s_last_day(load):
    begin_with(FEBRUARY.shifted(1))
    load("volumes", one_day(13), register_missing=True)
    with pytest.raises(Refusal, match="--register-missing"):
        load("volumes", one_day(14))
    terminate()
    outcome = load("volumes", one_day(14), one_day(15), register_missing=True)
    assert (held("GEN9"), outcome.added, len(outcome.warnings)) == ({"GENCO": "from 2025-02-13 to 2025-02-14"}, 1, 1)


def test_a_start_date_opens_a_holding_that_meter_files_registered_and_an_end_date_closes_it(load):
    row = f"{ASSET_HEADER},Start Date,End Date\nUnit,GEN9,Source,Active,Example Generation Ltd.,GENCO,"
    load("volumes", one_day(13), register_missing=True)
    load("assets", f"{row},,\n")
    assert held("GEN9") == {"GENCO": "on 2025-02-13"}
    load("assets", f"{row},2025-02-13,2025-02-13\n")
    load("volumes", one_day(14), register_missing=True)
    assert held("GEN9") == {"GENCO": "on 2025-02-13"}
    load("volumes", one_day(13, "RETAIL,GEN9"), register_missing=True)
    load("assets", f"{row.replace('GENCO', 'RETAIL')},2025-02-01,\n")
    assert held("GEN9")["RETAIL"] == "from 2025-02-01"


def test_an_upgrade_tells_the_ends_that_meter_files_gave_from_those_that_were_decided(people, load):
    load("volumes", one_day(12), one_day(13), register_missing=True)
    load("volumes", one_day(13, "RETAIL,GEN8"), one_day(14, "RETAIL,GEN8"), register_missing=True)
    changes.end_holding(SYSTEM, NOW, holding("RETAIL", "GEN8"), date(2025, 2, 13))
    retire(people)
    Holding.objects.update(provisional_ends=[])
    import_module("registration.participants.migrations.0003_provisional_ends").mark_provisional_ends(apps, None)
    marked = Holding.objects.exclude(provisional_ends=[])
    assert [(str(each), each.provisional_ends) for each in marked] == [("GENCO/GEN9", [date(2025, 2, 13)])]


def test_a_reading_from_after_an_import_is_retired_does_not_displace_its_schedule(load):
    load("assets", f"{ASSET_HEADER},End Date\nTie,IMP1,Source,Active,Example Trading LP,TRADER,import,2025-02-14\n")
    load("interchange", "participant,asset,date,he,path,service,mw\nTRADER,IMP1,2025-02-10,01,SK,energy,20\n")
    load("volumes", MONTH, volumes(SECOND_HALF[:1], {"TRADER,IMP1": "0"}))
    assert amounts(run()).get(("TRADER", "IMP1", "energy_supplied")) == "-1000.00"  # 20 MWh at $50
