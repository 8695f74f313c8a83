"""An approved adjustment can be cancelled until it is billed."""

from decimal import Decimal

import pytest

from settlement.statements.adjustments import approve_adjustment, cancel_adjustment, propose_adjustment
from settlement.statements.models import PendingItem
from tests.conftest import NOW
from tests.market import issue, load_month
from tests.settlement.checks import fresh, participant, refused, told
from tests.settlement.defaults.scenes import seconded


@pytest.fixture
def approved(people):
    terms = {"participant": participant("GENCO"), "amount": Decimal(40), "description": "A test"}
    case = propose_adjustment(actor=people.settlement, now=NOW, **terms)
    approve_adjustment(actor=people.approver, now=NOW, case=case)
    return case


def test_cancelling_takes_a_second_person_and_the_participant_is_told(people, approved, api, client):
    answer = api(people.settlement.user).post(f"/api/v1/adjustments/{approved}/cancel/", {"note": "A slip"})
    assert (answer.status_code, PendingItem.objects.count(), told("adjustment.cancel")) == (202, 1, [])
    client.force_login(people.approver.user)
    client.post("/proposals/PR-000001/approve/")
    assert (fresh(approved).state, PendingItem.objects.count()) == ("cancelled", 0)
    assert "GENCO" in told("adjustment.cancel")


def test_one_that_has_been_billed_cannot_be_cancelled(people, load, approved):
    load_month(load)
    issue()
    with refused("conflict", "has been billed"):
        cancel_adjustment(actor=seconded(people, people.settlement), now=NOW, case=approved, note="A slip")
