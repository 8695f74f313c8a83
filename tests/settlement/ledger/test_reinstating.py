"""A return that never happened is undone, and everything is as it was before."""

from dataclasses import replace
from decimal import Decimal

from iso_core.audit.operations import change
from settlement.ledger import hooks, queries
from settlement.ledger.corrections import move_receipt, record_void
from settlement.ledger.models import Account, OpenItem
from settlement.ledger.offsetting import set_off
from settlement.ledger.paying import post_bank_entry
from settlement.ledger.reinstating import reinstate
from tests.settlement.checks import deadlines, fresh, refused
from tests.settlement.ledger.books import NOW, outstanding, owe, receive
from tests.settlement.ledger.receipts import (
    CENT,
    awaiting,
    balances,
    bounce,
    correct,
    corrected,
    deposit,
    heard,
    journal_days,
    march,
    paid_out,
    paying,
    split,
    summaries,
)


def undo(people, reversal):
    reinstate(people.settlement, NOW, fresh(reversal), "It was our own transfer")


def test_a_receipt_stands_again_and_pays_first_what_it_did(people, monkeypatch):
    owe(people.retail, 1, 100), owe(people.retail, 2, 100, due="2025-04-04")
    receipt, drawings = receive(people, "A", 100, payer=""), heard(monkeypatch, hooks.drawing_changed)
    correct(people, move_receipt, receipt, organisation=people.retail.organisation, pays="LS-000002")
    before = balances()
    undo(people, reversal := bounce(people, receipt))
    receipt, reversal, opposite = fresh(receipt), fresh(reversal), reversal.followers.get()
    assert (outstanding(), balances(), drawings) == ([100, 0], before, [])
    assert (receipt.status, receipt.pays, receipt.set_aside) == ("standing", "LS-000002", 0)
    assert (reversal.status, reversal.reference) == ("voided", "A (return) (void)")
    assert (opposite.amount, opposite.status, journal_days(opposite)) == (100, "reversal", [27])
    assert corrected(receipt)[-1] == summaries("payment.undone")[-1] == "A was not returned after all"


def test_staff_void_a_return_with_an_approver_unless_the_bank_shows_it(people):
    owe(people.retail, 1, 5)
    reversal, both = (
        bounce(people, receipt := receive(people, "A", 5)),
        replace(people.settlement, seconded_by=people.approver),
    )
    with refused("needs_second_person", r"return of \$5.00"):
        correct(people, record_void, reversal)
    assert (reversal.reference, outstanding()) == ("A (return)", [5])
    change(fresh(reversal), cleared_date=march(27))
    with refused("conflict", "Reopen its line"):
        correct(people, record_void, reversal, actor=both)
    change(fresh(reversal), cleared_date=None)
    assert correct(people, record_void, reversal, actor=both).status == "voided"
    assert (fresh(receipt).status, outstanding(), balances()) == ("standing", [0], {"bank": 5, "pool": -5})
    for each, words in ((reversal, "is voided"), (reversal.followers.get(), "is a reversal")):
        with refused("conflict", words):
            correct(people, record_void, each, actor=both)


def test_a_split_receipt_goes_back_as_the_parts_that_it_last_had(people, monkeypatch):
    owe(people.retail, 1, 50), owe(people.retail, 2, 50), owe(people.genco, 3, 50)
    awaiting(monkeypatch, deposit(people.genco, "SE-000008", 99), deposit(people.genco, "SE-000009", 30))
    receipt = receive(people, "A", 100, payer="")
    split(people, receipt, (people.trader, 100))
    parts = split(
        people, receipt, (people.retail, 10, "LS-000002"), (people.trader, 20), (people.genco, 30, "SE-000009")
    )
    correct(people, move_receipt, parts[1], organisation=people.genco.organisation)
    before = balances()
    for _ in range(2):
        undo(people, bounce(people, receipt))
        assert (outstanding(), balances(), fresh(receipt).status) == ([50, 40, 30], before, "split")
        assert list(queries.standing_parts(receipt)) == parts
    assert (queries.collateral_held("SE-000009"), fresh(parts[3]).unapplied, fresh(receipt).unapplied) == (30, 40, 0)


def test_a_deposit_that_has_since_been_partly_replaced_waits_unmatched(people, monkeypatch):
    awaiting(monkeypatch, deposit(people.retail, "SE-000009", 30))
    reversal = bounce(people, receipt := receive(people, "A", 30))
    awaiting(monkeypatch, deposit(people.retail, "SE-000009", "29.99"))
    undo(people, reversal)
    assert (fresh(receipt).organisation, fresh(receipt).pays, balances()) == (None, "", {"bank": 30, "unmatched": -30})


def test_realised_security_and_a_bank_entry_stand_again(people, monkeypatch):
    change(wire := receive(people, "A", 5), kind="realised")
    terms = {"reference": "F", "day": march(25), "amount": Decimal(2), "account": Account.BANK_CHARGES, "memo": ""}
    interest = post_bank_entry(people.settlement, NOW, **terms)
    before, reversals = balances(), [bounce(people, each) for each in (wire, interest)]
    drawings = heard(monkeypatch, hooks.drawing_changed)
    for each in reversals:
        undo(people, each)
    assert (balances(), drawings, fresh(interest).status, fresh(interest).unapplied) == (
        before,
        [(wire,)],
        "standing",
        0,
    )


def test_a_payment_by_the_iso_pays_its_own_items_again_and_meets_their_deadlines(people):
    first, second, _ = (owe(people.genco, number, -100) for number in (1, 2, 3))
    payment = paid_out(people, "P", {first: 100, second: CENT})
    before = balances()
    for _ in range(2):
        undo(people, bounce(people, payment))
        assert paying(payment) == {"LS-000001": -100, "LS-000002": -CENT}
    assert (balances(), fresh(payment).unapplied, fresh(payment).set_aside) == (before, 0, 0)
    assert deadlines(first, NOW) == {"pay": "met"}


def test_a_payment_cannot_stand_again_if_its_item_has_been_paid_since(people):
    item = owe(people.genco, 1, -100)
    reversal = bounce(people, paid_out(people, "P", {item: 100}))
    paid_out(people, "Q", {item: CENT})
    with refused("conflict", "has been paid since P was returned"):
        undo(people, reversal)


def test_the_newest_set_offs_are_taken_back_and_only_as_far_as_the_payment_needs(people):
    """Of $100 owed, $40.01 was paid and came back. Then $30, $30 and $40 were set off."""
    genco, credit = people.genco, owe(people.genco, 1, -100)
    reversal = bounce(people, payment := paid_out(people, "P", {credit: "40.01"}))
    owe(genco, 2, 30), owe(genco, 3, 30), owe(genco, 4, 40), owe(people.retail, 5, -9), owe(people.retail, 6, 9)
    for who in (genco, people.retail):
        set_off(people.settlement, NOW, who.organisation, overdue_by=NOW.date())
    assert not OpenItem.objects.exclude(outstanding=0).exists()
    undo(people, reversal)
    assert outstanding() == [0, 0, CENT, 40, 0, 0]
    reversal = bounce(people, payment)
    paid_out(people, "Q", {credit: 10})
    undo(people, reversal)
    assert outstanding() == [0, 0, 10 + CENT, 40, 0, 0]
