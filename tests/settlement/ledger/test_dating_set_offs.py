"""From which day a set-off or a recovery counts for interest, and from which the books show it."""

from datetime import date
from decimal import Decimal

from django.db.models import Sum

from settlement.ledger import corrections, offsetting, paying, queries, refunds
from settlement.ledger.balances import age_accounts, postings_to
from settlement.ledger.models import OpenItem
from tests.conftest import SYSTEM, on
from tests.settlement.checks import fresh
from tests.settlement.ledger.books import NOW, owe, receive

DUE = date(2025, 3, 28)


def bounce(payment, day):
    corrections.return_payment(actor=SYSTEM, now=on(day), payment=payment, day=on(day).date(), reason="Recalled")


def set_off(who, day):
    offsetting.set_off(SYSTEM, on(day), who.organisation, overdue_by=on(day).date())


def aged(day):
    """(not due, late, prepaid) of each account with anything to show."""
    rows = age_accounts(date.fromisoformat(day))
    return [(row.not_due, row.balance - row.not_due - row.prepaid, row.prepaid) for row in rows]


def bad_debts(day):
    return postings_to(on(day).date()).filter(account="bad_debts").aggregate(net=Sum("amount", default=0))["net"]


def paid_twice_and_first_recalled(people):
    debt = owe(people.retail, 1, 100)
    first, second = receive(people, "A", 100, "2025-03-25"), receive(people, "B", 100, "2025-03-26")
    refunds.refund(actor=SYSTEM, now=NOW, payment=second, reason="Paid twice")
    bounce(first, "2025-04-11")
    set_off(people.retail, "2025-04-11")
    return debt, second


def test_103_7_2_a_refund_whose_money_the_iso_held_by_the_due_date_pays_a_debt_on_time(people):
    debt, _ = paid_twice_and_first_recalled(people)
    assert queries.paid_by_day(debt) == {DUE: 100}
    assert [aged(f"2025-04-{day}") for day in ("09", "10", "11")] == [[(0, 0, -100)], [(-100, 0, 0)], []]


def test_a_debt_is_owed_again_when_the_receipt_whose_refund_was_set_off_against_it_bounces(people):
    debt, second = paid_twice_and_first_recalled(people)
    bounce(second, "2025-04-14")
    assert list(OpenItem.objects.exclude(outstanding=0).values_list("reference", "outstanding")) == [(str(debt), 100)]
    assert (queries.paid_by_day(debt), aged("2025-04-13"), aged("2025-04-14")) == ({}, [], [(0, 100, 0)])


def test_a_set_off_of_a_returned_payment_is_booked_from_its_return_and_so_is_taking_it_back(people):
    credit, debt = owe(people.genco, 1, -900), owe(people.genco, 2, 400, "2025-04-10")
    payout = paying.pay(SYSTEM, NOW, credit.organisation, {credit: Decimal(900)}, reference="OUT", day=DUE)
    bounce(payout, "2025-05-02")
    set_off(people.genco, "2025-05-05")
    assert queries.paid_by_day(debt) == {date(2025, 4, 10): 400}
    assert (aged("2025-05-01"), aged("2025-05-02")) == ([(0, 400, 0)], [(0, -500, 0)])
    receive(people, "A", 150, "2025-04-09", "GENCO", now=on("2025-05-06"))
    assert (aged("2025-05-01"), aged("2025-05-02")) == ([(0, 250, 0)], [(0, -650, 0)])


def test_a_payment_that_was_voided_does_not_put_off_the_booking_of_a_set_off(people):
    credit, _ = owe(people.genco, 1, -400), owe(people.genco, 2, 400)
    payout = paying.pay(SYSTEM, NOW, credit.organisation, {credit: Decimal(400)}, reference="OUT", day=NOW.date())
    corrections.void_payment(actor=SYSTEM, now=NOW, payment=payout, reason="Never sent")
    set_off(people.genco, "2025-04-11")
    assert aged("2025-03-28") == []


def test_a_recovery_lessens_bad_debts_on_the_day_that_it_came_but_not_before_the_write_off(people):
    debt = owe(people.retail, 1, 100)
    offsetting.write_off(SYSTEM, on("2025-04-15"), debt, Decimal(100))
    receive(people, "A", 30, "2025-04-30", now=on("2025-05-01"))
    assert (bad_debts("2025-04-29"), bad_debts("2025-04-30"), aged("2025-04-30")) == (100, 70, [])
    receive(people, "B", 5, "2025-04-01", now=on("2025-05-01"))
    assert (bad_debts("2025-04-14"), bad_debts("2025-04-15"), fresh(debt).outstanding) == (0, 95, 0)
