"""Whom a job runs for, and who reads its outcome."""

from importlib import import_module

import pytest
from django.apps import apps

from iso_core.accounts.models import Delegation
from iso_core.accounts.queries import actor_in
from iso_core.jobs import operations
from iso_core.jobs.models import Job
from iso_core.jobs.operations import Done, run_job, start_job
from iso_core.people.membership import remove_user
from tests.conftest import NOW, SYSTEM
from tests.iso_core.people.helpers import also_in, browser
from tests.registration.applications.agency import TODAY, appoint


def start(actor):
    return start_job(actor=actor, now=NOW, kind="test", title="A test")


@pytest.fixture
def run(monkeypatch):
    """run(job) gives the organisation and the roles that its handler acted with."""
    actors = []
    monkeypatch.setitem(operations._handlers, "test", lambda actor, **_: actors.append(actor) or Done(""))

    def run(job):
        run_job(now=NOW, job_id=job.pk)
        return actors[-1].organisation, actors[-1].roles

    return run


def test_a_job_runs_in_the_membership_that_started_it_and_in_no_other_once_that_ends(people, run):
    at_retail = also_in(people.genco, people.retail, "read_only")
    assert run(start(at_retail)) == (people.retail.organisation, {"read_only"})
    job = start(at_retail)
    remove_user(actor=people.retail, now=NOW, user=at_retail.user)
    assert run(job) == (None, set())


def test_an_agents_job_runs_for_its_principal_while_the_appointment_lasts(people, run):
    appoint(people, "read_only")
    agent = actor_in(people.trader.user, people.genco.organisation, TODAY)
    assert run(start(agent)) == (people.genco.organisation, {"read_only"})
    job = start(agent)
    Delegation.objects.update(start_date="2026-01-01", end_date="2026-01-31")
    assert run(job) == (None, set())


def test_103_1_somebody_who_has_left_the_iso_no_longer_reads_the_jobs_that_they_started(people):
    analyst, page = people.settlement, start(people.settlement).get_absolute_url()
    assert browser(analyst).get(page).status_code == 200
    remove_user(actor=SYSTEM, now=NOW, user=analyst.user)
    assert browser(analyst).get(page).status_code == 404
    also_in(analyst, people.retail)
    assert browser(analyst).get(page).status_code == 404


def test_an_upgrade_gives_a_stored_job_its_users_organisation(people, run):
    own, staffs = start(people.genco), start(people.settlement)
    Job.objects.update(organisation=None)
    import_module("iso_core.jobs.migrations.0004_fill_job_organisations").fill_organisations(apps, None)
    assert [run(own)[0], run(staffs)] == [people.genco.organisation, (None, {"iso_settlement"})]
