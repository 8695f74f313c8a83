"""Volumes count for whoever holds the asset (103.3(3)), and a transferee has security first.

LOAD1 takes 100 MWh in each of the 1,416 hours of January and February 2025, which at $80 is $11,328,000.
"""

from datetime import date
from decimal import Decimal

import pytest

from iso_core.cases.operations import make_move
from registration.applications.operations import updating
from registration.participants.models import Holding, Participant, Tenure
from settlement.credit.models import DailyPosition, SecurityDemand
from settlement.credit.operations import monitoring, securities
from tests.conftest import on
from tests.market import ASSET_HEADER, FEBRUARY, NSI_HEADER, holding, prices, volumes
from tests.settlement.checks import participant, refused, undone
from tests.settlement.credit.example import NOW, held, position
from tests.settlement.credit.test_cover import LETTER

JANUARY, MARCH = FEBRUARY.shifted(-1), FEBRUARY.shifted(1)
WEDNESDAY, MWH, WORTH = date(2025, 3, 5), 141_600, 11_328_000  # the day is 48 hours after today began


@pytest.fixture
def market(people, load):
    for period in (JANUARY, FEBRUARY):
        load("volumes", volumes(period.hours, {"RETAIL,LOAD1": 100, "GENCO,GEN1": 10}))
    load("pool-prices", prices(range(FEBRUARY.hours.start, MARCH.hours.stop), "80.00"))
    return people


def offer(people, giver="RETAIL", taker="TRADER", asset="LOAD1", day=WEDNESDAY):
    """Ask for a transfer, or with no taker for a retirement."""
    return updating.request_update(
        actor=getattr(people, giver.lower()),
        now=NOW,
        change=updating.Change.TRANSFER if taker else updating.Change.RETIRE,
        asset=holding(giver, asset),
        transferee=taker and participant(taker),
        effective_date=day,
    )


def transfer(people, giver="RETAIL", taker="TRADER", **terms):
    case = offer(people, giver, taker, **terms)
    if taker:
        make_move(getattr(people, taker.lower()), NOW, case, "consent")
    updating.approve_update(actor=people.registration, now=NOW, case=case)


def net(day):
    return [position(code, day).net_mwh for code in ("GENCO", "RETAIL", "TRADER")]


def hold(code, asset="LOAD1", **days):
    row = Holding.objects.create(participant=participant(code), asset=holding("RETAIL", asset).asset)
    Tenure.objects.create(holding=row, **days)


def test_a_load_counts_for_its_new_holder_from_the_day_of_the_transfer_and_stored_days_stay(market):
    held(market, market.trader, 12)
    monitoring.recalculate(now=NOW)
    transfer(market)
    assert (net(date(2025, 3, 4)), net(WEDNESDAY)) == ([-14_160, MWH, 0], [-14_160, 0, MWH])
    monitoring.recalculate(now=on("2025-03-31"))
    kept = DailyPosition.objects.filter(obligation__gt=0).order_by("date")
    assert list(kept.values_list("organisation__participant__code", "date__day", "obligation")) == [
        ("RETAIL", 3, WORTH),
        ("TRADER", 31, WORTH),
    ]
    assert not SecurityDemand.objects.filter(closed_at=None).exists()


def test_a_month_that_two_holders_shared_counts_whole_for_the_last_of_a_chain(market, load):
    held(market, market.trader, 12)
    held(market, market.genco, 12)
    transfer(market)
    transfer(market, "TRADER", "GENCO", day=date(2025, 4, 2))
    load("volumes", volumes(MARCH.hours[:96], {"RETAIL,LOAD1": 100}), volumes(MARCH.hours[96:], {"TRADER,LOAD1": 100}))
    load("volumes", volumes(MARCH.hours, {"GENCO,GEN1": 10}))
    hours = 672 + 743
    assert net(date(2025, 4, 1)) == [-10 * hours, 0, 100 * hours]
    assert net(date(2025, 4, 2)) == [90 * hours, 0, 0]


def test_the_forward_obligation_gives_each_hour_to_its_holder_and_ends_the_old_holder_s_instructions(market, load):
    load("nsis", f"{NSI_HEADER}\nHedge,GENCO,GEN1,RETAIL,LOAD1,60,,2025-01-01,01,2025-12-31,24\n")
    held(market, market.trader, 12)
    transfer(market)
    old, new = position("RETAIL"), position("TRADER")
    assert (old.net_mwh, old.forward_mwh, new.net_mwh, new.forward_mwh) == (40 * 1416, 40 * 48, 0, 100 * 1368)
    old, new = position("RETAIL", WEDNESDAY), position("TRADER", WEDNESDAY)
    assert (old.net_mwh, old.forward_mwh, new.net_mwh, new.forward_mwh) == (0, 0, MWH, MWH)
    assert position("GENCO", WEDNESDAY).net_mwh == 50 * 1416  # it did sell that, and still holds its plant


def test_a_percentage_that_the_new_holder_sells_is_of_the_asset_s_earlier_output(market, load):
    transfer(market, "GENCO", asset="GEN1")
    load("nsis", f"{NSI_HEADER}\nHalf,TRADER,GEN1,RETAIL,LOAD1,,50,2025-03-05,01,2025-12-31,24\n")
    assert [position(code, WEDNESDAY).forward_mwh for code in ("TRADER", "RETAIL")] == [-5 * 1416, 95 * 1416]


def test_one_of_two_holders_passes_on_only_its_own_part_and_a_retired_part_counts_for_nobody(market, load):
    hold("GENCO")
    for period in (JANUARY, FEBRUARY):
        load("volumes", volumes(period.hours, {"GENCO,LOAD1": 30}))
    held(market, market.trader, 12)
    held(market, market.genco, 14)
    for taker, expected in (("TRADER", [20, 0, 100]), ("GENCO", [120, 0, 0]), (None, [20, 0, 0])):
        with undone():
            transfer(market, taker=taker)
            assert net(WEDNESDAY) == [each * 1416 for each in expected]
    transfer(market, taker=None)
    transfer(market, "GENCO")
    assert net(WEDNESDAY) == [-10 * 1416, 0, 30 * 1416]


def test_with_only_dates_to_go_by_those_who_next_begin_to_hold_an_asset_share_its_volumes_equally(market):
    holding("RETAIL", "LOAD1").tenures.update(end_date=date(2025, 3, 3))
    for code in ("GENCO", "TRADER"):
        hold(code, start_date=WEDNESDAY)
    assert (net(date(2025, 3, 4)), net(WEDNESDAY)) == ([-14_160, 0, 0], [40 * 1416, 0, 50 * 1416])


def test_a_holding_that_is_known_only_from_meter_files_is_held_until_they_name_another_holder(market, load):
    load("assets", f"{ASSET_HEADER}\nMill,MILL,Sink,Active,Example Generation Ltd.,GENCO,load\n")
    holding("GENCO", "MILL").tenures.update(end_date=date(2024, 12, 31))
    load("volumes", volumes(JANUARY.hours, {"RETAIL,MILL": 5}), register_missing=True)
    load("volumes", volumes(FEBRUARY.hours, {"TRADER,MILL": 5}), register_missing=True)
    assert (net(WEDNESDAY), position("TRADER").forward_mwh) == ([-14_160, MWH, 5 * 1416], 5 * 1416)


def test_103_3_3_2_what_a_newcomer_takes_over_comes_on_top_of_its_estimate(market):
    Participant.objects.filter(code="TRADER").update(registered_date=date(2025, 2, 20), estimate_mwh=400)
    held(market, market.trader, 12)
    transfer(market)
    found = position("TRADER", WEDNESDAY)
    assert (found.volume_basis, found.net_mwh, found.forward_mwh) == ("estimate", MWH + 400, MWH + 400)


def test_103_3_2_a_transfer_waits_for_security_that_is_in_force_on_its_first_day(market):
    held(market, market.trader, 12, expiry_date=date(2025, 3, 4), **LETTER)
    held(market, market.trader, Decimal("11.32799999"))
    with undone(), refused("security_short", r"needs \$11,328,000.00 of security, and has \$11,327,999.99"):
        transfer(market)
    held(market, market.trader, Decimal("0.00000001"))
    transfer(market)
    assert position("TRADER", WEDNESDAY).headroom == 0


def test_a_participant_that_is_short_can_still_take_on_a_generator(market):
    transfer(market, "GENCO", "RETAIL", asset="GEN1")
    assert position("RETAIL", WEDNESDAY).shortfall == 90 * 1416 * 80


def test_security_for_a_transfer_months_ahead_is_not_released_meanwhile_or_used_for_another(market, load):
    hold("GENCO")
    for period in (JANUARY, FEBRUARY):
        load("volumes", volumes(period.hours, {"GENCO,LOAD1": 30}))
    cash = held(market, market.trader, 12)
    transfer(market, day=date(2025, 9, 1))
    assert position("TRADER").obligation == 0
    with undone(), refused("still_needed", r"\$11,328,000.00 short from 2025-09-01"):
        securities.release(actor=market.credit, now=NOW, case=cash)
    with refused("security_short", r"From 2025-09-01.* needs \$14,726,400.00"):
        transfer(market, "GENCO")


def test_103_1_the_transferee_and_staff_see_what_a_transfer_needs_and_the_transferor_does_not(
    market, client, api, time_machine
):
    time_machine.move_to(NOW)
    held(market, market.trader, Decimal("1.234567"))
    case = offer(market)
    for actor in (market.trader, market.registration, market.credit):
        client.force_login(actor.user)
        for page in (case.get_absolute_url(), position("TRADER").get_absolute_url()):
            assert "$10,093,433.00" in client.get(page).text
    (need,) = api(market.trader.user).get("/api/v1/credit-position/").json()["approvals"]
    assert (need["case"], need["position"]["as_of"], need["position"]["shortfall"]) == (
        case.number,
        "2025-03-05",
        "10093433.00",
    )
    make_move(market.trader, NOW, case, "consent")
    with refused("security_short", need["obstacles"][0][:30]):
        updating.approve_update(actor=market.registration, now=NOW, case=case)
    client.force_login(market.retail.user)
    for page in (case.get_absolute_url(), "/credit/"):
        text = client.get(page).text
        assert "10,093,433" not in text and "1,234,567" not in text
    assert api(market.retail.user).get("/api/v1/credit-position/").json()["approvals"] == []
