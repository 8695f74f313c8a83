"""Remedies for a payment default (103.7), all of which are for credit staff to choose."""

from datetime import date
from decimal import Decimal

from registration.participants.models import Participant
from settlement.defaults import operations
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import PaymentDefault
from tests.actions.harness import Ask, example
from tests.conftest import NOW, SYSTEM, on
from tests.market import issue, load_month
from tests.settlement.defaults.scenes import deposited
from tests.settlement.defaults.test_operations import PRIME, pay

ANALYSTS = {"iso_credit"}
WHY = {"note": "It has not paid."}


def _overdue(load):
    load_month(load)
    load("rates", PRIME)
    issue(now=on("2025-03-21"))
    watch_payments(now=on("2025-04-01"))
    return PaymentDefault.objects.get()


@example("default.suspend", may=ANALYSTS)
@example("default.terminate", may=ANALYSTS)
@example("default.levy", may=ANALYSTS)
def _(load):
    return Ask(_overdue(load), WHY, owner="RETAIL")


@example("default.add_costs", may=ANALYSTS)
def _(load):
    return Ask(_overdue(load), {"amount": "500", "description": "A courier"}, owner="RETAIL")


@example("default.realise", may=ANALYSTS)
def _(people, load):
    return Ask(_overdue(load), {"security": deposited(people, 1000).number}, owner="RETAIL")


@example("default.accelerate", may=ANALYSTS)
def _(load):
    case = _overdue(load)
    Participant.objects.filter(code="RETAIL").update(registered_date=date(2025, 1, 1))  # one default is then enough
    return Ask(case, owner="RETAIL")


@example("default.reinstate", may=ANALYSTS)
def _(people, load):
    case = _overdue(load)
    operations.suspend(actor=people.credit, now=NOW, case=case, **WHY)
    return Ask(case, WHY, owner="RETAIL")


@example("default.close", may=ANALYSTS)
def _(people, load):
    case = _overdue(load)
    pay(people, "2025-04-02", Decimal(356_328))
    return Ask(case, owner="RETAIL")


@example("default.write_off", may=ANALYSTS)
def _(load):
    return Ask(_overdue(load), WHY, owner="RETAIL", is_proposed=True)


@example("default.undo_write_off", may=ANALYSTS)
def _(load):
    case = _overdue(load)
    operations.write_off(actor=SYSTEM, now=NOW, case=case, **WHY)
    return Ask(case, WHY, owner="RETAIL")


@example("default.give_back", may=ANALYSTS)
def _(people, load):
    case = _overdue(load)
    operations.realise(actor=people.credit, now=on("2025-04-02"), case=case, security=deposited(people, 1000))
    pay(people, "2025-03-28", Decimal(356_328), entered="2025-04-03")
    return Ask(case, owner="RETAIL")
