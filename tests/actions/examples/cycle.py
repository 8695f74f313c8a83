from settlement.cycle.operations import accept_imbalance, prepare_finals
from tests.actions.harness import Ask, example
from tests.conftest import NOW
from tests.market import FEBRUARY, RATES, load_month, prices, run, volumes


@example("cycle.prepare", may={"iso_settlement"})
def _(load):
    load_month(load)
    return Ask(FEBRUARY)


@example("cycle.approve", may={"iso_approver"})
def _(people, load):
    load_month(load)
    return Ask(FEBRUARY, {"digest": prepare_finals(actor=people.settlement, now=NOW, period=FEBRUARY).digest})


@example("cycle.accept-imbalance", may={"iso_settlement"})
def _(people, load):
    load_month(load, consumed="1")
    prepare_finals(actor=people.settlement, now=NOW, period=FEBRUARY)
    return Ask(FEBRUARY, {"reason": "The town was evacuated."})


@example("cycle.withdraw-imbalance", may={"iso_settlement"})
def _(people, load):
    load_month(load, consumed="1")
    prepare_finals(actor=people.settlement, now=NOW, period=FEBRUARY)
    accept_imbalance(actor=people.settlement, now=NOW, period=FEBRUARY, reason="The town was evacuated.")
    return Ask(FEBRUARY, {"reason": "That was another town."})


@example("cycle.withdraw-gaps", may={"iso_settlement", "iso_approver", "iso_administrator"})
def _(load):
    load("rates", RATES)
    load("pool-prices", prices(FEBRUARY.hours))
    load("volumes", volumes(FEBRUARY.hours[1:], {"GENCO,GEN1": "10"}))
    run(accept_gaps=True)
    return Ask(FEBRUARY, {"reason": "The readings are on their way."})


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
