"""A demand for security is not met by cash that does not stay (103.3(7)(4))."""

from decimal import Decimal

import pytest

from settlement.credit.operations import demands
from settlement.ledger.corrections import move_receipt, return_payment
from settlement.ledger.operations import enter_receipt, match_receipt, reverse_match
from tests.conftest import on
from tests.settlement.checks import deadlines, fresh
from tests.settlement.credit.example import MILLION, NOW, held
from tests.settlement.credit.test_demands import demand
from tests.settlement.defaults.test_recovering import LETTER

TUESDAY, LATE = on("2025-03-04"), on("2025-03-10")  # the demand is due on Wednesday 5 March


def deposit(people, security, reference="W1", now=NOW):
    terms = {"reference": reference, "day": now.date(), "amount": MILLION, "memo": security.number}
    return enter_receipt(actor=people.settlement, now=now, **terms)


def bounce(people, receipt, now):
    return_payment(actor=people.settlement, now=now, payment=receipt, day=now.date(), reason="No funds")


def standing(case, now):
    return fresh(case).state, deadlines(case, now)["deliver"]


@pytest.mark.parametrize(("now", "expected"), [(TUESDAY, ("sent", "open")), (LATE, ("defaulted", "missed"))])
def test_103_3_7_4_a_demand_is_open_again_when_the_cash_that_met_it_bounces(people, now, expected):
    case, security = demand(people), held(people, people.retail, 1)
    receipt = deposit(people, security, now=TUESDAY)
    assert fresh(case).state == "met"
    bounce(people, receipt, now)
    assert standing(case, now) == expected
    again = deposit(people, security, "W2", now)
    assert standing(case, now) == ("met", "met" if now == TUESDAY else "missed")
    bounce(people, again, LATE)
    assert fresh(case).state == "defaulted"


def test_a_deposit_that_was_moved_away_by_mistake_leaves_no_default_once_it_is_back(people):
    case, security = demand(people), held(people, people.retail, 1)
    terms = {"actor": people.settlement, "now": LATE, "payment": deposit(people, security)}
    reverse_match(reason="A slip", **terms)
    assert fresh(case).state == "defaulted"
    match_receipt(organisation=case.organisation, pays=security.number, **terms)
    assert standing(case, LATE) == ("met", "met")


def test_a_demand_stays_met_if_other_security_covers_it(people):
    case, receipt = demand(people), deposit(people, held(people, people.retail, 1))
    held(people, people.retail, 1, **LETTER)
    bounce(people, receipt, LATE)
    assert fresh(case).state == "met"


def test_a_demand_is_not_reopened_by_cash_that_had_no_part_in_meeting_it(people):
    case = demand(people, millions=5)
    demands.make_move(people.credit, NOW, case, "meet", note="By agreement")
    receipt = deposit(people, held(people, people.retail, Decimal(1), now=LATE), now=LATE)
    move_receipt(actor=people.settlement, now=LATE, payment=receipt, organisation=case.organisation, reason="A slip")
    assert fresh(case).state == "met"
