"""Cancelling an instruction that was loaded in error, and finding those that are stored wrongly."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command

from registration.participants import changes
from settlement.nsi.cancelling import cancel
from settlement.nsi.deregistration import deregister
from settlement.nsi.doubts import doubts
from settlement.nsi.models import Instruction
from tests.market import FEBRUARY, amounts, holding, load_month, run
from tests.settlement.checks import fresh, refused, told, who_may
from tests.settlement.credit.example import NOW
from tests.settlement.nsi.test_operations import propose, registered
from tests.settlement.nsi.test_versions import hour, hours, netted, row
from tests.settlement.nsi.test_versions import put as put


def live(mwh):
    return Instruction.objects.get(status="registered", mwh=mwh)


@pytest.fixture
def undo(people):
    return lambda mwh: cancel(actor=people.settlement, now=NOW, instruction=live(mwh), reason="Wrong file")


def test_settlement_staff_cancel_a_loaded_instruction_once_and_it_nets_no_past_hour(put, people, load, undo):
    load_month(load)
    put(row(10, "02-01", "02-28"))
    stale = live(10)
    assert who_may(people, lambda actor: cancel(actor=actor, now=NOW, instruction=fresh(stale), reason="x")) == {
        "iso_settlement"
    }
    undo(10)
    assert amounts(run(FEBRUARY))["RETAIL", "LOAD1", "energy_purchased"] == "336000.00"  # 672 × 10 × $50
    assert told("instruction.cancelled") == ["GENCO", "RETAIL"]
    with refused("conflict", "is cancelled"):
        cancel(actor=people.settlement, now=NOW, instruction=stale, reason="Again")


def test_what_the_parties_registered_is_not_cancelled_but_comes_back_from_a_wrong_load(put, people, undo):
    agreed = registered(people, mwh=Decimal(100))
    put(row(999, "06-01", "06-30"))
    undo(999)
    assert netted("03-04", "05-31", "06-01", "12-31") == [100] * 4
    assert told("instruction.restored") == ["GENCO", "RETAIL"]
    with refused("not_loaded"):
        back = Instruction.objects.get(number=agreed.number, status="registered")
        cancel(actor=people.settlement, now=NOW, instruction=back, reason="No")


def test_loads_are_cancelled_one_by_one_and_a_de_registration_outlasts_them(put, people, undo):
    for mwh in (100, 110, 120):
        put(row(mwh, "02-01"))
    deregister(actor=people.genco, now=NOW, instruction=live(120), from_hour=hour("06-01"))
    for mwh, left in ((120, 110), (110, 100), (100, 0)):
        undo(mwh)
        assert netted("02-01", "06-01") == [left, 0]


@pytest.mark.parametrize("order", [(1, 2), (2, 1)])
def test_cancelling_each_row_that_split_an_instruction_brings_all_of_it_back(put, undo, order):
    put(row(100, "02-01", "02-28"))
    put(row(1, "02-01", "02-14"), row(2, "02-15", "02-28"))
    undo(order[0])
    assert netted("02-14", "02-15") == ([100, 2] if order[0] == 1 else [1, 100])
    undo(order[1])
    assert netted("02-14", "02-15") == [100, 100]


def test_103_5_5_what_comes_back_ends_with_an_asset_that_was_given_up_meanwhile(put, people, undo):
    put(row(100, "02-01"))
    put(row(110, "02-01", "03-31"))
    changes.end_holding(people.registration, NOW, holding("GENCO", "GEN1"), date(2025, 5, 31))
    undo(110)
    assert netted("05-31", "06-01") == [100, 0]


def test_a_cancelled_row_is_registered_again_only_from_another_file(put, undo):
    rows = row(100, "02-01"), row(1, "02-01", name="Other")
    put(*rows)
    undo(100)
    assert ("stays cancelled" in put(*rows).warnings[0], netted("02-01")) == (True, [1])
    assert ("registers it again" in put(rows[0]).warnings[0], netted("02-01")) == (True, [101])


def test_staff_cancel_from_the_instruction_s_page_or_by_api(put, people, client, api):
    put(row(100, "02-01"))
    put(row(110, "02-01"))
    client.force_login(people.settlement.user)
    page = "/instructions/NSI-000001/"
    assert all(words in client.get(page).text for words in (f"{page}cancel/", "Supersedes"))
    assert "even in hours that are past" in client.get(f"{page}cancel/").text
    assert "in force again" in client.post(f"{page}cancel/", {"reason": "Typed wrongly"}, follow=True).text
    answer = api(people.settlement.user).post("/api/v1/net-settlement-instructions/NSI-000001/cancel/", {"reason": "x"})
    assert (answer.json()["status"], netted("02-01")) == ("cancelled", [0])


def test_a_proposal_s_page_names_all_that_accepting_it_would_end(people, client, time_machine):
    time_machine.move_to(NOW)
    first = registered(people, mwh=Decimal(100))
    registered(people, name="Second", mwh=Decimal(110), hours=hours("06-01"), replaces=first)
    third = propose(people.genco, name="Third", hours=hours("04-01"), replaces=fresh(first))
    client.force_login(people.retail.user)
    assert client.get(third.get_absolute_url()).text.count("Accepting it ends") == 2


def test_the_check_finds_a_chain_that_nets_twice_and_staff_can_cancel_the_extra(people, undo, capsys):
    first = registered(people, mwh=Decimal(100))
    for mwh in (110, 120):
        registered(people, name=str(mwh), mwh=Decimal(mwh), hours=hours("04-01"), replaces=fresh(first))
    assert doubts() == []
    Instruction.objects.filter(mwh=110).update(deregistered_hour=None)
    (doubt,) = doubts()
    assert doubt.startswith("NSI-000002 110 and NSI-000003 120 both net 2025-04-01 HE 01 to 2025-12-31 HE 24")
    undo(110)
    call_command("check_instructions")
    assert ("No instruction nets" in capsys.readouterr().out, netted("04-01")) == (True, [120])


def test_the_check_finds_hours_lost_to_a_load_on_its_name_alone_until_they_are_loaded_again(put, undo):
    put(row(10, "02-01", "02-28"), row(7, "04-01", "04-30"))
    Instruction.objects.filter(mwh=10).update(status="superseded")
    Instruction.objects.update(number="NSI-000001", deregistered_hour=hour("02-15"))
    erased, inherited = doubts()
    assert "lost 2025-02-01 HE 01 to 2025-02-14 HE 24" in erased
    assert "does not net 2025-04-01 HE 01 to 2025-04-30 HE 24" in inherited
    put(row(10, "02-01", "02-28"))
    undo(7)
    put(row(7, "04-01", "04-30"))
    assert (doubts(), netted("02-14", "02-15", "04-01")) == ([], [10, 0, 7])
