"""Notices and mail for somebody who acts for more than one organisation."""

import re

import pytest
from django.core import mail
from django.utils import timezone

from iso_core.accounts.roles import Role
from iso_core.notices.models import Notice
from iso_core.notices.operations import Message, notify, send_emails
from tests.conftest import NOW
from tests.iso_core.people.helpers import also_in, browser
from tests.registration.applications.agency import appoint, approve, request


@pytest.fixture(autouse=True)
def _today(time_machine):
    time_machine.move_to(NOW)


def link_mailed(person, organisation, role=Role.TRADING):
    """Send a notice for a role, and return the link in the person's e-mail of it, or None if they get none."""
    send_emails(now=timezone.now())
    mail.outbox.clear()
    notify(timezone.now(), Message("test", "Answer by noon", organisation, [role], url="/queue/"))
    send_emails(now=timezone.now())
    bodies = [each.body for each in mail.outbox if each.to == [person.user.email]]
    return re.search(r"http://[^/]+(/\S+)", bodies[0])[1] if bodies else None


def press_switch(client, page):
    address, form = re.search(r'<main.*?<form[^>]* action="([^"]+)"(.*?)</form>', page.text, re.DOTALL).groups()
    return client.post(address, dict(re.findall(r'name="(\w+)" value="([^"]*)"', form)), follow=True)


def test_somebody_with_one_organisation_is_linked_straight_to_the_page(people):
    assert link_mailed(people.genco, people.genco.organisation) == "/queue/"


@pytest.mark.parametrize("tie", ["member", "agent"])
def test_a_mailed_link_leads_to_the_organisation_that_the_notice_is_for(people, tie):
    also_in(people.trader, people.genco) if tie == "member" else appoint(people, "trading")
    client = browser(people.trader)
    offer = client.get(link_mailed(people.trader, people.genco.organisation))
    assert f"This notice is for {people.genco.organisation}" in offer.text
    assert "Answer by noon" not in offer.text  # its organisation may require a second factor first
    page = press_switch(client, offer)
    assert (page.wsgi_request.actor.organisation, "Answer by noon" in page.text) == (people.genco.organisation, True)


def test_103_1_a_notice_for_a_role_that_the_person_lacks_there_is_not_found(people):
    also_in(people.trader, people.genco, Role.SETTLEMENT)
    assert link_mailed(people.trader, people.genco.organisation) is None
    assert browser(people.trader).get(f"/inbox/{Notice.objects.latest('id').pk}/").status_code == 404


def test_a_switch_leads_on_only_to_a_page_of_the_portal(people):
    switch = f"/organisations/{people.genco.organisation.reference}/switch/"
    wanted = ["/queue/", "//elsewhere.example/", "users:nothing"]
    assert [browser(people.genco).post(switch, {"next": each}).url for each in wanted] == ["/queue/", "/", "/"]


def test_201_2_an_agents_user_who_also_reads_at_the_principal_is_mailed_the_agents_work(people):
    appoint(people, "trading")
    also_in(people.trader, people.genco, Role.READ_ONLY)
    assert link_mailed(people.trader, people.genco.organisation)


@pytest.mark.parametrize("role", [Role.TRADING, Role.SETTLEMENT])
def test_201_2_somebody_at_two_agents_of_one_principal_is_led_to_the_work_of_each(people, role):
    appoint(people, "trading")
    approve(people, request(people.genco, people.retail, "settlement"))
    also_in(people.trader, people.retail, Role.SETTLEMENT)
    link, client = link_mailed(people.trader, people.genco.organisation, role), browser(people.trader)
    assert link
    page = press_switch(client, client.get(link))
    if role == Role.SETTLEMENT:  # the first switch was to the agent that has this scope
        page = press_switch(client, page)
    assert "Answer by noon" in page.text
