"""Posting a receipt, the order in which it pays, the day on which that is booked, and the deadlines that it keeps."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from iso_core.audit.operations import change
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import new_deadline
from settlement.ledger import corrections, operations, paying
from settlement.ledger.models import Allocation, OpenItem, Payment
from tests.conftest import SYSTEM, on
from tests.settlement.checks import fresh, refused, undone
from tests.settlement.ledger.books import NOW, outstanding, owe, posted, receive

CENT, AT = Decimal("0.01"), {"actor": SYSTEM, "now": NOW}


def enter(day, **terms):
    return operations.enter_receipt(**AT, reference="By hand", day=day, amount=Decimal(5), **terms)


def test_a_memo_s_debts_are_paid_from_the_earliest_due_and_those_that_staff_name_in_their_order(people):
    for number, due in ((1, "2025-04-29"), (2, "2025-04-28"), (3, "2025-04-27")):
        owe(people.retail, number, 10, due)
    payment = operations.receive(
        **AT,
        reference="A",
        day=NOW.date(),
        amount=Decimal(15),
        memo="LS-000001 LS-000002",
        organisation=people.retail.organisation,
    )
    assert outstanding() == [5, 0, 10]
    terms = {"payment": payment, "organisation": payment.organisation, "reason": "Its advice"}
    corrections.move_receipt(**AT, **terms, pays="LS-000001 LS-000003")
    assert outstanding() == [0, 10, 5]


def test_money_is_booked_on_a_debt_once_both_exist_and_a_cent_moves_like_any_amount(people):
    receive(people, "A", CENT, "2025-03-20")
    owe(people.retail, 1, CENT)
    assert outstanding() == [0]
    owe(people.retail, 2, CENT, "2025-03-29")
    receive(people, "B", CENT, "2025-03-19")
    rows = Allocation.objects.values_list("payment__reference", "item__reference", "amount", "date")
    assert sorted(rows) == [
        ("A", "LS-000001", -CENT, date(2025, 3, 21)),
        ("A", "LS-000001", CENT, date(2025, 3, 21)),
        ("A", "LS-000002", CENT, date(2025, 3, 21)),
        ("B", "LS-000001", CENT, date(2025, 3, 21)),
    ]


def test_a_receipt_pays_a_debt_that_existed_on_its_date_before_a_later_one_that_is_due_sooner(people):
    owe(people.retail, 1, 10, "2025-04-29")
    later = OpenItem(organisation=people.retail.organisation, reference="LS-000002", due_date=date(2025, 4, 15))
    operations.bill(NOW, later, {"pool": Decimal(10)})
    receive(people, "A", 10)
    assert outstanding() == [0, 10]


def test_103_4_20_only_a_debt_s_own_deadline_to_pay_is_closed_and_it_is_missed_only_after_the_due_date(people):
    for number, who in enumerate((people.retail, people.genco, people.trader), start=1):
        owe(who, number, 10)
    terms = {"title": "Dispute", "rule": "", "due_at": on("2025-06-02"), "roles": ["iso_settlement"], "url": ""}
    new_deadline(NOW, "LS-000002", "dispute", watchers=[], organisation=None, **terms).save()
    receive(people, "A", 10, "2025-03-28")
    receive(people, "B", 4, "2025-03-27", "GENCO")
    receive(people, "C", 6, "2025-04-10", "GENCO")
    close = on("2025-03-28", "17:00")
    assert list(Deadline.objects.order_by("id").values_list("subject", "closed_at", "missed_at")) == [
        ("LS-000001", close, None),
        ("LS-000002", NOW, close),
        ("LS-000003", None, None),
        ("LS-000002", None, None),
    ]


def test_a_receipt_that_exactly_pays_two_accounts_is_split_and_a_long_payer_and_memo_are_cut(people):
    owe(people.retail, 1, 10)
    owe(people.genco, 2, 5)
    whole = fresh(receive(people, "A", 15, payer="p" * 201, memo=f"{'m' * 200} LS-000001 LS-000002"))
    assert (whole.status, whole.payer, whole.memo, outstanding()) == ("split", "p" * 200, "m" * 200, [0, 0])
    assert posted("A") == [("bank", 15), ("unmatched", -15)]


@pytest.mark.parametrize(("terms", "days"), [({"cleared_date": date(2025, 1, 20)}, 4), ({"kind": "realised"}, 60)])
def test_a_receipt_by_hand_is_questioned_within_four_days_of_a_bank_line_or_sixty_of_a_drawing(people, terms, days):
    change(receive(people, "A", 5, "2025-01-20", payer=""), **terms)
    last = date(2025, 1, 20) + timedelta(days=days)
    with refused("may_be_posted"):
        enter(last)
    with undone():
        assert enter(last, is_other_money=True).date == last
    enter(last + timedelta(days=1))
    assert Payment.objects.count() == 2


def test_only_a_standing_receipt_is_matched_or_has_its_match_reversed(people):
    retail = people.retail.organisation
    stray, matched, smallest = receive(people, "A", 5, payer=""), receive(people, "B", 5), receive(people, "C", CENT)
    payout = paying.pay(SYSTEM, NOW, retail, {owe(people.retail, 1, -1): CENT}, reference="D", day=NOW.date())
    for payment in (stray, payout):
        with refused("conflict", "not a matched receipt"):
            operations.matched_payer(payment)
    assert operations.matched_payer(smallest) == retail
    for payment in (stray, matched):
        corrections.void_payment(**AT, payment=fresh(payment), reason="A slip")
    with refused("conflict", "is voided"):
        operations.match_receipt(**AT, payment=stray, organisation=retail)
    with refused("conflict", "is voided"):
        operations.reverse_match(**AT, payment=matched, reason="A slip")
