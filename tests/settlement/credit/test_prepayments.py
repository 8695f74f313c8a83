"""A prepayment that is demanded counts from the date of its receipt (103.3(8)(5), 103.4(24))."""

from datetime import date

import pytest

from iso_core.deadlines.operations import watch_deadlines
from settlement.credit.operations.monitoring import follow_receipts
from settlement.ledger.corrections import return_payment
from settlement.ledger.operations import match_receipt
from settlement.ledger.refunds import refund
from tests.conftest import on
from tests.settlement.checks import deadlines, fresh
from tests.settlement.credit.example import MILLION
from tests.settlement.credit.test_demands import demand
from tests.settlement.ledger.books import NOW, owe, receive

MADE, LAST_DAY = on("2025-03-24"), "2025-03-26"  # a Monday, and the second business day after it


@pytest.fixture
def case(people):
    return demand(people, now=MADE, is_prepayment=True)


def standing(case, now=NOW):
    follow_receipts(now=now)
    watch_deadlines(now=now)
    return fresh(case).state, deadlines(case, now)["deliver"]


def test_a_prepayment_made_in_time_is_not_a_default(people, case):
    receive(people, "W1", MILLION, LAST_DAY, now=on(LAST_DAY, "16:59"))
    watch_deadlines(now=on(LAST_DAY, "17:01"))
    assert (standing(case), case.events.filter(move="miss").exists()) == (("met", "met"), False)


@pytest.mark.parametrize(("day", "outcome"), [(LAST_DAY, "met"), ("2025-03-27", "missed")])
def test_a_receipt_counts_from_its_own_date_whenever_it_is_matched(people, case, day, outcome):
    receipt = receive(people, "W1", MILLION, day, payer="Unknown")
    assert standing(case) == ("defaulted", "missed")
    match_receipt(actor=people.settlement, now=NOW, payment=receipt, organisation=case.organisation)
    assert (standing(case), fresh(case).prepaid_date) == (("met", outcome), date.fromisoformat(day))


@pytest.mark.parametrize(("now", "state"), [(on(LAST_DAY), "sent"), (NOW, "defaulted")])
def test_a_prepayment_that_bounces_was_never_made(people, case, now, state):
    receipt = receive(people, "W1", MILLION, now=on("2025-03-25"))
    assert standing(case, on("2025-03-25")) == ("met", "met")
    return_payment(actor=people.settlement, now=now, payment=receipt, day=now.date(), reason="No funds")
    assert standing(case, now) == (state, "open" if state == "sent" else "missed")


def test_a_prepayment_that_the_iso_later_applies_or_refunds_was_still_made(people, case):
    receipt = receive(people, "W1", MILLION + 1)
    assert standing(case) == ("met", "met")
    refund(actor=people.settlement, now=NOW, payment=receipt, reason="No longer needed")
    assert standing(case) == ("met", "met")


def test_paying_a_debt_or_paying_before_the_demand_is_no_prepayment(people, case):
    owe(people.retail, 1, MILLION)
    receive(people, "W1", MILLION)
    assert standing(case)[0] == "defaulted"
    receive(people, "W0", MILLION, "2025-03-23", payer="GENCO")
    assert standing(demand(people, people.genco, now=MADE, is_prepayment=True))[0] == "defaulted"


def test_103_4_24_2_a_prepayment_that_is_put_toward_a_debt_counts_once(people, case):
    owe(people.retail, 1, 700_000)
    receive(people, "W1", 600_000, memo=case.number)
    receive(people, "W2", 700_000)
    assert standing(case)[0] == "defaulted"
    receive(people, "W3", 400_000, memo=case.number)
    assert standing(case) == ("met", "met")


def test_one_receipt_meets_one_demand(people, case):
    second = demand(people, now=MADE, is_prepayment=True)
    receive(people, "W1", MILLION, memo=second.number)
    assert (standing(case)[0], standing(second)[0]) == ("defaulted", "met")
