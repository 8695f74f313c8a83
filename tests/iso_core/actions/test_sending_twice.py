"""A form that is sent twice, as after Back, is acted on once unless its sender says that they mean it."""

from datetime import timedelta

import pytest
from django.test import Client

from iso_core.accounts.roles import Role
from iso_core.actions.models import SentForm
from iso_core.actions.repeats import forget_sent_forms
from iso_core.cases.models import Case
from tests.conftest import NOW, at_once

URL = "/cases/new/adjustment/"
FORM = {"participant": "GENCO", "amount": "125.00", "description": "Meter test"}


@pytest.fixture
def analyst(people, client, time_machine):
    time_machine.move_to(NOW)
    client.force_login(people.settlement.user)
    return client


def test_the_same_form_again_does_nothing_and_leads_to_what_it_did(analyst):
    first = analyst.post(URL, FORM)
    again = analyst.post(URL, FORM)
    assert Case.objects.count() == 1
    assert "You have already sent this" in again.text and "Opened MA-000001." in again.text
    assert f'href="{first.url}"' in again.text


def test_a_repeat_that_is_meant_is_done_once_more_and_no_more(analyst):
    analyst.post(URL, FORM)
    meant = FORM | {"send_again_after": analyst.post(URL, FORM).context["sent_before"].pk}
    assert [analyst.post(URL, meant).status_code for _ in range(2)] == [302, 200]
    assert Case.objects.count() == 2


def test_an_earlier_form_is_still_known_after_another(analyst):
    for amount in ("125.00", "126.00", "125.00"):
        analyst.post(URL, FORM | {"amount": amount})
    assert Case.objects.count() == 2


def test_a_colleague_or_another_day_is_not_a_repeat(analyst, staff, time_machine):
    analyst.post(URL, FORM)
    colleague = Client()
    colleague.force_login(staff(Role.ISO_SETTLEMENT))
    colleague.post(URL, FORM)
    SentForm.objects.update(sent_at=NOW - timedelta(hours=12))
    analyst.post(URL, FORM)
    assert Case.objects.count() == 3
    forget_sent_forms(now=NOW + timedelta(minutes=1))
    assert SentForm.objects.count() == 1


def test_a_form_that_was_refused_is_not_a_repeat(analyst):
    refused = [analyst.post(URL, FORM | {"amount": "0"}) for _ in range(2)]
    assert [each.context.get("sent_before") for each in refused] == [None, None]
    assert not SentForm.objects.exists()


@pytest.mark.django_db(transaction=True)
def test_two_clicks_at_the_same_instant_make_one_case(people):
    browsers = [Client(), Client()]
    for each in browsers:
        each.force_login(people.settlement.user)
    answers = at_once(*(lambda each=each: each.post(URL, FORM).status_code for each in browsers))
    assert (sorted(answers), Case.objects.count()) == ([200, 302], 1)
