"""A receipt is taken out of a deposit, even after its money has been released or drawn."""

from decimal import Decimal

import pytest

from iso_core.errors import Conflict
from settlement.credit.models import Deposit
from settlement.credit.operations import deposits, finding, securities
from settlement.ledger.models import Payment
from settlement.ledger.offsetting import draw_collateral
from settlement.ledger.operations import pay_out
from tests.settlement.checks import deadlines, fresh, refused
from tests.settlement.credit.cash import books
from tests.settlement.credit.deposit_rows import cash, pay_in, resize
from tests.settlement.ledger.books import NOW, outstanding, owe


def take_out(actor, case, receipt):
    return finding.take_out(actor=actor, now=NOW, row=Deposit.of(case), receipt=receipt, reason="It bounced")


def test_a_cashier_takes_a_receipt_out_once_and_nothing_is_billed_while_its_money_is_still_held(people):
    case = cash(people.retail, held=70)
    receipt = pay_in(people, case, "W1", 30)
    stale = fresh(receipt)
    with refused("forbidden"):
        take_out(people.credit, case, receipt)
    assert take_out(people.settlement, case, receipt).held == 70
    assert (outstanding(), books()) == ([], {"bank": 100, "collateral": -70, "unmatched": -30})
    with pytest.raises(Conflict, match="W1 is not held for SE-000001"):
        take_out(people.settlement, case, stale)


def test_the_security_s_own_unpaid_repayments_are_cancelled_from_the_newest_and_no_further_than_needed(people):
    case, other = cash(people.retail), cash(people.retail, held=110)
    first, second = pay_in(people, case, "W1", 70), pay_in(people, case, "W2", 30)
    for amount in (80, 50):
        resize(people, case, amount)
    deposits.pay_back_excess(people.credit, NOW, Deposit.of(other))
    owe(people.retail, 1, -5, due="2025-04-30", url=case.get_absolute_url())
    take_out(people.settlement, case, first)  # $50 is held, so $20 has gone
    assert outstanding() == [-20, -10, -10, -5]
    assert Payment.objects.values_list("amount", "unapplied").get(kind="cancellation") == (-20, 0)
    assert take_out(people.settlement, case, second).held == 0
    assert outstanding() == [0, 0, -10, -5]
    assert [deadlines(f"CS-00000{each}", NOW)["pay"] for each in (1, 2, 3)] == ["met", "met", "open"]
    assert books() == {"bank": 210, "unmatched": -100, "collateral": -100, "participants": -15, "pool": 5}


def test_what_was_already_paid_back_is_billed_to_the_payer_for_each_receipt(people):
    case = cash(people.retail)
    receipts = [pay_in(people, case, f"W{amount}", amount) for amount in ("0.50", "99.50")]
    securities.release(actor=people.credit, now=NOW, case=case)
    pay_out(actor=people.settlement, now=NOW, references=["CS-000001"])
    for receipt in receipts:
        take_out(people.settlement, case, receipt)
    assert outstanding() == [0, Decimal("0.50"), Decimal("99.50")]
    assert books() == {"unmatched": -100, "participants": 100}


def test_the_security_s_own_drawings_are_undone_from_the_newest_so_that_their_debts_are_owed_again(people):
    who = people.retail
    case, other = cash(who), cash(who, held=100)
    fifty, thirty, _ = (pay_in(people, case, f"W{amount}", amount) for amount in (50, 30, 20))
    for number, (source, amount) in enumerate(((case, 40), (case, 35), (other, 10)), 1):
        debt = owe(who, number, amount, due="2025-04-30")
        draw_collateral(people.credit, NOW, who.organisation, source.number, Decimal(amount), pays=[debt])
    take_out(people.settlement, case, thirty)  # $25 is held, so $5 has gone
    assert outstanding() == [0, 5, 0]
    assert take_out(people.settlement, case, fifty).held == 0
    assert outstanding() == [20, 35, 0]
    assert books() == {"bank": 200, "unmatched": -80, "collateral": -90, "participants": 55, "pool": -85}
