"""Which debts the scheduler sets off and puts in default, and which accounts a change to the ledger reaches."""

from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from settlement.defaults.charges import watch_payments
from settlement.defaults.models import DefaultedDebt, PaymentDefault
from settlement.defaults.offsets import set_off_as_of
from settlement.ledger.corrections import return_payment
from settlement.ledger.following import following
from settlement.statements.adjustments import add_pending
from tests.conftest import on
from tests.settlement.checks import fresh
from tests.settlement.defaults.stored import NOW, carry, case_for, day, in_default, queue, rate, set_offs, written_off
from tests.settlement.ledger.books import owe, receive


@pytest.fixture(autouse=True)
def _prime(db):
    rate("prime_percent", "2020-01-01", 4)


def listed():
    """The last digit of each debt of each default, in the order in which they were opened."""
    return [[int(str(debt)[-1]) for debt in case.debts.all()] for case in PaymentDefault.objects.order_by("id")]


def test_debts_go_into_default_from_the_earliest_due_and_a_debtor_s_later_ones_join_its_first(people):
    owe(people.retail, 1, "0.01", due="2025-04-09")
    owe(people.genco, 2, "0.01", due="2025-04-08")
    owe(people.retail, 3, 5, due="2025-04-07")
    owe(people.retail, 4, 5, due="2025-04-10")
    watch_payments(now=NOW)
    assert listed() == [[3, 1], [2]]
    first, joined = PaymentDefault.objects.earliest("id").events.all()
    assert (first.text, joined.move, joined.text) == (
        "$5.00 was due by close of business on 2025-04-07.",
        "join",
        "LS-000001: $0.01 was due by close of business on 2025-04-09.",
    )


def test_a_debt_joins_the_case_opened_for_it_or_else_an_open_one_before_one_written_off_and_never_one_closed(people):
    later = {"due": "2025-06-30"}
    case_for(owe(people.retail, 1, 5, **later), "written_off", closed_at=NOW)
    case_for(owe(people.retail, 2, 5, **later))
    case_for(owe(people.retail, 3, 5))
    case_for(owe(people.genco, 4, 5, **later), "closed", closed_at=NOW)
    owe(people.retail, 5, 5)
    owe(people.genco, 6, 5)
    watch_payments(now=NOW)
    assert listed() == [[], [5], [3], [], [6]]


def test_a_few_cents_are_set_off_against_what_is_overdue_or_written_off(people):
    owe(people.retail, 1, "0.50")
    owe(people.retail, 2, "-0.50")
    debt = written_off(in_default(people.genco, 3, "0.50"), "0.50")
    owe(people.genco, 4, "-0.20")
    watch_payments(now=NOW)
    assert set(set_offs()) == {("LS-000001", "2025-03-28", "0.50"), ("LS-000003", "2025-03-28", "0.20")}
    assert (listed(), fresh(debt).written_off) == ([[3]], Decimal("0.30"))


def test_a_credit_goes_before_late_money_that_is_new_to_the_scheduler_from_the_earliest_debt(people):
    owe(people.retail, 1, "0.50", due="2025-03-31")
    owe(people.retail, 2, "0.50")
    owe(people.retail, 3, "-0.50")
    receive(people, "Late", 1, "2025-04-02")
    seen = in_default(people.genco, 4, 5)
    owe(people.genco, 5, -5)
    receive(people, "Late too", 5, "2025-04-02", payer="GENCO")
    watch_payments(now=NOW)
    assert set_offs() == [("LS-000002", "2025-03-28", "0.50"), ("LS-000004", "2025-03-28", "5.00")]
    assert (listed(), fresh(seen).status) == ([[4], [1]], "on_time")


def test_a_change_reaches_at_once_only_an_account_that_has_a_default_or_owes_a_debt_again(people):
    own, other = in_default(people.retail, 1, 36_500), in_default(people.genco, 2, 36_500)
    owe(people.genco, 3, 5)
    cents = owe(people.trader, 4, "0.50")
    timely = receive(people, "Timely", "0.50", payer="TRADER")
    debt, credit = owe(people.trader, 5, 100, due="2025-03-31"), owe(people.trader, 6, -5)
    with following(NOW):
        receive(people, "Part", "0.50", payer="TRADER", memo="LS-000005")
        set_off_as_of(NOW, debt, credit, Decimal(5), day("2025-03-31"))
    assert listed() == [[1], [2]]
    with following(NOW):
        receive(people, "Late", 36_500, "2025-04-02")
    assert (listed(), fresh(own).interest, fresh(other).interest) == ([[1], [2]], 60, 0)
    return_payment(actor=people.settlement, now=NOW, payment=timely, day=day("2025-04-10"), reason="NSF")
    assert (listed(), fresh(cents).outstanding) == ([[1], [2], [4, 5]], Decimal("0.50"))


def test_an_account_on_which_nothing_has_changed_costs_the_scheduler_no_query(people):
    def queries():
        watch_payments(now=on("2025-05-10"))
        with CaptureQueriesContext(connection) as made:
            watch_payments(now=on("2025-05-10"))
        return len(made)

    with_no_debts = queries()
    case = in_default(people.retail, 1, 100).case
    queue(case, interest=-1)
    carry(people.retail, due="2025-06-30", other=50)
    add_pending(NOW, case.organisation, "adjustment", "MA-1", "A credit", Decimal(-5))
    receive(people, "Late", 100, "2025-04-02")
    in_default(people.genco, 2, 100)
    in_default(people.genco, 3, 100, is_charges=True)
    owe(people.genco, 4, -5)
    owe(people.trader, 5, 100)
    receive(people, "On the day", 100, "2025-03-28", payer="TRADER")
    owe(people.trader, 6, -5)
    watch_payments(now=on("2025-05-10"))
    owe(people.retail, 7, -5)
    assert (queries(), DefaultedDebt.objects.count()) == (with_no_debts, 3)
