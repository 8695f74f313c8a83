"""What the tests of corrections share. RETAIL's February is 6,720 MWh at $50, so each MWh an hour is $33,600."""

from decimal import Decimal

from iso_core.cases.operations import make_move
from settlement.cycle.auditing import audit
from settlement.disputes import operations
from settlement.statements.documents.basis import as_basis
from settlement.statements.models import Kind, Statement
from settlement.statements.verifying import verify
from tests.conftest import on
from tests.market import FEBRUARY, issue, prices, volumes
from tests.settlement.defaults.scenes import seconded

DECIDED = on("2025-03-24")


def read(load, mwh, holding="RETAIL,LOAD1"):
    """Correct every hour of February."""
    load("volumes", volumes(FEBRUARY.hours, {holding: mwh}))


def later(load, months, kind=Kind.FINAL, whose="RETAIL", consumed="0"):
    """Issue the statements for some months after February, and return one participant's."""
    period = FEBRUARY.shifted(months)
    load("pool-prices", prices(period.hours))
    load("volumes", volumes(period.hours, {"GENCO,GEN1": "0", "RETAIL,LOAD1": consumed}))
    return issue(period, kind).statements.get(participant_code=whose)


def rule(people, case, credit, move="decide", **terms):
    terms |= {"move": move, "outcome": "upheld", "credit": Decimal(credit), "note": "So"}
    operations.rule_on(actor=seconded(people, people.counsel), now=DECIDED, case=case, **terms)
    return case


def award(people, line, credit, by=None, **terms):
    case = operations.dispute_line(actor=by or people.retail, now=DECIDED, line=line, basis=f"It is {credit} out")
    return rule(people, make_move(people.counsel, DECIDED, case, "acknowledge"), credit, **terms)


def awards(statement):
    """(dispute, amount) of each award and taking back on a statement."""
    return list(statement.lines.filter(code="dispute_adjustment").values_list("reference", "amount"))


def taxes(statement):
    """(side, rate and sum taxed, GST) of each GST line."""
    lines = statement.lines.filter(code__startswith="gst_on_")
    return [(line.code.removeprefix("gst_on_"), line.description, line.amount) for line in lines]


def assert_all_checks_out():
    assert audit()[1] == []
    for statement in Statement.objects.all():
        assert [each for each in verify(as_basis(statement)) if each.result == "DIFFERS"] == []
