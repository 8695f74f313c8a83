from datetime import date

import pytest

from iso_core.cases.operations import make_move
from iso_core.cases.queries import cases
from iso_core.deadlines.queries import work_queue
from iso_core.errors import Refusal
from registration.waivers import operations
from tests.conftest import on

NOW = on("2026-03-02")
REQUEST = {
    "relief": "waiver",
    "section": "502.8",
    "requirement": "3(1)",
    "facility": "Plant",
    "grounds": ["a"],
    "explanation": "Why",
}
DECISION = {"criteria": ["b"], "note": "Because", "effective_date": date(2026, 3, 2), "expiry_date": date(2026, 9, 30)}


@pytest.fixture
def case(people):
    case = operations.request_waiver(actor=people.genco, now=NOW, **REQUEST)
    return make_move(people.compliance, NOW, case, "acknowledge")


@pytest.fixture
def granted(people, case):
    operations.decide(actor=people.compliance, now=NOW, case=case, outcome="whole", **DECISION)
    operations.require(actor=people.compliance, now=NOW, case=case, title="Report", due_date=date(2026, 6, 1))
    return case


@pytest.mark.parametrize("section", ["103.4", "304.4", "503.1", "502"])
def test_103_14_2_only_the_listed_sections_can_be_waived(people, section):
    with pytest.raises(Refusal, match="cannot be waived"):
        operations.request_waiver(actor=people.genco, now=NOW, **REQUEST | {"section": section})


@pytest.mark.parametrize(
    ("faults", "cause"),
    [({"outcome": "part"}, "which part"), ({"effective_date": None}, "effective date"), ({"criteria": []}, "criteria")],
)
def test_103_14_4_and_7_a_grant_has_criteria_an_extent_and_an_effective_date(people, case, faults, cause):
    with pytest.raises(Refusal, match=cause):
        operations.decide(actor=people.compliance, now=NOW, case=case, **{"outcome": "whole", **DECISION, **faults})


def test_103_14_8_2_a_transfer_takes_its_deadlines_along(people, granted):
    operations.offer(actor=people.genco, now=NOW, case=granted, transferee=people.trader.organisation)
    make_move(people.trader, NOW, granted, "take")
    operations.settle_transfer(actor=people.compliance, now=NOW, case=granted, move="consent")
    assert not cases(people.genco).exists()
    assert [(each.title, each.due_at) for each in work_queue(people.trader)] == [("Report", on("2026-06-01", "17:00"))]
    operations.fulfil(actor=people.trader, now=NOW, case=granted, obligation=granted.obligations.get(), note="Done")
    assert not work_queue(people.trader).exists()


def test_103_14_8_3_an_amendment_needs_reasonable_notice(people, granted):
    notice = {
        "actor": people.compliance,
        "now": NOW,
        "case": granted,
        "proposal": "amend",
        "ground": "change",
        "note": "So",
    }
    with pytest.raises(Refusal, match="earliest date is 2026-03-16"):
        operations.give_notice(proposal_date=date(2026, 3, 13), **notice)
    operations.give_notice(proposal_date=date(2026, 3, 16), **notice)
    with pytest.raises(Refusal, match="notice of its own"):
        operations.revoke(actor=people.compliance, now=on("2026-03-16"), case=granted, note="So")
    terms = {"effective_date": date(2026, 3, 2), "expiry_date": date(2026, 4, 30)}
    operations.amend(actor=people.compliance, now=on("2026-03-16"), case=granted, note="Shorter", **terms)
    for day, state in (("2026-04-30", "granted"), ("2026-05-01", "expired")):
        operations.expire_waivers(now=on(day))
        granted.refresh_from_db()
        assert granted.state == state
