from datetime import date
from decimal import Decimal

from iso_core.cases.operations import make_move
from iso_core.intervals import Period, hours_between
from settlement.ledger.operations import record_receipt
from settlement.tariff.drafting import draft_tariff
from settlement.tariff.operations import contributions, requests, services
from settlement.tariff.statements import issue_tariff
from tests.actions.harness import SETTLERS, Ask, example
from tests.conftest import NOW, SYSTEM, on
from tests.market import FEBRUARY, prices
from tests.settlement.tariff.conftest import readings, set_up

STAFF = {"iso_settlement"}
NOTE = {"note": "As discussed."}


def _service(load, rate="DTS"):
    return set_up(load)("A", rate, "GENCO", loss_factor_percent=1)


def _waiver(people, load):
    terms = {"hours": Period(2026, 6).hours[:1], "cause": "repair", "explanation": "Work"}
    return requests.request_waiver(actor=people.genco, now=NOW, service=_service(load), **terms)


def _application(people, load):
    terms = {"dos_type": "1_hour", "mw": Decimal(10), "explanation": "Boiler"}
    return requests.apply_for_dos(actor=people.genco, now=on("2026-03-02"), service=_service(load), **terms)


def _qualification(people, load):
    case, criteria = _application(people, load), dict(requests.CRITERIA)
    requests.qualify(actor=people.settlement, now=on("2026-03-03"), case=case, mw=case.mw, criteria=criteria)
    return case


def _transaction(people, load):
    terms = {"hours": hours_between(date(2026, 6, 17), date(2026, 6, 17)), "mw": Decimal(5)}
    return requests.request_transaction(
        actor=people.genco, now=NOW, qualification=_qualification(people, load), **terms
    )


def _change(people, load):
    return services.request_change(actor=people.genco, now=NOW, service=_service(load), mw=Decimal(25))


def _contribution(people, load):
    staff, day = {"actor": people.settlement, "now": on("2024-05-01")}, date(2024, 5, 1)
    terms = {"mw": Decimal(50), "region": "south", "contract_date": day, "due_date": day}
    case = contributions.invoice_contribution(**staff, service=_service(load, "STS"), **terms)
    record_receipt(**staff, reference="B1", day=day, amount=case.amount, payer="GENCO")
    return case


def _examples_of_shared_moves(kind, submitted):
    def as_submitted(people, load):
        return Ask(submitted(people, load), NOTE)

    example(f"{kind}.deny", may=STAFF)(as_submitted)
    example(f"{kind}.ask", may=STAFF)(as_submitted)
    example(f"{kind}.withdraw", may=SETTLERS)(as_submitted)

    @example(f"{kind}.answer", may=SETTLERS)
    def _(people, load):
        return Ask(make_move(people.settlement, NOW, submitted(people, load), "ask", note="Why?"), NOTE)


_examples_of_shared_moves("demand_waiver", _waiver)
_examples_of_shared_moves("dos_qualification", _application)
_examples_of_shared_moves("capacity_change", _change)


@example("start.demand-waiver", may=SETTLERS)
def _(load):
    days = {"start_date": "2026-06-01", "end_date": "2026-06-01"}
    return Ask(data={"service": _service(load).point, **days, "cause": "repair", "explanation": "Work"})


@example("demand_waiver.grant", may=STAFF)
def _(people, load):
    return Ask(_waiver(people, load))


@example("start.dos-qualification", may=SETTLERS)
def _(load):
    return Ask(data={"service": _service(load).point, "dos_type": "1_hour", "mw": "10", "explanation": "Boiler"})


@example("dos_qualification.approve", may=STAFF)
def _(people, load):
    return Ask(_application(people, load), {"mw": "10", "criteria": ["commercial", "additional", "capacity"]})


@example("dos_qualification.disqualify", may=STAFF)
def _(people, load):
    return Ask(_qualification(people, load), {**NOTE, "from_date": "2026-06-01"})


@example("start.dos-transaction", may=SETTLERS)
def _(people, load):
    days = {"start_date": "2026-06-17", "end_date": "2026-06-17"}
    return Ask(data={"qualification": _qualification(people, load).number, "mw": "5", **days})


@example("dos_transaction.approve", may=STAFF | {"iso_controller"})
def _(people, load):
    return Ask(_transaction(people, load))


@example("dos_transaction.deny", may=STAFF | {"iso_controller"})
def _(people, load):
    return Ask(_transaction(people, load), NOTE)


@example("dos_transaction.withdraw", may=SETTLERS)
def _(people, load):
    return Ask(_transaction(people, load))


@example("start.capacity-change", may=SETTLERS)
def _(load):
    return Ask(data={"service": _service(load).point, "mw": "25"})


@example("capacity_change.approve", may=STAFF)
def _(people, load):
    return Ask(_change(people, load))


@example("start.contribution", may=STAFF)
def _(load):
    days = {"contract_date": "2026-07-01", "due_date": "2026-07-01"}
    return Ask(data={"service": _service(load, "STS").point, "mw": "50", "region": "south", **days})


@example("contribution.assess", may=STAFF)
def _(people, load):
    return Ask(_contribution(people, load), {"year": 2025, "load_grew": True})


@example("contribution.refund", may=STAFF)
def _(people, load):
    case = _contribution(people, load)
    contributions.assess_year(actor=people.settlement, now=NOW, case=case, year=2025, load_grew=True)
    return Ask(case)


@example("tariff-services.new", may=STAFF)
def _():
    terms = {"rate": "DTS", "start_date": "2026-07-01", "contract_mw": "20", "substation_fraction": "1"}
    return Ask(data={"organisation": "GENCO", "point": "A", **terms})


@example("totalized-points.new", may=STAFF)
def _(load):
    return Ask(data={"service": _service(load).point, "delivery_points": "M1, M2", "first_period": "2026-07"})


@example("tariff-recalculations.new", may=STAFF)
def _(load):
    _service(load)
    load("pool-prices", prices(FEBRUARY.shifted(4).hours))
    for period in (FEBRUARY, FEBRUARY.shifted(4)):
        issue_tariff(actor=SYSTEM, now=NOW, period=period, override=True)
    return Ask(data={"organisation": "GENCO", "period": "2025-02"})


@example("tariff.approve", may={"iso_approver"})
def _(load):
    _service(load, "STS")
    load("point-readings", readings("A", 100))
    return Ask(FEBRUARY, {"digest": draft_tariff(FEBRUARY, NOW.date()).digest})
