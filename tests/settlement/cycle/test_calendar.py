from datetime import date
from decimal import Decimal

import pytest

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.notices.queries import notices
from settlement.cycle import yearly
from settlement.cycle.models import Preparation
from settlement.cycle.operations import approve_finals, prepare_finals, run_calendar
from settlement.ledger.models import OpenItem
from settlement.statements.adjustments import approve_adjustment, propose_adjustment
from settlement.statements.models import Issue
from tests.conftest import on
from tests.market import FEBRUARY, RATES, billed, load_month, prices, volumes


def issued():
    return list(Issue.objects.order_by("id").values_list("kind", flat=True))


def approve(people, day):
    approve_finals(actor=people.approver, now=on(day), period=FEBRUARY, seen_digest=Preparation.objects.get().digest)


def test_missing_data_is_reported_ahead_and_nothing_is_issued_until_it_comes(people, load, client, time_machine):
    load("rates", RATES)
    load("pool-prices", prices(FEBRUARY.hours))
    load("volumes", volumes(FEBRUARY.hours[1:], {"GENCO,GEN1": 10}))
    for day in ("2025-03-03", "2025-03-04", "2025-03-07"):
        run_calendar(now=on(day))
    (notice,) = notices(people.settlement).filter(event="cycle.blocked")
    assert (notice.created_at, issued()) == (on("2025-03-03"), [])
    time_machine.move_to(on("2025-03-07"))
    client.force_login(people.settlement.user)
    assert "2025-02-01 HE 01" in client.get("/cycle/").text
    load_month(load)
    run_calendar(now=on("2025-03-10"))
    assert issued() == ["preliminary"]


def test_after_downtime_it_catches_up_once_and_finals_wait_for_approval(people, load):
    load_month(load)
    for _ in range(2):
        run_calendar(now=on("2025-03-24"))
    assert issued() == ["preliminary"]
    approve(people, "2025-03-24")
    for _ in range(2):
        run_calendar(now=on("2025-03-24"))
    assert issued() == ["preliminary", "final"]


def test_an_approval_is_by_a_second_person_and_of_exact_figures(people, load, staff):
    load_month(load)
    both = Actor.of(staff(Role.ISO_SETTLEMENT, Role.ISO_APPROVER))
    digest = prepare_finals(actor=both, now=on("2025-03-10"), period=FEBRUARY).digest
    with pytest.raises(Forbidden):
        approve_finals(actor=both, now=on("2025-03-10"), period=FEBRUARY, seen_digest=digest)
    approve(people, "2025-03-10")
    run_calendar(now=on("2025-03-20"))
    assert issued() == ["preliminary"]

    case = propose_adjustment(
        actor=both,
        now=on("2025-03-20"),
        participant=people.trader.organisation.participant,
        amount=Decimal(-40),
        description="Goodwill",
    )
    with pytest.raises(Forbidden):
        approve_adjustment(actor=both, now=on("2025-03-20"), case=case)
    approve_adjustment(actor=people.approver, now=on("2025-03-20"), case=case)
    run_calendar(now=on("2025-03-21"))
    assert issued() == ["preliminary"]
    with pytest.raises(Conflict):
        approve_finals(actor=people.approver, now=on("2025-03-21"), period=FEBRUARY, seen_digest=digest)
    approve(people, "2025-03-21")
    run_calendar(now=on("2025-03-21", "11:00"))
    assert billed(Issue.objects.get(kind="final"), "TRADER")["2025-02", "", "adjustment"] == "-40.00"


def test_103_6_5_the_trading_charge_is_costs_over_energy_with_30_days_notice(people):
    terms = {
        "iso_costs": Decimal(40),
        "commission_costs": Decimal(6),
        "surveillance_costs": Decimal(4),
        "forecast_mwh": Decimal(130),
    }
    terms |= {"actor": people.settlement, "effective_date": date(2026, 1, 1)}
    with pytest.raises(Refusal, match="30 days"):
        yearly.set_trading_charge(now=on("2025-12-03"), **terms)
    yearly.set_trading_charge(now=on("2025-12-02"), **terms)
    assert notices(people.retail).get().subject == "The trading charge is $0.3846/MWh from 2026-01-01"


def test_103_6_8_load_settlement_costs_are_invoiced_by_share_of_load(people, client, time_machine):
    time_machine.move_to(on("2026-01-15"))
    client.force_login(people.settlement.user)
    loads = f"{people.genco.organisation.reference} 1,000\n{people.retail.organisation.reference} 3000"
    for _ in range(2):
        client.post(
            "/cycle/load-settlement/", {"year": 2025, "costs": "1000", "volumes": loads, "due_date": "2026-02-15"}
        )
    assert sorted(OpenItem.objects.values_list("amount", flat=True)) == [Decimal("262.50"), Decimal("787.50")]
