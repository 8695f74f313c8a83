"""The words in which a payment is described, and what its reader may not see."""

from decimal import Decimal

import pytest

from iso_core.accounts.models import Organisation
from iso_core.audit.operations import change
from registration.participants.models import Participant
from settlement.ledger.describing import effect_of_taking_off, what_it_is, where_it_is, without_others_memos
from settlement.ledger.models import Payment
from settlement.ledger.refunds import refund
from tests.settlement.ledger.books import owe, receive
from tests.settlement.ledger.receipts import CENT, correct, paid_out, row, split

RETAIL = "Example Retail Inc. (RETAIL)"


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({}, "Receipt"),
        ({"status": "reversal"}, "Reversal of a payment"),
        ({"status": "returned"}, "Receipt, returned"),
        ({"status": "voided", "kind": "part"}, "Part of a receipt, undone"),
        ({"held_for": "SE-000009"}, "Deposit or fee for SE-000009"),
        ({"kind": "set_off"}, "Set-off, paying a debt"),
        (
            {"kind": "set_off", "amount": -CENT, "set_aside": -CENT},
            "Set-off, from what the ISO owed ($0.01 taken back)",
        ),
        ({"set_aside": CENT}, "Receipt ($0.01 refunded)"),
        ({"kind": "bank_entry", "set_aside": CENT}, "Bank entry"),
    ],
)
def test_a_row_says_what_it_is_and_what_became_of_it(terms, words):
    assert what_it_is(Payment(**{"amount": CENT, **terms})) == words


def test_staff_are_told_where_a_payment_is(people):
    split(people, whole := receive(people, "A", 5), (people.retail, 2))
    assert where_it_is(whole) == "It is split into 2 parts."
    for terms, words in (
        ({"status": "reversal", "origin": whole}, "It undoes A."),
        ({"status": "returned"}, "It was returned, and pays nothing."),
        ({}, "It waits in the unmatched queue."),
        ({"kind": "bank_entry"}, "It is the ISO's own."),
        ({"organisation": people.retail.organisation}, f"It is on the account of {RETAIL}."),
    ):
        assert where_it_is(Payment(**terms)) == words


def test_a_correction_says_first_what_will_be_owed_and_what_is_lost(people):
    owe(people.retail, 1, CENT)
    receipt = receive(people, "A", "0.06")
    correct(people, refund, receipt, amount=Decimal("0.02"))
    owed = f"{RETAIL} will again owe $0.01 on LS-000001, unless its other money covers that."
    assert effect_of_taking_off(receipt) == (
        f"{owed} {RETAIL} loses a prepayment of $0.03. "
        "Its refund of $0.02 is cancelled, and whatever was paid of that is owed back."
    )
    change(receipt, kind="realised")
    assert f"{owed} Its security can be drawn for that much again" in effect_of_taking_off(receipt)
    held = row("D", 5, who=people.retail, held_for="SE-000009", set_aside=5)
    assert effect_of_taking_off(held) == "$5.00 no longer counts toward SE-000009."
    assert effect_of_taking_off(row("U", 5, unapplied=5)) == ""
    payment = paid_out(people, "P", {owe(people.retail, 2, -5): 5})
    assert effect_of_taking_off(payment) == f"The ISO will again owe {RETAIL} $5.00 on LS-000002."


def test_a_participant_reads_no_memo_that_names_anothers_item_or_that_another_wrote(people, organisation):
    owe(people.retail, 1, 5), owe(people.genco, 2, 5)
    for code, name in (("TWIN", "Example Retail Inc."), ("NAMESAKE", organisation.name)):
        Participant.objects.create(code=code, organisation=Organisation.objects.create(name=name))

    def read(reader, payer, memo="Thanks", kind="receipt"):
        return without_others_memos([Payment(payer=payer, memo=memo, kind=kind)], reader)[0].memo

    retail = people.retail.organisation
    assert [read(retail, payer) for payer in ("RETAIL", "Example Retail Inc.", "A stranger")] == ["Thanks"] * 3
    assert [read(retail, payer) for payer in ("GENCO", "EXAMPLE GENERATION LTD")] == ["", ""]
    assert [read(retail, "RETAIL", memo) for memo in ("LS-000001", "LS-000001 LS-000002")] == ["LS-000001", ""]
    assert (
        read(retail, "GENCO", kind="part") == read(organisation, organisation.name) == read(None, "GENCO") == "Thanks"
    )
