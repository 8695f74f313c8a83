"""Tokens, sessions, agents and memberships, as people's roles change."""

from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Membership, Token
from iso_core.accounts.roles import Role
from iso_core.notices.models import Delivery
from settlement.payouts.bank_details import give_details
from tests.conftest import NOW, PASSWORD
from tests.iso_core.people.helpers import also_in, browser, hidden_fields, set_up_app, system_of
from tests.registration.applications import agency

BANK = {"holder": "Example Generation Ltd.", "institution": "001", "transit": "12345", "account": "1234567"}


@pytest.fixture(autouse=True)
def _today(time_machine):
    time_machine.move_to(NOW)


def test_a_read_only_token_cannot_revoke_the_token_that_answers_dispatches(people):
    """registration.md: read only may "see everything of the organisation's own", and no more."""
    reports, trading = system_of(people.genco, Role.READ_ONLY), system_of(people.genco, Role.TRADING)
    answer = reports.post(f"/api/v1/tokens/{Token.objects.latest('id').pk}/revoke/")
    assert (answer.status_code in (403, 404), trading.get("/api/v1/dispatches/").status_code) == (True, 200)


def test_a_read_only_token_does_not_mark_as_read_the_warnings_that_it_cannot_see(people, member):
    """Only administrators are warned that the bank details have been changed."""
    clerk = Actor.of(member(people.genco.organisation, Role.SETTLEMENT))
    give_details(actor=clerk, now=NOW, **BANK)
    unread = Delivery.objects.filter(user=people.genco.user, read_at=None, notice__event="bank_details.requested")
    reports = system_of(people.genco, Role.READ_ONLY)
    assert (unread.count(), reports.get("/api/v1/notices/").json()["results"]) == (1, [])
    reports.post("/api/v1/notices/read/")
    assert unread.count() == 1


def test_a_session_that_never_gave_a_code_stays_shut_once_a_second_factor_is_required(people, member):
    """Setting up an app on one computer must not let in a session that was opened elsewhere with the password alone."""
    clerk, old_session = Actor.of(member(people.genco.organisation, Role.SETTLEMENT)), Client()
    old_session.post("/accounts/login/", {"login": clerk.user.email, "password": PASSWORD})
    assert old_session.get("/statements/").status_code == 200
    set_up_app(people.genco)
    browser(people.genco).post("/users/second-factor/", {"is_required": "True"})
    assert old_session.get("/statements/").status_code == 302
    set_up_app(clerk)  # on their own computer
    assert old_session.get("/statements/").status_code == 302


def test_signing_out_signs_out_though_the_appointment_has_just_ended(people):
    case, tab = agency.appoint(people, "settlement"), browser(people.trader)
    tab.post("/act-for/", {"principal": "GENCO"})
    shown = hidden_fields(tab.get("/statements/"))
    browser(people.genco).post(f"/cases/{case}/end/")
    answer = tab.post("/accounts/logout/", {"opened_for": shown["opened_for"]})
    assert (answer.status_code, tab.get("/statements/").status_code) == (302, 302)


def test_the_last_administrator_leaves_an_agency_whose_appointment_ended_long_ago(
    people, member, organisation, time_machine
):
    """registration.md: only users, a registration, an appointment or an open case hold them back."""
    agent = Actor.of(member(organisation, Role.ADMINISTRATOR))
    case = agency.request(people.genco, agent, "trading")
    agency.approve(people, case)
    browser(people.genco).post(f"/cases/{case}/end/")
    time_machine.move_to(NOW + timedelta(days=400))
    answer = browser(agent).post(f"/organisations/{organisation.reference}/leave/")
    assert not Membership.objects.filter(organisation=organisation).exists(), answer.context["refused"]


def test_a_credit_analyst_who_joins_a_participant_no_longer_reads_the_iso_s_credit_file(people):
    """registration.md: an administrator reads its entries "without the ISO's internal notes, screening and credit
    file"."""
    analyst, genco = people.credit, people.genco.organisation
    figures = {"tariff": "0", "construction": "0", "ancillary": "0", "other": "500", "reason": "A study"}
    browser(analyst).post(reverse("credit:file", args=[genco.reference]), figures | {"group": "Watch list"})
    browser(people.administrator).post(f"/users/{analyst.user.pk}/remove/")
    analyst.user.refresh_from_db()
    hired = also_in(analyst, people.genco, Role.ADMINISTRATOR)
    trail = system_of(hired).get("/api/v1/audit-trail/").json()["results"]
    assert [each for each in trail if each["action"].startswith("credit_file")] == []
