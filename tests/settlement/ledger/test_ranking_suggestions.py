"""The order of suggestions, and the doubts that keep one from being the favourite."""

from decimal import Decimal

from iso_core.accounts.models import Organisation
from iso_core.audit.operations import change
from registration.participants.models import Participant
from settlement.ledger.models import Payment
from settlement.ledger.suggesting import Suggestion, clear_favourite, suggestions_for
from tests.settlement.ledger.books import NOW, owe
from tests.settlement.ledger.receipts import CENT, awaiting, deposit, row


def suggested(amount, payer="", memo=""):
    return suggestions_for(NOW, Payment(pk=0, reference="W", amount=Decimal(amount), payer=payer, memo=memo))


def reasons(*terms):
    return {each.account: each.reasons for each in suggested(*terms)}


def doubts(*terms):
    return {(each.account, each.pays): each.doubts for each in suggested(*terms)}


def register(code, name):
    return Participant.objects.create(code=code, organisation=Organisation.objects.create(name=name)).organisation


def test_the_memo_outranks_the_payer_then_its_history_then_the_amount_or_a_close_name(people):
    register("ZED", "Holdco Twelve"), register("CLOSE", "Holdco Twelve Ltd.")
    owe(people.trader, 1, 9), owe(people.genco, 2, 5), row("A", 1, who=people.retail, payer="Holdco Twelve")
    found = suggested(5, "Holdco Twelve", "LS-000001")
    assert [(each.account, each.weight) for each in found] == [
        ("TRADER", 5),
        ("ZED", 4),
        ("RETAIL", 3),
        ("CLOSE", 2),
        ("GENCO", 2),
    ]
    assert found[1].reasons == ["The payer is its legal name."]


def test_at_most_eight_accounts_are_suggested(db):
    for number in range(9):
        register(f"P{number}", "Namesake Ltd.")
    assert list(reasons(5, "Namesake Ltd.")) == [f"P{number}" for number in range(8)]


def test_a_favourite_leads_alone_without_doubts_on_more_than_the_amount():
    def favourite(*weights, doubts=()):
        found = clear_favourite([Suggestion(None, weight=each, doubts=list(doubts)) for each in weights])
        return found and found.weight

    assert (favourite(3), favourite(4, 3, 2)) == (3, 4)
    assert [favourite(), favourite(2), favourite(4, 4, 2), favourite(9, doubts=["Hm"])] == [None] * 4


def test_the_amount_is_compared_with_what_is_still_owed_and_names_the_earliest_debt(people):
    owe(people.retail, 1, CENT, due="2025-04-04"), owe(people.retail, 2, CENT), owe(people.retail, 3, -5)
    change(owe(people.retail, 4, 5), outstanding=0)
    assert reasons(CENT) == {"RETAIL": ["The amount is exactly what it owes on LS-000002."]}
    assert reasons("0.02") == {"RETAIL": ["The amount is exactly all that it owes, on 2 items."]}
    assert reasons(7, "", "LS-000002 LS-000004") == {
        "RETAIL": [
            "The memo names LS-000002, on which it owes $0.01.",
            "The memo names LS-000004, on which it owes nothing.",
        ]
    }


def test_an_id_that_is_a_word_counts_unless_it_is_the_payer_itself(people):
    assert reasons(5, "RETAIL", "For GENCO") == {
        "RETAIL": ["The payer is its ID."],
        "GENCO": ["The payer or the memo has its ID, GENCO, as a word."],
    }


def test_history_counts_only_the_payers_other_standing_receipts(people):
    itself, _ = (row(each, 1, who=people.retail, payer="Holdco") for each in "AB")
    row("C", 1, who=people.genco, payer="Holdco", status="returned"), row("D", 1, payer="Holdco")
    row("E", 1, who=people.trader, payer="Holdco", kind="realised"), row("F", 1, who=people.trader)
    assert (reasons(5, "Holdco"), reasons(5)) == ({"RETAIL": ["This payer was matched there before: 2 receipts."]}, {})
    assert [each.reasons for each in suggestions_for(NOW, itself)] == [
        ["This payer was matched there before: 1 receipt."]
    ]


def test_a_suggestion_warns_of_the_other_accounts_that_the_memo_names(people):
    owe(people.retail, 1, 9), owe(people.genco, 2, 9), owe(people.trader, 3, 5)
    genco, retail = "Example Generation Ltd. (GENCO)", "Example Retail Inc. (RETAIL)"
    found = doubts(5, "RETAIL", "LS-000001 LS-000002")
    assert found["RETAIL", ""] == [f"The memo also points to {genco}. It may need splitting."]
    assert found["TRADER", ""] == [f"The memo points to {genco} and {retail}. It may need splitting."]
    assert doubts(7, "", "LS-000001") == doubts(7, "RETAIL") == {("RETAIL", ""): []}


def test_a_named_deposit_is_suggested_if_the_receipt_fits_and_the_bare_account_warns(people, monkeypatch):
    awaiting(monkeypatch, deposit(people.retail, "SE-000009", 50))
    warning = "It would not count toward SE-000009."
    assert doubts(50, "RETAIL", "SE-000009") == {("RETAIL", "SE-000009"): [], ("RETAIL", ""): [warning]}
    owe(people.genco, 1, "50.01")
    found = doubts("50.01", "", "SE-000009")
    assert (found["RETAIL", ""], len(found["GENCO", ""])) == ([f"{warning} Split it, so that a part does."], 1)
