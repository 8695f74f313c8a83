"""Waivers and variances (103.14). An organisation's administrator asks, and the ISO's compliance staff decide."""

from datetime import date

from iso_core.cases.operations import make_move
from registration.waivers import operations
from tests.actions.harness import Ask, example
from tests.conftest import on
from tests.registration.waivers.test_operations import DECISION, REQUEST

ADMINISTRATOR, COMPLIANCE = {"administrator"}, {"iso_compliance"}
NOTE = {"note": "As discussed."}
EARLIER = on("2026-03-02")


def _submitted(people):
    return operations.request_waiver(actor=people.genco, now=EARLIER, **REQUEST)


def _in_review(people):
    return make_move(people.compliance, EARLIER, _submitted(people), "acknowledge")


def _waiting(people):
    return make_move(people.compliance, EARLIER, _in_review(people), "ask")


def _granted(people):
    case = _in_review(people)
    operations.decide(actor=people.compliance, now=EARLIER, case=case, outcome="whole", **DECISION)
    return case


def _on_notice(people):
    case, terms = _granted(people), {"proposal": "revoke", "ground": "breach", "proposal_date": date(2026, 4, 1)}
    operations.give_notice(actor=people.compliance, now=EARLIER, case=case, **terms, **NOTE)
    return case


def _offered(people):
    case = _granted(people)
    operations.offer(actor=people.genco, now=EARLIER, case=case, transferee=people.trader.organisation)
    return case


def _transferring(people):
    return make_move(people.trader, EARLIER, _offered(people), "take")


def _move(name, may, scene, data=NOTE):
    @example(f"waiver.{name}", may=may)
    def _(people):
        return Ask(scene(people), data)


def _answer_to_an_offer(name):
    @example(f"waiver.{name}", may=ADMINISTRATOR)
    def _(people):
        return Ask(_offered(people), NOTE, owner="TRADER", people={"transferor": people.genco.user})


@example("start.waiver", may=ADMINISTRATOR)
def _():
    return Ask(data=REQUEST, names_owner=False)


_move("revise", ADMINISTRATOR, _submitted, REQUEST | {"facility": "Other plant"})
_move("withdraw", ADMINISTRATOR, _submitted)
_move("acknowledge", COMPLIANCE, _submitted)
_move("ask", COMPLIANCE, _in_review)
_move("close_unanswered", COMPLIANCE, _waiting)
_move("answer", ADMINISTRATOR, _waiting)
_move("decide", COMPLIANCE, _in_review, DECISION | {"outcome": "whole"})
_move("require", COMPLIANCE, _granted, {"title": "Report", "due_date": "2026-08-03"})
_move("report_change", ADMINISTRATOR, _granted)
_move(
    "give_notice", COMPLIANCE, _granted, NOTE | {"proposal": "amend", "ground": "change", "proposal_date": "2026-08-03"}
)
for name in ("confirm", "amend", "revoke"):
    _move(name, COMPLIANCE, _on_notice)
_answer_to_an_offer("take")
_answer_to_an_offer("decline")
_move("consent", COMPLIANCE, _transferring)
_move("refuse_transfer", COMPLIANCE, _transferring)


@example("waiver.offer", may=ADMINISTRATOR)
def _(people):
    return Ask(_granted(people), {"transferee": people.trader.organisation.reference})


@example("waiver.fulfil", may=ADMINISTRATOR)
def _(people):
    case = _granted(people)
    operations.require(actor=people.compliance, now=EARLIER, case=case, title="Report", due_date=date(2026, 8, 3))
    return Ask(case, NOTE | {"obligation": str(case.obligations.get().pk)})
