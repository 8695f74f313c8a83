"""Back, then submit: the browser fetches the page afresh, and puts the same entries back."""

import pytest

from iso_core.accounts.models import Organisation, Token
from settlement.credit.models import Security
from tests.conftest import NOW
from tests.iso_core.people.helpers import browser, hidden_fields

LETTER = {"form": "letter_of_credit", "amount": "5000000", "issuer": "Example Bank", "issuer_agency": "S&P"}
LETTER |= {"issuer_rating": "AA", "expiry_date": "2027-06-30"}


@pytest.fixture(autouse=True)
def _today(time_machine):
    time_machine.move_to(NOW)


def twice(person, url, entries):
    client = browser(person)
    for _ in range(2):
        client.post(url, hidden_fields(client.get(url)) | entries)


@pytest.mark.parametrize("references", [("LC-77", ""), ("", "LC-77")])
def test_103_3_6_a_letter_of_credit_counts_once_though_one_copy_leaves_out_its_reference(people, api, references):
    """credit.md: with no reference, one organisation's securities are the same if issuer, amount and expiry are."""
    for reference in references:
        browser(people.retail).post("/cases/new/security/", LETTER | {"reference": reference})
    for each in Security.objects.all():
        api(people.credit.user).post(f"/api/v1/securities/{each}/accept/", {})
    assert sum(each.amount for each in Security.objects.filter(state="held")) == 5_000_000


def test_an_organisation_is_set_up_once(people):
    twice(people.genco, "/organisation/new/", {"name": "Example Agency Ltd."})
    assert Organisation.objects.filter(name="Example Agency Ltd.").count() == 1


def test_103_6_4_a_token_is_issued_once(people):
    """Each live token is a $100 certificate on 1 January."""
    twice(people.genco, "/tokens/new/", {"name": "Billing", "roles": ["settlement"], "days": "366"})
    assert Token.objects.count() == 1
