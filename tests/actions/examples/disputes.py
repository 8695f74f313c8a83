"""Disputes (103.2): a participant's settlement users bring and answer them, and only counsel decides."""

from decimal import Decimal

from iso_core.cases.operations import make_move
from settlement.disputes import operations
from tests.actions.harness import SETTLERS, Ask, example
from tests.conftest import NOW, on
from tests.market import issue, load_month
from tests.settlement.disputes.test_operations import WRITTEN

COUNSEL = {"iso_counsel"}
WHY = {"note": "For good reason."}


def _line(load):
    load_month(load)
    return issue(now=on("2025-03-21")).statements.get(participant_code="GENCO").lines.first()


def _after(people, *moves):
    case = operations.dispute_in_writing(actor=people.genco, now=NOW, **WRITTEN)
    for move in moves:
        make_move(people.genco if move == "object" else people.counsel, NOW, case, move)
    return case


@example("start.line", may=SETTLERS)
def _(load):
    line = _line(load)
    return Ask(data={"statement": line.statement.number, "position": line.position, "basis": "Our meter read more."})


@example("start.written", may=SETTLERS)
def _():
    return Ask(data=WRITTEN | {"informal_efforts": "Two calls"}, names_owner=False)


@example("dispute.admit", may=COUNSEL)
@example("dispute.refuse", may=COUNSEL)
def _(people, load):
    return Ask(operations.dispute_line(actor=people.genco, now=NOW, line=_line(load), basis="Late"), WHY)


@example("dispute.acknowledge", may=COUNSEL)
def _(people):
    return Ask(_after(people), {"accountable": "A Vice President"})


@example("dispute.withdraw", may=SETTLERS)
def _(people):
    return Ask(_after(people))


@example("dispute.decide", may=COUNSEL)
def _(people):
    return Ask(_after(people, "acknowledge"), {"outcome": "upheld", "credit": "500", **WHY})


@example("dispute.accept", may=SETTLERS)
@example("dispute.object", may=SETTLERS)
def _(people):
    return Ask(_after(people, "acknowledge", "decide"), WHY)


@example("dispute.refer", may=COUNSEL)
def _(people):
    return Ask(_after(people, "acknowledge", "decide", "object"), WHY)


@example("dispute.conclude", may=COUNSEL)
def _(people):
    terms = {"outcome": "upheld", "credit": "100000.01", **WHY}
    return Ask(_after(people, "acknowledge", "decide", "object"), terms, is_proposed=True)


def _credited(people, load, stands_apart):
    case = operations.dispute_line(actor=people.genco, now=on("2025-03-24"), line=_line(load), basis="Our meter")
    make_move(people.counsel, NOW, case, "acknowledge")
    terms = {"outcome": "upheld", "credit": Decimal(500), "stands_apart": stands_apart, **WHY}
    operations.rule_on(actor=people.counsel, now=NOW, case=case, move="decide", **terms)
    return case


@example("dispute.set_apart", may=COUNSEL)
def _(people, load):
    return Ask(_credited(people, load, stands_apart=False), WHY)


@example("dispute.make_advance", may=COUNSEL)
def _(people, load):
    return Ask(_credited(people, load, stands_apart=True), WHY)
