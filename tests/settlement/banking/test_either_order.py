"""Money that a bank line has posted is not posted again by hand, nor the other way round."""

from datetime import date
from decimal import Decimal

import pytest

from settlement.banking import operations
from settlement.credit.models import Deposit
from settlement.credit.operations import finding
from settlement.ledger.corrections import record_return
from settlement.ledger.operations import enter_receipt, pay_out
from tests.conftest import on
from tests.settlement.banking.files import explain, in_bank, last_line, paid, table
from tests.settlement.banking.test_lines import undo
from tests.settlement.checks import refused
from tests.settlement.credit.cash import accept, submit
from tests.settlement.defaults.scenes import seconded
from tests.settlement.ledger.books import NOW, owe, receive

DAY = date(2025, 3, 26)


def test_a_return_is_not_recorded_when_its_line_was_posted_as_a_receipt(people, load):
    terms = {"actor": people.settlement, "now": NOW, "payment": paid(people, 1, 10), "day": DAY, "reason": "Phoned"}
    load("receipts", table("C,2025-03-26,10,GENCO,"))
    with refused("may_be_posted"):
        record_return(**terms)
    assert in_bank() == 0
    record_return(is_other_money=True, **terms)
    assert in_bank() == 10


def test_a_bounce_is_not_recorded_when_its_line_was_posted_as_a_fee(people, load):
    receipt = receive(people, "W1", 10)
    load("receipts", table("D,2025-03-26,-10,,"))
    explain(people, "charge")
    with refused("may_be_posted"):
        record_return(actor=people.settlement, now=NOW, payment=receipt, day=DAY, reason="Phoned")


def test_a_payment_is_not_recorded_while_its_debit_stands_as_a_transfer(people, load):
    owe(people.genco, 1, -10)
    load("receipts", table("D,2025-03-26,-10,,"))
    explain(people, "transfer")
    terms = {"actor": people.settlement, "now": on("2025-03-27"), "references": ["LS-000001"]}
    with refused("may_be_posted"):
        pay_out(**terms)
    undo(operations.reopen_line, people)
    pay_out(**terms)
    explain(people, "payment", "PAID LS-000001")
    assert in_bank() == -10


def test_a_receipt_is_not_entered_when_its_credit_stands_as_a_transfer(people, load):
    load("receipts", table("C,2025-03-26,10,,"))
    undo(operations.reopen_line, people)
    explain(people, "transfer")
    with refused("may_be_posted"):
        enter_receipt(actor=people.settlement, now=NOW, reference="Phoned", day=DAY, amount=Decimal(10))


def test_a_deposit_is_not_brought_forward_when_the_bank_has_posted_it(people, load):
    load("receipts", table("C,2025-03-26,1000,,"))
    row = Deposit.of(accept(people, submit(people, 1000)))
    terms = {"actor": seconded(people, people.credit), "now": NOW, "amount": Decimal(1000), "reason": "Seen"}
    with refused("may_be_posted"):
        finding.bring_forward(row=row, day=DAY, **terms)
    finding.bring_forward(row=row, day=DAY, is_other_money=True, **terms)
    assert in_bank() == 2000


@pytest.mark.parametrize("meaning", ["receipt", "charge", "transfer"])
def test_a_waiting_line_is_not_posted_as_new_money_when_it_has_since_been_entered(people, load, meaning):
    load("receipts", table("C,2025-03-26,10,,"))
    undo(operations.reopen_line, people)
    receive(people, "Phoned", 10)
    with refused("may_be_posted"):
        explain(people, meaning)
    operations.explain_line(actor=people.settlement, now=NOW, row=last_line(), meaning=meaning, is_other_money=True)
    assert in_bank() == 20
