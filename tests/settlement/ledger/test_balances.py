"""What the books showed at the end of an earlier day."""

from datetime import date
from decimal import Decimal

from django.db.models import Q

from iso_core.intervals import Period
from settlement.ledger import balances, operations, queries
from settlement.ledger.journals import Entry, first_open_day, post
from settlement.ledger.models import Allocation, ClosedMonth, OpenItem, Posting
from tests.conftest import SYSTEM, on
from tests.settlement.ledger.books import BILLED, NOW, owe, receive

CENT = Decimal("0.01")


def aged(day, whose=None):
    rows = balances.aged_amounts(date.fromisoformat(day), whose or Q())
    return [(row.item and str(row.item), row.band, row.amount) for row in rows]


def test_the_ageing_has_each_item_from_its_billing_less_what_was_booked_on_it_by_that_day(people):
    owe(people.retail, 1, "1.50", "2025-04-29")
    owe(people.retail, 2, 100)
    owe(people.genco, 3, -7, "2025-03-27")
    receive(people, "A", 99, "2025-03-29")
    receive(people, "B", 5, "2025-03-30")
    post(NOW, Entry(date(2025, 3, 1), "D", "", people.retail.organisation, {"bank": 9, "collateral:SE-1": -9}))
    retail, april = Q(organisation=people.retail.organisation), ("LS-000001", "not_due", Decimal("1.50"))
    assert aged("2025-03-20") == []
    assert aged("2025-03-21") == [("LS-000003", "not_due", -7), ("LS-000002", "not_due", 100), april]
    assert aged("2025-03-29", retail) == [("LS-000002", "to_30_days", 1), april]
    assert aged("2025-03-30", retail) == [(None, "prepaid", Decimal("-2.50"))]


def test_a_debt_that_is_billed_as_of_a_closed_month_is_in_the_books_from_the_first_open_day(people):
    owe(people.retail, 1, 5)
    ClosedMonth.objects.create(period=Period(2025, 3), last_date=date(2025, 3, 31), closed_at=NOW, closed_by="Test")
    owe(people.retail, 2, 7)
    receive(people, "A", 1, payer="", now=on("2025-03-25"))
    assert (first_open_day(), [str(each) for each in balances.late_bills()]) == (date(2025, 4, 1), ["LS-000002"])
    assert aged("2025-03-31") == [("LS-000001", "to_30_days", 5)]
    assert aged("2025-04-01") == [("LS-000001", "to_30_days", 5), ("LS-000002", "to_30_days", 7)]


def test_an_item_with_no_billing_date_is_aged_and_is_never_shown_as_overpaid_or_as_more_than_was_billed(people):
    debt, payment = owe(people.retail, 1, 10), receive(people, "A", 10, payer="")
    OpenItem.objects.update(billed_date=None)
    for day, amount in ((22, -10), (23, 30)):
        Allocation.objects.create(payment=payment, item=debt, amount=amount, date=date(2025, 3, day))
    assert aged("2025-03-22") == [("LS-000001", "not_due", 10)]
    assert aged("2025-03-23") == [(None, "prepaid", 10)]


def test_accounts_are_aged_by_what_is_overdue_and_one_with_nothing_is_listed_only_if_asked_for(people):
    genco, retail, trader = (each.organisation for each in (people.genco, people.retail, people.trader))
    owe(people.retail, 1, 5)
    owe(people.retail, 2, -900, "2025-04-29")
    receive(people, "A", 50, payer="GENCO")

    def listed(only=None):
        return [(row.organisation, row.balance) for row in balances.age_accounts(NOW.date(), only)]

    assert listed() == [(retail, -895), (genco, -50)]
    assert listed([trader.pk, genco.pk]) == [(genco, -50), (trader, 0)]
    assert listed([]) == []


def test_a_trial_balance_counts_a_subaccount_toward_its_account_unless_the_chart_lists_it(people):
    credits = {"revenue:fees": Decimal(3), "revenue:interest": Decimal(4), "revenue": CENT}
    operations.bill(BILLED, OpenItem(organisation=people.retail.organisation, due_date=NOW.date()), credits)
    assert balances.debits_and_credits(Posting.objects.all(), ["participants", "revenue", "revenue:fees", "bank"]) == {
        "participants": (Decimal("7.01"), 0),
        "revenue": (0, Decimal("4.01")),
        "revenue:fees": (0, 3),
        "bank": (0, 0),
    }
    for day, total in ((20, 0), (21, Decimal("7.01"))):
        assert sum(row["debit"] for row in queries.trial_balance(SYSTEM, date(2025, 3, day))) == total
        assert queries.balance(people.retail.organisation, date(2025, 3, day)) == total
