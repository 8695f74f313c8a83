"""A demand is missed only if what was demanded is not delivered in time, and is sent only while needed (103.3(7))."""

from datetime import date
from decimal import Decimal

import pytest

from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import watch_deadlines
from settlement.credit import actions
from settlement.credit.models import CreditFile, SecurityDemand
from settlement.credit.operations import demands, limits, monitoring, securities
from settlement.ledger.corrections import record_void
from settlement.ledger.models import Payment
from tests.conftest import on
from tests.settlement.checks import SECOND, deadlines, fresh, refused, told
from tests.settlement.credit.example import MILLION, NOW, granted, held
from tests.settlement.credit.test_demands import DUE, demand, moves, oblige, submit
from tests.settlement.defaults.choosing import choose
from tests.settlement.defaults.scenes import seconded, small  # noqa: F401
from tests.settlement.defaults.test_recovering import LETTER

THURSDAY = on("2025-03-06")
APRIL_14, APRIL_15, APRIL_17 = on("2025-04-14"), on("2025-04-15"), on("2025-04-17")


def letter(people, millions, reference="LC-1", now=NOW):
    return held(people, people.retail, Decimal(millions), reference=reference, now=now, **LETTER)


def raise_to(people, security, millions, now, expiry_date=None):
    terms = {"new_amount": Decimal(millions) * MILLION, "new_expiry_date": expiry_date}
    securities.amend(actor=people.retail, now=now, case=security, **terms)


def steps(case):
    return [move for move in moves(case) if move]


def test_103_3_7_4_a_letter_of_credit_raised_by_the_deadline_is_in_time_though_staff_accept_it_later(people):
    security, case = letter(people, 1), demand(people)
    raise_to(people, security, 2, DUE)
    watch_deadlines(now=DUE + SECOND)
    monitoring.recalculate(now=DUE + SECOND)
    assert (fresh(case).state, told("deadline.missed")) == ("sent", [])
    securities.allow_change(actor=people.credit, now=THURSDAY, case=security)
    assert (steps(case), deadlines(case, THURSDAY)["deliver"]) == (["meet"], "met")


def test_103_3_7_4_renewing_other_security_after_the_deadline_does_not_make_a_delivery_late(people):
    other, case = letter(people, 1), demand(people)
    delivered = submit(people.retail, 1)
    raise_to(people, other, 1, THURSDAY, date(2026, 1, 1))
    securities.accept_security(actor=people.credit, now=THURSDAY, case=delivered)
    assert (steps(case), deadlines(case, THURSDAY)["deliver"]) == (["meet"], "met")


@pytest.mark.parametrize(
    ("now", "state", "clock"), [(DUE, "sent", (False, None)), (THURSDAY, "defaulted", (True, DUE))]
)
def test_103_3_6_2_security_that_staff_reject_was_not_delivered(people, now, state, clock):
    case = demand(people)
    securities.turn_down(actor=people.credit, now=now, case=submit(people.retail, 1), move="reject", note="No")
    monitoring.recalculate(now=now)
    assert fresh(case).state == state
    deadline = Deadline.objects.get(subject=case.number, key="deliver")
    assert (deadline.closed_at is not None, deadline.missed_at) == clock


def test_103_3_7_4_a_drawing_on_other_security_does_not_add_to_what_was_demanded(people, small):  # noqa: F811
    drawn, case = letter(people, 1), demand(people, now=APRIL_14)
    choose(people, "realise", small, security=drawn)
    assert fresh(case).cover_needed == 2 * MILLION - 36_700  # the debt, 18 days of interest and the late charge
    letter(people, 1, "LC-2", APRIL_15)
    monitoring.recalculate(now=APRIL_17)
    assert steps(case) == ["meet"]


def test_103_3_7_4_undoing_a_drawing_does_not_meet_a_demand_that_came_before_it(people, small):  # noqa: F811
    drawn, case = letter(people, 1), demand(people, millions=Decimal("0.01"), now=APRIL_14)
    choose(people, "realise", small, security=drawn)
    cashier = seconded(people, people.settlement)
    record_void(actor=cashier, now=APRIL_15, payment=Payment.objects.get(kind="realised"), reason="A slip")
    monitoring.recalculate(now=APRIL_15)
    assert (fresh(case).state, fresh(case).cover_needed) == ("sent", 1_010_000)


def test_103_3_7_4_an_increase_that_waits_for_staff_outlasts_a_drawing_on_the_same_security(people, small):  # noqa: F811
    security, case = letter(people, 1), demand(people, now=APRIL_14)
    raise_to(people, security, 2, APRIL_14)
    choose(people, "realise", small, security=security)
    securities.allow_change(actor=people.credit, now=APRIL_17, case=security)
    assert (fresh(security).amount, steps(case)) == (2 * MILLION - 36_700, ["meet"])


def test_103_3_7_2_reducing_a_limit_does_not_add_to_what_was_demanded(people, load):
    load("ratings", "participant,agency,rating\nRETAIL,S&P,A\n")
    limit, case = granted(people, people.retail, 10), demand(people, millions=2)
    limits.reduce(actor=people.credit, now=NOW, case=limit, amount=7 * MILLION, note="Weaker")
    held(people, people.retail, 1)
    assert (fresh(case).state, fresh(case).cover_needed) == ("sent", 9 * MILLION)
    held(people, people.retail, 1)
    assert steps(case) == ["meet"]


def test_a_demand_is_no_longer_on_top_of_one_that_is_withdrawn(people):
    first, second = demand(people, millions=40), demand(people, millions=1)
    actions.security_demands.moves["withdraw"].operation(actor=people.credit, now=NOW, case=first, note="A slip")
    held(people, people.retail, 1)
    assert steps(second) == ["meet"]


def test_103_3_7_3_a_proposal_follows_new_security_at_once_and_drops_itself_when_covered(people):
    oblige(people, people.retail, 83)
    held(people, people.retail, 80)
    assert SecurityDemand.objects.values_list("state", "amount").get() == ("proposed", 3 * MILLION)
    with refused("stale_proposal", r"\$3,000,000.00"):
        demands.send(actor=people.credit, now=NOW, case=SecurityDemand.objects.get(), amount=83 * MILLION)
    held(people, people.retail, 3)
    assert SecurityDemand.objects.get().state == "dropped"


def test_103_3_7_3_a_proposal_is_checked_against_the_position_as_it_is_sent(people):
    oblige(people, people.retail, 83)
    CreditFile.objects.update(construction=0)  # as when obligations fall between two recalculations
    with refused("stale_proposal", "is covered"):
        demands.send(actor=people.credit, now=NOW, case=SecurityDemand.objects.get(), amount=83 * MILLION)


def extend(people, case, day):
    demands.extend(actor=people.credit, now=NOW, case=fresh(case), due_date=date.fromisoformat(day))


def needed(*cases):
    return [fresh(case).cover_needed / MILLION for case in cases]


@pytest.mark.parametrize("is_extended_first", [False, True])
def test_a_demand_is_not_on_top_of_one_that_is_due_later_and_together_they_ask_as_much(people, is_extended_first):
    large = demand(people, millions=40)
    if is_extended_first:
        extend(people, large, "2025-03-31")
    one, two = demand(people, millions=1), demand(people, millions=2)
    if not is_extended_first:
        extend(people, large, "2025-03-31")
    assert needed(one, two, large) == [1, 3, 43]
    held(people, people.retail, 3)
    monitoring.recalculate(now=THURSDAY)
    assert [fresh(case).state for case in (one, two, large)] == ["met", "met", "sent"]


@pytest.mark.parametrize("ending", ["extended", "withdrawn"])
def test_an_extended_demand_comes_off_the_top_of_one_that_is_extended_further_or_withdrawn(people, ending):
    large = demand(people, millions=40)
    held(people, people.retail, 10)
    other = demand(people, millions=1)
    extend(people, large, "2025-03-31")
    assert needed(other, large) == [11, 41]
    if ending == "extended":
        extend(people, other, "2025-04-30")
        assert needed(large, other) == [40, 41]
    else:
        demands.end_demand(actor=people.credit, now=NOW, case=fresh(other), move="withdraw", note="A slip")
        assert needed(large) == [40]


@pytest.mark.parametrize(("expiry", "outcome"), [(date(2025, 3, 5), ["meet"]), (date(2025, 3, 4), ["miss"])])
def test_103_3_7_4_a_delivery_is_judged_by_the_cover_at_the_deadline_however_long_staff_take(people, expiry, outcome):
    held(people, people.retail, 5, expiry_date=expiry, **LETTER)
    case, delivered = demand(people), submit(people.retail, 1)
    monitoring.recalculate(now=THURSDAY)
    securities.accept_security(actor=people.credit, now=THURSDAY, case=delivered)
    assert steps(case) == outcome
