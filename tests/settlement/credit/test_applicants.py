"""An applicant sees the security that approval needs (201.1(4)(a), 103.3(3)(2)). 12,500 MWh at $80 is $1,000,000."""

from decimal import Decimal

import pytest

from iso_core.cases.operations import make_move
from registration.applications.operations import applying
from settlement.credit.models import SecurityDemand
from settlement.credit.operations import monitoring
from tests.registration.applications.test_applying import ANSWERS, CRITERIA, submitted
from tests.settlement.checks import refused
from tests.settlement.credit.deposit_rows import newcomer
from tests.settlement.credit.example import NOW, held
from tests.settlement.ledger.books import owe

ESTIMATE = {"estimate_mwh": Decimal(12_500)}


@pytest.fixture
def applicant(member, time_machine):
    time_machine.move_to(NOW)
    return newcomer(member)


def test_the_credit_page_and_api_give_what_approval_is_refused_for(example, applicant, client, api):
    case = submitted(applicant, NOW, **ESTIMATE)
    make_move(example.registration, NOW, case, "acknowledge")
    held(example, applicant, Decimal("0.25"))
    owe(applicant, 1, 5)
    with refused("not_eligible") as caught:
        applying.approve(actor=example.registration, now=NOW, case=case, criteria=CRITERIA)
    found = api(applicant.user).get("/api/v1/credit-position/").json()
    assert (found["position"]["security_required"], found["position"]["shortfall"]) == ("1000000.00", "750000.00")
    assert [(each["case"], each["obstacles"]) for each in found["approvals"]] == [(case.number, caught.value.details)]
    for actor in (applicant, example.credit, example.registration):
        client.force_login(actor.user)
        for page in (f"/credit/{applicant.organisation.reference}/", case.get_absolute_url()):
            assert "needs $1,000,000.00 of security, and has $250,000.00" in client.get(page).text
    monitoring.recalculate(now=NOW)
    assert not SecurityDemand.objects.filter(organisation=applicant.organisation).exists()


def test_credit_staff_find_and_read_an_application_but_do_not_decide_it(example, applicant, client, api):
    case = submitted(applicant, NOW, **ESTIMATE)
    client.force_login(example.credit.user)
    assert case.get_absolute_url() in client.get("/credit/").text
    assert api(example.credit.user).get(f"/api/v1/applications/{case}/").json()["moves"] == []


def test_a_draft_s_estimate_is_shown_only_to_the_applicant(example, applicant, client):
    applying.start_application(actor=applicant, now=NOW, **ANSWERS | ESTIMATE)
    for actor, is_shown in ((applicant, True), (example.credit, False)):
        client.force_login(actor.user)
        assert ("$1,000,000.00" in client.get(f"/credit/{applicant.organisation.reference}/").text) is is_shown


def test_with_no_pool_price_the_application_s_page_says_why_there_is_no_figure(people, applicant, client):
    case = submitted(applicant, NOW, **ESTIMATE)
    client.force_login(applicant.user)
    for page in ("/credit/", case.get_absolute_url()):
        assert "no estimated price" in client.get(page).text
