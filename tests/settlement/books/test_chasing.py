"""Money that is in the ledger on somebody's word, and that the bank never shows."""

import pytest

from iso_core.deadlines.models import Deadline
from settlement.books.chasing import chase_entries
from settlement.books.closing import checklist
from settlement.ledger.corrections import return_payment, void_payment
from settlement.ledger.models import Payment
from tests.conftest import on
from tests.settlement.banking.files import camt
from tests.settlement.books.scenes import APRIL, MARCH, close, day
from tests.settlement.checks import refused, run_schedule
from tests.settlement.ledger.books import NOW, receive


@pytest.fixture
def phoned_in(people, load):
    """$5,000,000 is entered on Friday 28 March, and the month's statements show nothing."""
    for each in ("2025-03-03", "2025-03-31"):
        load("receipts", camt(opening=0, day=each))
    return receive(people, "Phoned in", 5_000_000, "2025-03-28", now=on("2025-03-28"))


def chased(now=NOW):
    chase_entries(now=now)
    return [each.title for each in Deadline.objects.filter(key="show_at_bank", closed_at=None)]


def test_a_receipt_that_the_bank_has_not_shown_after_two_business_days_is_queued_until_it_does(phoned_in):
    assert chased(on("2025-04-01", "17:00")) == []
    run_schedule("chase what the bank has not shown", on("2025-04-01", "17:01"))
    assert Deadline.objects.filter(key="show_at_bank").count() == 1
    assert chased() == [
        "The bank has not shown the receipt Phoned in, of $5,000,000.00 from Example Retail Inc. (RETAIL)"
    ]
    Payment.objects.update(cleared_date=day("2025-04-02"))
    assert (chased(), checklist(MARCH).is_reconciled) == ([], True)


def test_a_month_closes_over_such_a_receipt_only_with_a_reason_and_so_does_every_later_one(people, phoned_in):
    with refused("not_reconciled"):
        close(people, reason="")
    assert "No statement shows 1 entry ($5,000,000.00)" in checklist(MARCH).in_words
    close(people)
    assert (checklist(APRIL).unshown_count, checklist(APRIL).unshown_amount) == (1, 5_000_000)


@pytest.mark.parametrize(("undo", "terms"), [(void_payment, {}), (return_payment, {"day": day("2025-03-31")})])
def test_a_receipt_that_is_undone_is_no_longer_chased(people, phoned_in, undo, terms):
    assert len(chased()) == 1
    undo(actor=people.settlement, now=NOW, payment=phoned_in, reason="It never came.", **terms)
    assert (chased(), checklist(MARCH).unshown_count) == ([], 0)


def test_a_receipt_from_before_the_first_statement_is_not_chased(people, load):
    receive(people, "Old", 9, "2025-02-03")
    assert chased() == []
    load("receipts", camt(opening=9, day="2025-03-03"))
    assert chased() == []
