"""Taking a payment out of the books, and who has to agree."""

from dataclasses import replace
from datetime import timedelta

from iso_core.audit.operations import change
from iso_core.notices.models import Notice
from settlement.ledger import hooks
from settlement.ledger.corrections import (
    check_undoable,
    record_return,
    record_void,
    return_payment,
    void_payment,
    why_approver_is_needed,
)
from settlement.ledger.models import Account, Payment
from settlement.ledger.paying import pay_twice, post_bank_entry
from settlement.ledger.placing import take_off
from tests.settlement.checks import audited, deadlines, fresh, locks, refused, told
from tests.settlement.ledger.books import NOW, outstanding, owe, posted, receive
from tests.settlement.ledger.receipts import (
    CENT,
    balances,
    bounce,
    correct,
    corrected,
    heard,
    journal_days,
    march,
    paid_out,
    row,
    split,
    summaries,
)


def test_a_void_undoes_a_receipt_as_of_its_own_date_frees_its_reference_and_tells_the_payer(people, monkeypatch):
    owe(people.retail, 1, 100)
    receipt, drawings = receive(people, "A", CENT), heard(monkeypatch, hooks.drawing_changed)
    stale, followed = fresh(receipt), heard(monkeypatch, hooks.ledger_changed)
    correct(people, void_payment, receipt)
    assert (len(followed), drawings) == (1, [])
    receipt, reversal = fresh(receipt), receipt.followers.get()
    assert (receipt.reference, receipt.status, receipt.unapplied) == ("A (void)", "voided", 0)
    assert (reversal.reference, reversal.date, reversal.status) == ("A (voiding)", march(25), "reversal")
    assert (reversal.amount, reversal.set_aside, reversal.memo) == (-CENT, -CENT, "A voided")
    assert (outstanding(), balances()) == ([100], {"participants": 100, "pool": -100})
    assert [receipt.organisation, reversal.organisation, *audited("payment.undone")] == [people.retail.organisation] * 3
    assert (told("receipt.voided"), corrected(receipt)) == (["RETAIL"], ["The receipt A was voided"])
    with refused("conflict", "is voided"):
        correct(people, void_payment, stale)


def test_only_what_went_through_the_bank_and_still_stands_is_undone(people):
    for words, terms in {
        "which is what went through": {"kind": "part"},
        "did not go through": {"kind": "set_off"},
        "is returned": {"status": "returned"},
        "is a reversal": {"status": "reversal"},
    }.items():
        payment = row(f"P{len(words)}", 5, **terms)
        for act in (
            check_undoable,
            lambda each: bounce(people, each),
            lambda each: correct(people, void_payment, each),
        ):
            with refused("conflict", words):
                act(payment)
    with refused("conflict", "statement shows"):
        correct(people, void_payment, row("Shown", 5, cleared_date=march(25)))


def test_a_return_is_dated_from_the_receipts_day_to_today_and_has_a_reference_of_its_own(people):
    first, second = receive(people, "A", 5), receive(people, "B", 7)
    for day in (march(24), NOW.date() + timedelta(days=1)):
        with refused("bad_date"):
            correct(people, return_payment, first, day=day)
    with refused("conflict", "already posted"):
        bounce(people, first, reference="B")
    with refused("forbidden"):
        bounce(people, first, actor=people.credit)
    assert bounce(people, first, 25, reference="R").reference == "R"
    reversal = correct(people, return_payment, second, day=NOW.date())
    assert (reversal.reference, journal_days(reversal), journal_days(second)) == ("B (return)", [10], [25, 10])
    assert (posted("B (return)"), balances()) == ([("unmatched", 7), ("bank", -7)], {})


def test_a_return_is_booked_no_earlier_than_the_receipts_last_journal(people):
    take_off(NOW, receipt := receive(people, "A", 5), "Off", march(28))
    assert journal_days(bounce(people, receipt, 26)) == [28]
    assert told("receipt.returned") == []


def test_the_return_of_a_split_receipt_undoes_each_part_and_tells_each_account_once(people):
    owe(people.retail, 1, 100), owe(people.genco, 2, 100)
    receipt = receive(people, "A", 100, payer="")
    split(people, receipt, (people.trader, 100))
    parts = split(people, receipt, (people.retail, 10), (people.retail, 20, "LS-000001"), (people.genco, 30))
    bounce(people, receipt)
    assert (outstanding(), balances()) == ([100, 100], {"participants": 200, "pool": -200})
    assert told("receipt.returned") == ["GENCO", "RETAIL"]
    assert {(each.status, each.unapplied) for each in map(fresh, (receipt, *parts))} == {("returned", 0)}


def test_an_undone_payment_by_the_iso_is_owed_again_with_its_deadline(people):
    payment = paid_out(people, "P", {owe(people.genco, 1, -100, due="2025-04-30"): 100})
    assert locks(lambda: correct(people, void_payment, payment))[0] == "ledger"
    assert (outstanding(), balances()) == ([-100], {"participants": -100, "pool": 100})
    assert (deadlines("LS-000001", NOW), fresh(payment).unapplied) == ({"pay": "open"}, 0)
    assert (told("payment.voided"), summaries("payment.undone")) == (["GENCO"], ["The payment P was voided"])
    assert Notice.objects.get(event="payment.voided").body == "What it paid is owed again."


def test_a_second_payment_that_is_recalled_is_no_longer_claimed(people):
    first = paid_out(people, "P", {owe(people.genco, 1, -100): 100})
    bounce(people, pay_twice(people.settlement, NOW, first, reference="Q", day=march(26)))
    assert outstanding() == [0, 0, 0]


def test_a_voided_bank_entry_goes_back_to_its_own_account(people):
    terms = {"day": march(25), "amount": -5, "memo": ""}
    post_bank_entry(people.settlement, NOW, reference="T", account=Account.OTHER_FUNDS, **terms)
    fee = post_bank_entry(people.settlement, NOW, reference="F", account=Account.BANK_CHARGES, **terms)
    correct(people, void_payment, fee)
    assert balances() == {"bank": -5, "other_funds": 5}


def test_undoing_realised_security_tells_the_app_that_drew_it(people, monkeypatch):
    change(wire := receive(people, "A", 5), kind="realised")
    drawings = heard(monkeypatch, hooks.drawing_changed)
    bounce(people, wire)
    assert drawings == [(wire,)]


def test_an_approver_is_needed_over_the_limit_for_a_runs_payment_and_for_one_the_bank_has_shown(settings):
    settings.VOID_LIMIT, shown = 100, {"cleared_date": march(25)}
    assert [
        why_approver_is_needed(Payment(**terms))
        for terms in (
            {"amount": 100, **shown},
            {"amount": -100, "kind": "payout"},
            {"amount": -100 - CENT, "kind": "payout"},
            {"amount": -1, "kind": "payout", **shown},
            {"amount": -1, "kind": "payout", "batch": "PAY-000001"},
        )
    ] == [
        "",
        "",
        "it is over $100.00",
        "the bank has shown it and it would be paid again",
        "it was paid in PAY-000001 and would be paid again",
    ]


def test_a_large_void_or_return_waits_for_an_approver(people, settings):
    settings.VOID_LIMIT = 99
    payment = paid_out(people, "P", {owe(people.genco, 1, -100): 100})
    with refused("needs_second_person", r"Voiding \$100.00 needs"):
        correct(people, record_void, fresh(payment))
    with refused("needs_second_person", r"Recording the return of \$100.00 needs"):
        correct(people, record_return, fresh(payment), day=march(26))
    seconded = replace(people.settlement, seconded_by=people.approver)
    assert (correct(people, record_void, payment, actor=seconded).status, outstanding()) == ("voided", [-100])


def test_a_return_by_hand_asks_first_if_the_bank_has_shown_that_debit(people):
    receipt = receive(people, "A", 5)
    row("Debit", -5, 26, kind="bank_entry", cleared_date=march(26))
    with refused("may_be_posted", "reopen its bank line"):
        correct(people, record_return, fresh(receipt), day=march(26))
    assert correct(people, record_return, receipt, day=march(26), is_other_money=True).amount == -5
