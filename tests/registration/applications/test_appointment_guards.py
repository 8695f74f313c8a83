"""What stops a change to an appointment that has been overtaken, and how a termination reaches it (201.2)."""

from datetime import date

import pytest

from iso_core.accounts.models import Delegation
from iso_core.cases.models import Event
from iso_core.cases.operations import open_case
from registration.applications.models import AgentAppointment
from registration.applications.operations import agents
from registration.applications.workflows import AGENT
from registration.participants.hooks import participant_terminated
from registration.participants.models import Participant
from tests.conftest import SYSTEM, on
from tests.market import ASSETS, organisation_of
from tests.registration.applications.agency import appoint
from tests.registration.applications.test_appointments import NOW, approve, request
from tests.settlement.checks import fresh, locks, participant, refused, run_schedule, undone


def terminate(code):
    """Leave a participant terminated with its appointments still open."""
    Participant.objects.filter(code=code).update(status="terminated")


def requested(principal, agent):
    terms = {"title": "An agent", "scope": ["trading"], "start_date": date(2025, 2, 10)}
    return open_case(SYSTEM, NOW, AGENT, AgentAppointment(organisation=principal, counterparty=agent, **terms))


def test_requests_and_lapses_take_the_lock_on_agents_first(people):
    assert locks(lambda: request(people.retail, people.trader))[0] == "agents"
    leaver = participant("RETAIL")
    assert locks(lambda: agents.end_agency_of(SYSTEM, NOW, leaver))[0] == "agents"


def test_201_2_2_1_a_request_is_not_approved_once_either_party_is_terminated_whoever_else_is(people):
    case = request(people.retail, people.trader)
    with refused("forbidden"), undone():
        terminate("TRADER")
        approve(people.genco, case)
    for code in ("RETAIL", "TRADER"):
        with refused("not_a_participant", code), undone():
            terminate(code)
            approve(people.registration, case)
    terminate("GENCO")
    assert approve(people.registration, case).state == "approved"


def test_a_request_whose_last_day_has_gone_by_is_not_approved(people):
    case, findings = (
        request(people.retail, people.trader, 10, 11),
        {"authorised": True, "no_preferential_sharing": True},
    )
    with refused("bad_range", "has gone by"):
        agents.approve_agent(actor=people.registration, now=on("2025-02-12"), case=case, **findings)


def test_a_stale_copy_of_the_case_does_not_bring_back_a_scope_that_was_taken_away(people):
    case = appoint(people, "trading", "settlement", "read_only")
    for_reducing, for_narrowing, terms = fresh(case), fresh(case), {"actor": people.genco, "now": NOW}
    agents.reduce_scope(case=case, remove=["read_only"], **terms)
    agents.reduce_scope(case=for_reducing, remove=["settlement"], **terms)
    assert Delegation.objects.get().roles == ["trading"]
    Delegation.objects.update(reads_beyond_scope=True)
    agents.narrow_reading(case=for_narrowing, **terms)
    assert Delegation.objects.values_list("roles", "reads_beyond_scope").get() == (["trading"], False)


def test_a_termination_lapses_the_open_requests_on_either_side_oldest_first_and_only_once(load, organisation):
    load("assets", ASSETS)
    leaver = participant("RETAIL")
    cases = [requested(leaver.organisation, organisation), requested(organisation_of("GENCO"), leaver.organisation)]
    for _ in range(2):
        participant_terminated(SYSTEM, NOW, leaver)
    lapsed = Event.objects.filter(move="lapse_request").order_by("id").values_list("case", flat=True)
    assert list(lapsed) == [each.pk for each in cases]


@pytest.mark.parametrize("is_principal", [True, False])
def test_the_scheduler_lapses_a_request_of_a_terminated_principal_or_agent(load, organisation, is_principal):
    load("assets", ASSETS)
    leaver = organisation_of("RETAIL")
    case = requested(leaver, organisation) if is_principal else requested(organisation, leaver)
    terminate("RETAIL")
    assert run_schedule("expire agents", NOW).total_seconds() == 3600
    assert fresh(case).state == "rejected"
