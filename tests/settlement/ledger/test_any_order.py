"""An account ends the same however its receipts were entered and corrected, and the books stay sound throughout."""

import random
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.db.models import Sum

from iso_core.errors import Refusal
from iso_core.intervals import Period
from settlement.cycle.auditing import audit
from settlement.ledger import corrections, offsetting, operations, paying, queries, refunds
from settlement.ledger.models import Account, Allocation, ClosedMonth, Journal, OpenItem, Payment, Posting
from tests.conftest import SYSTEM, on
from tests.settlement.checks import fresh, undone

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


def close(period):
    ClosedMonth.objects.create(period=period, last_date=period.last_date, closed_at=LATER, closed_by="Test")
    return period.last_date


def rows_up_to(day):
    return Journal.objects.filter(date__lte=day).count(), Allocation.objects.filter(date__lte=day).count()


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
def test_any_history_of_corrections_leaves_the_books_sound_and_every_closed_month_as_it_was(people, seed):
    chance, owners = random.Random(seed), [people.retail.organisation, people.trader.organisation]
    for number, month in enumerate((2, 3, 3, 4, 5, 6), start=1):
        bill(chance.choice(owners), f"LS-00000{number}", chance.choice((100, 250, 400, -150)), month)
    moved, why = Decimal(0), {"reason": "A slip"}
    closed = {}
    for step in range(40):
        if seed % 3 and step in (12, 24):
            last_date = close(Period(2025, 2 + step // 8))
            closed[last_date] = rows_up_to(last_date)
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
    assert {last_date: rows_up_to(last_date) for last_date in closed} == closed
    waiting = queries.unmatched_receipts(SYSTEM).aggregate(total=Sum("amount"))["total"] or 0
    assert (Posting.objects.filter(account=Account.UNMATCHED).aggregate(total=Sum("amount"))["total"] or 0) == -waiting
    for owner in owners:
        is_owing = OpenItem.objects.filter(organisation=owner, outstanding__gt=0).exists()
        assert not (is_owing and Payment.objects.filter(organisation=owner, unapplied__gt=0).exists())


def test_a_receipt_for_a_closed_month_is_booked_on_the_first_open_day_and_still_counts_from_its_own(people):
    debt = bill(people.retail.organisation, "LS-000001", 100, 3)
    close(Period(2025, 4))
    receipt("A", date(2025, 3, 28), 100, "RETAIL")
    assert (Journal.objects.get(reference="A").date, Allocation.objects.get().date) == (date(2025, 5, 1),) * 2
    assert paid(debt) == {date(2025, 3, 28): 100}


def test_of_two_receipts_on_one_day_the_one_that_names_debts_comes_first_whichever_was_entered_first(people):
    debts = [bill(people.retail.organisation, f"LS-00000{number}", 100, number + 1) for number in (1, 2, 3)]
    for memos in (("", "LS-000001 LS-000003"), ("LS-000001 LS-000003", "")):
        with undone():
            for number, memo in enumerate(memos):
                receipt(f"R{number}", date(2025, 5, 1), 100, "RETAIL", memo)
            assert [fresh(each).outstanding for each in debts] == [0, 0, 100]


def test_writing_off_the_rest_of_a_debt_leaves_what_was_paid_on_it_where_it_is(people):
    retail = people.retail.organisation
    march, april = bill(retail, "LS-000001", 100, 3), bill(retail, "LS-000002", 100, 4)
    receipt("A", date(2025, 4, 28), 60, "RETAIL")
    offsetting.write_off(SYSTEM, on("2025-06-02"), march, Decimal(40))
    assert (fresh(march).outstanding, fresh(april).outstanding) == (0, 100)


def test_what_is_recovered_of_a_write_off_is_not_taken_for_a_debt_that_is_billed_later(people):
    retail = people.retail.organisation
    old = bill(retail, "LS-000001", 100, 3)
    offsetting.write_off(SYSTEM, on("2025-05-01"), old, Decimal(100))
    receipt("A", date(2025, 5, 2), 30, "RETAIL")
    new = bill(retail, "LS-000002", 100, 6)
    receipt("B", date(2025, 6, 28), 50, "RETAIL")
    assert (paid(old), paid(new)) == ({date(2025, 5, 1): 70, date(2025, 5, 2): 30}, {date(2025, 6, 28): 50})


@pytest.mark.parametrize("seed", range(4))
def test_the_same_final_facts_entered_in_another_order_and_by_way_of_mistakes_pay_the_same(people, seed):
    chance, owners = random.Random(seed), {"RETAIL": people.retail.organisation, "TRADER": people.trader.organisation}
    codes = [chance.choice([*owners]) for _ in range(6)]
    debts = [
        bill(owners[code], f"LS-00000{number}", chance.choice((100, 250)), 2 + number // 2)
        for number, code in enumerate(codes)
    ]
    facts = []
    for number in range(9):
        code, day = chance.choice([*owners]), date(2025, chance.choice((3, 4)), 10)
        named = [str(each) for each in debts if each.organisation == owners[code] and chance.random() < 0.3]
        facts.append((f"R{number}", day, chance.choice((60, 100, 130)), code, " ".join(named)))

    def history():
        return [paid(each) for each in debts], [queries.balance(each) for each in owners.values()]

    with undone():
        for fact in sorted(facts, key=lambda fact: fact[1]):
            receipt(*fact)
        right_first_time = history()
    chance.shuffle(facts)
    mendings, why = [], {**AT, "reason": "A slip"}
    for reference, day, amount, code, memo in facts:
        slip, (other,) = chance.choice(("unmatched", "misplaced", "split", "mistyped")), owners.keys() - {code}
        if slip == "mistyped":
            corrections.void_payment(**why, payment=receipt(reference, day, amount * 10, code, memo))
        payment = receipt(reference, day, amount, code, memo)
        if slip in ("unmatched", "split"):
            operations.reverse_match(**why, payment=payment)
        if slip == "misplaced":
            corrections.move_receipt(**why, payment=payment, organisation=owners[other])
        if slip == "split":
            corrections.split_receipt(**why, payment=payment, parts=[corrections.Part(owners[other], Decimal(25))])
        if slip != "mistyped":
            mendings.append((payment, corrections.Part(owners[code], Decimal(amount), memo)))
    close(Period(2025, 3))
    for payment, part in reversed(mendings):
        if payment.status == "split":
            corrections.split_receipt(**why, payment=payment, parts=[part])
        else:
            corrections.move_receipt(**why, payment=payment, organisation=part.organisation)
    assert history() == right_first_time
