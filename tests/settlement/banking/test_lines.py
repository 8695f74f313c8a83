"""The bank confirms and returns payments, and staff explain the rest, each with its way back."""

from datetime import date

import pytest

from iso_core.deadlines.queries import work_queue
from iso_core.errors import Conflict, NeedsSecondPerson
from settlement.banking import operations
from settlement.banking.models import BankFile, BankLine
from settlement.banking.reconciling import reconciliation
from settlement.cycle.auditing import audit
from settlement.ledger.corrections import return_payment, void_payment
from settlement.ledger.models import Payment
from settlement.ledger.operations import pay_out
from tests.conftest import NOW
from tests.settlement.banking.files import (
    bai2,
    camt,
    cleared,
    entry,
    explain,
    in_bank,
    last_line,
    paid,
    statuses,
    table,
)
from tests.settlement.checks import refused
from tests.settlement.ledger.books import outstanding, owe, posted

MARCH_25, MARCH_26 = date(2025, 3, 25), date(2025, 3, 26)


def undo(operation, people, row=None):
    return operation(actor=people.settlement, now=NOW, row=row or last_line(), reason="A slip")


def to_explain(people):
    return work_queue(people.settlement).filter(key="explain").count()


def test_a_debit_confirms_a_payment_by_its_id_or_its_statement_and_exact_amount(people, load):
    paid(people, 1, 10, "PR-000001-0001", "PR-000001"), paid(people, 2, 10), paid(people, 3, 30)
    debits = entry(-10, "A", end_to_end="PR-000001-0001"), entry(-10, "B", memo="LS-000002")
    load("receipts", camt(*debits, entry(-29, "C", memo="LS-000003")))
    assert statuses() == ["confirmed", "confirmed", "waiting"]
    assert [cleared(each) for each in ("PR-000001-0001", "PAID LS-000002", "PAID LS-000003")] == [*[MARCH_25] * 2, None]


def test_one_debit_confirms_a_whole_run_and_a_second_debit_of_one_payment_confirms_no_other(people, load):
    for number in (1, 2):
        paid(people, number, 10, f"PR-000001-000{number}", "PR-000001")
        paid(people, number + 2, 7, f"PR-000002-000{number}", "PR-000002")
    twice = [(495, 700, each, "PR-000002-0001", "") for each in "BC"]
    load("receipts", bai2((495, 2000, "A", "PR-000001", ""), *twice))
    assert statuses() == ["confirmed", "confirmed", "waiting"]
    assert [each.reference for each in Payment.objects.filter(cleared_date=None)] == ["PR-000002-0002"]


def test_a_returned_payment_is_owed_again_until_the_return_is_undone(people, load):
    paid(people, 1, 10, "E2E-1")
    back = entry(10, "R", end_to_end="E2E-1", reversal=True, day="2025-03-26")
    load("receipts", camt(back, entry(-10, "D", end_to_end="E2E-1"), day="2025-03-26"))
    found = reconciliation(MARCH_26)
    assert (outstanding(), in_bank(), found.differences, found.unexplained) == ([-10], 0, [], 0)
    line = BankLine.objects.get(reference="R")
    for _ in range(2):
        undo(operations.reopen_line, people, line)
        assert (outstanding(), in_bank(), cleared("E2E-1"), audit()[1]) == ([0], -10, MARCH_25, [])
        assert reconciliation(MARCH_26).unexplained == 0
        explain(people, "return", "E2E-1", line, people.approver)
        assert outstanding() == [-10]


def test_a_return_cannot_be_undone_once_the_item_is_paid_again(people, load):
    paid(people, 1, 10, "E2E-1")
    load("receipts", table("E2E-1,2025-03-26,10,,"))
    pay_out(actor=people.settlement, now=NOW, references=["LS-000001"])
    with pytest.raises(Conflict, match="Undo that first"):
        undo(operations.reopen_line, people)


def test_a_reversed_receipt_leaves_its_debt_owed_until_the_reversal_is_struck_out(people, load):
    owe(people.retail, 1, 10)
    load("receipts", bai2((195, 1000, "W1", "", "LS-000001")))
    load("receipts", bai2((552, 1000, "W1", "", ""), opening=1000, day="250326"))
    assert (outstanding(), in_bank(), cleared("W1 (return)")) == ([10], 0, MARCH_26)
    undo(operations.strike_line, people)
    assert (outstanding(), in_bank(), audit()[1]) == ([0], 10, [])


def test_a_return_that_staff_recorded_first_is_only_confirmed(people, load):
    payment = paid(people, 1, 10, "E2E-1")
    return_payment(actor=people.settlement, now=NOW, payment=payment, day=MARCH_25, reason="The bank phoned")
    load("receipts", camt(entry(10, "R", end_to_end="E2E-1", reversal=True)))
    assert (statuses(), in_bank()) == (["confirmed"], 0)


def test_a_credit_that_may_be_a_return_is_never_posted_as_a_receipt(people, load):
    paid(people, 1, 10, "E2E-1")
    unclear = entry(10, "A", memo="RETURNED WIRE"), entry(9, "B", end_to_end="E2E-1"), entry(8, "C", reversal=True)
    load("receipts", camt(*unclear))
    assert (statuses(), in_bank(), to_explain(people)) == (["waiting"] * 3, -10, 3)


@pytest.mark.parametrize(("meaning", "account"), [("charge", "bank_charges"), ("transfer", "other_funds")])
def test_a_fee_or_transfer_is_posted_and_leaves_the_queue_until_it_is_reopened(people, load, meaning, account):
    load("receipts", table("F,2025-03-25,-15,,Fee"))
    explain(people, meaning)
    assert (posted("F"), to_explain(people)) == ([(account, 15), ("bank", -15)], 0)
    undo(operations.reopen_line, people)
    assert (in_bank(), to_explain(people)) == (0, 1)


def test_an_explanation_must_fit_the_line(people, load):
    paid(people, 1, 10, "E2E-1")
    load("receipts", table("A,2025-03-25,5,,", "F,2025-03-25,-15,,"))
    for meaning, references, code in (
        ("payment", "E2E-1", "bad_amount"),
        ("payment", "Nothing", "bad_reference"),
        ("payment", "A", "conflict"),
        ("return", "A", "bad_amount"),
        ("return", "", "bad_reference"),
        ("receipt", "", "bad_receipt"),
        ("duplicate", last_line().number, "bad_reference"),
        ("duplicate", BankLine.objects.get(reference="A").number, "bad_amount"),
    ):
        with refused(code):
            explain(people, meaning, references)


def test_a_duplicate_posts_nothing_and_waits_again_if_its_original_is_struck_out(people, load):
    statement = camt(entry(10, "X9"))
    load("receipts", table("WEB1,2025-03-25,10,,"), statement)
    explain(people, "duplicate", "WEB1")
    assert (reconciliation(MARCH_25).unexplained, load("receipts", statement).changes_something) == (0, False)
    undo(operations.strike_line, people, BankLine.objects.get(reference="WEB1"))
    assert (statuses(), in_bank()) == (["struck", "waiting"], 0)
    explain(people, "receipt")
    assert in_bank() == 10


def test_striking_out_a_file_voids_what_it_posted_and_frees_its_references(people, load):
    owe(people.retail, 1, 100), paid(people, 2, 10, "E2E-1")
    wrong = [entry(1000, "A", payer="RETAIL"), entry(-10, "D", end_to_end="E2E-1"), entry(-1, "F"), entry(5, "B")]
    load("receipts", camt(*wrong, entry(-5, "B", reversal=True)))
    with pytest.raises(Conflict, match="statement shows"):
        void_payment(actor=people.settlement, now=NOW, payment=Payment.objects.get(reference="A"), reason="A slip")
    undo(operations.strike_file, people, BankFile.objects.get())
    assert (outstanding(), in_bank(), cleared("E2E-1"), to_explain(people)) == ([100, 0], -10, None, 0)
    assert reconciliation(MARCH_25).bank_balance is None
    load("receipts", table("A,2025-03-25,100,RETAIL,"))
    assert (outstanding(), cleared("A"), audit()[1]) == ([0, 0], MARCH_25, [])


def test_undoing_more_than_the_limit_for_voiding_needs_an_approver(people, load, settings):
    settings.VOID_LIMIT = 100
    load("receipts", table("A,2025-03-25,100,,", "B,2025-03-25,100.01,,"))
    file = BankFile.objects.get()
    for operation, row in (
        (operations.reopen_line, None),
        (operations.strike_line, None),
        (operations.strike_file, file),
    ):
        with pytest.raises(NeedsSecondPerson):
            undo(operation, people, row)
    undo(operations.strike_line, people, BankLine.objects.get(reference="A"))
    assert statuses() == ["struck", "receipt"]
