"""Cost claims (103.4(5)): settlement users claim, settlement staff assess, and an approver approves."""

from datetime import date
from decimal import Decimal

from iso_core.cases.operations import make_move
from iso_core.intervals import Period
from markets.directives.operations import issue_directive
from settlement.claims import operations, owners
from tests.actions.harness import SETTLERS, Ask, example
from tests.conftest import NOW, SYSTEM, on
from tests.market import holding, load_month

ASSESSORS = {"iso_settlement"}
WHY = {"note": "For good reason."}


def _directive(load, kind="long_lead"):
    load_month(load, Period(2026, 5))
    load("facilities", "asset,maximum_mw,technology\nGEN1,300,thermal")
    terms = {"kind": kind, "asset": holding("GENCO", "GEN1"), "mw": Decimal(10)}
    return issue_directive(actor=SYSTEM, now=on("2026-05-11", "17:00"), end_at=on("2026-05-11", "19:00"), **terms)


def _claim(people, load, kind="long_lead"):
    event = _directive(load, kind)
    terms = {"asset": event.holding, "event": event, "claimed": Decimal(6000), "explanation": "Fuel"}
    return operations.submit_claim(actor=people.genco, now=NOW, **terms)


@example("start.claim", may=SETTLERS)
def _(load):
    return Ask(data={"asset": "GEN1", "event": _directive(load).number, "claimed": "6000", "explanation": "Fuel"})


@example("claim.assess", may=ASSESSORS)
def _(people, load):
    return Ask(_claim(people, load), {"allowed": "5000", **WHY})


@example("claim.ask", may=ASSESSORS)
@example("claim.reject", may=ASSESSORS | {"iso_approver"})
@example("claim.withdraw", may=SETTLERS)
def _(people, load):
    return Ask(_claim(people, load), WHY)


@example("claim.supplement", may=SETTLERS)
def _(people, load):
    return Ask(_claim(people, load, "cancel_outage"), {"claimed": "7000", **WHY})


@example("claim.answer", may=SETTLERS)
def _(people, load):
    return Ask(make_move(people.settlement, NOW, _claim(people, load), "ask"), WHY)


@example("claim.approve", may={"iso_approver"})
def _(people, load):
    case = _claim(people, load)
    operations.assess(actor=people.settlement, now=NOW, case=case, allowed=Decimal(5000))
    return Ask(case)


@example("claim.correct", may=ASSESSORS)
def _(people, load):
    return Ask(_approved(people, load), {"allowed": "4000", **WHY}, is_proposed=True)


@example("claim.cancel", may=ASSESSORS)
def _(people, load):
    return Ask(_approved(people, load), WHY, is_proposed=True)


@example("legal-owners.new", may={"iso_registration"})
def _(people):
    owner = people.trader.organisation.reference
    return Ask(data={"asset": "GEN1", "organisation": owner, "start_date": "2020-01-01"}, owner="TRADER")


@example("legal-owners.correct", may={"iso_registration"})
def _(people):
    return Ask(_owner(people), {"start_date": "2020-01-01", "end_date": "2026-12-31"}, owner="TRADER")


@example("legal-owners.withdraw", may={"iso_registration"})
def _(people):
    return Ask(_owner(people), {"reason": "It is another company's."}, owner="TRADER")


def _approved(people, load):
    case = _claim(people, load)
    operations.assess(actor=people.settlement, now=NOW, case=case, allowed=Decimal(5000))
    operations.approve(actor=people.approver, now=NOW, case=case)
    return case


def _owner(people):
    terms = {"asset": holding("GENCO", "GEN1").asset, "organisation": people.trader.organisation}
    return owners.record_owner(actor=SYSTEM, now=NOW, start_date=date(2020, 1, 1), **terms)
