"""Money that leaves the bank: the ISO's payments, those that the bank makes in error, and its own entries."""

from datetime import date
from decimal import Decimal

from iso_core.audit.operations import change
from settlement.ledger import corrections, operations, paying
from settlement.ledger.models import Account, OpenItem, Payment
from tests.conftest import SYSTEM
from tests.settlement.checks import audited, deadlines, fresh, locks, refused
from tests.settlement.ledger.books import NOW, outstanding, owe, posted, receive

CENT, DAY = Decimal("0.01"), date(2025, 3, 28)


def pay(reference, amounts, to=None):
    whose = to or next(iter(amounts)).organisation
    amounts = {fresh(item): Decimal(amount) for item, amount in amounts.items()}
    return paying.pay(SYSTEM, NOW, whose, amounts, reference=reference, day=DAY)


def void(payment):
    corrections.void_payment(actor=SYSTEM, now=NOW, payment=payment, reason="Not sent")
    return fresh(payment)


def paid_by(payment):
    return dict(payment.allocations.values_list("item__reference", "amount"))


def bank_entry(reference, amount, memo="Fee"):
    terms = {"reference": reference, "day": NOW.date(), "amount": Decimal(amount), "memo": memo}
    return paying.post_bank_entry(SYSTEM, NOW, account=Account.BANK_CHARGES, **terms)


def pay_out(*items):
    return operations.pay_out(actor=SYSTEM, now=NOW, references=[str(each) for each in items])


def test_103_4_20_4_the_iso_pays_only_what_it_still_owes_to_that_payee_under_a_new_reference(people):
    item, genco = owe(people.genco, 1, -100), people.genco.organisation
    assert locks(lambda: paying.pay(SYSTEM, NOW, genco, {item: CENT}, reference="A", day=DAY))[0] == "ledger"
    for amount, to in ((0, genco), (100, genco), (1, people.retail.organisation)):
        with refused("conflict", "does not owe"):
            pay("B", {item: amount}, to)
    with refused("conflict", "already posted"):
        pay("A", {item: 1})
    payment = fresh(pay("B", {item: "99.99"}))
    assert (payment.amount, payment.unapplied, deadlines(item, NOW)) == (Decimal("-99.99"), 0, {"pay": "met"})
    with refused("conflict", "does not owe"):
        paying.pay(SYSTEM, NOW, genco, {item: CENT}, reference="C", day=DAY)


def test_a_payment_s_memo_has_as_many_of_its_items_numbers_as_fit(people):
    terms = {"organisation": people.genco.organisation, "due_date": DAY, "amount": -1, "outstanding": -1}
    items = OpenItem.objects.bulk_create(OpenItem(reference=letter * 40, **terms) for letter in "ABCDE")
    assert pay("A", dict.fromkeys(items, 1)).memo == " ".join([*(letter * 40 for letter in "ABCD"), "E" * 36])


def test_a_voided_payment_that_the_bank_makes_anyway_pays_what_is_left_of_its_items_and_the_rest_is_owed_back(people):
    untouched, part_paid, paid = (owe(people.genco, number, -100) for number in (1, 2, 3))
    owe(people.genco, 4, -100)
    voided = void(pay("A", {untouched: CENT, part_paid: 60, paid: 30}))
    pay("B", {part_paid: "99.99", paid: 100})
    assert locks(lambda: paying.pay_anyway(SYSTEM, NOW, voided, reference="C", day=DAY))[0] == "ledger"
    excess = Decimal("89.99")
    assert paid_by(Payment.objects.get(reference="C")) == {"LS-000001": -CENT, "LS-000002": -CENT, "RF-000002": -excess}
    assert outstanding() == [Decimal("-99.99"), 0, 0, -100, excess, 0]


def test_a_payment_that_the_bank_makes_twice_is_owed_back_unless_the_first_was_undone(people):
    first, undone = pay("A", {owe(people.genco, 1, -100): 40}), void(pay("B", {owe(people.trader, 2, -7): 7}))
    assert locks(lambda: paying.pay_twice(SYSTEM, NOW, first, reference="A2", day=DAY))[0] == "ledger"
    paying.pay_twice(SYSTEM, NOW, undone, reference="B2", day=DAY)
    seconds = Payment.objects.filter(reference__in=["A2", "B2"]).order_by("id")
    assert [(each.origin, paid_by(each)) for each in seconds] == [
        (first, {"RF-000002": -40}),
        (undone, {"LS-000002": -7}),
    ]
    assert outstanding() == [-60, 0, 40, 0]


def test_the_bank_s_own_entry_is_on_no_account_and_is_posted_once(db):
    assert locks(lambda: bank_entry("A", -15, "x" * 250))[0] == "ledger"
    entry = Payment.objects.get()
    assert (entry.organisation, entry.set_aside, entry.unapplied, entry.memo) == (None, -15, 0, "x" * 200)
    assert (posted("A"), audited("payment.bank_entry")) == ([("bank_charges", 15), ("bank", -15)], [None])
    with refused("conflict", "already posted"):
        bank_entry("A", 1)


def test_paying_out_passes_over_what_is_withheld_and_sets_off_only_on_its_payees_accounts(people):
    chosen, withheld = owe(people.genco, 1, -CENT), owe(people.genco, 2, -20)
    owe(people.retail, 3, -30)
    debt = owe(people.retail, 4, CENT)
    owe(people.genco, 5, 9, "2025-04-10")
    operations.withhold(actor=SYSTEM, now=NOW, item=withheld, reason="Meters")
    assert (fresh(withheld).withheld_amount, pay_out(chosen, withheld, debt)) == (20, 1)
    assert outstanding() == [0, -20, -30, CENT, 9]
    operations.withhold(actor=SYSTEM, now=NOW, item=withheld, reason="")
    assert (fresh(withheld).withheld_amount, pay_out(withheld)) == (None, 1)


def test_an_item_that_is_paid_out_again_after_a_return_gets_the_next_reference(people):
    item = owe(people.genco, 1, -CENT)
    bank_entry("A fee", -15)
    receive(people, "PAID LS-000001 in error", CENT, payer="")
    pay_out(item)
    first = Payment.objects.get(reference="PAID LS-000001")
    corrections.return_payment(actor=SYSTEM, now=NOW, payment=first, day=NOW.date(), reason="Account closed")
    pay_out(item)
    assert Payment.objects.get(kind="payout", status="standing").reference == "PAID LS-000001/2"


def test_paying_out_is_refused_if_that_debit_was_already_explained_as_a_fee(people):
    item = owe(people.genco, 1, -15)
    change(bank_entry("A", -15), cleared_date=NOW.date())
    with refused("may_be_posted", "Reopen its bank line"):
        pay_out(item)
    assert outstanding() == [-15]
