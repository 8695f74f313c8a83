"""Finding a payment's journals and parts, and the receipts that are still unmatched."""

from datetime import date
from decimal import Decimal

from settlement.ledger import corrections, paying, queries
from settlement.ledger.applying import allocations_of
from settlement.ledger.journals import Entry, post
from settlement.ledger.models import Account, Payment
from tests.conftest import SYSTEM
from tests.settlement.ledger.books import NOW, owe, receive

WHY = {"actor": SYSTEM, "now": NOW, "reason": "A slip"}


def split(payment, *parts):
    parts = [corrections.Part(who.organisation, Decimal(amount)) for who, amount in parts]
    corrections.split_receipt(**WHY, payment=payment, parts=parts)


def journal(reference, description, payment=None, debit=Account.BANK):
    post(NOW, Entry(NOW.date(), reference, description, None, {Account.POOL: -1, debit: 1}, payment))


def descriptions(journals):
    return [each.description for each in journals]


def test_only_standing_receipts_and_parts_on_no_account_are_unmatched(people):
    receive(people, "Matched", 1)
    receive(people, "Stray", 1, payer="")
    corrections.void_payment(**WHY, payment=receive(people, "Voided", 1, payer=""))
    terms = {"reference": "Interest", "day": NOW.date(), "amount": Decimal(1), "memo": ""}
    paying.post_bank_entry(SYSTEM, NOW, account=Account.BANK_CHARGES, **terms)
    whole = receive(people, "Whole", 10, payer="")
    split(whole, (people.retail, 5), (people.genco, 5))
    split(whole, (people.retail, 3), (people.genco, 6))
    Payment.objects.create(reference="Follower", date=NOW.date(), amount=1, unapplied=1, kind="payout", origin=whole)
    assert [each.amount for each in queries.standing_parts(whole)] == [3, 6, 1]
    assert [str(each) for each in queries.unmatched_receipts(SYSTEM)] == ["Whole (part 5)", "Stray"]


def test_a_payment_has_the_journals_of_its_reference_only_if_it_has_no_bank_posting_of_its_own(db):
    terms = {"date": NOW.date(), "amount": 1, "unapplied": 1}
    old, new = (Payment.objects.create(reference=each, **terms) for each in ("A (void, 2)", "B"))
    follower = Payment.objects.create(reference="C", origin=old, **terms)
    journal("A", "Stored")
    journal("B", "Only the same reference")
    journal("A", "Another payment's", new)
    journal("A", "Corrected", old, debit=Account.UNMATCHED)
    journal("C", "Followed", follower)
    assert descriptions(queries.journals_of(old)) == ["Stored", "Corrected"]
    assert descriptions(queries.journals_of(new)) == ["Another payment's"]
    behind = queries.journals_behind(old)
    assert descriptions(behind) == ["Stored", "Corrected", "Followed"]
    assert [each.amount for each in behind[0].postings.all()] == [1, -1]


def test_what_a_payment_has_on_each_item_and_what_was_paid_each_day_leave_out_what_was_undone(people):
    first, second, third = owe(people.retail, 1, 1), owe(people.retail, 2, 5), owe(people.retail, 3, 5)
    payment = receive(people, "A", 8, "2025-03-26")
    assert list(allocations_of(payment).items()) == [(first, 1), (second, 5), (third, 2)]
    earlier = receive(people, "B", 1, "2025-03-24")
    assert (allocations_of(payment), allocations_of(earlier)) == ({second: 5, third: 3}, {first: 1})
    assert queries.paid_by_day(first) == {date(2025, 3, 24): 1}
