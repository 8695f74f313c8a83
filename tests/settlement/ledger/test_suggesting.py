"""What is suggested for an unmatched receipt, and why."""

from decimal import Decimal

import pytest

from iso_core.accounts.models import Organisation
from registration.participants.models import Participant
from settlement.ledger import matching, operations, queries, rules
from settlement.ledger.hooks import Awaited
from settlement.ledger.suggesting import clear_favourite, suggestions_for
from tests.settlement.checks import fresh
from tests.settlement.ledger.books import NOW, outstanding, owe, receive


def suggested(payment):
    return [(each.account, each.pays, each.reasons) for each in suggestions_for(NOW, payment)]


@pytest.mark.parametrize(
    ("payer", "is_close"),
    [
        ("EXAMPLE RETAIL", True),
        ("EXAMPLE RET", True),
        ("Exmaple Retail Ltd", True),
        ("Example", False),
        ("Example Trading Inc.", False),
        ("Inc.", False),
        ("", False),
    ],
)
def test_a_name_is_close_if_it_is_cut_short_misspelt_or_has_another_legal_form(payer, is_close):
    assert rules.is_close_name(payer, "Example Retail Inc.") is is_close


def test_a_close_name_with_the_exact_amount_comes_before_the_amount_alone(people):
    owe(people.retail, 1, 100)
    owe(people.genco, 2, 60)
    owe(people.genco, 3, 40)
    stray = receive(people, "A", 100, payer="EXAMPLE RET")
    assert suggested(stray) == [
        ("RETAIL", "", ["The amount is exactly what it owes on LS-000001.", "The payer is close to its legal name."]),
        ("GENCO", "", ["The amount is exactly all that it owes, on 2 items."]),
    ]
    assert clear_favourite(suggestions_for(NOW, stray)).account == "RETAIL"


def test_the_amount_alone_and_a_shared_name_make_no_favourite(people):
    owe(people.genco, 1, 7)
    Participant.objects.create(code="TWIN", organisation=Organisation.objects.create(name="Example Retail Inc."))
    shared, bare = receive(people, "A", 5, payer="Example Retail Inc"), receive(people, "B", 7, payer="")
    reasons = ["The payer is its legal name, which 2 accounts have."]
    assert suggested(shared) == [("RETAIL", "", reasons), ("TWIN", "", reasons)]
    assert [clear_favourite(suggestions_for(NOW, each)) for each in (shared, bare)] == [None, None]


def test_where_memo_and_payer_disagree_both_are_suggested_and_each_says_so(people):
    owe(people.genco, 1, 100)
    stray = receive(people, "A", 5, memo="LS-000001")
    assert suggested(stray) == [
        ("GENCO", "", ["The memo names LS-000001, on which it owes $100.00."]),
        ("RETAIL", "", ["The payer is its ID."]),
    ]
    found = suggestions_for(NOW, stray)
    assert all("Memo and payer disagree" in each.doubts[0] for each in found)
    assert clear_favourite(found) is None


def test_a_payer_is_suggested_where_it_was_matched_before_unless_that_was_reversed(people):
    first, second = (receive(people, each, 5, payer=payer) for each, payer in (("A", "Holdco 12"), ("B", "HOLDCO 12.")))
    cashier = {"actor": people.settlement, "now": NOW, "payment": first}
    operations.match_receipt(**cashier, organisation=people.trader.organisation)
    assert suggested(second) == [("TRADER", "", ["This payer was matched there before: 1 receipt."])]
    operations.reverse_match(**cashier, reason="A slip")
    assert suggested(second) == []


def test_one_click_takes_a_suggested_deposit_which_is_held_apart_and_can_be_moved_back(people, client, monkeypatch):
    retail = people.retail.organisation
    deposit = Awaited(retail, "SE-000009", "Cash", Decimal(250), "collateral:SE-000009")
    monkeypatch.setattr(matching, "awaited_money", lambda now: [[deposit]])
    monkeypatch.setattr("settlement.ledger.placing.deposit_undone", lambda *told: None)
    owe(people.retail, 1, 100)
    stray = receive(people, "A", 250, payer="Holdco")
    assert suggested(stray) == [("RETAIL", "SE-000009", ["The amount is exactly what is awaited for SE-000009."])]
    client.force_login(people.settlement.user)
    assert "Match to SE-000009" in client.get(f"/ledger/unmatched/{stray.pk}/").text
    client.post(f"/ledger/unmatched/{stray.pk}/", {"account": "RETAIL", "pays": "SE-000009"})
    assert (outstanding(), queries.collateral_by_security(retail)) == ([100], {"SE-000009": 250})
    page = client.get(f"/ledger/accounts/{retail.reference}/").text
    assert "Cash collateral held" in page and "Deposit or fee for SE-000009" in page
    for pays, left, held in (("", 0, ""), ("SE-000009", 100, "SE-000009")):
        client.post(f"/ledger/receipts/{stray.pk}/move/", {"account": "retail", "pays": pays, "reason": "As asked"})
        assert (outstanding(), fresh(stray).held_for) == ([left], held)
