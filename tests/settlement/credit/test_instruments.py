"""One instrument stands behind obligations once (103.3(6))."""

from datetime import date

import pytest

from iso_core.cases.operations import make_move, open_case
from iso_core.errors import Conflict, Refusal
from settlement.credit.models import Security
from settlement.credit.operations import securities
from settlement.credit.workflows import SECURITY
from tests.conftest import at_once
from tests.settlement.credit.example import MILLION, NOW, held, position

LETTER = {"form": "letter_of_credit", "issuer": "Example Bank", "issuer_agency": "S&P", "issuer_rating": "A"}
LETTER |= {"reference": "LC 1001"}


def submit(actor, **terms):
    return securities.submit_security(actor=actor, now=NOW, **{"amount": MILLION, **LETTER, **terms})


def stored(actor, state):
    """Return a copy that was stored before copies were refused."""
    case = Security(organisation=actor.organisation, title="Letter of credit", amount=20 * MILLION, **LETTER)
    return open_case(actor, NOW, SECURITY, case, state=state)


@pytest.mark.parametrize(
    "again",
    [
        {},
        {"issuer": " EXAMPLE  bank.", "reference": "lc-1001"},
        {"reference": "LC\N{NO-BREAK SPACE}10 01", "amount": 2 * MILLION},
        {"form": "alternative"},
    ],
)
@pytest.mark.parametrize("state", ["submitted", "held", "amending"])
def test_an_instrument_that_is_pending_or_held_cannot_be_submitted_again(people, state, again):
    stored(people.retail, state)
    with pytest.raises(Conflict, match="already provided this as SE-000001"):
        submit(people.retail, **again)


def test_another_organisation_is_refused_without_learning_whose_it_is(people):
    submit(people.retail)
    with pytest.raises(Conflict, match="already has an instrument") as refusal:
        submit(people.genco)
    assert "SE-" not in str(refusal.value) and "Retail" not in str(refusal.value)


def test_another_reference_or_issuer_is_another_instrument_and_a_withdrawn_one_can_come_back(people):
    make_move(people.retail, NOW, submit(people.retail), "withdraw")
    for terms in ({}, {"reference": "LC 1002"}, {"issuer": "Other Bank"}):
        submit(people.retail, **terms)
    assert Security.objects.filter(state="submitted").count() == 3


def test_with_no_reference_a_letter_is_known_by_its_terms_but_cash_is_not(people):
    submit(people.retail, reference="")
    with pytest.raises(Conflict, match="give its own reference"):
        submit(people.retail, reference="")
    submit(people.retail, reference="", expiry_date=date(2026, 1, 1))
    submit(people.retail, reference="", amount=2 * MILLION)
    submit(people.genco, reference="")
    for _ in range(2):
        held(people, people.trader, 1)
    assert position("TRADER").security_held == 2 * MILLION


@pytest.mark.django_db(transaction=True)
def test_two_submissions_at_once_store_one(people):
    at_once(lambda: submit(people.retail), lambda: submit(people.genco))
    assert Security.objects.count() == 1


@pytest.mark.django_db(transaction=True)
def test_of_two_stored_copies_accepted_at_once_one_is_held(people):
    copies = [stored(each, "submitted") for each in (people.retail, people.genco)]
    outcomes = at_once(
        *(lambda case=case: securities.accept_security(actor=people.credit, now=NOW, case=case) for case in copies)
    )
    assert sorted(getattr(each, "code", "held") for each in outcomes) == ["held", "same_instrument"]
    assert Security.objects.filter(state="held").count() == 1


def test_stored_copies_are_shown_to_credit_staff_and_not_to_a_participant(people, client):
    own, other = stored(people.retail, "held"), stored(people.genco, "held")
    for actor, is_shown in ((people.credit, True), (people.retail, False)):
        client.force_login(actor.user)
        for page in ("/credit/", own.get_absolute_url()):
            assert (other.number in client.get(page).text) is is_shown


def test_a_held_copy_can_be_released_though_that_shows_a_shortfall_but_the_last_cannot(example):
    first, second = stored(example.retail, "held"), stored(example.retail, "held")
    securities.release(actor=example.credit, now=NOW, case=second)
    assert position().shortfall == 12 * MILLION
    with pytest.raises(Refusal, match="still needed"):
        securities.release(actor=example.credit, now=NOW, case=first)


@pytest.mark.parametrize("terms", [LETTER, {"form": "cash"}])
def test_sending_the_form_twice_provides_one_security(people, client, terms):
    client.force_login(people.retail.user)
    _, again = (client.post("/cases/new/security/", {"amount": "1000", **terms}) for _ in range(2))
    assert "You have already sent this" in again.text
    assert Security.objects.count() == 1
