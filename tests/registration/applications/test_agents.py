"""Narrowing an appointment, and what the end of a registration does to it (201.2)."""

from datetime import timedelta
from importlib import import_module

import pytest
from django.apps import apps

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Delegation
from iso_core.accounts.roles import Role
from iso_core.deadlines.operations import open_deadlines
from iso_core.errors import Conflict, Refusal
from iso_core.notices.queries import notices
from registration.applications.operations import agents, leaving
from registration.participants.changes import set_standing
from registration.participants.models import Participant
from settlement.credit.operations import reviews
from settlement.defaults import operations as defaults
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import PaymentDefault
from tests.conftest import NOW, on
from tests.market import FEBRUARY, issue, load_month
from tests.registration.applications.agency import TODAY, appoint, approve, as_agent, request

YESTERDAY, LATER = TODAY - timedelta(days=1), NOW + timedelta(days=3)


@pytest.fixture(autouse=True)
def _now(time_machine):
    time_machine.move_to(NOW)


def events(actor, case):
    return [each.event for each in notices(actor).filter(reference=case.number)]


def test_an_older_appointment_says_that_it_reads_everything_until_one_move_narrows_it(people, client):
    case = appoint(people, "trading", is_older=True)
    client.force_login(people.genco.user)
    assert "Everything but complaints, which is more than its scope needs" in client.get(f"/cases/{case}/").text
    assert as_agent(people).may_read(Role.SETTLEMENT)
    shown = client.post(f"/cases/{case}/narrow/", follow=True).text
    assert "Only offers, dispatches" in shown and f"/cases/{case}/narrow/" not in shown
    assert not as_agent(people).may_read(Role.SETTLEMENT) and as_agent(people).has(Role.TRADING)
    assert events(people.trader, case)[0] == "agent.narrow"


def test_the_api_narrows_once_and_only_for_the_principal(people, api):
    url = f"/api/v1/agents/{appoint(people, 'trading', is_older=True)}/"
    principal = api(people.genco.user)
    assert "narrow" in principal.get(url).json()["moves"]
    assert api(people.trader.user).post(f"{url}narrow/").status_code == 403
    assert principal.post(f"{url}narrow/").json()["agent_can_read"].startswith("Only offers")
    assert principal.post(f"{url}narrow/").status_code == 409


def test_narrowing_is_not_offered_while_read_only_opens_everything_anyway(people):
    case = appoint(people, "read_only", "trading", is_older=True)
    with pytest.raises(Conflict):
        agents.narrow_reading(actor=people.genco, now=NOW, case=case)
    assert case.agent_can_read.startswith("Everything but complaints")


@pytest.mark.parametrize("scope", ["settlement", "read_only"])
def test_taking_a_scope_away_ends_its_acts_and_its_reading_but_not_the_appointment(people, api, scope):
    case = appoint(people, "trading", scope, is_older=True)
    answer = api(people.genco.user).post(f"/api/v1/agents/{case}/reduce-scope/", {"remove": [scope]}).json()
    assert (answer["state"], answer["scope"]) == ("approved", ["trading"])
    agent = as_agent(people)
    assert agent.has(Role.TRADING) and not agent.has(Role.SETTLEMENT) and not agent.may_read(Role.SETTLEMENT)
    assert events(people.trader, case)[0] == "agent.reduce_scope"


@pytest.mark.parametrize(
    ("remove", "cause"), [(["trading", "settlement"], "End the appointment"), (["read_only"], "Choose"), ([], "Choose")]
)
def test_a_reduction_takes_a_scope_that_is_held_and_leaves_one(people, remove, cause):
    case = appoint(people, "trading", "settlement")
    with pytest.raises(Refusal, match=cause):
        agents.reduce_scope(actor=people.genco, now=NOW, case=case, remove=remove)
    assert Delegation.objects.get().roles == ["trading", "settlement"]


@pytest.mark.parametrize("scope", [(), ("administrator",), ("trading", "iso_credit")])
def test_a_scope_is_never_empty_and_never_administers(people, scope):
    with pytest.raises(Refusal, match="scope is one or more of"):
        request(people.genco, people.trader, *scope)


def test_the_form_explains_what_each_scope_opens(people, client):
    client.force_login(people.genco.user)
    shown = client.get("/cases/new/agent/").text
    assert "Read only: change nothing, and read everything but complaints" in shown
    assert "and read statements" in shown and "and read offers" in shown


def _leave(people, leaver, load):
    case = leaving.request_termination(
        actor=leaver, now=on("2025-02-03"), last_date=FEBRUARY.last_date, retire_assets=True
    )
    leaving.accept_termination(actor=people.registration, now=on("2025-02-03"), case=case)
    load_month(load, supplied="0", consumed="0")
    issue()
    leaving.complete_termination(actor=people.registration, now=LATER, case=case)


def _fail_review(people, leaver, load):
    notice = {"grounds": ["fee"], "reply_date": TODAY + timedelta(days=1), "note": "Why"}
    case = leaving.give_notice(
        actor=people.registration, now=NOW, participant=leaver.organisation.participant, **notice
    )
    leaving.decide_standing(actor=people.registration, now=LATER, case=case, move="terminate", note="So")


def _become_insolvent(people, leaver, load):
    case = reviews.report_change(actor=leaver, now=NOW, description="Insolvent", known_date=TODAY)
    reviews.change_standing(actor=people.credit, now=LATER, case=case, move="terminate", note="Insolvent")


def _default(people, leaver, load):
    load("rates", "name,effective_from,value\nprime_percent,2025-01-01,5\n")
    load_month(load)
    issue(now=on("2025-03-21"))
    watch_payments(now=on("2025-04-02"))
    case = PaymentDefault.objects.get()
    defaults.suspend(actor=people.credit, now=on("2025-04-02"), case=case, note="Unpaid")
    defaults.terminate(actor=people.credit, now=LATER, case=case, note="Unpaid")


@pytest.mark.parametrize("end_registration", [_leave, _fail_review, _become_insolvent, _default])
def test_a_terminated_participant_neither_is_nor_has_an_agent_and_both_sides_are_told(people, load, end_registration):
    as_its_agent, as_principal = (
        request(people.genco, people.retail, "trading"),
        request(people.retail, people.trader, "trading"),
    )
    unrelated, pending = (
        request(people.genco, people.trader, "trading"),
        request(people.trader, people.retail, "trading"),
    )
    for case in (as_its_agent, as_principal, unrelated):
        approve(people, case)
    end_registration(people, people.retail, load)
    for case in (as_its_agent, as_principal, unrelated, pending):
        case.refresh_from_db()
    the_day_before = TODAY + timedelta(days=2)
    for case, other in ((as_its_agent, people.genco), (as_principal, people.trader)):
        assert (case.state, case.end_date, case.delegation.end_date) == ("ended", the_day_before, the_day_before)
        assert events(other, case)[0] == events(people.retail, case)[0] == "agent.lapse"
    assert (pending.state, events(people.trader, pending)[0]) == ("rejected", "agent.lapse_request")
    assert not open_deadlines(pending.number).exists()
    assert (unrelated.state, unrelated.delegation.end_date) == ("approved", None)


def test_a_terminated_agent_is_turned_away_at_once_and_cannot_be_appointed_again(people, api, client):
    appoint(people, "trading")
    set_standing(people.registration, NOW, Participant.objects.get(code="TRADER"), "terminated", "SR-000001")
    refused = api(people.trader.user).get("/api/v1/assets/", headers={"Acting-For": "GENCO"})
    assert refused.json()["error"]["code"] == "not_an_agent"
    assert client.get("/api/v1/public/agents/").json()["results"] == []
    with pytest.raises(Refusal, match="TRADER is no longer a pool participant"):
        request(people.genco, people.trader, "trading")


def test_201_2_an_agent_need_not_be_a_participant(people, member, organisation):
    case = request(people.genco, Actor.of(member(organisation)), "settlement")
    approve(people, case)
    agents.expire_agents(now=LATER)
    case.refresh_from_db()
    assert case.state == "approved"


@pytest.mark.parametrize("code", ["GENCO", "TRADER"])
def test_a_suspension_of_either_side_leaves_the_appointment(people, code):
    appoint(people, "settlement")
    set_standing(people.registration, NOW, Participant.objects.get(code=code), "suspended", "SR-000001")
    agents.expire_agents(now=NOW)
    assert as_agent(people).has(Role.SETTLEMENT)


def test_an_upgrade_stops_a_terminated_agent_and_the_scheduler_then_tells_both_sides(people):
    case, pending = appoint(people, "trading"), request(people.retail, people.trader, "trading")
    unrelated = request(people.genco, people.retail, "trading")
    approve(people, unrelated)
    Participant.objects.filter(code="TRADER").update(status="terminated")  # as the first release left it
    import_module("registration.participants.migrations.0002_end_agency_of_the_terminated").end_agency(apps, None)
    assert dict(Delegation.objects.values_list("pk", "end_date")) == {
        case.delegation_id: YESTERDAY,
        unrelated.delegation_id: None,
    }
    for _ in range(2):
        agents.expire_agents(now=LATER)
    case.refresh_from_db()
    assert (case.state, case.end_date) == ("ended", YESTERDAY)
    assert [events(each, case).count("agent.lapse") for each in (people.genco, people.trader)] == [1, 1]
    assert events(people.retail, pending) == ["agent.lapse_request"]


def test_201_1_11_home_offers_a_new_application_only_once_the_registration_is_terminated(people, client):
    client.force_login(people.trader.user)
    assert "Apply to register again" not in client.get("/").text
    set_standing(people.registration, NOW, Participant.objects.get(code="TRADER"), "terminated", "SR-000001")
    assert "Apply to register again" in client.get("/").text


def test_an_agent_is_not_told_that_its_principals_reference_is_its_own(people, client, time_machine):
    time_machine.move_to(NOW)
    appoint(people, "trading")
    client.force_login(people.trader.user)
    client.post("/act-for/", {"principal": "GENCO"})
    assert "Your reference" not in client.get("/users/").text
