"""Moving a receipt, splitting it, holding it apart, and counting it as realised security."""

from decimal import Decimal

from settlement.ledger import hooks, queries
from settlement.ledger.corrections import count_as_realised, move_receipt
from settlement.ledger.offsetting import draw_collateral
from settlement.ledger.operations import reverse_match
from settlement.ledger.placing import check_standing_receipt, take_off, unused_reference
from settlement.ledger.refunds import refund
from tests.settlement.checks import audited, fresh, refused, who_may
from tests.settlement.ledger.books import NOW, outstanding, owe, receive
from tests.settlement.ledger.receipts import (
    CENT,
    awaiting,
    balances,
    correct,
    corrected,
    deposit,
    heard,
    journal_days,
    march,
    paying,
    row,
    split,
    summaries,
)


def move(people, payment, who, **terms):
    return correct(people, move_receipt, payment, organisation=who.organisation, **terms)


def test_a_moved_receipt_leaves_one_account_and_pays_the_other_with_a_record_for_each(people):
    owe(people.retail, 1, 100), owe(people.genco, 2, 60)
    receipt = receive(people, "A", 100)
    assert who_may(people, lambda actor: move(people, fresh(receipt), people.genco, actor=actor)) == {"iso_settlement"}
    with refused("incomplete"):
        move(people, fresh(receipt), people.genco, reason=" ")
    stale = fresh(receipt)
    assert move(people, receipt, people.genco, pays="ls-000002").unapplied == 40
    assert (outstanding(), balances()) == ([100, 0], {"bank": 100, "participants": 60, "pool": -160})
    assert (audited("receipt.reversed"), audited("receipt.matched")) == (
        [people.retail.organisation],
        [people.genco.organisation],
    )
    summary = "A was moved to Example Generation Ltd. (GENCO), toward LS-000002"
    assert (corrected(receipt), summaries("receipt.reversal_reason")) == ([summary], [f"{summary} because: A slip"])
    move(people, stale, people.retail)
    assert outstanding() == [0, 60]


def test_a_receipt_that_stays_on_its_account_changes_what_it_pays_with_no_journal(people):
    owe(people.retail, 1, 100), owe(people.retail, 2, 60, due="2025-04-04")
    receipt = receive(people, "A", 100)
    with refused("conflict", "already there"):
        move(people, receipt, people.retail)
    assert move(people, receipt, people.retail, pays="LS-000002").pays == "LS-000002"
    assert (outstanding(), receipt.journals.count(), audited("receipt.reversed")) == ([60, 0], 1, [])


def test_a_receipt_that_a_higher_app_has_relied_on_stays_as_it_is(people, monkeypatch):
    owe(people.retail, 1, 100)
    receipt = receive(people, "A", 100)
    monkeypatch.setattr(hooks.reversal_blockers, "functions", [lambda payment, paid: [f"It paid {paid[0]}."]])
    for who, pays in ((people.retail, "LS-000001"), (people.genco, "")):
        with refused("acted_on", "It paid LS-000001"):
            move(people, receipt, who, pays=pays)


def test_only_a_standing_receipt_is_moved_or_split(people):
    for terms, code, words in (
        ({"status": "voided"}, "conflict", "is voided"),
        ({"status": "reversal"}, "conflict", "is a reversal"),
        ({"kind": "realised"}, "acted_on", "drawn from the security"),
        ({"kind": "set_off"}, "acted_on", "It is not a receipt"),
    ):
        payment = row(words, 5, **terms)
        with refused(code, words):
            check_standing_receipt(payment)
        with refused(code, words):
            move(people, payment, people.genco)
        with refused(code, words):
            split(people, payment, (people.genco, 1))


def test_parts_are_each_more_than_nothing_for_different_things_and_at_most_the_whole(people, monkeypatch):
    retail, genco, receipt = people.retail, people.genco, receive(people, "A", 100)
    owe(retail, 1, 100), awaiting(monkeypatch, deposit(retail, "SE-000009", 50))
    for parts in ([], [(retail, "100.01")], [(retail, 5), (genco, 0)], [(retail, 5), (retail, 6)]):
        with refused("bad_parts"):
            split(people, receipt, *parts)
    with refused("forbidden"):
        split(type(people)(settlement=people.credit), receipt, (retail, 5))
    parts = split(people, receipt, (retail, CENT), (retail, "49.99", "LS-000001"), (retail, 50, "SE-000009"))
    assert [each.amount for each in parts] == [CENT, Decimal("49.99"), 50]
    with refused("conflict", "Split that afresh"):
        split(people, parts[0], (retail, CENT))


def test_a_split_replaces_a_receipt_by_numbered_parts_and_a_second_split_replaces_those(people):
    retail, genco = people.retail, people.genco
    owe(retail, 1, 100), owe(genco, 2, 100)
    receipt = receive(people, "A", 100)
    first = split(people, receipt, (genco, 70, "LS-000002"))
    assert [(each.reference, each.amount, each.organisation, each.memo) for each in first] == [
        ("A (part 1)", 70, genco.organisation, "LS-000002"),
        ("A (part 2)", 30, None, ""),
    ]
    assert (outstanding(), balances()["unmatched"]) == ([100, 30], -30)
    assert audited("receipt.posted") == [retail.organisation, genco.organisation, None]
    assert [each.reference for each in split(people, receipt, (retail, 100))] == ["A (part 3)"]
    assert [(each.status, each.unapplied, each.organisation) for each in map(fresh, first)] == [("voided", 0, None)] * 2
    assert (fresh(receipt).status, fresh(receipt).set_aside, fresh(receipt).unapplied) == ("split", 100, 0)
    assert (outstanding(), audited("receipt.reversed")) == ([0, 100], [retail.organisation, genco.organisation])
    assert corrected(receipt) == ["A was split into 2 parts", "A was split into 1 part"]


def test_a_correction_is_never_dated_before_the_last_journal_of_its_receipt_or_of_the_whole(people):
    receipt = receive(people, "A", 100)
    take_off(NOW, receipt, "Off", march(27))
    assert (receipt.organisation, receipt.unapplied) == (None, 100)
    move(people, receipt, people.genco)
    take_off(NOW, receipt, "Off", march(26))
    (part,) = split(people, receipt, (people.retail, 100))
    assert (journal_days(receipt), journal_days(part)) == ([25, 27, 27, 27], [27])


def test_a_receipt_that_leaves_its_account_is_free_again_and_its_refund_is_cancelled(people):
    owe(people.retail, 1, 60)
    receipt = receive(people, "A", 100)
    correct(people, refund, receipt)
    take_off(NOW, receipt, "Off")
    assert (outstanding(), receipt.unapplied, receipt.set_aside) == ([60, 0], 100, 0)


def test_a_fee_is_held_apart_with_its_gst_and_both_are_undone_when_it_leaves(people, monkeypatch):
    fee = hooks.Awaited(
        people.retail.organisation, "AP-000009", "Fee", Decimal(105), "revenue:fees", "", Decimal(5) / 105
    )
    awaiting(monkeypatch, fee, deposit(people.genco, "SE-000009", 7))
    undone = heard(monkeypatch, hooks.deposit_undone)
    owe(people.retail, 1, 100), receive(people, "B", 7, payer="GENCO")
    receipt = move(people, receive(people, "A", 105, memo="LS-000001"), people.retail, pays="AP-000009")
    others = {"bank": 112, "collateral": -7, "pool": -100}
    assert (receipt.held_for, receipt.unapplied, outstanding()) == ("AP-000009", 0, [100])
    assert (balances(), undone) == ({**others, "participants": 100, "revenue": -100, "gst": -5}, [])
    move(people, receipt, people.retail)
    assert (receipt.held_for, receipt.unapplied, outstanding()) == ("", 5, [0])
    assert (balances(), undone) == ({**others, "participants": -5}, [(receipt, "AP-000009")])


def test_a_deposit_cannot_leave_once_a_cent_of_it_has_been_drawn(people, monkeypatch):
    awaiting(monkeypatch, deposit(people.retail, "SE-000009", 50))
    receipt = receive(people, "A", 50)
    correct(people, reverse_match, receipt)
    assert (queries.collateral_held("SE-000009"), balances()) == (0, {"bank": 50, "unmatched": -50})
    move(people, receipt, people.retail, pays="SE-000009")
    draw_collateral(people.credit, NOW, people.retail.organisation, "SE-000009", CENT, pays=[])
    with refused("acted_on", "has been drawn on or released"):
        correct(people, reverse_match, receipt)


def test_103_7_5_a_receipt_counted_as_realised_security_pays_the_debtors_named_debt(people):
    retail = people.retail.organisation
    owe(people.retail, 1, 100), owe(people.retail, 2, 100), owe(people.retail, 3, 100), owe(people.genco, 4, 100)
    own, strayed = receive(people, "A", 10), receive(people, "B", 20, payer="GENCO")
    for receipt, pays in ((own, "LS-000002"), (strayed, "LS-000003")):
        count_as_realised(people.credit, NOW, receipt, retail, pays, "SE-000009")
        assert (fresh(receipt).kind, paying(receipt)) == ("realised", {pays: receipt.amount})
        assert corrected(receipt) == [f"{receipt} was counted as realised security"]
    assert (outstanding(), audited("receipt.matched")) == ([100, 90, 80, 100], [retail])
    assert (queries.balance(retail), queries.balance(people.genco.organisation), own.journals.count()) == (270, 100, 1)


def test_a_reference_that_follows_from_another_takes_the_next_free_number(db):
    row("Other", 1)
    for expected in ("A (void)", "A (void, 2)", "A (void, 3)"):
        assert row(unused_reference("A", "void"), 1).reference == expected
