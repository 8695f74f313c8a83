"""Demanding security, meeting a demand and missing it (103.3(7), (8) and (11))."""

from datetime import date, timedelta
from functools import partial

import pytest

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.cases.operations import make_move
from iso_core.deadlines.operations import watch_deadlines
from iso_core.notices.models import Notice
from registration.participants.hooks import termination_blockers
from settlement.credit.models import DailyPosition, SecurityDemand
from settlement.credit.operations import demands, monitoring, reviews, securities
from tests.conftest import on
from tests.settlement.checks import (
    SECOND,
    SETTLERS,
    deadlines,
    deadlines_after,
    due,
    fresh,
    locks,
    offered,
    participant,
    refused,
    run_schedule,
    sees,
    undone,
    who_may,
)
from tests.settlement.credit.example import MILLION, NOW, granted, held

CREDIT, DUE = {"iso_credit"}, on("2025-03-05", "17:00")  # of a demand made at NOW


def demand(people, who=None, millions=1, now=NOW, actor=None, **terms):
    return demands.demand(
        actor=actor or people.credit,
        now=now,
        organisation=(who or people.retail).organisation,
        amount=millions * MILLION,
        **{"ground": "review", "note": "So", **terms},
    )


def oblige(people, who, millions, now=NOW):
    """Give an organisation an obligation that needs no readings or prices."""
    figures = {"organisation": who.organisation, "reason": "Works", "construction": millions * MILLION}
    monitoring.update_file(actor=people.credit, now=now, **figures)


def submit(who, millions, now=NOW):
    return securities.submit_security(actor=who, now=now, form="cash", amount=millions * MILLION)


@pytest.mark.parametrize(
    ("day", "due_day"),
    [
        ("2025-03-07", "2025-03-11"),  # a Friday
        ("2025-03-08", "2025-03-12"),  # a Saturday, so the business day of the demand is Monday
        ("2025-04-18", "2025-04-23"),  # Good Friday
    ],
)
def test_103_3_7_4_a_demand_is_due_on_the_second_business_day_after_the_business_day_of_its_issue(people, day, due_day):
    assert due(demand(people, now=on(day)), "deliver") == on(due_day, "17:00")


def test_only_credit_staff_make_extend_and_end_demands_and_they_hold_the_credit_lock(people):
    assert who_may(people, lambda actor: demand(people, actor=actor)) == CREDIT
    oblige(people, people.genco, 1)
    proposal, case = SecurityDemand.objects.get(), demand(people)
    assert offered(people, case, "sent") == {"extend": CREDIT, "meet": CREDIT, "withdraw": CREDIT}
    with refused("forbidden"):
        demands.extend(actor=people.retail, now=NOW, case=case, due_date=date(2025, 3, 1))
    assert deadlines_after(people.credit, NOW, case, "withdraw")["deliver"] == "cancelled"
    for act in (
        lambda: demand(people),
        lambda: demands.send(actor=people.credit, now=NOW, case=proposal, amount=MILLION),
        lambda: monitoring.recalculate(now=NOW),
    ):
        assert locks(act)[0] == "credit"


def test_a_demand_is_on_top_of_cover_and_of_the_organisation_s_other_demands_unless_it_is_for_a_shortfall(people):
    held(people, people.retail, 5)
    demand(people, people.genco, 50)
    make_move(people.credit, NOW, demand(people, millions=40), "withdraw")
    made = [
        demand(people, millions=7, is_prepayment=True),
        demand(people, millions=1),
        demand(people, millions=2),
        demand(people, millions=4, ground="shortfall"),
    ]
    assert [each.cover_needed for each in made] == [None, 6 * MILLION, 8 * MILLION, 9 * MILLION]
    assert made[1].is_prepayment is False
    held(people, people.retail, 3)
    assert [fresh(each).state for each in made] == ["sent", "met", "met", "sent"]
    assert [f"The demand {each} is outstanding." for each in (made[0], made[3])] in (
        sorted(each) for each in termination_blockers(NOW, participant("RETAIL"))
    )


def test_103_3_7_4_an_extension_is_to_a_later_day_that_is_still_to_come(people):
    extend = partial(demands.extend, actor=people.credit, case=(case := demand(people)))
    for now, day in ((NOW, 4), (NOW, 5), (on("2025-03-06", "17:00"), 6)):
        with refused("too_early"):
            extend(now=now, due_date=date(2025, 3, day))
    extend(now=on("2025-03-06", "16:59"), due_date=date(2025, 3, 6))
    assert due(case, "deliver") == on("2025-03-06", "17:00")


def state_after(case, now):
    with undone():
        demands.meet_demands(now, case.organisation)
        return fresh(case).state


def test_103_3_7_4_security_submitted_by_the_deadline_is_in_time_though_the_iso_has_yet_to_accept_it(people):
    case, another = demand(people, millions=3), demand(people, people.genco)
    submit(people.genco, 9)
    make_move(people.credit, NOW, submit(people.retail, 9), "reject")
    submit(people.retail, 9, DUE + SECOND)
    submit(people.retail, 2)
    assert [state_after(case, now) for now in (DUE, DUE + SECOND)] == ["sent", "defaulted"]
    submit(people.retail, 1, DUE)
    assert state_after(case, DUE + SECOND) == "sent"
    demands.meet_demands(on("2025-03-06"), people.trader.organisation)
    assert (fresh(case).state, fresh(another).state) == ("sent", "sent")


def moves(case):
    return list(case.events.order_by("id").values_list("move", flat=True))[2:]


def test_103_3_11_security_that_comes_late_meets_the_demand_but_the_default_stays_on_record(people, load):
    load("ratings", "participant,agency,rating\nRETAIL,S&P,A\n")
    granted(people, people.retail, 1)
    on_time, late = demand(people, millions=2), demand(people, people.genco, 2)
    for who, now in ((people.retail, DUE), (people.genco, DUE + SECOND)):
        securities.accept_security(actor=people.credit, now=on("2025-03-06"), case=submit(who, 2, now))
    assert (moves(on_time), moves(late)) == (["meet"], ["miss", "meet"])


def test_103_3_7_4_a_security_that_is_raised_only_after_the_deadline_is_late(people):
    own, other = held(people, people.retail, 1), held(people, people.genco, 1)
    late, timely = demand(people), demand(people, people.genco)
    for who, case, now in ((people.genco, other, DUE), (people.retail, own, DUE + SECOND)):
        securities.amend(actor=who, now=now, case=case, new_amount=2 * MILLION, new_expiry_date=None)
    for case in (other, own):
        securities.allow_change(actor=people.credit, now=on("2025-03-06"), case=case)
    assert (moves(late), moves(timely)) == (["miss", "meet"], ["meet"])


def test_a_prepayment_that_is_not_recorded_by_its_deadline_is_missed_once(people):
    other, case = demand(people, people.genco, now=on("2025-03-04")), demand(people, is_prepayment=True)
    watch_deadlines(now=DUE + SECOND)
    assert (moves(case), moves(other)) == (["miss"], [])
    assert run_schedule("recalculate credit", on("2025-03-07")) == timedelta(hours=1)
    assert (moves(case), moves(other)) == (["miss"], ["miss"])


def test_granting_a_limit_meets_a_demand(people, load):
    load("ratings", "participant,agency,rating\nRETAIL,S&P,A\n")
    case = demand(people)
    granted(people, people.retail, 1)
    assert fresh(case).state == "met"


def test_103_3_7_3_a_proposal_follows_the_shortfall_unseen_and_is_dropped_when_that_goes(people):
    demand(people, millions=9)  # which is not for the shortfall
    oblige(people, people.retail, 2)
    oblige(people, people.retail, 3)
    proposal = SecurityDemand.objects.get(ground="shortfall")
    assert (proposal.state, proposal.amount, due(proposal, "send")) == (
        "proposed",
        3 * MILLION,
        on("2025-03-04", "17:00"),
    )
    assert DailyPosition.objects.get(organisation=people.retail.organisation).obligation == 3 * MILLION
    notices = Notice.objects.filter(reference=proposal.number).count()
    oblige(people, people.retail, 0)
    assert (fresh(proposal).state, deadlines(proposal, NOW)) == ("dropped", {"send": "cancelled"})
    assert (sees(people.retail, proposal), Notice.objects.filter(reference=proposal.number).count()) == (False, notices)
    assert fresh(proposal).closed_at == NOW


def test_a_shortfall_that_went_by_itself_and_comes_back_that_day_is_proposed_again(people):
    for millions in (2, 0, 3):
        oblige(people, people.retail, millions)
    found = SecurityDemand.objects.order_by("id").values_list("state", "amount")
    assert list(found) == [("dropped", 2 * MILLION), ("proposed", 3 * MILLION)]


def test_a_shortfall_that_staff_have_dealt_with_is_not_proposed_again_that_day(people):
    for who in (people.retail, people.genco, people.trader):
        oblige(people, who, 1)
    dropped, sent, met = SecurityDemand.objects.order_by("id")
    make_move(people.credit, on("2025-03-04", "00:00"), dropped, "drop")
    for case in (sent, met):
        demands.send(actor=people.credit, now=on("2025-03-04"), case=case, amount=MILLION)
    make_move(people.credit, on("2025-03-04"), met, "meet")
    proposed = SecurityDemand.objects.filter(state="proposed").order_by("id").values_list("organisation", flat=True)
    monitoring.recalculate(now=on("2025-03-04", "23:59"))
    assert list(proposed.all()) == [met.organisation_id]
    monitoring.recalculate(now=on("2025-03-05", "00:00"))
    assert list(proposed.all()) == [met.organisation_id, dropped.organisation_id]


def test_103_3_8_1_credit_staff_ask_for_information_by_a_date_that_is_still_to_come(people):
    terms = {"organisation": people.retail.organisation, "wanted": "Accounts", "due_date": date(2025, 3, 5)}
    ask = partial(reviews.request_information, **terms)
    assert who_may(people, lambda actor: ask(actor=actor, now=NOW)) == CREDIT
    with refused("too_early"):
        ask(actor=people.credit, now=DUE)
    case = ask(actor=people.credit, now=DUE - SECOND)
    assert (due(case, "provide"), offered(people, case, "requested")) == (DUE, {"provide": SETTLERS, "close": CREDIT})


def test_103_3_8_2_an_adverse_change_is_reported_by_close_of_the_second_business_day(people):
    report = partial(reviews.report_change, description="A loss", known_date=date(2025, 3, 3))
    assert who_may(people, lambda actor: report(actor=actor, now=NOW)) == SETTLERS
    assert who_may(people, lambda actor: report(actor=actor, now=NOW, organisation=people.genco.organisation)) == CREDIT
    assert [report(actor=people.retail, now=now).is_late for now in (DUE, DUE + SECOND)] == [False, True]
    with refused("bad_date"):
        report(actor=people.retail, now=on("2025-03-02"))


def test_103_3_8_4_an_adverse_change_leads_to_a_demand_or_to_suspending_a_participant(people, member, organisation):
    report = partial(reviews.report_change, now=NOW, description="A loss", known_date=date(2025, 3, 3))
    credit, case = {"actor": people.credit, "now": NOW, "note": "So"}, report(actor=people.trader)
    reviews.demand_remedy(case=case, amount=MILLION, **credit)
    assert (case.state, SecurityDemand.objects.values_list("ground", "state").get()) == ("assessed", ("change", "sent"))
    case = report(actor=people.retail)
    for move, states in (("suspend", ("suspended", "suspended")), ("reinstate", ("assessed", "active"))):
        reviews.change_standing(case=case, move=move, **credit)
        assert (case.state, participant("RETAIL").status) == states
    with refused("not_a_participant"):
        reviews.change_standing(
            case=report(actor=Actor.of(member(organisation, Role.SETTLEMENT))), move="suspend", **credit
        )
