"""Load settlement invoices (103.6(8)): settlement staff propose a correction or a cancellation."""

from datetime import date
from decimal import Decimal

from settlement.cycle.yearly import invoice_load_settlement
from tests.actions.harness import Ask, example
from tests.conftest import NOW, SYSTEM

WHY = {"year": 2025, "reason": "The costs were overstated."}


def _invoice(agent):
    terms = {"costs": Decimal(1000), "volumes": {agent: Decimal(1000)}, "due_date": date(2026, 7, 15)}
    invoice_load_settlement(actor=SYSTEM, now=NOW, year=2025, **terms)


@example("load-settlement-invoices.correct", may={"iso_settlement"})
def _(people):
    _invoice(agent := people.genco.organisation)
    terms = {"costs": "900", "volumes": f"{agent.reference} 1000", "due_date": "2026-07-15"}
    return Ask(data=terms | WHY, is_proposed=True)


@example("load-settlement-invoices.cancel", may={"iso_settlement"})
def _(people):
    _invoice(people.genco.organisation)
    return Ask(data=WHY, is_proposed=True)
