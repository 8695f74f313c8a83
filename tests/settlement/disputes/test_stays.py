"""A dispute stays a suspension only while the participant is not in default, and can always close (201.1(8)(4))."""

from decimal import Decimal

import pytest

from iso_core.audit.operations import change
from iso_core.cases.models import Event
from iso_core.jobs.schedules import run_due
from registration.applications.models import Application
from registration.participants.changes import set_standing
from settlement.credit.operations import demands
from settlement.defaults.charges import watch_payments
from settlement.disputes import operations
from settlement.disputes.stays import follow_stays
from tests.conftest import on
from tests.settlement.checks import fresh, participant
from tests.settlement.defaults.test_operations import PRIME
from tests.settlement.disputes.test_deciding import NOW, decide, suspension, written
from tests.settlement.ledger.books import owe, receive

LATER = on("2025-04-30")


@pytest.fixture
def case(people, load):
    load("rates", PRIME)
    return written(people.retail, suspension=suspension(people))


def standing(case):
    watch_payments(now=LATER)
    follow_stays(now=LATER)
    return fresh(case).is_staying, participant("RETAIL").status


def test_the_scheduler_ends_a_stay_when_a_later_payment_is_missed_and_says_so_once(people, case):
    owe(people.genco, 1, 100, "2025-04-28")
    assert standing(case) == (True, "active")
    owe(people.retail, 2, 100, "2025-04-28")
    run_due(now=LATER)
    assert (fresh(case).is_staying, participant("RETAIL").status) == (False, "suspended")
    assert standing(case) == (False, "suspended")
    assert case.events.filter(move="end_stay").count() == 1


@pytest.mark.parametrize(("paid", "expected"), [("2025-04-28", (True, "active")), ("2025-04-29", (False, "suspended"))])
@pytest.mark.parametrize("is_seen_unpaid", [False, True])
def test_paying_late_does_not_keep_a_stay_and_a_timely_payment_does_whenever_it_is_entered(
    people, case, paid, expected, is_seen_unpaid
):
    owe(people.retail, 1, 100, "2025-04-28")
    if is_seen_unpaid:
        assert standing(case) == (False, "suspended")
    receive(people, "Wire", 100, paid, now=LATER)
    assert standing(case) == expected


def test_a_later_demand_that_is_missed_ends_a_stay(people, case):
    terms = {"organisation": people.retail.organisation, "ground": "review", "amount": Decimal(1), "note": "So"}
    demands.demand(actor=people.credit, now=NOW, **terms)
    assert standing(case) == (True, "active")
    demands.meet_demands(LATER, people.retail.organisation)
    assert standing(case) == (False, "suspended")


def test_a_dispute_that_is_upheld_lifts_the_suspension_even_if_its_stay_had_ended(people, case):
    owe(people.retail, 1, 100, "2025-04-28")
    standing(case)
    decide(people, case, "upheld")
    operations.finish(actor=people.retail, now=LATER, case=case, move="accept")
    assert (fresh(case.suspension).state, participant("RETAIL").status) == ("cleared", "active")


@pytest.mark.parametrize("outcome", ["upheld", "denied"])
@pytest.mark.parametrize("status", ["terminated", "active"])
def test_a_dispute_closes_after_a_termination_and_never_suspends_a_later_registration(people, case, outcome, status):
    set_standing(people.credit, NOW, participant("RETAIL"), "terminated", "MC-000001")
    if status == "active":
        terms = {"kind": "application", "state": "approved", "opened_at": NOW, "moved_at": NOW}
        again = Application.objects.create(number="AP-900001", organisation=case.organisation, **terms)
        Event.objects.create(case=again, at=NOW, move="approve", title="Approved")
        change(participant("RETAIL"), status="active", last_date=None)
    decide(people, case, outcome)
    operations.finish(actor=people.retail, now=LATER, case=case, move="accept")
    assert (fresh(case).state, fresh(case).is_staying, participant("RETAIL").status) == ("closed", False, status)


@pytest.mark.parametrize(("move", "expected"), [("withdraw", (True, "active")), ("meet", (False, "suspended"))])
def test_a_stay_comes_back_if_the_demand_that_was_missed_is_withdrawn(people, case, move, expected):
    terms = {"organisation": people.retail.organisation, "ground": "review", "amount": Decimal(1), "note": "So"}
    demand = demands.demand(actor=people.credit, now=NOW, **terms)
    demands.meet_demands(LATER, people.retail.organisation)
    assert standing(case) == (False, "suspended")
    demands.end_demand(actor=people.credit, now=LATER, case=fresh(demand), move=move, note="So")
    assert standing(case) == expected
