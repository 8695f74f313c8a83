"""Who may raise and decide a dispute, its time limits, and what a decision does (103.2, 103.4(25) and (26))."""

from datetime import date
from decimal import Decimal
from functools import partial

import pytest

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.cases.operations import make_move
from iso_core.deadlines.operations import watch_deadlines
from registration.applications.operations import leaving
from registration.participants.changes import set_standing
from settlement.credit.operations import demands
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import PaymentDefault
from settlement.defaults.operations import write_off
from settlement.disputes import operations
from settlement.statements.models import Kind, PendingItem
from tests.conftest import on
from tests.market import FEBRUARY, issue, load_month, volumes
from tests.settlement.checks import (
    SETTLERS,
    deadlines,
    deadlines_after,
    fresh,
    offered,
    participant,
    refused,
    sees,
    undone,
    who_may,
)
from tests.settlement.defaults.scenes import seconded
from tests.settlement.defaults.test_operations import PRIME
from tests.settlement.disputes.test_operations import WRITTEN
from tests.settlement.ledger.books import owe, receive

NOW, COUNSEL = on("2025-03-31"), {"iso_counsel"}


def written(actor, now=NOW, **content):
    return operations.dispute_in_writing(actor=actor, now=now, **WRITTEN | content)


def decide(people, case, outcome, credit=None):
    make_move(people.counsel, NOW, case, "acknowledge")
    operations.rule_on(
        actor=people.counsel, now=NOW, case=case, move="decide", outcome=outcome, credit=credit, note="So"
    )


def first_line(an_issue, **which):
    return an_issue.statements.get(participant_code="RETAIL").lines.filter(**which).first()


def test_103_2_5_only_counsel_decides_a_dispute(people):
    case = make_move(people.counsel, NOW, written(people.retail), "acknowledge")
    rule_on = partial(operations.rule_on, now=NOW, case=case, move="decide", outcome="denied", note="No")
    assert who_may(people, lambda actor: rule_on(actor=actor)) == COUNSEL
    with refused("forbidden"):  # before anything is said of its terms
        rule_on(actor=people.settlement, credit=Decimal(1))


def test_103_2_each_step_is_counsel_s_or_the_disputant_s_and_other_staff_see_nothing(people):
    case = written(people.retail)
    states = ("late", "submitted", "decided", "objected")
    assert [offered(people, case, state) for state in states] == [
        {"admit": COUNSEL, "refuse": COUNSEL, "withdraw": SETTLERS},
        {"acknowledge": COUNSEL, "withdraw": SETTLERS},
        {"accept": SETTLERS, "object": SETTLERS},
        {"refer": COUNSEL, "conclude": COUNSEL, "withdraw": SETTLERS},
    ]
    assert [sees(each, case) for each in (people.settlement, people.credit, people.genco)] == [True, False, False]
    assert deadlines_after(people.retail, NOW, case, "withdraw") == {"acknowledge": "cancelled"}


def test_103_4_25_only_its_own_settlement_users_dispute_a_line_and_only_of_a_final_statement(people, load):
    load_month(load)
    dispute = partial(operations.dispute_line, now=NOW, basis="Why")
    with refused("not_final"):
        dispute(actor=people.retail, line=first_line(issue(kind=Kind.PRELIMINARY, now=on("2025-03-07"))))
    final = issue(now=on("2025-03-21"))
    assert (
        who_may(people, lambda actor: dispute(actor=actor, line=first_line(final)), outsider=people.genco) == SETTLERS
    )
    assert [dispute(actor=people.retail, line=first_line(final, position=at)).figures for at in (1, 3)] == [
        "FS-000002, line 1: Energy purchased LOAD1, 2025-02 initial: 6,720.0000 MWh, $336,000.00",
        "FS-000002, line 3: GST on charges, 2025-02: $16,968.00",
    ]


def test_the_20_business_days_run_from_the_day_of_issue_of_the_final_basis_or_of_a_later_change(people, load):
    june, july = FEBRUARY.shifted(4), FEBRUARY.shifted(5)
    for period in (FEBRUARY, june, july):
        load_month(load, period)
    line = first_line(issue(now=on("2025-03-21")))
    issue(june, Kind.PRELIMINARY, now=on("2025-07-08"))
    issue(june, now=on("2025-07-24"))  # two days late
    assert operations.last_day_to_dispute(line) == date(2025, 8, 22)  # past Heritage Day
    load("volumes", volumes(FEBRUARY.hours[:1], {"RETAIL,LOAD1": "12"}))
    change = first_line(issue(july, now=on("2025-08-22")), basis="post_final")
    assert operations.last_day_to_dispute(change) == date(2025, 9, 22)  # past Labour Day


def test_103_2_3_a_written_dispute_has_a_contact_a_solution_and_an_officer_s_signature(people):
    assert who_may(people, written) == SETTLERS
    for missing in ({"contact": ""}, {"solution": ""}, {"signatory": ""}, {"is_officer": False}):
        with refused("incomplete"):
            written(people.retail, **missing)


def test_103_2_3_3_e_a_budget_decision_is_disputed_within_30_business_days(people):
    budget = {"matter": "budget", "board_date": date(2025, 3, 3)}
    assert written(people.retail, on("2025-04-14", "17:00"), **budget).state == "submitted"
    for now, terms in ((on("2025-04-14", "17:00:01"), budget), (NOW, {"matter": "budget"})):
        with refused("too_late"):
            written(people.retail, now, **terms)


def test_103_4_26_a_credit_waits_for_a_statement_so_it_needs_a_dispute_that_is_upheld_and_somebody_to_bill(
    people, member, organisation
):
    claim = {"claimed": Decimal(100)}
    with refused("bad_terms"):
        decide(people, written(people.retail, **claim), "denied", Decimal(1))
    stranger = Actor.of(member(organisation, Role.SETTLEMENT))
    with refused("not_a_participant"):
        decide(people, written(stranger, **claim), "upheld", Decimal(1))
    decide(people, written(stranger), "upheld")
    case = written(people.retail, **claim)
    decide(people, case, "partly", Decimal(40))
    assert list(PendingItem.objects.values_list("code", "amount")) == [("dispute_adjustment", -40)]
    make_move(people.retail, NOW, case, "object")
    operations.rule_on(actor=people.counsel, now=NOW, case=case, move="conclude", outcome="denied", note="No")
    assert (PendingItem.objects.latest("id").amount, fresh(case).state) == (40, "closed")


def test_103_2_6_only_the_decision_whose_30_days_have_run_is_closed(people):
    early, objected, undecided = (written(people.retail) for _ in range(3))
    later = make_move(people.counsel, NOW, written(people.genco), "acknowledge")
    first = make_move(people.counsel, NOW, written(people.trader), "acknowledge")
    for case in (early, objected):
        decide(people, case, "denied")
    make_move(people.retail, NOW, objected, "object")
    for case, day in ((later, "2025-04-01"), (first, "2025-03-31")):
        operations.rule_on(actor=people.counsel, now=on(day), case=case, move="decide", outcome="denied", note="No")
    now = on("2025-05-13", "17:01")  # past Good Friday
    watch_deadlines(now=now)
    states = [fresh(each).state for each in (early, objected, undecided, later, first)]
    assert states == ["closed", "objected", "submitted", "decided", "closed"]
    assert deadlines(early, now)["object"] == "cancelled"  # silence is no fault


def suspension(people, code="RETAIL", moves=("suspend",)):
    notice = {"participant": participant(code), "grounds": ["fee"], "reply_date": date(2025, 3, 10), "note": "Why"}
    review = leaving.give_notice(actor=people.registration, now=on("2025-03-03"), **notice)
    for move in moves:
        leaving.decide_standing(actor=people.registration, now=NOW, case=review, move=move, note="So")
    return review


def test_201_1_8_3_only_one_s_own_suspension_in_force_can_be_disputed(people):
    for review in (suspension(people, "GENCO"), suspension(people, moves=())):
        with refused("not_suspended"):
            written(people.retail, suspension=review)


@pytest.mark.parametrize(
    ("outcome", "review_state", "status"), [("upheld", "cleared", "active"), ("partly", "suspended", "suspended")]
)
def test_201_1_8_4_the_stay_lasts_until_the_dispute_closes_and_then_follows_its_outcome(
    people, outcome, review_state, status
):
    written(people.retail)
    review = suspension(people)
    case = written(people.retail, suspension=review)
    decide(people, case, outcome)
    assert (fresh(case).is_staying, fresh(review).state, participant("RETAIL").status) == (True, "suspended", "active")
    operations.finish(actor=people.retail, now=NOW, case=case, move="accept")
    assert (fresh(case).is_staying, fresh(review).state, participant("RETAIL").status) == (False, review_state, status)


def test_a_stay_that_ends_does_not_suspend_a_participant_that_has_been_cleared_or_terminated(people):
    review = suspension(people)
    case = written(people.retail, suspension=review)
    with undone():
        leaving.decide_standing(actor=people.registration, now=NOW, case=review, move="reinstate", note="So")
        operations.finish(actor=people.retail, now=NOW, case=fresh(case), move="withdraw")
        assert participant("RETAIL").status == "active"
    set_standing(people.credit, NOW, participant("RETAIL"), "terminated", "MC-000001")
    operations.finish(actor=people.retail, now=NOW, case=fresh(case), move="withdraw")
    assert participant("RETAIL").status == "terminated"


def test_201_1_8_4_a_missed_demand_bars_a_stay_but_a_paid_default_or_another_s_does_not(people, load):
    load("rates", PRIME)
    owe(people.genco, 1, 100)
    owe(people.retail, 2, 100)
    receive(people, "Late", 100, "2025-03-31")
    watch_payments(now=NOW)
    for who, day in ((people.genco, "2025-03-03"), (people.retail, "2025-03-31")):
        terms = {"organisation": who.organisation, "ground": "review", "amount": Decimal(1), "note": "So"}
        demands.demand(actor=people.credit, now=on(day), **terms)
    demands.meet_demands(NOW, people.genco.organisation)
    review = suspension(people)
    with undone():
        assert written(people.retail, suspension=review).is_staying
    demands.meet_demands(on("2025-04-03"), people.retail.organisation)
    assert written(people.retail, on("2025-04-03"), suspension=review).is_staying is False
    assert participant("RETAIL").status == "suspended"


def test_201_1_8_4_a_default_that_is_written_off_bars_a_stay(people, load):
    load("rates", PRIME)
    owe(people.retail, 1, 100)
    watch_payments(now=NOW)
    write_off(actor=seconded(people, people.credit), now=NOW, case=PaymentDefault.objects.get(), note="Bankrupt")
    assert written(people.retail, suspension=suspension(people)).is_staying is False
