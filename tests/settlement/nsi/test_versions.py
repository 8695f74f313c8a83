"""What a loaded row does to the instructions of its name, and what a replacement does to its chain."""

from datetime import date
from decimal import Decimal
from itertools import permutations

import pytest

from iso_core.errors import Refusal
from iso_core.intervals import first_hour
from iso_core.notices.models import Notice
from registration.participants import changes
from registration.participants.models import Participant
from settlement.nsi import operations
from settlement.nsi.deregistration import deregister
from settlement.nsi.models import Instruction
from tests.conftest import SYSTEM, at_once, on
from tests.market import ASSET_HEADER, NSI_HEADER, amounts, holding, load_month, run
from tests.registration.applications.test_handovers import cancel, transfer
from tests.settlement.checks import fresh, loading, refused, told
from tests.settlement.credit.example import NOW
from tests.settlement.nsi.test_operations import propose, registered


def hour(day):
    return first_hour(date.fromisoformat(f"2025-{day}"))


def hours(first, last="12-31"):
    return range(hour(first), hour(last) + 24)


def row(mwh, first, last="12-31", name="Deal"):
    return f"{name},GENCO,GEN1,RETAIL,LOAD1,{mwh},,2025-{first},01,2025-{last},24"


def netted(*days):
    """The MWh that are registered for the first hour of each day."""
    live = list(Instruction.objects.filter(status="registered"))
    return [sum(each.mwh for each in live if hour(day) in each.hours) for day in days]


def stored():
    return list(Instruction.objects.order_by("id").values()), Notice.objects.count()


@pytest.fixture
def put(people, tmp_path):
    """put(row, ...) loads a file as settlement staff, by default on 3 March 2025."""

    def put(*rows, now=NOW):
        return loading("nsis", tmp_path, "\n".join([NSI_HEADER, *rows]), now)(people.settlement)[0].outcome

    return put


def end_from(people, day):
    deregister(
        actor=people.genco, now=NOW, instruction=Instruction.objects.get(status="registered"), from_hour=hour(day)
    )


def test_loading_april_s_instruction_leaves_february_s_of_that_name(put, load):
    load_month(load)
    put(row(10, "02-01", "02-28"))
    assert put(row(7, "04-01", "04-30")).added == 1
    assert (netted("02-01", "03-01", "04-01"), told("instruction.superseded")) == ([10, 0, 7], [])
    assert Decimal(amounts(run()).get(("RETAIL", "LOAD1", "energy_purchased"), 0)) == 0  # 10 read, less 10 bought


def test_the_preview_says_what_a_row_supersedes_and_both_parties_are_told_once_it_is_loaded(put, load):
    put(row(10, "02-01", "02-28"))
    preview = load("nsis", f"{NSI_HEADER}\n{row(7, '02-03', '02-28')}", dry_run=True)
    assert "supersedes NSI-000001 Deal" in preview.side_effects[0]
    assert "2025-02-01 HE 01 to 2025-02-02 HE 24" in preview.warnings[0]
    assert (told("instruction.superseded"), netted("02-01")) == ([], [10])
    put(row(7, "02-03", "02-28"))
    assert (told("instruction.superseded"), netted("02-01", "02-03")) == (["GENCO", "RETAIL"], [0, 7])


@pytest.mark.parametrize(
    ("today", "first", "last", "expected"),
    [
        ("03-03", "04-01", "12-31", [100, 100, 110, 110, 110, 110]),  # earlier months stay
        ("04-10", "04-15", "12-31", [100, 100, 100, 110, 110, 110]),  # a change that is still to come alters no past
        ("04-20", "04-15", "12-31", [100, 100, 0, 110, 110, 110]),  # a month that the row corrects is as the row says
        ("03-03", "02-01", "04-30", [110, 110, 110, 110, 0, 0]),  # the end is brought forward
        ("05-10", "02-01", "02-28", [110, 100, 100, 100, 100, 0]),  # hours of other months that have begun stay
    ],
)
def test_hours_that_a_new_version_leaves_out(put, today, first, last, expected):
    put(row(100, "02-01"))
    put(row(110, first, last), now=on(f"2025-{today}"))
    assert netted("02-01", "03-31", "04-01", "04-15", "05-01", "12-31") == expected
    before = stored()
    assert put(row(110, first, last), now=on("2026-02-01")).unchanged == 1
    assert stored() == before


def test_loaded_versions_never_add_up_and_an_earlier_file_brings_its_terms_back(put):
    for mwh, first in ((100, "02-01"), (110, "04-01"), (120, "06-01")):
        put(row(mwh, first))
    assert netted("02-01", "04-01", "06-01") == [100, 110, 120]
    put(row(100, "02-01"))
    assert netted("02-01", "04-01", "06-01") == [100, 100, 100]


def test_a_replaced_instruction_links_to_its_replacement(people, client):
    old = registered(people, mwh=Decimal(100))
    new = registered(people, mwh=Decimal(110), hours=hours("06-01"), replaces=old)
    client.force_login(people.retail.user)
    assert f'href="{new.get_absolute_url()}"' in client.get(old.get_absolute_url()).text


def test_every_superseded_number_keeps_its_page(put, people, client):
    put(row(1, "02-01", "02-28"), row(2, "03-01", "03-31"))
    put(row(3, "02-01", "03-31"))
    client.force_login(people.retail.user)
    assert "1.0000 MWh an hour" in client.get("/instructions/NSI-000001/").text
    assert "Superseded by" in client.get("/instructions/NSI-000002/").text


def test_one_file_can_give_a_name_several_rows_whose_hours_do_not_overlap(put):
    put(row(100, "02-01", "02-28"))
    rows = row(1, "02-01", "02-14"), row(2, "02-15", "02-28")
    assert put(*rows).warnings == []
    assert (netted("02-14", "02-15"), put(*rows).unchanged) == ([1, 2], 2)
    with pytest.raises(Refusal, match=r"Row 4.*row 2 already has an instruction of this name"):
        put(row(1, "02-01"), row(1, "01-01", "01-31"), row(1, "06-01", "06-30"))


def test_a_loaded_instruction_does_not_inherit_a_de_registration(put, people):
    put(row(100, "02-01"))
    end_from(people, "06-01")
    put(row(7, "08-01", "08-31"))
    assert netted("05-31", "06-01", "08-01") == [100, 0, 7]
    assert "was de-registered from 2025-06-01" in put(row(110, "02-01", "06-30")).warnings[0]
    assert netted("05-31", "06-01", "08-01") == [110, 110, 7]


def test_loading_a_row_again_never_undoes_a_de_registration(put, people):
    put(row(100, "02-01"))
    put(row(110, "02-01"))
    end_from(people, "06-01")
    before = stored()
    assert "stays de-registered" in put(row(110, "02-01")).warnings[0]
    assert stored() == before
    put(row(100, "02-01"))
    assert netted("05-31", "06-01") == [100, 0]


def test_an_earlier_file_does_not_undo_the_replacement_of_a_later_version(put, people):
    put(row(100, "02-01", "11-30"))
    put(row(101, "02-01", "11-30"))
    registered(people, mwh=Decimal(110), hours=hours("06-01"), replaces=Instruction.objects.get(mwh=101))
    put(row(100, "02-01", "11-30"))
    assert netted("05-31", "06-01", "12-31") == [100, 110, 110]


def test_103_5_5_an_instruction_does_not_come_back_with_its_asset_even_if_it_is_corrected(put, people):
    put(row(100, "02-01"))
    plant = holding("GENCO", "GEN1")
    changes.end_holding(people.registration, NOW, plant, date(2025, 5, 31))
    put(row(110, "02-01"))
    changes.start_holding(people.registration, NOW, plant.participant, plant.asset, date(2025, 9, 1))
    put(row(110, "02-01"))
    assert netted("05-31", "09-01") == [110, 0]


def test_103_5_6_a_load_does_not_give_a_suspended_party_back_its_hours(put, people):
    put(row(100, "02-01"))
    end_from(people, "06-01")
    Participant.objects.filter(code="RETAIL").update(status="suspended")
    with pytest.raises(Refusal, match="RETAIL is suspended"):
        put(row(110, "02-01"))
    put(row(110, "02-01", "05-31"))
    assert netted("05-31", "06-01") == [110, 0]


@pytest.mark.parametrize("starts", [("04-01", "04-01"), ("04-01", "06-01"), ("06-01", "04-01")])
@pytest.mark.parametrize("way", ["both pending", "in turn, naming the first", "in turn, naming the second"])
def test_103_5_4_3_each_hour_of_a_chain_nets_what_was_last_agreed_for_it(people, starts, way):
    first = registered(people, mwh=Decimal(100))
    second = propose(people.genco, name="B", mwh=Decimal(110), hours=hours(starts[0]), replaces=first)
    if way != "both pending":
        operations.accept(actor=people.retail, now=NOW, instruction=second)
    named = second if way.endswith("second") else first
    third = propose(people.genco, name="C", mwh=Decimal(120), hours=hours(starts[1]), replaces=fresh(named))
    if way == "both pending":
        operations.accept(actor=people.retail, now=NOW, instruction=second)
    operations.accept(actor=people.retail, now=NOW, instruction=third)
    assert netted("03-31", "04-01", "06-01") == [100, 120 if starts[1] == "04-01" else 110, 120]


@pytest.mark.parametrize("order", list(permutations([0, 1])))
def test_replacements_for_different_hours_both_stand(people, order):
    first = registered(people, mwh=Decimal(100))
    pending = [
        propose(people.genco, mwh=Decimal(110), hours=hours("04-01", "05-31"), replaces=first),
        propose(people.genco, mwh=Decimal(120), hours=hours("06-01"), replaces=first),
    ]
    for index in order:
        operations.accept(actor=people.retail, now=NOW, instruction=fresh(pending[index]))
    assert netted("03-31", "04-01", "06-01") == [100, 110, 120]


def test_103_5_4_the_notice_applies_to_whichever_instruction_a_replacement_ends(people):
    first = registered(people, mwh=Decimal(100), hours=hours("03-04", "03-04"))
    registered(people, mwh=Decimal(110), hours=hours("03-05"), replaces=first)
    with refused("short_notice"):  # with no pool price, security cannot be confirmed
        registered(people, mwh=Decimal(0), hours=hours("03-06"), replaces=fresh(first))


@pytest.mark.django_db(transaction=True)
def test_two_replacements_accepted_at_once_leave_one_in_force(people):
    first = registered(people, mwh=Decimal(100))
    one, other = (
        fresh(propose(people.genco, name=str(mwh), mwh=Decimal(mwh), hours=hours("04-01"), replaces=first))
        for mwh in (110, 120)
    )
    at_once(
        lambda: operations.accept(actor=people.retail, now=NOW, instruction=one),
        lambda: operations.accept(actor=people.retail, now=NOW, instruction=other),
    )
    assert netted("04-01") in ([110], [120])


def test_a_load_does_not_add_to_a_replacement_that_has_another_name(put, people):
    put(row(100, "02-01"))
    registered(people, name="Next", mwh=Decimal(110), hours=hours("06-01"), replaces=Instruction.objects.get())
    assert put(row(100, "02-01")).unchanged == 1
    for clash in (row(101, "02-01"), row(101, "07-01"), row(110, "05-01", name="Next")):
        with pytest.raises(Refusal, match="would net twice"):
            put(clash)
    put(row(101, "02-01", "06-14"), row(110, "06-15", name="Next"))
    assert netted("06-14", "06-15") == [101, 110]
    with pytest.raises(Refusal, match="would net twice"):
        put(row(102, "02-01"))


def test_a_proposal_is_not_registered_on_top_of_its_loaded_twin(put, people):
    proposal = propose(people.genco, mwh=Decimal(100), hours=hours("04-01"))
    put(row(100, "04-01"))
    with refused("conflict", "same name"):
        operations.accept(actor=people.retail, now=NOW, instruction=proposal)


def test_a_replacement_of_terms_that_a_load_has_since_changed_must_be_submitted_again(put, people):
    put(row(100, "02-01"))
    proposal = propose(people.genco, mwh=Decimal(110), hours=hours("06-01"), replaces=Instruction.objects.get())
    put(row(101, "02-01"))
    with refused("bad_terms", "has been superseded"):
        operations.accept(actor=people.retail, now=NOW, instruction=proposal)


def test_both_parties_are_told_when_a_load_registers_again_hours_that_they_ended(put, people):
    put(row(10, "02-01"))
    end_from(people, "04-01")
    put(row(10, "05-01"))
    assert (netted("04-01", "05-01"), told("instruction.registered")) == ([0, 10], ["GENCO", "RETAIL"])


def test_103_5_5_both_parties_are_told_of_the_hours_that_an_asset_list_takes_away_or_gives_back(put, load):
    put(row(10, "02-01"))
    for last, words in (("02-14", "nets nothing for 2025-02-15"), ("12-31", "nets again for 2025-02-15")):
        text = f"{ASSET_HEADER},End Date\nExample Plant,GEN1,Source,Active,Example Generation Ltd.,GENCO,,2025-{last}\n"
        load("assets", text, text)
        assert Notice.objects.filter(event="instruction.netting_changed", subject__contains=words).count() == 2


def test_both_parties_are_told_of_the_past_hours_that_a_cancelled_transfer_takes_away(put, people):
    case = transfer(people)
    put(row(10, "02-15", "02-28").replace("GENCO", "TRADER"))
    cancel(SYSTEM, case, NOW)
    assert told("instruction.netting_changed") == ["RETAIL", "TRADER"]
