"""Which volumes an obligation is worked out from (103.3(3)), and when cover would run out."""

from dataclasses import astuple
from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest

from iso_core.intervals import hours_between
from registration.participants.models import Participant
from settlement.credit.models import CreditFile, DailyPosition
from settlement.credit.operations import monitoring
from settlement.credit.outlook import outlook
from settlement.credit.positions import Market, estimated_price
from settlement.credit.rules.amounts import pool_obligation, run_out_date
from settlement.credit.volumes import Volumes
from settlement.nsi.deregistration import ended_at
from settlement.nsi.models import Instruction
from tests.market import FEBRUARY, NSI_HEADER, load_month, prices, volumes
from tests.settlement.checks import participant, refused
from tests.settlement.credit.example import NOW, TODAY, held, position

JANUARY, MARCH = FEBRUARY.shifted(-1), FEBRUARY.shifted(1)


def test_103_3_3_1_a_only_net_consumption_needs_a_price_and_is_an_obligation():
    assert [pool_obligation(Decimal(mwh), None) for mwh in (-1, 0)] == [0, 0]
    assert pool_obligation(Decimal("0.5"), Fraction(1, 100)) == Decimal("0.01")
    with refused("missing_price"):
        pool_obligation(Decimal(1), None)


def test_cover_that_is_just_used_up_lasts_the_day_and_a_date_over_ten_years_off_is_not_given():
    def days(unpaid, daily, cover):
        found = run_out_date(TODAY, Decimal(unpaid), Fraction(daily), Decimal(cover))
        return found and (found - TODAY).days

    assert [days(101, 0, 100), days(100, 1, 100), days(100, 0, 100), days(0, "1/2", 1)] == [0, 1, None, 3]
    assert [days(0, 1, 3649), days(0, 1, 3650)] == [3650, None]


def test_the_estimated_price_takes_the_first_and_last_hours_of_the_30_days_and_no_others(load):
    window = hours_between(date(2025, 2, 1), date(2025, 3, 2))
    load("pool-prices", prices([window[0]], "10"), prices([window[-1]], "20.01"), prices([window[0] - 1, window.stop]))
    assert estimated_price(TODAY) == Fraction("15.005")


def test_103_3_3_1_a_is_consumed_less_bought_less_produced_plus_sold_over_the_last_two_months(people, load):
    for period in (JANUARY.shifted(-1), JANUARY, FEBRUARY):
        load("volumes", volumes(period.hours, {"RETAIL,LOAD1": "10.0001", "GENCO,GEN1": 4}))
    load("volumes", volumes(MARCH.hours, {"RETAIL,LOAD1": 999}))  # the month in question is not over
    load("pool-prices", prices(FEBRUARY.hours[:2], "1"), prices(FEBRUARY.hours[2:3], "2"))
    load("nsis", f"{NSI_HEADER}\nDeal,GENCO,GEN1,RETAIL,LOAD1,5,,2025-01-01,01,2025-12-31,24\n")
    market = Market(TODAY)
    buyer, seller = (market.position(who.organisation) for who in (people.retail, people.genco))
    assert (buyer.periods, buyer.volume_basis, str(buyer.price)) == ([JANUARY, FEBRUARY], "readings", "1.333333")
    # The two months have 1,416 hours, and an instruction that carries on changes nothing.
    figures = [buyer.metered_mwh, buyer.bought_mwh, buyer.net_mwh, buyer.forward_mwh]
    assert list(map(str, figures)) == ["14160.1416", "7080.0000", "7080.1416", "7080.1416"]
    assert (seller.net_mwh, seller.forward_mwh, seller.obligation) == (1416, 1416, 1888)
    ended = market.with_changed([ended_at(Instruction.objects.get(), MARCH.hours[48 + 16])])
    assert ended.position(people.genco.organisation).forward_mwh == 16 * 5 - 1416 * 4
    assert market.position(people.genco.organisation).forward_mwh == 1416


def test_a_percentage_ahead_takes_the_readings_behind_hour_for_hour(people, load):
    for period, mwh in ((JANUARY, 10), (FEBRUARY, 30)):
        load("volumes", volumes(period.hours, {"GENCO,GEN1": mwh}))
    load("nsis", f"{NSI_HEADER}\nDeal,GENCO,GEN1,RETAIL,LOAD1,,50,2025-03-03,01,2025-03-03,24\n")
    assert Volumes(TODAY).bought_ahead()[participant("RETAIL").pk] == 24 * 5


def test_with_no_readings_an_instruction_counts_for_61_days_ahead(people, load):
    span = "2025-01-01,01,2025-12-31,24"
    load("nsis", f"{NSI_HEADER}\nA,GENCO,GEN1,RETAIL,LOAD1,2,,{span}\nB,GENCO,GEN1,RETAIL,LOAD1,,50,{span}\n")
    assert Volumes(TODAY).bought_ahead()[participant("GENCO").pk] == -2 * 61 * 24


def test_a_month_counts_once_half_of_the_holdings_read_the_month_before_have_been_read_again(people, load):
    load("volumes", volumes(JANUARY.hours, {"RETAIL,LOAD1": 1, "GENCO,GEN1": 1, "TRADER,TRD+": 1, "TRADER,TRD-": 1}))
    load("volumes", volumes(FEBRUARY.hours, {"RETAIL,LOAD1": 1}))
    assert Volumes(TODAY).periods == [JANUARY]
    load("volumes", volumes(FEBRUARY.hours, {"GENCO,GEN1": 1}))
    assert Volumes(TODAY).periods == [JANUARY, FEBRUARY]


@pytest.mark.parametrize(
    ("months", "registered", "basis"),
    [(2, "2025-01-01", "readings"), (2, "2025-01-02", "estimate"), (1, "2024-01-01", "estimate")],
)
def test_103_3_3_2_a_newcomer_s_estimate_stands_until_it_has_two_whole_months_of_readings(
    people, load, months, registered, basis
):
    for period in (JANUARY, FEBRUARY)[-months:]:
        load("volumes", volumes(period.hours, {"RETAIL,LOAD1": 1}))
    Participant.objects.filter(code="RETAIL").update(registered_date=registered, estimate_mwh=7)
    found = position(price=Decimal(2))
    assert (found.volume_basis, found.obligation) == (basis, 2 * (7 if basis == "estimate" else 1416))


def test_103_3_3_the_parts_add_up_and_only_those_in_the_pool_have_a_pool_part_or_a_minimum(people, load, organisation):
    load("rates", "name,effective_from,value\nminimum_obligation,2025-01-01,5\n")
    load("nsis", f"{NSI_HEADER}\nDeal,GENCO,GEN1,RETAIL,LOAD1,1,,2025-03-03,01,2025-03-03,24\n")
    parts = {"tariff": 1000, "construction": 2000, "ancillary": 4000, "other": 8000}
    for each in (people.genco.organisation, people.trader.organisation):
        CreditFile.objects.create(organisation=each, volume_mwh=10, price=2, **parts)
    CreditFile.objects.create(organisation=organisation, volume_mwh=10, price=2)
    Participant.objects.filter(code="TRADER").update(status="terminated")
    found = [(each.participant, each.net_mwh, each.forward_mwh, each.obligation) for each in Market(TODAY).positions()]
    assert found == [("GENCO", 10, 34, 15_068), ("RETAIL", 0, -24, 5), ("TRADER", 0, 0, 15_000), ("", 0, 0, 0)]
    assert position("GENCO", price=Decimal(3)).pool_obligation == 30
    held(people, people.retail, 1)
    assert (position().security_required, position().shortfall, position().headroom) == (5, 0, 999_995)


def test_with_no_price_positions_are_left_as_they_were_and_the_cause_is_logged(people, caplog):
    CreditFile.objects.create(organisation=people.retail.organisation, volume_mwh=10)
    monitoring.recalculate(now=NOW)
    assert (DailyPosition.objects.count(), "no estimated price" in caplog.text) == (0, True)


def test_the_outlook_adds_last_month_until_its_settlement_date_and_runs_at_the_present_rate(people, load, organisation):
    def seen(code, day):
        return astuple(outlook(people.credit, position(code, date.fromisoformat(day))))

    load_month(load)  # $12,000 a day, and $336,000 in all
    held(people, people.retail, Decimal("0.4"))
    assert seen("RETAIL", "2025-03-03") == (0, 0, None, 336_000, date(2025, 3, 6))  # $64,000 lasts five days
    assert seen("TRADER", "2025-03-03") == (0, 0, None, 0, None)
    load("pool-prices", prices(MARCH.hours[:49]))
    load("volumes", volumes(MARCH.hours[:48], {"RETAIL,LOAD1": 20}), volumes(MARCH.hours[:49], {"GENCO,GEN1": 20}))
    assert seen("RETAIL", "2025-03-28") == (960, 48_000, date(2025, 3, 2), 384_000, date(2025, 3, 3))
    assert seen("RETAIL", "2025-03-29") == (960, 48_000, date(2025, 3, 2), 48_000, date(2025, 3, 17))  # 14⅔ days
    assert seen("GENCO", "2025-03-29") == (-980, -49_000, date(2025, 3, 3), -49_000, None)
    assert outlook(people.credit, Market(TODAY).position(organisation)) is None
