"""What an asset list may change in a register that cases have changed since, and the status that the dates give."""

import pytest

from iso_core.errors import Refusal
from registration.applications.operations import updating
from registration.participants import changes
from registration.participants.models import Holding
from registration.participants.operations import set_billing_details
from tests.conftest import SYSTEM, on
from tests.market import ASSET_HEADER, ASSETS, holding, organisation_of
from tests.registration.applications.test_handovers import NOW, held, retire, transfer
from tests.settlement.checks import participant

DATED = f"{ASSET_HEADER},Start Date,End Date\n"
OLD = "Example Plant,GEN1,Source,Active,Example Generation Ltd.,GENCO,"
NEW = "Example Plant,GEN1,Source,Active,Example Trading LP,TRADER,"
TRANSFERRED = {"GENCO": "until 2025-02-14", "TRADER": "from 2025-02-15"}


def test_a_row_with_no_dates_never_changes_stored_dates(people, load):
    transfer(people)
    outcome = load("assets", f"{ASSETS}{NEW}\n")
    assert (held(), outcome.changes_something) == (TRANSFERRED, False)
    assert "GENCO/GEN1 (until 2025-02-14)" in outcome.warnings[0]


def test_a_row_with_one_date_keeps_the_other(people, load):
    transfer(people)
    load("assets", f"{DATED}{OLD},2020-01-01,\n{NEW},,2030-12-31\n")
    assert held() == {"GENCO": "from 2020-01-01 to 2025-02-14", "TRADER": "from 2025-02-15 to 2030-12-31"}


def test_a_row_with_one_date_does_not_fill_the_days_between_two_tenures(people, load):
    load("assets", f"{DATED}{OLD},,2025-02-14\n{OLD},2025-06-01,\n", f"{DATED}{OLD},2020-01-01,\n")
    assert held() == {"GENCO": "from 2020-01-01 to 2025-02-14; from 2025-06-01"}


def test_a_dated_row_that_takes_a_holding_past_its_last_day_says_so(people, load):
    retire(people)
    outcome = load("assets", f"{DATED}{OLD},,2030-12-31\n")
    assert held() == {"GENCO": "until 2030-12-31"}
    assert "had been given up" in outcome.warnings[0]


def test_an_undated_new_holder_follows_the_one_that_gave_the_asset_up(people, load):
    retire(people)
    outcome = load("assets", f"{ASSET_HEADER}\n{NEW}\n")
    assert held() == TRANSFERRED
    assert "TRADER/GEN1 (from 2025-02-15)" in outcome.warnings[0]


def test_an_undated_second_holder_of_an_asset_in_use_is_pointed_out(people, load):
    assert "held jointly" in load("assets", f"{ASSET_HEADER}\n{NEW}\n").warnings[0]
    assert held() == {"GENCO": "open-ended", "TRADER": "open-ended"}


def test_a_list_gives_a_terminated_participant_nothing_after_its_last_day(people, load):
    changes.set_standing(SYSTEM, NOW, participant("GENCO"), "terminated", "SR-1")
    load("assets", f"{ASSETS}Unit 2,GEN2,Source,Active,Example Generation Ltd.,GENCO,\n")
    assert held() == held("GEN2") == {"GENCO": "until 2025-02-03"}
    for dates in ("2025-02-04,", ",2025-02-04"):
        with pytest.raises(Refusal, match=r"(?s)Row 2.*GENCO's last day in the pool is 2025-02-03"):
            load("assets", f"{DATED}{OLD},{dates}\n")


def test_a_list_does_not_undo_a_name_or_tax_status_that_a_case_or_staff_set(people, load):
    details = {"name": "Renamed Inc.", "gst_exempt": True}
    case = updating.request_update(actor=people.genco, now=NOW, change=updating.Change.DETAILS, **details)
    updating.approve_update(actor=people.registration, now=NOW, case=case)
    set_billing_details(actor=SYSTEM, now=NOW, participant=participant("TRADER"), address="", gst_number="", **details)
    outcome = load("assets", f"{ASSET_HEADER},GST Exempt\n{OLD},no\nSales,TRD-,Source,Active,Old LP,TRADER,,no\n")
    assert {(each.name, each.gst_exempt) for each in map(organisation_of, ("GENCO", "TRADER"))} == {
        ("Renamed Inc.", True)
    }
    assert [each.split()[0] for each in outcome.warnings] == ["GENCO", "GENCO", "TRADER", "TRADER"]


@pytest.mark.parametrize(
    ("today", "old", "new"), [("2025-02-14", "active", "inactive"), ("2025-02-15", "retired", "active")]
)
def test_201_1_6_every_list_gives_the_status_that_follows_from_the_dates(
    people, client, api, time_machine, today, old, new
):
    transfer(people)
    time_machine.move_to(on(today, "23:30"))
    client.force_login(people.registration.user)
    for get, url in ((client.get, "/api/v1/public/assets/"), (api(people.registration.user).get, "/api/v1/assets/")):
        found = get(f"{url}?code=GEN1").json()["results"]
        assert {each["participant"]: each["status"] for each in found} == {"GENCO": old, "TRADER": new}
        assert [each["participant"] for each in get(f"{url}?code=GEN1&status={old}").json()["results"]] == ["GENCO"]
    report = client.get("/public/assetlist-api/v1/assetlist?asset_ID=GEN1").json()["return"]
    assert [each["operating_status"] for each in report] == [old.title(), new.title()]
    for url in ("/public/register/assets/?q=GENCO&sort=status", "/participants/GENCO/?sort=status"):
        assert f">{old.title()}<" in client.get(url).context["listing" if "public" in url else "holdings"].body
        assert f",{old.title()},until 2025-02-14" in client.get(f"{url}&export=csv").text
    assert client.get("/participants/?q=GENCO&export=csv").text.strip().endswith(f",{int(old == 'active')}")
    assert (holding("GENCO", "GEN1").current_status, Holding.objects.filter(status="active").count()) == (old, 5)
