"""A refund that only a mistaken receipt made possible is undone with that mistake, as far as the debts need."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from iso_core.intervals import Period
from iso_core.notices.models import Notice
from settlement.credit.models import Deposit
from settlement.credit.operations import finding
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import PaymentDefault
from settlement.ledger import corrections, offsetting, operations, paying, queries, refunds
from settlement.ledger.models import OpenItem, Payment
from tests.conftest import SYSTEM, on
from tests.settlement.checks import fresh, told
from tests.settlement.credit.deposit_rows import cash, pay_in
from tests.settlement.defaults.scenes import assert_sound, bounce, net
from tests.settlement.defaults.test_corrections import billed_on
from tests.settlement.defaults.test_operations import PRIME
from tests.settlement.ledger.books import owe, receive
from tests.settlement.ledger.test_any_order import close, rows_up_to

DUE, FOUND = date(2025, 3, 28), on("2025-04-10")
WHY = {"actor": SYSTEM, "now": FOUND, "reason": "A slip"}


@pytest.fixture
def debt(people, load):
    """RETAIL owes $36,500 on 28 March, which would bear $10 a day."""
    load("rates", PRIME)
    return owe(people.retail, 1, 36_500)


def received(people, reference, amount, day, memo=""):
    return receive(people, reference, amount, day, memo=memo, now=on(day))


def refunded(people, paid=36_500, amount=36_500):
    """RETAIL pays on the due date. That is refunded on 1 April, and so much of the refund is paid on the 4th."""
    real = received(people, "Real", amount, "2025-03-28", "LS-000001")
    item = refunds.refund(actor=SYSTEM, now=on("2025-04-01"), payment=real, reason="Paid twice")
    if paid:
        terms = {"reference": "Out", "day": date(2025, 4, 4)}
        paying.pay(SYSTEM, on("2025-04-04"), item.organisation, {item: Decimal(paid)}, **terms)
    return item


def void(payment):
    corrections.void_payment(**WHY, payment=payment)


def left():
    return dict(OpenItem.objects.exclude(outstanding=0).values_list("reference", "outstanding"))


def assert_paid_on_time(debt):
    watch_payments(now=on("2025-04-11"))
    assert (max(queries.paid_by_day(debt)) <= DUE, fresh(debt).outstanding) == (True, 0)
    assert (PaymentDefault.objects.count(), net()) == (0, {})
    assert_sound()


@pytest.mark.parametrize("how", ["void", "move", "split", "reverse"])
def test_whoever_paid_on_time_owes_the_mistaken_refund_as_a_new_debt_and_is_not_in_default(people, debt, how):
    phantom, other = received(people, "Phantom", 70_000, "2025-03-24"), people.trader.organisation
    refunded(people)
    operation, terms = {
        "void": (corrections.void_payment, {}),
        "move": (corrections.move_receipt, {"organisation": other}),
        "split": (corrections.split_receipt, {"parts": [corrections.Part(other, Decimal(5))]}),
        "reverse": (operations.reverse_match, {}),
    }[how]
    operation(**WHY, payment=phantom, **terms)
    assert (left(), told("refund.reclaimed")) == ({"RF-000002": 36_500}, ["RETAIL"])
    assert Notice.objects.get(event="refund.reclaimed").body == "It is due on 2025-04-17."
    assert OpenItem.objects.get(reference="RF-000002").due_date == date(2025, 4, 17)
    assert Payment.objects.get(reference="Real").corrections.count() == 2
    assert_paid_on_time(debt)


@pytest.mark.parametrize(
    ("paid", "expected"), [(0, {"RF-000001": -13_500}), (10_000, {"RF-000001": -3500}), (20_000, {"RF-000002": 6500})]
)
def test_only_what_the_debt_needs_is_undone_and_what_is_unpaid_goes_first(people, debt, paid, expected):
    phantom = received(people, "Phantom", 70_000, "2025-03-24")
    refunded(people, paid, amount=50_000)
    void(phantom)
    assert left() == expected
    assert_paid_on_time(debt)


def test_the_part_of_a_split_receipt_that_stays_still_counts(people, debt):
    shared = received(people, "Shared", 70_000, "2025-03-24")
    refunded(people)
    corrections.split_receipt(**WHY, payment=shared, parts=[corrections.Part(debt.organisation, Decimal(30_000))])
    assert left() == {"RF-000002": 6500}
    assert_paid_on_time(debt)


@pytest.mark.parametrize(("day", "reclaimed"), [("2025-03-26", []), ("2025-03-28", []), ("2025-03-31", ["RETAIL"])])
def test_a_refund_stands_if_other_money_pays_the_debt_in_time(people, debt, day, reclaimed):
    phantom = received(people, "Phantom", 70_000, "2025-03-24")
    received(people, "Other", 36_500, day)
    refunded(people)
    void(phantom)
    assert (left(), told("refund.reclaimed")) == ({}, reclaimed)
    assert_paid_on_time(debt)


def test_nothing_is_reclaimed_for_a_debt_that_was_billed_after_the_refund(people, debt):
    phantom = received(people, "Phantom", 70_000, "2025-03-24")
    refunded(people, paid=50_000, amount=50_000)
    billed_on("2025-04-01", people.retail, "LS-000002", 9000, "2025-04-29")
    void(phantom)
    assert left() == {"LS-000002": 9000, "RF-000002": 36_500}


def test_a_bounce_reclaims_nothing_and_nor_does_a_later_void_on_its_account(people, debt):
    cheque = received(people, "Cheque", 36_500, "2025-03-24")
    refunded(people)
    phantom = received(people, "Phantom", 5, "2025-04-07")
    bounce(people, cheque, "2025-04-09")
    void(phantom)
    assert (left(), told("refund.reclaimed"), PaymentDefault.objects.count()) == ({"LS-000001": 36_500}, [], 1)
    assert_sound()


def test_what_was_reclaimed_of_a_refund_cannot_also_be_cancelled_when_its_payment_comes_back(people, debt):
    phantom = received(people, "Phantom", 70_000, "2025-03-24")
    item = refunded(people, paid=50_000, amount=50_000)
    void(phantom)
    corrections.return_payment(**WHY, payment=Payment.objects.get(reference="Out"), day=FOUND.date())
    refunds.cancel_refund(**WHY, item=item)
    assert (left(), Payment.objects.get(reference="Real").set_aside) == ({"RF-000001": -36_500, "RF-000002": 23_000}, 0)
    assert_paid_on_time(debt)


def test_a_later_debt_that_the_refund_was_set_off_against_stays_settled(people, debt):
    phantom = received(people, "Phantom", 36_500, "2025-03-24")
    refunded(people, paid=0)
    billed_on("2025-04-02", people.retail, "LS-000002", 9000, "2025-04-04")
    offsetting.set_off(SYSTEM, on("2025-04-07"), debt.organisation, overdue_by=date(2025, 4, 7))
    void(phantom)
    assert left() == {"RF-000002": 9000}
    assert_paid_on_time(debt)


def test_a_refund_is_reclaimed_without_changing_a_closed_month(people, debt):
    phantom = received(people, "Phantom", 70_000, "2025-03-24")
    refunded(people)
    before = rows_up_to(last_date := close(Period(2025, 3)))
    void(phantom)
    assert (left(), rows_up_to(last_date)) == ({"RF-000002": 36_500}, before)
    assert_paid_on_time(debt)


@pytest.mark.parametrize("is_voided_first", [True, False])
def test_a_refund_that_a_cheque_covered_stands_whether_the_bounce_or_the_void_comes_first(
    people, debt, is_voided_first
):
    cheque = received(people, "Cheque", 36_500, "2025-03-24")
    phantom = received(people, "Phantom", 36_500, "2025-03-25")
    refunded(people)
    if is_voided_first:
        void(phantom)
    bounce(people, cheque, "2025-04-10")
    if not is_voided_first:
        void(phantom)
    assert (left(), PaymentDefault.objects.get().state) == ({"LS-000001": 36_500}, "overdue")
    assert_sound()


def test_a_cheque_that_bounced_and_was_replaced_does_not_keep_a_mistaken_refund_standing(people, debt):
    later = owe(people.retail, 2, 36_500, due="2025-04-09")
    cheque = received(people, "Cheque", 36_500, "2025-03-24")
    phantom = received(people, "Phantom", 36_500, "2025-03-25")
    refunded(people)
    bounce(people, cheque, "2025-04-07")
    received(people, "Again", 36_500, "2025-04-08")
    void(phantom)
    assert (left(), fresh(later).outstanding, PaymentDefault.objects.count()) == ({"RF-000002": 36_500}, 0, 0)


def test_a_refund_is_undone_if_it_rested_on_a_drawing_from_a_deposit_that_was_a_mistake(people, debt):
    security = cash(people.retail, amount=36_500)
    deposit = pay_in(people, security, "Phantom", 36_500)
    offsetting.draw_collateral(SYSTEM, on("2025-03-26"), debt.organisation, security.number, debt.amount, pays=[debt])
    refunded(people)
    finding.take_out(**WHY, row=Deposit.of(security), receipt=deposit)
    assert left() == {"RF-000002": 36_500}
    assert PaymentDefault.objects.count() == 0


def test_staff_are_warned_of_another_receipt_s_refund_before_each_correction_that_may_undo_it(people, debt, client):
    phantom = received(people, "Phantom", 70_000, "2025-03-24")
    refunded(people, paid=50_000, amount=50_000)
    harmless = received(people, "Harmless", 5, "2025-04-07")
    client.force_login(people.settlement.user)

    def warned(payment):
        pages = {
            how: client.get(reverse(f"ledger:{how}", args=[payment.pk]))
            for how in ("void", "move", "split", "reverse", "return")
        }
        assert {page.status_code for page in pages.values()} == {200}
        return [how for how, page in pages.items() if "Up to $36,500.00 of the refund RF-000001" in page.text]

    assert (warned(phantom), warned(harmless)) == (["void", "move", "split", "reverse"], [])
