from settlement.cycle.operations import prepare_finals
from tests.actions.harness import Ask, example
from tests.conftest import NOW
from tests.market import FEBRUARY, load_month


@example("cycle.prepare", may={"iso_settlement"})
def _(load):
    load_month(load)
    return Ask(FEBRUARY)


@example("cycle.approve", may={"iso_approver"})
def _(people, load):
    load_month(load)
    return Ask(FEBRUARY, {"digest": prepare_finals(actor=people.settlement, now=NOW, period=FEBRUARY).digest})


@example("cycle.trading-charge", may={"iso_settlement"})
def _():
    costs = dict.fromkeys(("iso_costs", "commission_costs", "surveillance_costs"), "10")
    return Ask(data={**costs, "forecast_mwh": "100", "effective_date": "2027-01-01"})


@example("cycle.load-settlement", may={"iso_settlement"})
def _(people):
    loads = f"{people.genco.organisation.reference} 1000"
    return Ask(data={"year": 2025, "costs": "1000", "volumes": loads, "due_date": "2026-07-15"})


@example("cycle.metering-fault", may={"iso_settlement"})
def _():
    return Ask(data={"participant": "GENCO", "period": "2025-02", "reason": "The meter was not sealed."})
