"""A participant's own checks: `verify` on small basis files that are worked by hand, and reconciling readings."""

import json
from decimal import Decimal

from iso_core.files import ReadOptions, Source
from settlement.metering.layouts import read_volumes
from settlement.statements.reconciling import reconcile
from settlement.statements.verifying import verify
from tests.market import FEBRUARY, issue, load_month, volumes
from tests.settlement.checks import refused

HEAD = {"format": "iso-portal statement basis", "version": 1, "gst_percent": "5", "total": "0"}
LINE = {"period": "2025-02", "basis": "initial", "asset": "A", "amount": "0", "billed_before": "0", "taxed_under": ""}


def recomputed(code, readings, *, direction="source", others=None, month=None, line=None, **asset):
    """What `verify` makes of one line for asset A, in hours with a pool price of $50 and a trading charge of $0.50."""
    asset = {"direction": direction, "kind": "", "readings": readings, "instructions": [], **asset}
    rates = {"pool_prices": ["50"] * len(readings), "trading_charges": ["0.50"] * len(readings)}
    months = {"2025-02": {"assets": {"A": asset, **(others or {})}, **rates, **(month or {})}}
    content = HEAD | {"months": months, "lines": [LINE | {"code": code} | (line or {})]}
    return verify(json.dumps(content).encode())[0].recomputed


def instruction(first, stop, mwh=None, percent=None, hourly_mwh=None):
    return {"in_effect": [[first, stop]], "mwh": mwh, "percent": percent, "hourly_mwh": hourly_mwh}


def block(price, mw, service="energy", minutes=60, start_minute=0):
    return {"at": 0, "service": service, "price": price, "mw": mw, "minutes": minutes, "start_minute": start_minute}


def test_103_4_3_and_11_energy_is_the_reading_less_instructions_at_the_pool_price():
    readings, sold = ["10", None, "-4", "10"], [instruction(1, 3, mwh="1")]
    assert recomputed("energy_supplied", readings, instructions=sold) == -(16 - 2) * 50
    assert recomputed("energy_purchased", readings, instructions=sold, direction="sink") == (16 - 2) * 50
    assert recomputed("energy_purchased", readings) == 0  # as when a sink has been corrected to a source
    assert recomputed("trading_charge", readings, instructions=sold) == Decimal(10 + 1 + 4 + 10) / 2
    assert recomputed("energy_supplied", readings, line={"asset": "B", "billed_before": "7"}) == -7


def test_a_percentage_is_of_a_positive_reading_to_four_decimals_and_a_buyer_is_given_its_volumes():
    dear = {"pool_prices": ["1000", "1000"]}
    share = [instruction(0, 2, percent="33.333")]
    assert recomputed("energy_supplied", ["1", "-1"], instructions=share, month=dear) == Decimal("333.30")
    given = [instruction(0, 2, percent="50", hourly_mwh=["1", "2"])]
    assert recomputed("energy_purchased", ["5", "5"], direction="sink", instructions=given) == 7 * 50


def test_103_4_7_8_and_12_a_block_on_the_margin_is_paid_for_what_was_delivered_above_those_before_it():
    blocks = [
        block("90", "12", minutes=20),
        block("20", "8"),
        block("50.50", "2"),
        block("70", "1", "tcr"),
        block("99", "5"),
    ]
    assert recomputed("uplift_payment", ["13"], dispatches=blocks) == -(2 * Decimal("0.50") + 2 * 40)
    assert recomputed("tcr_payment", ["13"], dispatches=blocks) == -20
    assert recomputed("uplift_payment", [None], dispatches=[block("90", "12")]) == 0
    bids = [block("30", "6", minutes=30), block("30", "2"), block("80", "4")]
    assert recomputed("load_margin_credit", ["20"], direction="sink", dispatches=bids) == -5 * 20


def test_103_4_9_dispatch_down_is_paid_for_each_minute_at_no_less_than_nothing():
    minutes = {"minute_prices": {"0": ["999"] * 10 + ["40", "5", "70"] + ["999"] * 47}}
    down = [block("-10", "120", "dds", minutes=3, start_minute=10), block("20", "8")]
    assert recomputed("dds_payment", ["0"], dispatches=down, month=minutes) == -(30 + 0 + 60) * 2


def test_a_share_is_by_one_s_own_readings_on_that_side_without_imports_and_with_any_left_over_cent():
    pot = {"total": "100.00", "market_mwh": "30"}
    pots = [pot | {"at": 0, "left_over_cent": True}, pot | {"at": 1, "left_over_cent": False}]
    others = {
        "B": {"direction": "source", "kind": "import", "readings": ["7", "7"]},
        "C": {"direction": "sink", "kind": "load", "readings": ["3", "3"]},
    }
    month = {"shares": {"dds_charge": pots, "uplift_charge": pots}}
    assert recomputed("dds_charge", ["10", None], others=others, month=month) == Decimal("33.34")
    assert recomputed("uplift_charge", ["10", None], others=others, month=month) == Decimal("20.01")


def test_active_reserve_is_paid_the_pool_price_plus_its_own_or_nothing_and_standby_its_premium_and_activation():
    def paid(is_active, price, minutes="0"):
        terms = {"at": 0, "is_active": is_active, "mw": "10", "price": price}
        return -recomputed(
            "reserve_payment", ["0"], reserves=[terms | {"activated_mw_minutes": minutes, "activation_price": "80"}]
        )

    assert [paid(True, "-20"), paid(True, "-60"), paid(False, "3", "150")] == [300, 0, 30 + 200]


def test_tax_and_the_net_amount_follow_the_recomputed_lines_and_a_file_of_another_version_is_refused():
    lines = [
        LINE | {"code": "records_fee", "basis": "", "asset": "", "amount": "100.10", "taxed_under": "gst_on_charges"},
        LINE | {"code": "reserve_payment", "basis": "", "amount": "-9"},
        LINE | {"code": "gst_on_charges", "basis": "", "asset": "", "amount": "5.00"},
    ]
    verdicts = verify(json.dumps(HEAD | {"lines": lines, "total": "96.11"}).encode())
    assert [(each.what, each.result) for each in verdicts] == [
        ("2025-02 records_fee", "given"),
        ("2025-02 reserve_payment A", "given"),
        ("2025-02 gst_on_charges", "DIFFERS"),  # 5.005 rounds up
        ("net amount", "agrees"),
    ]
    with refused("bad_file", "Upgrade"):
        verify(json.dumps(HEAD | {"version": 3, "lines": []}).encode())


def test_reconciling_takes_one_s_own_readings_for_the_statement_s_month_and_lists_differences_in_order(load, tmp_path):
    def differences(hours, readings):
        (file := tmp_path / "mine.csv").write_text(volumes(hours, readings))
        found = reconcile(statement, read_volumes(Source(file.name, file), ReadOptions()))
        return [
            (each.he, each.settled_mwh, each.own_mwh, each.worth, each.line.code, each.line.basis) for each in found
        ]

    april = FEBRUARY.shifted(2)
    for period in (FEBRUARY, april):
        load_month(load, period)
    issue()
    load("volumes", volumes(FEBRUARY.hours[:1], {"GENCO,GEN1": 11}))
    statement, first = issue(april).statements.get(participant_code="GENCO"), april.hours.start
    assert differences([first + 1, first, first - 1], {"GENCO,GEN1": 12}) == [
        (he, 10, 12, -100, "energy_supplied", "initial") for he in ("01", "02")
    ]
    for hours, holding, cause in (
        ([first], "RETAIL,GEN1", "not yours"),
        ([first], "GENCO,LOAD1", "not yours"),
        ([first - 1], "GENCO,GEN1", "no readings for April"),
    ):
        with refused("bad_file", cause):
            differences(hours, {holding: 12})


def test_103_5_5_an_instruction_counts_in_each_stretch_in_which_its_assets_are_held():
    broken = [instruction(0, 1, mwh="1") | {"in_effect": [[0, 1], [2, 3]]}]
    assert recomputed("energy_supplied", ["10"] * 3, instructions=broken) == -(30 - 2) * 50
