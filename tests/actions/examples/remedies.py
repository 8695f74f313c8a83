"""Remedies for a missed demand or insolvency, and suspending system access. Credit staff choose them all."""

from decimal import Decimal

from settlement.credit.operations import remedies
from settlement.defaults import realising
from settlement.statements.adjustments import add_pending
from settlement.tariff.models import ServiceSuspension
from tests.actions.harness import Ask, example
from tests.conftest import NOW
from tests.settlement.defaults.choosing import collateral, overdue
from tests.settlement.defaults.test_default_events import missed
from tests.settlement.defaults.test_old_cases import adverse
from tests.settlement.tariff.conftest import set_up

ANALYSTS = {"iso_credit"}
WHY = {"note": "It has not delivered."}
SERVICE = {"service": "A/DTS", **WHY}


@example("demand.suspend", may=ANALYSTS)
@example("demand.terminate", may=ANALYSTS)
@example("demand.close", may=ANALYSTS)
def _(people):
    return Ask(missed(people), WHY, owner="RETAIL")


@example("demand.reinstate", may=ANALYSTS)
def _(people):
    case = missed(people)
    remedies.suspend(actor=people.credit, now=NOW, case=case, **WHY)
    return Ask(case, WHY, owner="RETAIL")


@example("demand.suspend_access", may=ANALYSTS)
def _(people, load):
    set_up(load)("A")
    return Ask(missed(people), SERVICE, owner="RETAIL")


@example("adverse.suspend_access", may=ANALYSTS)
def _(people, load):
    set_up(load)("A")
    return Ask(adverse(people), SERVICE, owner="RETAIL")


@example("default.suspend_access", may=ANALYSTS)
def _(people, load):
    set_up(load)("A")
    return Ask(overdue(people.retail, 1, 100), SERVICE, owner="RETAIL")


@example("access.restore", may=ANALYSTS)
def _(people, load):
    remedies.suspend_access(actor=people.credit, now=NOW, case=missed(people), service=set_up(load)("A"), **WHY)
    return Ask(ServiceSuspension.objects.get(), WHY, owner="RETAIL")


def _exposed(people):
    add_pending(NOW, people.retail.organisation, "participation_fee", "Fee", "A fee", Decimal(100))
    return {"security": collateral(people, 5000), "under": missed(people)}


@example("start.realisation", may=ANALYSTS)
def _(people):
    return Ask(data={**{name: case.number for name, case in _exposed(people).items()}, **WHY}, owner="RETAIL")


@example("realisation.give_back", may=ANALYSTS)
def _(people):
    return Ask(realising.realise_security(actor=people.credit, now=NOW, **_exposed(people), **WHY), owner="RETAIL")
