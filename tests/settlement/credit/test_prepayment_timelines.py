"""What a demand for prepayment records as receipts come and go (103.3(8)(5) and (11))."""

from datetime import date
from functools import partial

import pytest

from iso_core.audit.operations import change
from iso_core.deadlines.operations import watch_deadlines
from settlement.credit.operations import remedies
from settlement.credit.operations.demands import end_demand
from settlement.credit.operations.monitoring import follow_receipts, recalculate
from tests.settlement.checks import SECOND, deadlines, fresh, locks, participant, undone
from tests.settlement.credit.example import MILLION
from tests.settlement.credit.test_bounced_cover import LATE, TUESDAY
from tests.settlement.credit.test_demands import DUE, demand, moves
from tests.settlement.credit.test_demands_following_cash import bounce
from tests.settlement.ledger.books import receive


@pytest.fixture
def case(people):
    """Due on 5 March."""
    return demand(people, is_prepayment=True)


def prepay(people, day, now=LATE):
    receipt = receive(people, f"W{day}", MILLION, f"2025-03-{day:02}", now=now)
    follow_receipts(now=now)
    return receipt


def standing(case):
    return moves(case), fresh(case).prepaid_date.day, deadlines(case, LATE)["deliver"]


@pytest.mark.parametrize(
    ("was_watched", "day", "expected", "outcome"),
    [
        (False, 5, ["meet"], "met"),
        (False, 6, ["miss", "meet"], "missed"),
        (True, 5, ["miss", "clear"], "met"),
        (True, 6, ["miss", "meet"], "missed"),
    ],
)
def test_the_receipt_s_date_decides_a_default_whether_or_not_the_deadline_was_seen_to_pass(
    people, case, was_watched, day, expected, outcome
):
    if was_watched:
        watch_deadlines(now=LATE)
    prepay(people, day)
    assert standing(case) == (expected, day, outcome)


def test_a_met_demand_becomes_late_or_timely_with_the_receipt_that_now_meets_it(people, case):
    timely, late = prepay(people, 5), prepay(people, 6)
    prepay(people, 7)
    bounce(people, timely, LATE)
    assert standing(case) == (["meet", "find_late"], 6, "missed")
    bounce(people, late, LATE)
    assert standing(case) == (["meet", "find_late"], 7, "missed")
    prepay(people, 4)
    assert standing(case) == (["meet", "find_late", "clear"], 4, "met")
    receive(people, "W3", MILLION, "2025-03-03", now=LATE)
    recalculate(now=LATE)
    assert standing(case) == (["meet", "find_late", "clear"], 3, "met")


def test_a_bounce_reopens_the_demand_at_once_and_is_a_default_only_after_the_deadline(people, case):
    receipt = prepay(people, 4, TUESDAY)
    for now, state in ((DUE, "sent"), (DUE + SECOND, "defaulted")):
        with undone():
            bounce(people, receipt, now)
            assert (fresh(case).state, fresh(case).prepaid_date) == (state, None)
    assert fresh(case).prepaid_date == date(2025, 3, 4)


def test_receipts_are_followed_under_the_credit_lock(db):
    assert locks(lambda: follow_receipts(now=LATE))[0] == "credit"


@pytest.mark.parametrize("ending", ["close", "terminate"])
def test_a_missed_demand_that_staff_have_ended_is_cleared_by_timely_money_and_by_no_other(people, case, ending):
    watch_deadlines(now=LATE)
    end = partial(end_demand, move="close") if ending == "close" else remedies.terminate
    end(actor=people.credit, now=LATE, case=fresh(case), note="So")
    prepay(people, 6)
    assert (fresh(case).state, deadlines(case, LATE)["deliver"]) == (f"{ending}d", "missed")
    prepay(people, 5)
    assert (fresh(case).state, moves(case)[-1], deadlines(case, LATE)["deliver"]) == ("met", "clear", "met")
    assert participant("RETAIL").status == ("active" if ending == "close" else "terminated")


def test_a_demand_that_was_closed_unpaid_takes_no_money_from_another(people, case):
    smaller = demand(people, is_prepayment=True)
    change(smaller, amount=MILLION / 2)
    watch_deadlines(now=LATE)
    end_demand(actor=people.credit, now=LATE, case=fresh(case), move="close")
    receive(people, "Half", MILLION / 2, "2025-03-05", now=LATE)
    follow_receipts(now=LATE)
    assert (fresh(case).state, fresh(smaller).state) == ("closed", "met")
