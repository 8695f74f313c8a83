"""An instruction has two sides: one person cannot be both, and neither learns the other's cover."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from iso_core.accounts.models import Delegation
from iso_core.accounts.queries import actor_in
from iso_core.errors import Forbidden, Refusal
from iso_core.intervals import first_hour
from iso_core.web.access import PRINCIPAL
from settlement.credit.operations.demands import demand
from settlement.nsi import operations
from settlement.nsi.deregistration import deregister
from settlement.nsi.models import Instruction
from tests.conftest import on
from tests.market import ASSET_HEADER, FEBRUARY, NSI_HEADER, volumes
from tests.settlement.credit.example import NOW, TODAY, held, load_example
from tests.settlement.nsi.test_operations import YEAR, propose, registered

API = "/api/v1/net-settlement-instructions/"
FOR_RETAIL = {"Acting-For": "RETAIL"}
TERMS = {"name": "Deal", "seller": "GENCO", "source_asset": "GEN1", "buyer": "RETAIL", "sink_asset": "LOAD1"}
TERMS |= {"mwh": "5", "start_date": "2025-03-05", "start_he": "01", "end_date": "2025-12-31", "end_he": "24"}


@pytest.fixture(autouse=True)
def _today(time_machine):
    time_machine.move_to(NOW)


def appointed(agent, principal, *roles):
    """Return the agent's user as they act for the principal."""
    whose = principal.organisation
    terms = {"principal_code": whose.participant.code, "roles": list(roles), "start_date": date(2025, 1, 1)}
    Delegation.objects.create(principal=whose, agent=agent.organisation, **terms)
    return actor_in(agent.user, whose, TODAY)


def sign_in(client, actor):
    client.force_login(actor.user)
    session = client.session
    session[PRINCIPAL] = actor.organisation.pk if actor.is_agent else None
    session.save()


@pytest.mark.parametrize("answer", [operations.accept, operations.decline])
@pytest.mark.parametrize("order", ["itself first", "principal first", "two principals"])
def test_103_5_3_whoever_submits_for_one_side_cannot_answer_for_the_other(people, order, answer):
    if order == "two principals":
        first, second = (appointed(people.trader, each, "trading") for each in (people.genco, people.retail))
    else:
        sides = [people.genco, appointed(people.genco, people.retail, "trading")]
        first, second = sides if order == "itself first" else sides[::-1]
    with pytest.raises(Forbidden, match="somebody else must answer"):
        answer(actor=second, now=NOW, instruction=propose(first))
    assert Instruction.objects.get().status == "proposed"


def test_a_person_who_belongs_to_both_organisations_is_still_one_person(people):
    also_at_retail = replace(people.retail, user=people.genco.user)
    with pytest.raises(Forbidden, match="somebody else must answer"):
        operations.accept(actor=also_at_retail, now=NOW, instruction=propose(people.genco))


def test_a_colleague_of_the_agent_can_answer_for_the_principal(people, member):
    appointed(people.genco, people.retail, "trading")
    colleague = actor_in(member(people.genco.organisation, "trading"), people.retail.organisation, TODAY)
    operations.accept(actor=colleague, now=NOW, instruction=propose(people.genco))
    assert Instruction.objects.get().status == "registered"


@pytest.mark.parametrize("way", ["page", "file", "token"])
def test_one_person_is_stopped_however_they_submit_and_accept(people, client, api, way):
    agent, token = appointed(people.genco, people.retail, "trading"), api(people.genco.user)
    sign_in(client, people.genco)
    if way == "file":
        rows = f"{NSI_HEADER}\nDeal,GENCO,GEN1,RETAIL,LOAD1,5,,2025-04-01,01,2025-04-30,24\n"
        client.post("/instructions/file/", {"file": SimpleUploadedFile("deals.csv", rows.encode())})
    else:
        client.post("/instructions/new/", TERMS) if way == "page" else token.post(API, TERMS)
    sign_in(client, agent)
    assert client.post("/instructions/NSI-000001/accept/").status_code == 403
    assert token.post(f"{API}NSI-000001/accept/", headers=FOR_RETAIL).json()["error"]["code"] == "both_sides"
    shown = client.get("/instructions/NSI-000001/").text
    assert "somebody else must answer" in shown and "/accept/" not in shown
    assert Instruction.objects.get().status == "proposed"


def test_an_instruction_between_one_participant_s_own_assets_is_registered_at_once(people, load):
    load("assets", f"{ASSET_HEADER}\nExample Pumps,PUMP,Sink,Active,Example Generation Ltd.,GENCO,load\n")
    assert propose(people.genco, buyer_code="GENCO", sink_code="PUMP").status == "registered"


@pytest.fixture
def thin_cover(people, load):
    """RETAIL needs $32,000,000 with no instruction and holds $31,000,000, so it relies on buying 12,500 MWh ahead."""
    load_example(load)
    held(people, people.retail, 31)
    held(people, people.genco, 100)
    return registered(people, on("2024-12-16"), hours=range(first_hour(date(2025, 1, 1)), YEAR.stop), mwh=Decimal(100))


def test_103_1_trying_replacements_tells_a_party_nothing_of_the_other_s_cover(people, thin_cover, api, client):
    seller = api(people.genco.user)
    sign_in(client, people.genco)
    for mwh in ("0", "5", "10", "200"):  # RETAIL would be short at the first two
        terms = TERMS | {"mwh": mwh, "replaces": thin_cover.number}
        assert seller.post(f"{API}preview/", terms).json()["shortfall"] == "0.00"
        assert "Required with it" in client.post("/instructions/new/", terms | {"preview": ""}).text
        number = seller.post(API, terms).json()["number"]
        assert seller.post(f"{API}{number}/withdraw/").json()["status"] == "withdrawn"


def test_103_5_4_a_replacement_that_leaves_a_party_short_is_accepted_only_15_days_ahead(people, thin_cover):
    def accept(day, mwh):
        hours = range(first_hour(day), YEAR.stop)
        smaller = propose(people.genco, hours=hours, name=f"{mwh}", mwh=Decimal(mwh), replaces=thin_cover)
        operations.accept(actor=people.retail, now=NOW, instruction=smaller)

    with pytest.raises(Refusal, match="15 business days' notice, so the earliest date is 2025-03-24"):
        accept(date(2025, 3, 5), 0)
    accept(date(2025, 3, 5), 10)
    assert Instruction.objects.get(name="Deal").hours.stop == first_hour(date(2025, 3, 5))


def test_a_party_is_told_at_once_if_its_own_security_rules_a_replacement_out(people, thin_cover):
    # Two days' 4,800 MWh is left, at $80: $32,000,000 − $384,000 − $31,000,000.
    with pytest.raises(Refusal, match=r"Your security would be \$616,000.00 short"):
        propose(people.retail, hours=YEAR[24:], mwh=Decimal(0), replaces=thin_cover)


def test_103_5_4_the_notice_is_the_same_whichever_hour_is_asked_for(people, thin_cover):
    refusals = set()
    for day in (4, 6, 9, 10, 21):  # ending from the 9th on would leave RETAIL 14,400 MWh or more
        with pytest.raises(Refusal) as refusal:
            deregister(actor=people.genco, now=NOW, instruction=thin_cover, from_hour=first_hour(date(2025, 3, day)))
        refusals.add(str(refusal.value))
    (words,) = refusals
    assert "15 business days" in words and "$" not in words
    deregister(actor=people.genco, now=NOW, instruction=thin_cover, from_hour=first_hour(date(2025, 3, 24)))
    assert Instruction.objects.get().hours.stop == first_hour(date(2025, 3, 24))


def test_with_no_price_a_preview_does_not_turn_on_the_other_s_volumes(people, load):
    load("volumes", volumes(FEBRUARY.hours, {"GENCO,GEN1": 10, "RETAIL,LOAD1": 0}))
    for mwh in (5, 20):  # at the second, GENCO sells more than it makes, and its obligation needs a price
        assert operations.effect_on(people.retail, NOW, propose(people.retail, name=f"{mwh}", mwh=mwh)).after == 0


def test_103_1_a_buyer_cannot_read_the_seller_s_hours_by_previewing_the_end_of_a_percentage(people, load, api):
    load_example(load)
    share = registered(people, mwh=None, percent=Decimal(50))
    answer = api(people.retail.user).post(f"{API}preview/", TERMS | {"replaces": share.number})
    assert answer.json()["error"]["code"] == "confidential"


def test_a_trading_agent_deals_for_its_principal_and_learns_none_of_its_figures(people, thin_cover, api, client):
    agent, token = appointed(people.trader, people.retail, "trading"), api(people.trader.user)
    offered = propose(people.genco, name="More")
    smaller = propose(people.genco, hours=YEAR[24:], name="Less", mwh=Decimal(0), replaces=thin_cover)
    assert token.post(f"{API}preview/", TERMS, headers=FOR_RETAIL).status_code == 403
    assert token.get(f"{API}{offered.number}/effect/", headers=FOR_RETAIL).status_code == 403
    sign_in(client, agent)
    too_soon = {"date": "2025-03-06", "he": "01"}
    answers = {
        "needs the Settlement scope": [
            client.post("/instructions/new/", TERMS | {"preview": ""}),
            client.get(offered.get_absolute_url()),
        ],
        "cannot confirm": [
            client.get(f"/instructions/{thin_cover.number}/deregister/"),
            token.get(f"{API}{thin_cover.number}/notice/", headers=FOR_RETAIL),
            token.post(f"{API}{thin_cover.number}/deregister/", too_soon, headers=FOR_RETAIL),
            token.post(f"{API}{smaller.number}/accept/", headers=FOR_RETAIL),
        ],
    }
    for words, responses in answers.items():
        assert [(words in each.text, "$" in each.text) for each in responses] == [(True, False)] * len(responses)
    assert propose(agent, hours=YEAR[24:], mwh=Decimal(0), replaces=thin_cover).status == "proposed"
    assert token.post(f"{API}{offered.number}/accept/", headers=FOR_RETAIL).json()["status"] == "registered"


@pytest.mark.parametrize(("scope", "status"), [("trading", 403), ("settlement", 200), ("read_only", 200)])
def test_an_agent_reads_its_principal_s_credit_position_only_with_the_scope(people, api, client, scope, status):
    sign_in(client, appointed(people.trader, people.retail, scope))
    pages = ["/credit/", f"/credit/{people.retail.organisation.reference}/"]
    assert [client.get(page).status_code for page in pages] == [status, status]
    assert api(people.trader.user).get("/api/v1/credit-position/", headers=FOR_RETAIL).status_code == status
    assert client.get("/instructions/").status_code == 200


@pytest.mark.parametrize(("scope", "status"), [("trading", 404), ("settlement", 200)])
def test_an_agent_reads_its_principal_s_securities_and_demands_only_with_the_scope(people, api, client, scope, status):
    terms = {"organisation": people.retail.organisation, "ground": "review", "amount": Decimal(5), "note": "Why"}
    found = {"securities": held(people, people.retail, 1)}
    found["security-demands"] = demand(actor=people.credit, now=NOW, **terms)
    sign_in(client, appointed(people.trader, people.retail, scope))
    token = api(people.trader.user)
    for route, case in found.items():
        assert client.get(case.get_absolute_url()).status_code == status
        assert (case.title in token.get(f"/api/v1/{route}/", headers=FOR_RETAIL).text) is (status == 200)
