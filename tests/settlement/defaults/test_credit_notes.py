"""When a billed charge is taken back at once, and for how much. At 10% a year, $36,500 bears $10 a day."""

from decimal import Decimal

import pytest

from iso_core.audit.operations import change
from settlement.defaults.billing import invoice_charges
from settlement.defaults.charges import watch_payments
from settlement.defaults.credit_notes import credit_invoices, credit_statements
from settlement.ledger.models import OpenItem
from settlement.statements.models import Kind
from tests.conftest import on
from tests.settlement.checks import undone
from tests.settlement.defaults.scenes import account
from tests.settlement.defaults.stored import carry, case_for, cents, in_default, queue, queued, rate, set_offs
from tests.settlement.ledger.books import owe, receive

JUNE = on("2025-06-02")


@pytest.fixture
def case(people):
    """A default on $36,500, due on 28 March."""
    rate("prime_percent", "2020-01-01", 4)
    return in_default(people.retail, 1, 36_500).case


def notes():
    """What each credit note is for, with its tax."""
    return [-item.amount for item in OpenItem.objects.filter(reference__startswith="DI-", amount__lt=0).order_by("id")]


def test_costs_on_an_overdue_statement_are_credited_from_its_due_date_with_the_gst_that_it_would_have_saved(
    people, case
):
    """The statement taxes $1,100.14, which bears $55.01. Less $60.45 it bears $51.98, and without the costs $50.00."""
    queue(case, collection_costs="100.10")
    statement = carry(people.retail, other="1000.04")
    for amount in ("0.30", "-0.45", "-60"):
        queue(case, collection_costs=amount)
    assert credit_statements(on("2025-04-29", "17:00"), case) is False
    assert credit_statements(on("2025-04-29", "17:01"), case) is True
    assert (notes(), queued("collection_costs")) == (cents("63.48"), cents("0.30"))
    assert OpenItem.objects.latest("id").description == (
        f"{case}: collection costs on {statement} taken back, $60.45 and GST $3.03"
    )
    queue(case, collection_costs="-0.10")
    credit_statements(JUNE, case)
    for amount in (-30, -20, -5):
        queue(case, collection_costs=amount)
    credit_statements(JUNE, case)  # only $39.55 of the statement's costs is left
    assert credit_statements(JUNE, case) is False
    assert set_offs() == [(str(statement), "2025-04-29", amount) for amount in ("63.48", "0.10", "41.53")]
    assert queued("collection_costs") == cents("0.30 -10.45 -5")
    assert (account("revenue"), account("gst")) == (Decimal("100.10"), -50)


def test_a_default_that_takes_over_another_s_debts_counts_the_credit_notes_already_given(people, case):
    """The statement had $100 of costs. After $60 of them, only $40 more can be credited against it."""
    queue(case, collection_costs=100)
    carry(people.retail, other=1000)
    queue(case, collection_costs=-60)
    credit_statements(JUNE, case)
    later = case_for(owe(people.retail, 2, 10, "2025-05-30"))
    case.debts.update(case=later)
    queue(later, collection_costs=-50)
    credit_statements(JUNE, later)
    assert (notes(), queued("collection_costs")) == ([63, 42], [-10])


def test_each_statement_from_the_earliest_is_credited_with_only_the_interest_that_it_should_not_have_had(people, case):
    in_default(people.retail, 2, 36_500, is_charges=True)  # which bears none
    in_default(people.retail, 3, 36_500, due="2025-04-30")  # which bears none until May has ended
    queue(case, interest=40, late_charge=20)
    april = str(carry(people.retail, other=100))
    queue(case, interest=300)
    may = str(carry(people.retail, "2025-05-22", "2025-05-29"))
    queue(case, interest=-25, late_charge=-15)
    assert credit_statements(JUNE, case) is False
    receive(people, "Half", 18_250, "2025-03-28", memo="LS-000001")
    assert credit_statements(JUNE, case) is True
    queue(case, interest=-200)
    credit_statements(JUNE, case)
    assert [(debt, amount) for debt, _, amount in set_offs()] == [
        (april, "20.00"),
        (may, "5.00"),
        (april, "10.00"),
        (may, "145.00"),
    ]
    assert (notes(), queued("interest"), queued("late_charge")) == ([20, 5, 10, 145], [-55], [-5])


def test_a_debt_paid_before_a_statement_rightly_bore_interest_to_its_last_payment(people, case):
    queue(case, interest=100)
    carry(people.retail)
    receive(people, "Half", 18_250, "2025-04-02")
    receive(people, "The rest", 18_250, "2025-04-05")
    queue(case, interest=-60)
    credit_statements(JUNE, case)
    assert notes() == [100 - (6 * 10 + 3 * 5)]


def test_the_scheduler_credits_a_statement_of_a_few_cents_as_it_falls_overdue_so_that_it_is_no_default(people, case):
    watch_payments(now=on("2025-03-31"))
    queue(case, collection_costs="0.40")
    carry(people.retail, "2025-03-31", "2025-03-31")
    queue(case, collection_costs="-0.40")
    watch_payments(now=on("2025-03-31", "18:00"))
    assert (notes(), case.debts.count()) == (cents("0.42"), 1)


@pytest.mark.parametrize("other", [0, -5000], ids=["paid on time", "owed by the ISO"])
def test_a_settled_statement_is_credited_at_once_only_if_the_next_would_tax_the_credit_differently(
    people, case, settings, other
):
    queue(case, interest=10, collection_costs=1000)
    carry(people.retail, other=other)
    carry(people.genco, "2025-05-22", "2025-05-29", other=1, kind=Kind.TARIFF)
    receive(people, "Both", 36_500 + 1060, "2025-03-28")
    queue(case, interest=-10, collection_costs=-1000)
    rate("gst_percent", "2025-05-01", 7)  # the next statement is April's

    def credited():
        credit_statements(JUNE, case)
        return notes(), queued("interest"), queued("collection_costs"), set_offs()

    at_once = ([1050], [-10], [], [])
    assert credited() == ([], [-10], [-1000], [])
    with undone():
        rate("gst_percent", "2025-04-30", 7)
        assert credited() == at_once
    with undone():
        change(case.organisation, gst_exempt=True)
        assert credited() == at_once
    case.organisation.refresh_from_db()
    settings.GST_FREE_CODES = []
    assert credited() == ([10], [], [-1000], [])


def test_invoiced_charges_are_credited_against_their_invoices_from_the_latest_and_against_no_other_debt(case):
    for when, amount in (("2025-04-05", 100), ("2025-04-08", 50)):
        queue(case, interest=amount)
        invoice_charges(on(when), case)
    assert credit_invoices(JUNE, case) is False
    for amount in (-70, -90):
        queue(case, interest=amount)
        assert credit_invoices(JUNE, case) is True
    assert set_offs() == [
        ("DI-000002", "2025-04-08", "50.00"),
        ("DI-000001", "2025-04-05", "20.00"),
        ("DI-000001", "2025-04-05", "80.00"),
    ]
