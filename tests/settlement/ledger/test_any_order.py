"""An account ends the same however its receipts were entered and corrected, and the books stay sound throughout."""

import random
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.db.models import Sum

from iso_core.errors import Refusal
from settlement.cycle.auditing import audit
from settlement.ledger import corrections, offsetting, operations, paying, queries, refunds
from settlement.ledger.models import Account, OpenItem, Payment, Posting
from tests.conftest import SYSTEM, on

LATER = on("2025-09-01")
AT = {"actor": SYSTEM, "now": LATER}


def bill(organisation, number, amount, month):
    item = OpenItem(organisation=organisation, reference=number, due_date=date(2025, month, 28))
    operations.bill(on(f"2025-{month:02}-21"), item, {Account.POOL: Decimal(amount)})
    return item


def receipt(reference, day, amount, payer="", memo=""):
    return operations.record_receipt(**AT, reference=reference, day=day, amount=Decimal(amount), payer=payer, memo=memo)


def paid(item):
    return {day: int(amount) for day, amount in queries.paid_by_day(item).items()}


def bank():
    return Posting.objects.filter(account=Account.BANK).aggregate(total=Sum("amount"))["total"] or 0


def test_a_timely_receipt_that_is_matched_last_still_pays_the_older_debt(people):
    retail = people.retail.organisation
    march, april = bill(retail, "LS-000001", 100, 3), bill(retail, "LS-000002", 100, 4)
    stray = receipt("A", date(2025, 3, 28), 100, "Who knows")
    receipt("B", date(2025, 4, 28), 100, "RETAIL")
    operations.match_receipt(**AT, payment=stray, organisation=retail)
    assert (paid(march), paid(april)) == ({date(2025, 3, 28): 100}, {date(2025, 4, 28): 100})


def test_a_set_off_is_taken_back_when_the_debt_turns_out_to_have_been_paid(people):
    retail = people.retail.organisation
    credit, debt = bill(retail, "LS-000001", -300, 2), bill(retail, "LS-000002", 100, 3)
    offsetting.set_off(SYSTEM, LATER, retail, overdue_by=LATER.date())
    credit.refresh_from_db()
    assert (credit.outstanding, paid(debt)) == (-200, {date(2025, 3, 28): 100})
    receipt("A", date(2025, 3, 27), 100, "RETAIL")
    credit.refresh_from_db()
    assert (credit.outstanding, paid(debt), queries.balance(retail)) == (-300, {date(2025, 3, 27): 100}, -300)


def test_a_receipt_that_bounces_after_its_refund_was_paid_leaves_the_refund_owed(people):
    retail = people.retail.organisation
    payment = receipt("A", date(2025, 3, 27), 100, "RETAIL")
    item = refunds.refund(**AT, payment=payment, reason="Paid twice")
    paying.pay(SYSTEM, LATER, retail, {item: Decimal(100)}, reference="OUT", day=LATER.date())
    corrections.return_payment(**AT, payment=payment, day=LATER.date(), reason="Recalled")
    assert (queries.balance(retail), bank()) == (100, -100)
    assert [each.outstanding for each in OpenItem.objects.order_by("id")] == [0, 100]


@pytest.mark.parametrize("seed", range(6))
def test_any_history_of_corrections_leaves_the_books_sound_and_bank_equal_to_the_money_that_moved(people, seed):
    chance, owners = random.Random(seed), [people.retail.organisation, people.trader.organisation]
    for number, month in enumerate((2, 3, 3, 4, 5, 6), start=1):
        bill(chance.choice(owners), f"LS-00000{number}", chance.choice((100, 250, 400, -150)), month)
    moved, why = Decimal(0), {"reason": "A slip"}
    for step in range(40):
        payment = chance.choice([*Payment.objects.order_by("id")] or [None])
        item, owner = chance.choice([*OpenItem.objects.order_by("id")]), chance.choice(owners)
        what = chance.choice(
            ["receive"] * 3 + ["move", "split", "void", "return", "refund", "cancel", "pay", "off", "write"]
        )
        try:
            if what == "receive" or payment is None:
                day, amount = date(2025, 3, 1) + timedelta(days=chance.randrange(120)), chance.choice((60, 100, 250))
                moved += receipt(
                    f"R{step}", day, amount, chance.choice(("RETAIL", "")), chance.choice(("", str(item)))
                ).amount
            elif what == "move":
                corrections.move_receipt(**AT, **why, payment=payment, organisation=owner)
            elif what == "split":
                parts = [corrections.Part(each, Decimal(25)) for each in owners]
                corrections.split_receipt(**AT, **why, payment=payment, parts=parts)
            elif what == "void":
                moved -= corrections.void_payment(**AT, **why, payment=payment).amount
            elif what == "return":
                moved += corrections.return_payment(**AT, **why, payment=payment, day=LATER.date()).amount
            elif what == "refund":
                refunds.refund(**AT, **why, payment=payment)
            elif what == "cancel":
                refunds.cancel_refund(**AT, **why, item=item)
            elif what == "pay":
                terms = {"reference": f"P{step}", "day": LATER.date()}
                moved += paying.pay(SYSTEM, LATER, item.organisation, {item: Decimal(50)}, **terms).amount
            elif what == "off":
                offsetting.set_off(SYSTEM, LATER, owner, overdue_by=LATER.date())
            else:
                offsetting.write_off(SYSTEM, LATER, item, Decimal(40))
        except Refusal:
            pass
    connection.check_constraints()
    assert (audit()[1], bank()) == ([], moved)
    waiting = queries.unmatched_receipts(SYSTEM).aggregate(total=Sum("amount"))["total"] or 0
    assert (Posting.objects.filter(account=Account.UNMATCHED).aggregate(total=Sum("amount"))["total"] or 0) == -waiting
    for owner in owners:
        is_owing = OpenItem.objects.filter(organisation=owner, outstanding__gt=0).exists()
        assert not (is_owing and Payment.objects.filter(organisation=owner, unapplied__gt=0).exists())
