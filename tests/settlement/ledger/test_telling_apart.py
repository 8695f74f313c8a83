"""Two accounts of one name, or two numbers that begin alike, are not taken for each other."""

import pytest

from iso_core.accounts.models import Organisation
from registration.participants.models import Participant
from tests.settlement.ledger.books import outstanding, owe, receive


@pytest.fixture
def stray(people, client):
    """A receipt from a name that RETAIL shares with TWIN. Settlement staff are signed in."""
    Participant.objects.create(code="TWIN", organisation=Organisation.objects.create(name="Example Retail Inc."))
    client.force_login(people.settlement.user)
    return receive(people, "A", 5, payer="Example Retail Inc.")


def test_namesakes_are_suggested_with_their_ids_in_the_queue_and_on_the_matching_page(stray, client):
    for url in ("/ledger/unmatched/", f"/ledger/unmatched/{stray.pk}/"):
        shown = client.get(url).text
        assert [f"Example Retail Inc. ({code})" in shown for code in ("RETAIL", "TWIN")] == [True, True], url


def test_the_matching_form_offers_each_namesake_under_its_id(stray, client):
    shown = client.get(f"/ledger/unmatched/{stray.pk}/").text
    offered = [f'<option value="{code}">Example Retail Inc.</option>' in shown for code in ("RETAIL", "TWIN")]
    assert offered == [True, True]


@pytest.mark.parametrize("memo", ["TOOLS-000002", "LS-0000027"])
def test_a_number_inside_longer_text_does_not_put_its_debt_before_an_older_one(people, memo):
    owe(people.retail, 1, 100, due="2025-03-28")
    owe(people.retail, 2, 100, due="2025-04-29")
    receive(people, "A", 100, memo=memo)
    assert outstanding() == [0, 100]
