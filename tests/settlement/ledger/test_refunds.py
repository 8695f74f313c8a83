"""Refunding what a receipt has left over, cancelling that, and reclaiming it when the receipt leaves the account."""

from datetime import date
from decimal import Decimal

from iso_core.notices.models import Notice
from settlement.ledger import operations, paying, queries, refunds
from settlement.ledger.models import Correction, OpenItem, Payment
from tests.conftest import SYSTEM
from tests.settlement.checks import audited, deadlines, fresh, locks, refused, told, who_may
from tests.settlement.ledger.books import NOW, outstanding, owe, receive

CENT = Decimal("0.01")


def refund(payment, amount=None, reason="Paid twice", actor=SYSTEM):
    return refunds.refund(actor=actor, now=NOW, payment=payment, reason=reason, amount=amount)


def cancel(item, reason="Keep it", actor=SYSTEM):
    refunds.cancel_refund(actor=actor, now=NOW, item=item, reason=reason)


def pay(item, amount):
    paying.pay(SYSTEM, NOW, item.organisation, {fresh(item): Decimal(amount)}, reference=f"P{item}", day=NOW.date())


def split_of(payment):
    """(set aside, left over)."""
    return Payment.objects.values_list("set_aside", "unapplied").get(pk=payment.pk)


def test_a_refund_is_owed_in_five_business_days_and_is_at_most_what_is_left_over(people):
    payment, stray = receive(people, "A", 100), receive(people, "B", 100, payer="")
    owe(people.retail, 1, 40)
    for amount in (Decimal(0), Decimal("60.01")):
        with refused("too_much", r"Up to \$60\.00"):
            refund(payment, amount)
    with refused("incomplete"):
        refund(payment, reason=" ")
    assert who_may(people, lambda actor: refund(payment, actor=actor)) == {"iso_settlement"}
    item = refund(payment, Decimal("59.99"))
    assert (str(item), item.amount, item.due_date) == ("RF-000001", Decimal("-59.99"), date(2025, 4, 17))
    assert (deadlines(item, NOW).keys(), split_of(payment)) == ({"pay"}, (Decimal("59.99"), CENT))
    assert (Correction.objects.get().reason, audited("receipt.refunded")) == ("Paid twice", [item.organisation])
    notice = Notice.objects.get(event="refund.raised")
    assert (notice.organisation, notice.roles, notice.reference) == (item.organisation, ["settlement"], "RF-000001")
    assert locks(lambda: refund(payment))[0] == "ledger"
    assert (outstanding(), queries.balance(item.organisation)) == ([0, Decimal("-59.99"), -CENT], -60)
    for nothing_left in (payment, stray):
        with refused("conflict", "nothing to refund"):
            refund(nothing_left)


def test_cancelling_a_refund_frees_only_its_unpaid_part_which_then_pays_debts(people):
    payment = receive(people, "A", 100)
    item = refund(payment)
    owe(people.retail, 1, 50)
    with refused("incomplete"):
        cancel(fresh(item), " ")
    assert who_may(people, lambda actor: cancel(fresh(item), actor=actor)) == {"iso_settlement"}
    pay(item, 30)
    cancel(item)
    assert (outstanding(), split_of(payment), deadlines(item, NOW)) == ([0, 0], (30, 20), {"pay": "met"})
    row = Payment.objects.get(kind="cancellation")
    assert (row.reference, row.amount, row.unapplied, row.date) == ("RF-000001 (cancelled 2)", -70, 0, NOW.date())
    assert list(item.refunds.order_by("id").values_list("amount", flat=True)) == [100, -70]
    assert Correction.objects.get(reason="Keep it").summary == "$70.00 of the refund RF-000001 is cancelled"
    assert (audited("receipt.refund_cancelled"), told("refund.cancelled")) == ([item.organisation], ["RETAIL"])


def test_only_a_refund_that_is_still_to_be_paid_can_be_cancelled(people):
    payment = receive(people, "A", 100)
    paid, smallest = refund(payment, Decimal(5)), refund(payment, CENT)
    pay(paid, 5)
    assert refunds.check_refund_unpaid(smallest) == payment
    cancel(smallest)
    for item in (paid, smallest, owe(people.retail, 1, -5)):
        with refused("conflict", "not a refund that is still to be paid"):
            cancel(item)


def test_a_receipt_that_leaves_its_account_cancels_its_own_refunds_and_reclaims_what_was_paid(people):
    payment, other = receive(people, "A", 100), receive(people, "B", 7, payer="GENCO")
    part_paid, paid, _ = refund(payment, Decimal(60)), refund(payment, CENT), refund(payment, Decimal(9))
    refund(other)
    pay(part_paid, 25)
    pay(paid, CENT)
    operations.reverse_match(actor=SYSTEM, now=NOW, payment=payment, reason="Not theirs")
    owed = OpenItem.objects.exclude(outstanding=0).order_by("outstanding").values_list("outstanding", flat=True)
    assert (list(owed), split_of(payment), told("refund.reclaimed")) == ([-7, CENT, 25], (0, 100), ["RETAIL"] * 2)
    assert (queries.total_of(payment.refunds.all()), Payment.objects.filter(kind="cancellation").count()) == (0, 2)


def test_a_payment_made_in_error_is_owed_back_and_a_prepayment_goes_toward_that(people):
    receive(people, "A", 3)
    credit = refunds.owe_both_ways(NOW, people.retail.organisation, "In error", Decimal(10))
    assert (credit.amount, outstanding(), told("refund.reclaimed")) == (-10, [7, -10], ["RETAIL"])
