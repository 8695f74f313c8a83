"""Which demands a bounced deposit opens again, and when a default is cleared (103.3(7)(4) and (11))."""

from decimal import Decimal

import pytest

from iso_core.cases.models import Event
from iso_core.cases.operations import make_move
from iso_core.deadlines.models import Deadline
from iso_core.intervals import local_date
from settlement.credit.operations import demands, securities
from settlement.ledger.corrections import return_payment
from settlement.ledger.operations import enter_receipt, match_receipt, reverse_match
from tests.conftest import on
from tests.registration.waivers.test_granting_and_managing import request as request_waiver
from tests.settlement.checks import SECOND, deadlines, fresh, undone
from tests.settlement.credit.example import MILLION, NOW, granted, held
from tests.settlement.credit.test_bounced_cover import LATE, TUESDAY, deposit
from tests.settlement.credit.test_demands import DUE, demand, moves, state_after, submit
from tests.settlement.defaults.test_recovering import LETTER

FRIDAY, WEDNESDAY = on("2025-02-28"), on("2025-03-05")  # before a demand made at NOW, and the day it is due
CENT = Decimal("0.01")


def pay(people, security, reference, now, amount):
    terms = {"reference": reference, "day": now.date(), "amount": amount, "memo": security.number}
    return enter_receipt(actor=people.settlement, now=now, **terms)


def bounce(people, receipt, now):
    return_payment(actor=people.settlement, now=now, payment=fresh(receipt), day=local_date(now), reason="No funds")


def missed(case):
    return set(Deadline.objects.filter(subject=case.number).exclude(missed_at=None).values_list("key", "missed_at"))


def test_a_bounce_reopens_its_own_organisation_s_met_demands_in_order_and_is_a_default_only_after_the_deadline(people):
    withdrawn = make_move(people.credit, TUESDAY, demand(people), "withdraw")
    first, second, another = demand(people), demand(people, ground="shortfall"), demand(people, people.genco)
    held(people, people.genco, 1)
    receipt = deposit(people, held(people, people.retail, 1))
    with undone():
        bounce(people, receipt, DUE)
        assert (fresh(first).state, missed(first)) == ("sent", set())
    bounce(people, receipt, DUE + SECOND)
    reopened = Event.objects.filter(move="reopen").order_by("id").values_list("case", flat=True)
    assert list(reopened) == [first.pk, second.pk]
    assert [missed(each) for each in (first, another, withdrawn)] == [{("deliver", DUE)}, set(), set()]


def test_a_demand_that_an_increase_met_is_reopened_though_the_cash_came_afterwards(people):
    security = held(people, people.retail, 1, now=FRIDAY)
    deposit(people, security, now=FRIDAY)
    case = demand(people)
    securities.amend(actor=people.retail, now=NOW, case=security, new_amount=2 * MILLION, new_expiry_date=None)
    securities.allow_change(actor=people.credit, now=TUESDAY, case=security)
    securities.amend(actor=people.retail, now=WEDNESDAY, case=security, new_amount=3 * MILLION, new_expiry_date=None)
    securities.disallow_change(actor=people.credit, now=WEDNESDAY, case=security, note="Not needed")
    bounce(people, deposit(people, security, "W2", WEDNESDAY), WEDNESDAY)
    assert moves(case) == ["meet", "reopen"]


def test_a_demand_that_a_replacement_receipt_met_is_reopened_when_that_bounces_too_even_for_a_cent(people):
    security = held(people, people.retail, CENT / MILLION, now=FRIDAY)
    bounce(people, pay(people, security, "W1", FRIDAY, CENT), FRIDAY)
    case = demand(people, millions=CENT / MILLION)
    receipt = pay(people, security, "W2", TUESDAY, CENT)
    deposit(people, held(people, people.genco, 1), "W3", WEDNESDAY)
    bounce(people, receipt, WEDNESDAY)
    assert moves(case) == ["meet", "reopen"]


def test_losing_cash_that_was_not_yet_cover_reopens_nothing(people):
    case, security = demand(people, millions=5), held(people, people.retail, 1)
    deposit(people, security)
    make_move(people.credit, NOW, case, "meet", note="By agreement")
    securities.amend(actor=people.retail, now=NOW, case=security, new_amount=2 * MILLION, new_expiry_date=None)
    bounce(people, deposit(people, security, "W2"), TUESDAY)
    assert moves(case) == ["meet"]


def test_cash_dated_on_the_due_day_clears_its_own_default_whatever_others_paid_later(people):
    case, security = demand(people), held(people, people.retail, 1)
    another = demand(people, people.genco)
    terms = {"actor": people.settlement, "now": LATE, "payment": deposit(people, security, now=WEDNESDAY)}
    bounce(people, deposit(people, held(people, people.genco, 1), "W2", LATE), LATE)
    reverse_match(reason="A slip", **terms)
    match_receipt(organisation=case.organisation, pays=security.number, **terms)
    assert moves(case) == ["meet", "reopen", "clear"]
    assert (missed(case), missed(another)) == (set(), {("deliver", DUE)})


def test_103_3_11_a_limit_granted_after_a_demand_was_missed_meets_it_and_does_not_clear_it(people, load):
    load("ratings", "participant,agency,rating\nRETAIL,S&P,A\n")
    case = demand(people)
    demands.meet_demands(LATE, case.organisation)
    granted(people, people.retail, 1)
    assert moves(case) == ["miss", "meet"]


@pytest.mark.parametrize(("move", "outcome"), [("meet", "met"), ("withdraw", "cancelled")])
def test_more_cover_leaves_a_closed_demand_as_it_is(people, move, outcome):
    case = make_move(people.credit, NOW, demand(people), move)
    held(people, people.retail, 1)
    assert (moves(case), deadlines(case, NOW)["deliver"]) == ([move], outcome)


def test_103_3_7_4_amending_another_kind_of_case_does_not_make_security_late(people):
    case = demand(people)
    submit(people.retail, 1)
    Event.objects.create(case=request_waiver(people.retail), at=LATE, actor_name="Staff", move="amend", title="Amended")
    assert state_after(case, LATE) == "sent"


def end(people, case, move):
    demands.end_demand(actor=people.credit, now=LATE, case=fresh(case), move=move, note="So")


@pytest.mark.parametrize("is_closed", [False, True])
@pytest.mark.parametrize("day", [WEDNESDAY, LATE])
def test_103_3_7_4_cash_that_came_in_time_clears_a_missed_demand_whenever_it_is_entered(people, day, is_closed):
    case, security = demand(people), held(people, people.retail, 1)
    bounce(people, deposit(people, security, "W0"), TUESDAY)
    demands.meet_demands(LATE, case.organisation)
    if is_closed:
        end(people, case, "close")
    terms = {"reference": "W1", "day": day.date(), "amount": MILLION, "memo": security.number}
    enter_receipt(actor=people.settlement, now=LATE, **terms)
    if day == WEDNESDAY:
        assert (fresh(case).state, moves(case)[-1], missed(case)) == ("met", "clear", set())
    else:
        assert (fresh(case).state, missed(case)) == ("closed" if is_closed else "met", {("deliver", DUE)})


def test_a_closed_demand_is_cleared_when_cash_that_was_moved_by_mistake_is_back(people):
    case, security = demand(people), held(people, people.retail, 1)
    terms = {"actor": people.settlement, "now": LATE, "payment": deposit(people, security)}
    reverse_match(reason="A slip", **terms)
    end(people, case, "close")
    match_receipt(organisation=case.organisation, pays=security.number, **terms)
    assert (moves(case), missed(case)) == (["meet", "reopen", "close", "clear"], set())


def test_103_3_11_raising_a_letter_of_credit_after_the_deadline_does_not_clear_a_bounce(people):
    letter, case = held(people, people.retail, 1, **LETTER), demand(people)
    bounce(people, deposit(people, held(people, people.retail, 1)), LATE)
    terms = {"now": LATE, "case": letter}
    securities.amend(actor=people.retail, new_amount=2 * MILLION, new_expiry_date=letter.expiry_date, **terms)
    securities.allow_change(actor=people.credit, **terms)
    assert (moves(case), missed(case)) == (["meet", "reopen", "meet"], {("deliver", DUE)})
