from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.intervals import first_hour, hour_at
from iso_core.notices.queries import notices
from registration.participants import changes
from registration.participants.models import Participant
from settlement.nsi import operations
from settlement.nsi.deregistration import deregister
from settlement.nsi.models import Instruction
from tests.conftest import at_once, on
from tests.market import FEBRUARY, NSI_HEADER, amounts, holding, load_month, run
from tests.settlement.credit.example import MILLION, NOW, held, load_example

PARTIES = {"seller_code": "GENCO", "source_code": "GEN1", "buyer_code": "RETAIL", "sink_code": "LOAD1"}
YEAR = range(first_hour(date(2025, 3, 4)), first_hour(date(2026, 1, 1)))
SECOND = timedelta(seconds=1)


def propose(actor, now=NOW, hours=YEAR, **terms):
    draft = operations.draft(
        actor=actor, now=now, hours=hours, **{"name": "Deal", "mwh": Decimal(5), **PARTIES, **terms}
    )
    return operations.submit(actor=actor, now=now, instruction=draft)


def registered(people, now=NOW, **terms):
    instruction = propose(people.genco, now, **terms)
    operations.accept(actor=people.retail, now=now, instruction=instruction)
    return instruction


# On 2 November 2025, HE 02 starts at 07:00 UTC and HE 02* an hour later; both start at 01:00 on the clock.
@pytest.mark.parametrize(("he", "gate"), [("02", (6, 40)), ("02*", (7, 40)), ("03", (8, 40))])
def test_103_5_3_the_gate_closes_20_minutes_ahead_to_the_second_on_a_fall_back_day(people, he, gate):
    start, last = hour_at(date(2025, 11, 2), he), datetime(2025, 11, 2, *gate, tzinfo=UTC)
    with pytest.raises(Refusal, match="gate"):
        propose(people.genco, last + SECOND, range(start, start + 1))
    prompt, late = (propose(people.genco, last, range(start, start + 1), name=name) for name in "AB")
    operations.lapse_proposals(now=last)
    operations.accept(actor=people.retail, now=last, instruction=prompt)
    with pytest.raises(Refusal, match="gate"):
        operations.accept(actor=people.retail, now=last + SECOND, instruction=late)
    operations.lapse_proposals(now=last + SECOND)
    assert dict(Instruction.objects.values_list("name", "status")) == {"A": "registered", "B": "lapsed"}


@pytest.mark.django_db(transaction=True)
def test_accepting_and_withdrawing_at_once_give_one_outcome(people):
    mine, theirs = propose(people.genco), Instruction.objects.get()
    accepted, withdrawn = at_once(
        lambda: operations.accept(actor=people.retail, now=NOW, instruction=theirs),
        lambda: operations.withdraw(actor=people.genco, now=NOW, instruction=mine),
    )
    assert isinstance(accepted, Conflict) != isinstance(withdrawn, Conflict)
    assert Instruction.objects.get().status == ("withdrawn" if accepted else "registered")


def test_only_the_counterparty_accepts_and_both_must_be_in_good_standing(people):
    with pytest.raises(Forbidden):
        propose(people.trader)
    instruction = propose(people.genco)
    with pytest.raises(Forbidden):
        operations.accept(actor=people.genco, now=NOW, instruction=instruction)
    Participant.objects.filter(code="GENCO").update(status="suspended")
    with pytest.raises(Refusal, match="GENCO is suspended"):
        operations.accept(actor=people.retail, now=NOW, instruction=instruction)


def test_103_5_4_notice_is_15_days_while_a_party_would_be_short_and_hides_its_figures(people, load):
    load_example(load)
    instruction = registered(people)
    thursday = first_hour(date(2025, 3, 6))
    with pytest.raises(Refusal, match="15 business days' notice, so the earliest date is 2025-03-24") as refusal:
        deregister(actor=people.genco, now=NOW, instruction=instruction, from_hour=thursday)
    assert "$" not in str(refusal.value)
    with pytest.raises(Refusal, match=r"Your security would be \$32,000,000.00 short"):
        deregister(actor=people.retail, now=NOW, instruction=instruction, from_hour=thursday)
    smaller = propose(people.genco, hours=YEAR[24:], mwh=Decimal(0), replaces=instruction)
    with pytest.raises(Refusal, match="15 business days"):
        operations.accept(actor=people.retail, now=NOW, instruction=smaller)
    held(people, people.retail, 32)
    with pytest.raises(Refusal, match="3 business days"):
        deregister(actor=people.genco, now=NOW, instruction=instruction, from_hour=thursday - 1)
    deregister(actor=people.genco, now=NOW, instruction=instruction, from_hour=thursday)
    assert notices(people.retail).first().subject.endswith("de-registered from 2025-03-06 HE 01")


def test_a_replacement_takes_over_from_its_first_hour_and_settlement_follows(people, load):
    load_month(load)
    before = on("2025-01-15")
    old = registered(people, before, hours=FEBRUARY.hours)
    registered(people, before, hours=FEBRUARY.hours[100:], mwh=Decimal(1), replaces=old)
    propose(people.genco, before, FEBRUARY.hours, name="Never accepted")
    assert amounts(run())["RETAIL", "LOAD1", "energy_purchased"] == "282400.00"  # (100 × 5 + 572 × 9) × $50


def test_103_5_5_and_6_a_transfer_ends_instructions_and_the_iso_needs_grounds(people):
    instruction = registered(people)
    later = on("2025-04-01", "10:30")
    request = {"actor": people.credit, "now": later, "instruction": instruction, "reason": "Default"}
    with pytest.raises(Refusal, match="only if a party is suspended"):
        deregister(from_hour=hour_at(date(2025, 4, 1), "12"), **request)
    changes.end_holding(people.registration, later, holding("GENCO", "GEN1"), date(2025, 6, 30))
    assert Instruction.objects.get().hours.stop == first_hour(date(2025, 7, 1))
    Participant.objects.filter(code="RETAIL").update(status="suspended")
    with pytest.raises(Refusal, match="has begun"):
        deregister(from_hour=hour_at(date(2025, 4, 1), "11"), **request)
    deregister(from_hour=hour_at(date(2025, 4, 1), "12"), **request)
    assert Instruction.objects.get().hours.stop == hour_at(date(2025, 4, 1), "12")


def test_the_api_previews_submits_and_accepts_without_revealing_the_seller_s_output(people, load, api, time_machine):
    time_machine.move_to(NOW)
    load_example(load)
    url, buyer, seller = "/api/v1/net-settlement-instructions/", api(people.retail.user), api(people.genco.user)
    terms = {"name": "Deal", "seller": "GENCO", "source_asset": "GEN1", "buyer": "RETAIL", "sink_asset": "LOAD1"}
    terms |= {"start_date": "2025-03-04", "start_he": "1", "end_date": "2025-03-04", "end_he": "24"}
    assert buyer.post(f"{url}preview/", terms | {"percent": "100"}).json()["error"]["code"] == "confidential"
    # GENCO's 14,160 MWh of output, less 24,000 sold, leaves 9,840 to cover at $80.
    assert seller.post(f"{url}preview/", terms | {"mwh": "1000"}).json()["after"] == "787200.00"
    number = buyer.post(url, terms | {"percent": "60"}).json()["number"]
    assert seller.post(f"{url}{number}/accept/").json()["status"] == "registered"
    assert seller.post(url, terms | {"name": "More", "percent": "50"}).json()["warnings"] == [
        "Instructions take up to 110.00% of GENCO/GEN1."
    ]
    assert buyer.get(f"{url}{number}/notice/").json()["business_days"] == 15
    assert Decimal(buyer.get(f"{url}NSI-000002/effect/").json()["before"]) == 32 * MILLION


def test_a_file_is_submitted_whole_or_not_at_all(people, client, time_machine):
    time_machine.move_to(NOW)
    client.force_login(people.genco.user)
    good = f"{NSI_HEADER}\nA,GENCO,GEN1,RETAIL,LOAD1,5,,2025-04-01,01,2025-04-30,24\n"
    bad = "B,TRADER,TRD-,RETAIL,LOAD1,5,,2025-04-01,01,2025-04-30,24\n"
    assert (
        "neither its seller nor its buyer"
        in client.post("/instructions/file/", {"file": SimpleUploadedFile("a.csv", (good + bad).encode())}).text
    )
    assert not Instruction.objects.exists()
    for _ in range(2):
        client.post("/instructions/file/", {"file": SimpleUploadedFile("a.csv", good.encode())})
    assert Instruction.objects.get().number == "NSI-000001"


def test_the_contracted_position_sets_instructions_against_readings(people, load, client, api):
    load_month(load)
    registered(people, on("2025-01-15"), hours=FEBRUARY.hours[:10], mwh=Decimal(12))
    client.force_login(people.genco.user)
    _, *rows = client.get("/positions/?period=2025-02&export=csv").text.splitlines()
    assert rows == ["GEN1,source,6720.0000,120.0000,6600.0000,10,-330000.00"]
    system = api(people.genco.user)
    assert system.get("/api/v1/contracted-positions/?period=2025-02").json()[0]["open_mwh"] == "6600.0000"
    assert [each["mwh"] for each in system.get("/api/v1/volumes/?period=2025-02&asset=GEN1").json()] == [
        "10.0000"
    ] * 672
    assert system.get("/api/v1/volumes/?period=2025-02&asset=LOAD1").status_code == 404
