"""Appointing agents, for tests."""

from iso_core.accounts.models import Delegation
from iso_core.accounts.queries import actor_in
from iso_core.intervals import local_date
from registration.applications.operations import agents
from tests.conftest import NOW

TODAY = local_date(NOW)


def request(principal, agent, *scope):
    terms = {"scope": list(scope), "start_date": TODAY, "end_date": None, "warranty": True}
    return agents.request_agent(actor=principal, now=NOW, agent=agent.organisation, **terms)


def approve(people, case):
    agents.approve_agent(actor=people.registration, now=NOW, case=case, authorised=True, no_preferential_sharing=True)


def appoint(people, *scope, is_older=False):
    """Make TRADER the agent of GENCO. An older appointment is as an upgrade leaves one that the first release made."""
    case = request(people.genco, people.trader, *scope)
    approve(people, case)
    Delegation.objects.filter(pk=case.delegation_id).update(reads_beyond_scope=is_older)
    case.refresh_from_db()
    return case


def as_agent(people):
    """Return TRADER's administrator, acting for GENCO."""
    return actor_in(people.trader.user, people.genco.organisation, TODAY)
