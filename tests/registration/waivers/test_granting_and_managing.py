"""Asking for, deciding and managing a waiver or variance (103.14)."""

from datetime import date, timedelta
from functools import partial

from iso_core.cases.operations import make_move
from registration.waivers import operations
from tests.conftest import on
from tests.registration.waivers.test_operations import DECISION, NOW, REQUEST
from tests.settlement.checks import (
    ADMINISTRATORS,
    deadlines,
    deadlines_after,
    due,
    fresh,
    offered,
    refused,
    run_schedule,
    sees,
    undone,
    who_may,
)

COMPLIANCE, LATER = {"iso_compliance"}, on("2026-03-16")


def request(actor, **terms):
    return operations.request_waiver(actor=actor, now=NOW, **REQUEST | terms)


def in_review(people):
    return make_move(people.compliance, NOW, request(people.genco), "acknowledge")


def decide(actor, case, **terms):
    operations.decide(actor=actor, now=NOW, case=case, **{"outcome": "whole", **DECISION, **terms})
    return case


def granted(people, **terms):
    return decide(people.compliance, in_review(people), **terms)


def give_notice(actor, case, proposal, ground="change", day=16):
    terms = {"proposal": proposal, "ground": ground, "proposal_date": date(2026, 3, day), "note": "So"}
    operations.give_notice(actor=actor, now=NOW, case=case, **terms)
    return case


def test_103_14_3_an_administrator_asks_on_at_least_one_ground_and_can_revise_the_request(people):
    assert who_may(people, request) == ADMINISTRATORS
    with refused("no_grounds"):
        request(people.genco, grounds=[])
    case = request(people.genco)
    operations.revise(actor=people.genco, now=NOW, case=case, **REQUEST | {"section": "304.9"})
    assert fresh(case).title == "Section 304.9 at Plant"
    assert deadlines_after(people.genco, NOW, case, "withdraw") == {"submitted": "cancelled"}


def test_103_14_8_the_holder_reports_and_offers_and_compliance_staff_do_the_rest(people):
    case, own = request(people.genco), ADMINISTRATORS
    always = {"require": COMPLIANCE, "fulfil": own}
    assert [offered(people, case, state, people.genco) for state in ("granted", "on_notice", "transferring")] == [
        always | {"give_notice": COMPLIANCE, "report_change": own, "offer": own},
        always | dict.fromkeys(("confirm", "amend", "revoke"), COMPLIANCE),
        always | dict.fromkeys(("consent", "refuse_transfer"), COMPLIANCE),
    ]


def test_103_14_6_and_7_a_decision_gives_reasons_and_only_a_grant_has_terms(people):
    case = in_review(people)
    assert who_may(people, partial(decide, case=case), people.genco) == COMPLIANCE
    for actor, terms, code in (
        (people.genco, {"note": " "}, "forbidden"),
        (people.compliance, {"note": " "}, "incomplete"),
        (people.compliance, {"expiry_date": date(2026, 3, 1)}, "bad_terms"),
    ):
        with refused(code):
            decide(actor, case, **terms)
    decide(people.compliance, case, outcome="part", extent="One unit", expiry_date=date(2026, 3, 2))
    denied = decide(people.compliance, in_review(people), outcome="denied", effective_date=None)
    assert [(each.state, each.expiry_date) for each in (case, denied)] == [
        ("granted", date(2026, 3, 2)),
        ("denied", None),
    ]


def test_103_14_7_each_milestone_is_a_deadline_that_the_holder_meets_once(people):
    case = granted(people)
    require = partial(operations.require, now=NOW, case=case, title="Report", due_date=date(2026, 3, 2))
    assert who_may(people, lambda actor: require(actor=actor), people.genco) == COMPLIANCE
    with refused("too_early"):
        require(actor=people.compliance, due_date=date(2026, 3, 1))
    for _ in range(2):
        require(actor=people.compliance)
    first, second = case.obligations.all()
    fulfil = partial(operations.fulfil, case=case, obligation=first, note="Done")
    assert who_may(people, lambda actor: fulfil(actor=actor, now=NOW), people.genco, people.trader) == ADMINISTRATORS
    for now in (NOW, LATER):
        fulfil(actor=people.genco, now=now)
    assert [each.met_date for each in case.obligations.all()] == [date(2026, 3, 2), None]
    assert [deadlines(case, NOW)[each.key] for each in (first, second)] == ["met", "open"]


def test_103_14_8_3_a_notice_says_why_and_must_run_before_the_waiver_is_revoked(people):
    case = granted(people)
    with refused("forbidden"):
        give_notice(people.genco, case, "revoke", day=3)
    stale = fresh(case)
    give_notice(people.compliance, case, "revoke", "terms")
    assert "because of terms that have not been fulfilled" in case.events.last().text
    assert due(case, "act") == on("2026-03-16", "17:00")
    revoke = partial(operations.revoke, actor=people.compliance, note="So")
    for act in (revoke, partial(operations.amend, actor=people.compliance, **DECISION)):
        with refused("short_notice", "runs until"):
            act(now=on("2026-03-15"), case=fresh(case))
    revoke(now=LATER, case=stale)
    assert (stale.state, stale.expiry_date, stale.proposal) == ("revoked", date(2026, 3, 15), "")


def test_103_14_8_3_an_amendment_has_sound_terms_and_records_the_old_ones_or_the_notice_is_withdrawn(people):
    case = give_notice(people.compliance, granted(people), "amend")
    with undone():
        operations.confirm(actor=people.compliance, now=NOW, case=fresh(case))
        assert (fresh(case).state, fresh(case).proposal_date) == ("granted", None)
    amend = partial(operations.amend, actor=people.compliance, now=LATER, case=case, note="So")
    with refused("bad_terms"):
        amend(effective_date=None)
    amend(effective_date=date(2026, 3, 3), conditions="Daily logs")
    assert case.events.last().text.splitlines() == ["So", "Effective date was: 2026-03-02", "Conditions was: none"]


def test_103_14_8_2_a_transfer_that_is_declined_leaves_the_waiver_with_its_holder_alone(people):
    case = granted(people)
    offer = partial(operations.offer, actor=people.genco, now=NOW, case=case)
    with refused("bad_transferee"):
        offer(transferee=people.genco.organisation)
    offer(transferee=people.trader.organisation)
    operations.settle_transfer(actor=people.trader, now=NOW, case=case, move="decline")
    assert (case.state, sees(people.genco, case), sees(people.trader, case)) == ("granted", True, False)


def test_a_waiver_expires_once_and_what_was_awaited_on_it_is_no_longer_needed(people):
    case = make_move(people.genco, on("2026-09-30"), granted(people), "report_change")
    assert run_schedule("expire waivers", on("2026-10-01")) == timedelta(hours=1)
    operations.expire_waivers(now=on("2026-10-02"))
    assert (fresh(case).state, deadlines(case, NOW)["changed"]) == ("expired", "cancelled")
