from datetime import date
from decimal import Decimal

import pytest

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.errors import Forbidden, Refusal
from settlement.runs.detail import by_day, hourly_detail
from settlement.runs.operations import raise_if_refused, settle
from settlement.runs.queries import is_current
from tests.conftest import NOW
from tests.market import (
    ASSET_HEADER,
    ASSETS,
    FEBRUARY,
    NSI_HEADER,
    RATES,
    amounts,
    holding,
    load_month,
    prices,
    run,
    volumes,
)

HOURS = FEBRUARY.hours


def test_a_run_prices_the_month_and_reports_its_balance(load):
    load_month(load, consumed="9.5")
    result = run()
    assert amounts(result) == {
        ("GENCO", "GEN1", "energy_supplied"): "-336000.00",
        ("GENCO", "GEN1", "trading_charge"): "3360.00",
        ("RETAIL", "LOAD1", "energy_purchased"): "319200.00",
        ("RETAIL", "LOAD1", "trading_charge"): "3192.00",
    }
    assert (result.balance.imbalance_mwh, result.balance.remainder, result.balance.rounding) == (-336, -16800, 0)


def test_a_gap_refuses_the_run_unless_staff_accept_it_as_zero(load):
    load("assets", ASSETS)
    load("rates", RATES)
    load("pool-prices", prices(HOURS))
    load("volumes", volumes(HOURS[:-2], {"GENCO,GEN1": "10"}))
    with pytest.raises(Refusal, match=r"2 hours \(2025-02-28 HE 23 to 2025-02-28 HE 24\) at 1 holding: GENCO/GEN1"):
        raise_if_refused(run())
    accepted = run(accept_gaps=True)
    assert accepted.is_estimated
    assert amounts(accepted)["GENCO", "GEN1", "energy_supplied"] == "-335000.00"
    assert accepted.warnings == ["No readings, so zero, for 1 active metered holding: RETAIL/LOAD1."]


def test_a_missing_price_or_trading_charge_cannot_be_accepted(load):
    load("assets", ASSETS)
    load("rates", "name,effective_from,value\ntrading_charge,2025-02-02,0.5\n")
    load("pool-prices", prices(HOURS[:-1]))
    refused = run(accept_gaps=True)
    assert refused.is_refused
    assert "pool price is missing for 1 hour (2025-02-28 HE 24)" in refused.blockers[0]
    assert "trading charge is missing for 24 hours (2025-02-01 HE 01 to 2025-02-01 HE 24)" in refused.blockers[1]


def test_settlement_and_instructions_follow_the_holding(load):
    load_month(load)
    load("nsis", f"{NSI_HEADER}\nDeal,GENCO,GEN1,RETAIL,LOAD1,4,,2025-02-01,01,2025-02-28,24\n")
    load(
        "assets",
        f"{ASSET_HEADER},Start Date,End Date\n"
        "Example Plant,GEN1,Source,Active,Example Generation Ltd.,GENCO,,,2025-02-07\n"
        "Example Plant,GEN1,Source,Active,Example Trading LP,TRADER,,2025-02-08,\n",
    )
    load("volumes", volumes(HOURS[168:], {"TRADER,GEN1": "10"}))
    found = amounts(run())
    assert found["GENCO", "GEN1", "energy_supplied"] == "-50400.00"  # 168 hours × 6 × $50
    assert found["TRADER", "GEN1", "energy_supplied"] == "-252000.00"  # 504 hours × 10 × $50
    assert found["RETAIL", "LOAD1", "energy_purchased"] == "302400.00"


def test_a_run_keeps_its_inputs_when_everything_is_corrected(load):
    load_month(load)
    load("nsis", f"{NSI_HEADER}\nDeal,GENCO,GEN1,RETAIL,LOAD1,,25,2025-02-01,01,2025-02-28,24\n")
    first = run()
    assert is_current(first)
    load_month(load, supplied="1", consumed="2", price="3")
    load("nsis", f"{NSI_HEADER}\nDeal,GENCO,GEN1,RETAIL,LOAD1,,99,2025-02-01,01,2025-02-28,24\n")
    assert not is_current(first)
    hours = hourly_detail(first.pk, holding("RETAIL", "LOAD1").pk, "energy_purchased")
    assert hours[0].working == "(10.0000 − 2.5000) MWh × $50.00/MWh = $375.00"
    assert [day.amount for day in by_day(hours)] == [Decimal(9000)] * 28


@pytest.mark.parametrize("days", [(date(2025, 1, 31), None), (date(2025, 2, 9), date(2025, 2, 8))])
def test_a_range_lies_within_its_period(db, days):
    with pytest.raises(Refusal) as refusal:
        run(first_date=days[0], last_date=days[1])
    assert refusal.value.code == "bad_range"


def test_an_auditor_cannot_settle(staff):
    with pytest.raises(Forbidden):
        settle(actor=Actor.of(staff(Role.ISO_AUDITOR)), now=NOW, period=FEBRUARY)
