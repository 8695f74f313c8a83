"""201.2: appointments that were in force before."""

from datetime import date

import pytest
from django.urls import reverse

from iso_core.accounts.models import Delegation, Organisation
from iso_core.accounts.queries import actor_in
from iso_core.deadlines.models import Deadline
from iso_core.errors import Conflict, Refusal
from iso_core.notices.models import Notice
from iso_core.people.models import Contact
from registration.applications.models import AgentAppointment
from registration.applications.operations.agents import end_agent, expire_agents, reduce_scope
from settlement.opening.agents import take_out_agent
from tests.conftest import NOW, SYSTEM, on
from tests.iso_core.people.helpers import browser
from tests.market import issue, load_month

HEADER = "participant,agent,agent_name,scope,start_date,end_date\n"
BOTH = f"{HEADER}GENCO,TRADER,,trading and settlement,2020-01-01,2026-12-31\n"


def roles_for_genco(people, day=date(2026, 6, 15)):
    actor = actor_in(people.trader.user, people.genco.organisation, day)
    return actor.roles - {"read_only"}


def test_a_loaded_agent_acts_within_its_scope_and_days_and_nobody_is_told(people, load, api):
    load("agents", BOTH)
    assert (roles_for_genco(people), roles_for_genco(people, date(2027, 1, 1))) == ({"trading", "settlement"}, set())
    assert not Notice.objects.exists() and not Deadline.objects.exists()
    case = AgentAppointment.objects.get()
    assert "Brought in from the earlier system" in browser(people.genco).get(case.get_absolute_url()).text
    assert case.number in browser(people.registration).get(reverse("opening:opening-agents")).text
    (row,) = api(people.registration.user).get("/api/v1/opening-agents/").json()["results"]
    assert (row["participant"], row["agent_id"], row["start_date"]) == ("GENCO", "TRADER", "2020-01-01")
    expire_agents(now=on("2027-01-01"))
    assert AgentAppointment.objects.get().state == "ended"


def test_it_is_narrowed_and_ended_as_any_other_and_the_same_file_does_not_undo_that(people, load):
    load("agents", BOTH)
    reduce_scope(actor=people.genco, now=NOW, case=AgentAppointment.objects.get(), remove=["trading"])
    assert not load("agents", BOTH).changes_something and roles_for_genco(people) == {"settlement"}
    end_agent(actor=people.genco, now=NOW, case=AgentAppointment.objects.get())
    assert not load("agents", BOTH).changes_something and roles_for_genco(people) == set()
    with pytest.raises(Refusal) as refused:
        load("agents", f"{HEADER}GENCO,TRADER,,trading,,\n")
    assert "has since been ended" in refused.value.details[0]


def test_it_is_corrected_or_taken_out_only_until_the_first_issue(people, load):
    load_month(load)
    load("agents", BOTH)
    assert load("agents", f"{HEADER}GENCO,TRADER,,trading,,\n").replaced == 1
    assert (roles_for_genco(people), Delegation.objects.get().end_date) == ({"trading"}, None)
    take_out_agent(actor=people.registration, now=NOW, row=AgentAppointment.objects.get())
    assert roles_for_genco(people) == set() and AgentAppointment.objects.get().closed_at
    load("agents", BOTH)
    issue()
    assert not load("agents", BOTH).changes_something
    with pytest.raises(Conflict, match="A participant appoints an agent"):
        load("agents", f"{HEADER}RETAIL,TRADER,,trading,,\n")
    with pytest.raises(Conflict, match="can no longer change"):
        take_out_agent(actor=SYSTEM, now=NOW, row=AgentAppointment.objects.get(closed_at=None))


def test_an_agent_outside_the_pool_is_set_up_once_and_can_be_given_contacts(people, load):
    file = f"{HEADER}GENCO,,Example Services,settlement,,\nRETAIL,,example services,read only,,\n"
    load("agents", file)
    assert not load("agents", file).changes_something
    agent = Organisation.objects.get(participant=None)
    assert Delegation.objects.filter(agent=agent).count() == 2
    template = browser(people.registration).get(reverse("loads:template", args=["contacts"])).text
    load("contacts", template.replace("Example Services,", "Example Services,pat@example.com"))
    assert Contact.objects.get().organisation == agent


def test_an_outside_agent_that_is_taken_out_and_loaded_again_is_the_same_organisation(people, load):
    load("agents", f"{HEADER}GENCO,,Example Services,settlement,,\n")
    agent = Delegation.objects.get().agent
    take_out_agent(actor=SYSTEM, now=NOW, row=AgentAppointment.objects.get())
    load("agents", f"{HEADER}RETAIL,,Example Services,settlement,,\n")
    assert Delegation.objects.get().agent == agent


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("GENCO,GENCO,,trading,,", "its own agent"),
        ("GENCO,NOBODY,,trading,,", "give a participant's ID"),
        ("GENCO,,Example Trading LP,trading,,", "TRADER has this name"),
        ("GENCO,TRADER,,administrator,,", "one or more of read_only, trading, settlement"),
        ("GENCO,TRADER,,trading,2027-01-01,2026-12-31", "before the first day"),
        ("GENCO,TRADER,,trading,,\nGENCO,TRADER,,settlement,,", "row 2 already has"),
        ("GENCO,RETAIL,,trading,,", "RETAIL is terminated"),
    ],
)
def test_an_appointment_that_201_2_would_not_allow_refuses_the_file(people, load, row, cause):
    load("statuses", "participant,status,last_date\nRETAIL,terminated,2026-01-31\n")
    with pytest.raises(Refusal) as refused:
        load("agents", f"{HEADER}{row}\n")
    assert cause in refused.value.details[0] and not Delegation.objects.exists()


def test_an_appointment_ends_with_a_termination_that_is_loaded_later(people, load):
    load("agents", BOTH)
    outcome = load("statuses", "participant,status,last_date\nTRADER,terminated,2026-01-31\n")
    assert roles_for_genco(people) == set() and "Any agents" in outcome.warnings[0]


def test_an_appointment_that_its_file_marks_as_revoked_opens_nothing(people, load):
    with pytest.raises(Refusal):
        load("agents", "participant,agent,scope,status\nGENCO,TRADER,trading,Revoked\n")
    assert roles_for_genco(people) == set()
