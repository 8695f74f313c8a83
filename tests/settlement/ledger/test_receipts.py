"""Whose a receipt is, which debts it pays, and how a wrong match is undone (103.4(23) and (24))."""

from datetime import date
from decimal import Decimal
from functools import partial

import pytest

from iso_core.accounts.models import Organisation
from iso_core.deadlines.models import Deadline
from iso_core.errors import Refusal
from settlement.ledger import operations, queries
from settlement.ledger.models import Allocation, Payment
from settlement.ledger.offsetting import write_off
from tests.conftest import on
from tests.settlement.checks import audited, deadlines, fresh, loading, locks, refused, who_may
from tests.settlement.ledger.books import NOW, outstanding, owe, posted, receive

HEADER = "reference,date,amount,payer,memo\n"


def reverse(people, payment):
    operations.reverse_match(actor=people.settlement, now=NOW, payment=payment, reason="A slip")


def test_only_settlement_staff_enter_load_match_and_reverse_receipts(people, tmp_path):
    matched, stray = receive(people, "A", 10), receive(people, "B", 10, payer="")
    acts = [
        lambda actor: operations.record_receipt(actor=actor, now=NOW, reference="C", day=NOW.date(), amount=Decimal(1)),
        lambda actor: operations.match_receipt(
            actor=actor, now=NOW, payment=stray, organisation=people.retail.organisation
        ),
        lambda actor: operations.reverse_match(actor=actor, now=NOW, payment=matched, reason="A slip"),
        loading("receipts", tmp_path, f"{HEADER}D,2025-03-25,1,,\n", NOW),
    ]
    assert [who_may(people, act) for act in acts] == [{"iso_settlement"}] * 4


def test_every_write_to_the_ledger_waits_for_its_lock_before_it_reads(people):
    item, stray = owe(people.genco, 1, -10), receive(people, "A", 10, payer="")
    cashier, retail = {"actor": people.settlement, "now": NOW}, people.retail.organisation
    for act in (
        lambda: owe(people.retail, 2, 10),
        lambda: receive(people, "B", 10),
        lambda: operations.withhold(item=item, reason="Meters", **cashier),
        lambda: operations.pay_out(references=[item.reference], **cashier),
    ):
        assert locks(act)[0] == "ledger"
    for correct in (
        lambda: operations.match_receipt(payment=stray, organisation=retail, **cashier),
        lambda: reverse(people, stray),
    ):
        assert locks(correct)[:3] == ["credit", "statements", "ledger"]  # as demands and defaults follow at once


def test_a_receipt_is_more_than_nothing_is_not_in_the_future_and_is_posted_once(people):
    for amount, day in ((0, "2025-04-10"), (-1, "2025-04-10"), (1, "2025-04-11")):
        with refused("bad_receipt"):
            receive(people, "A", amount, day)
    receive(people, "A", "0.01", "2025-04-10")
    with refused("conflict", "already posted"):
        receive(people, "A", 5)
    assert posted("A") == [("bank", Decimal("0.01")), ("participants", Decimal("-0.01"))]
    assert audited("receipt.posted") == [people.retail.organisation]


def test_a_receipt_is_matched_by_a_debt_s_number_a_participant_id_or_a_name_that_only_one_participant_has(people):
    owe(people.genco, 1, 10)
    owe(people.trader, 2, 10)
    Organisation.objects.create(name="Example Retail Inc.")  # which is no participant
    clues = [
        ("", "For ls-000002, thanks", people.trader.organisation),
        ("genco", "", people.genco.organisation),
        ("EXAMPLE RETAIL INC.", "", people.retail.organisation),
        ("", "LS-000001 and LS-000002", None),
        ("Somebody else", "", None),
    ]
    found = [
        receive(people, f"R{n}", 1, payer=payer, memo=memo).organisation for n, (payer, memo, _) in enumerate(clues)
    ]
    assert found == [whose for _, _, whose in clues]
    assert posted("R4") == [("bank", 1), ("unmatched", -1)]


def test_a_memo_matches_only_as_a_whole_word_and_never_over_the_payer_whose_name_needs_no_full_stop(people):
    owe(people.genco, 1, 10)
    clues = [
        ("", "XLS-000001", None),
        ("", "LS-0000017", None),
        ("RETAIL", "LS-000001", None),
        ("RETAIL", "TOOLS-0000012", people.retail.organisation),
        ("EXAMPLE RETAIL, INC", "", people.retail.organisation),
    ]
    found = [receive(people, f"R{n}", 1, payer=each[0], memo=each[1]).organisation for n, each in enumerate(clues)]
    assert found == [whose for _, _, whose in clues]


def test_a_receipt_pays_the_oldest_debt_first_and_only_its_payer_s(people):
    owe(people.retail, 1, 100, due="2025-04-29")
    owe(people.retail, 2, 100, due="2025-03-28")
    owe(people.retail, 3, 100, due="2025-03-28")
    owe(people.genco, 4, 100, due="2025-02-28")
    assert fresh(receive(people, "A", 130)).unapplied == 0
    assert outstanding() == [100, 0, 70, 100]
    assert Allocation.objects.count() == 2


def test_a_receipt_pays_the_debt_that_it_names_before_older_ones_and_the_rest_is_a_prepayment(people):
    owe(people.retail, 1, 100)
    owe(people.retail, 2, 100, due="2025-04-29")
    receive(people, "A", "199.50", memo="ls-000002")
    assert outstanding() == [Decimal("0.50"), 0]
    last = receive(people, "B", 1)
    assert (outstanding(), fresh(last).unapplied) == ([0, 0], Decimal("0.50"))
    assert last.allocations.count() == 1
    owe(people.retail, 3, 100)
    assert outstanding() == [0, 0, Decimal("99.50")]
    assert Allocation.objects.count() == 4


def test_prepayments_are_used_in_the_order_of_their_dates_and_only_for_their_payer(people):
    later, earlier = receive(people, "A", 60, "2025-03-12"), receive(people, "B", 60, "2025-03-11")
    other = receive(people, "C", 60, "2025-03-10", payer="GENCO")
    owe(people.retail, 1, 100)
    assert [fresh(each).unapplied for each in (earlier, later, other)] == [0, 20, 60]


def test_a_debt_s_deadline_is_met_on_the_day_that_the_last_of_the_money_moved(people):
    timely, late, short = (owe(who, n, 100) for n, who in enumerate((people.retail, people.genco, people.trader)))
    receive(people, "A", 100, "2025-03-28")  # entered on 10 April
    receive(people, "B", 100, "2025-03-29", payer="GENCO")
    receive(people, "C", "99.99", "2025-03-28", payer="TRADER")
    assert [deadlines(each, NOW)["pay"] for each in (timely, late, short)] == ["met", "missed", "overdue"]
    assert Deadline.objects.get(subject=timely.reference).closed_at == on("2025-03-28", "17:00")


def test_staff_match_a_receipt_once_and_may_name_a_debt_that_the_payer_still_owes(people):
    owe(people.retail, 1, 100)
    owe(people.retail, 2, "0.75", due="2025-04-29")
    owe(people.genco, 3, 100)
    owe(people.retail, 4, 5)
    receive(people, "Paid", 5, memo="LS-000004")
    stray = receive(people, "A", 50, payer="")
    stale = fresh(stray)
    match = partial(operations.match_receipt, actor=people.settlement, now=NOW, organisation=people.retail.organisation)
    for number in ("LS-000003", "LS-000004", "LS-000009"):
        with refused("not_owed"):
            match(payment=stray, pays=number)
    match(payment=stray, pays="ls-000002")
    assert outstanding() == [Decimal("50.75"), 0, 100, 0]
    assert posted("A")[2:] == [("unmatched", 50), ("participants", -50)]
    assert audited("receipt.matched") == [people.retail.organisation]
    with refused("conflict", "already matched"):
        match(payment=stale)


def test_a_reversed_receipt_is_unmatched_again_and_only_what_it_settled_gets_a_new_deadline(people):
    owe(people.retail, 1, 5)
    receive(people, "Right", 5)
    small, part = owe(people.retail, 2, "0.50"), owe(people.retail, 3, 100, due="2025-04-29")
    owe(people.genco, 4, 7)
    wrong = receive(people, "Wrong", 40)
    stale = fresh(wrong)
    reverse(people, wrong)
    assert outstanding() == [0, Decimal("0.50"), 100, 7]
    assert (fresh(wrong).organisation, fresh(wrong).unapplied) == (None, 40)
    assert posted("Wrong")[2:] == [("participants", 40), ("unmatched", -40)]
    assert [Deadline.objects.filter(subject=f"LS-00000{n}").count() for n in (1, 2, 3, 4)] == [1, 2, 1, 1]
    assert (queries.paid_by_day(small), queries.paid_by_day(part)) == ({}, {})
    assert (audited("receipt.reversed"), audited("receipt.reversal_reason")) == ([people.retail.organisation], [None])
    with refused("conflict", "not a matched receipt"):
        reverse(people, stale)


def test_a_payment_by_the_iso_is_not_a_receipt_to_reverse(people):
    item = owe(people.genco, 1, "-0.50")
    operations.pay_out(actor=people.settlement, now=NOW, references=[item.reference])
    with refused("conflict", "not a matched receipt"):
        reverse(people, Payment.objects.get())
    reverse(people, receive(people, "A", "0.50"))
    assert queries.balance(people.retail.organisation) == 0


def test_reversing_a_receipt_moves_later_ones_back_to_the_oldest_debts_unless_they_name_their_own(people):
    for number, day in enumerate(("2025-03-28", "2025-04-29", "2025-05-29"), start=1):
        owe(people.retail, number, 100, due=day)
    owe(people.genco, 4, 100)
    before = receive(people, "Before", 10, "2025-03-22")
    wrong = receive(people, "Wrong", 100, "2025-03-23")  # 90 to the first debt, and 10 to the second
    named = receive(people, "Named", 30, "2025-03-24", memo="LS-000003")
    receive(people, "Pushed on", "0.50", "2025-03-25")
    other = receive(people, "Other", 10, payer="GENCO")
    reverse(people, wrong)
    assert outstanding() == [Decimal("89.50"), 100, 70, 90]
    assert [each.allocations.count() for each in (before, named, other)] == [1, 1, 1]


def test_a_bank_file_counts_what_is_new_and_warns_of_what_matches_nobody(people, load):
    owe(people.retail, 1, 100)
    first = f"{HEADER}A,2025-03-25,10.25,,LS-000001\n"
    assert load("receipts", first).warnings == []
    outcome = load("receipts", f"{first}{'B' * 100},2025-03-26,20,GENCO,\nC,2025-03-26,30,Nobody,\n")
    assert (outcome.added, outcome.unchanged, outstanding()) == (2, 1, [Decimal("89.75")])
    assert outcome.warnings == ["C matches nobody, and waits in the unmatched queue."]
    assert Payment.objects.values_list("date", "payer", "memo").get(reference="C") == (date(2025, 3, 26), "Nobody", "")


def test_one_bad_row_refuses_a_whole_bank_file(people, load):
    for row, cause in (
        ("A,2025-03-26,1,,", "this bank reference"),
        (f"{'B' * 101},2025-03-26,1,,", "more than 100 characters"),
        ("B,2025-03-26,0,,", "more than nothing"),
        ("B,2025-03-26,1.001,,", "Row 3"),
        ("B,2025-03-26,1000000000001,,", "Row 3"),
    ):
        with pytest.raises(Refusal, match=cause):
            load("receipts", f"{HEADER}A,2025-03-25,1,RETAIL,\n{row}\n")
    assert not Payment.objects.exists()


def test_a_receipt_that_is_reversed_a_second_time_gives_back_only_what_it_last_paid(people):
    first, second = owe(people.retail, 1, 100), owe(people.genco, 2, 100)
    payment = receive(people, "A", 1)
    reverse(people, payment)
    operations.match_receipt(actor=people.settlement, now=NOW, payment=payment, organisation=second.organisation)
    reverse(people, payment)
    assert [[each.amount for each in item.allocations.order_by("id")] for item in (first, second)] == [[1, -1]] * 2


def test_a_receipt_that_is_matched_late_can_name_a_debt_that_only_later_money_has_paid(people):
    older, named = owe(people.retail, 1, 100, due="2025-03-24"), owe(people.retail, 2, 5)
    stray = receive(people, "On time", 5, "2025-03-28", payer="")
    receive(people, "Again", 5, "2025-04-02", memo="LS-000002")
    terms = {"payment": stray, "organisation": people.retail.organisation, "pays": "LS-000002"}
    operations.match_receipt(actor=people.settlement, now=NOW, **terms)
    assert (deadlines(named, NOW)["pay"], fresh(older).outstanding) == ("met", 95)


def test_a_receipt_can_be_matched_to_a_debt_that_was_written_off_which_it_then_recovers(people):
    named, _ = owe(people.retail, 1, 5), owe(people.retail, 2, 100)
    write_off(people.credit, on("2025-04-01"), named, Decimal(5))
    stray = receive(people, "Dividend", 5, "2025-04-08", payer="")
    terms = {"payment": stray, "organisation": people.retail.organisation, "pays": "LS-000001"}
    operations.match_receipt(actor=people.settlement, now=NOW, **terms)
    assert (outstanding(), queries.standing_write_offs().exists()) == ([0, 100], False)
