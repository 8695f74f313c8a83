"""Lines that the bank's fee makes differ from the ledger, and payments that the bank made twice."""

from datetime import date

import pytest

from iso_core.errors import NeedsSecondPerson
from settlement.banking import operations, views
from settlement.banking.models import BankLine
from settlement.banking.reconciling import reconciliation
from settlement.cycle.auditing import audit
from settlement.ledger.models import OpenItem
from settlement.ledger.queries import balance
from tests.settlement.banking.files import camt, cleared, entry, explain, in_bank, last_line, paid, statuses, table
from tests.settlement.banking.test_lines import undo
from tests.settlement.checks import refused
from tests.settlement.defaults.scenes import account
from tests.settlement.ledger.books import outstanding, owe

NEXT = "2025-03-26"


def assert_reconciled():
    found = reconciliation(date(2025, 3, 26))
    assert (found.unexplained, found.differences, audit()[1]) == (0, [], [])


def still_open():
    return sorted(OpenItem.objects.exclude(outstanding=0).values_list("outstanding", flat=True))


def offered():
    return [(each.meaning, each.reference) for each in views.candidates(last_line())]


def test_a_payment_that_comes_back_less_a_fee_is_owed_again_in_full(people, load):
    paid(people, 1, 1000, "E2E-1")
    load("receipts", camt(entry(-1000, "D", end_to_end="E2E-1"), entry(985, "R", end_to_end="E2E-1"), day=NEXT))
    assert offered() == [("return_with_fee", "E2E-1")]
    for _ in range(2):
        explain(people, "return_with_fee", "E2E-1", approver=people.approver)
        assert (outstanding(), in_bank(), account("bank_charges")) == ([-1000], -15, 15)
        assert_reconciled()
        undo(operations.reopen_line, people)
        assert (outstanding(), in_bank(), account("bank_charges"), audit()[1]) == ([0], -1000, 0, [])


def test_a_receipt_that_bounces_with_a_fee_leaves_only_its_debt_owed(people, load):
    owe(people.retail, 1, 1000)
    load("receipts", camt(entry(1000, "W1", payer="RETAIL"), entry(-1045, "N", reversal=True), day=NEXT))
    explain(people, "return_with_fee", "W1")
    assert (outstanding(), in_bank(), account("bank_charges")) == ([1000], -45, 45)
    assert_reconciled()
    undo(operations.strike_line, people)
    assert (outstanding(), in_bank(), audit()[1]) == ([0], 1000, [])


@pytest.mark.parametrize(("references", "amount"), [("E2E-1", -1015), ("PAY-000001", -3015)])
def test_a_payment_or_a_run_that_is_debited_with_a_fee_is_confirmed(people, load, references, amount):
    paid(people, 1, 1000, "E2E-1", "PAY-000001"), paid(people, 2, 2000, "E2E-2", "PAY-000001")
    load("receipts", table(f"D,2025-03-25,{amount},,"))
    explain(people, "payment_with_fee", references)
    assert (cleared("E2E-1"), in_bank(), account("bank_charges")) == (date(2025, 3, 25), -3015, 15)
    undo(operations.reopen_line, people)
    assert (cleared("E2E-1"), in_bank(), outstanding(), audit()[1]) == (None, -3000, [0, 0], [])


def test_a_fee_is_a_cost_and_a_large_one_needs_an_approver(people, load):
    paid(people, 1, 1000, "E2E-1")
    for amount in (1000, 1015, -15):
        load("receipts", camt(entry(amount, f"R{amount}", reversal=True)))
        with refused("bad_amount"):
            explain(people, "return_with_fee", "E2E-1")
    load("receipts", camt(entry("749.99", "S", reversal=True)))
    with pytest.raises(NeedsSecondPerson, match=r"\$250.01"):
        explain(people, "return_with_fee", "E2E-1")


@pytest.mark.parametrize(("references", "owed_back"), [("E2E-1", [10]), ("pay-000001", [10, 20])])
def test_what_the_bank_paid_twice_is_owed_back_until_the_line_is_reopened(people, load, references, owed_back):
    paid(people, 1, 10, "E2E-1", "PAY-000001"), paid(people, 2, 20, "E2E-2", "PAY-000001")
    load("receipts", camt(entry(-30, "A", memo="PAY-000001"), entry(-sum(owed_back), "B", day=NEXT), day=NEXT))
    assert ("paid_twice", references.upper()) in offered()
    for _ in range(2):
        explain(people, "paid_twice", references)
        assert (still_open(), balance(people.genco.organisation)) == (owed_back, sum(owed_back))
        assert_reconciled()
        undo(operations.reopen_line, people)
        assert (still_open(), in_bank(), audit()[1]) == ([], -30, [])


def test_only_a_payment_that_the_bank_has_already_shown_can_have_been_paid_twice(people, load):
    paid(people, 1, 10, "E2E-1")
    load("receipts", table("W1,2025-03-25,10,RETAIL,", "D,2025-03-25,-10,,"))
    for reference, code in (("E2E-1", "conflict"), ("W1", "bad_reference")):
        with refused(code):
            explain(people, "paid_twice", reference)


@pytest.mark.parametrize("end_to_end", ["E2E-1", "NOTPROVIDED"])
def test_a_second_payment_that_is_recalled_or_repaid_leaves_nothing_owed_either_way(people, load, end_to_end):
    paid(people, 1, 10, "E2E-1")
    load("receipts", camt(*(entry(-10, each, end_to_end="E2E-1") for each in "AB")))
    second = explain(people, "paid_twice", "E2E-1")
    load("receipts", camt(entry(10, "R", end_to_end=end_to_end, payer="GENCO", day=NEXT), opening=-20, day=NEXT))
    assert (still_open(), "waiting" in statuses()) == ([], False)
    assert_reconciled()
    undo(operations.reopen_line, people)
    assert (still_open(), audit()[1]) == ([10], [])
    undo(operations.reopen_line, people, BankLine.objects.get(pk=second.pk))
    assert (still_open(), in_bank(), audit()[1]) == ([], -10, [])
