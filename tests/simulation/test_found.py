"""Histories that fail if a known fault comes back, cut down to the steps that matter."""

from tests.simulation.histories import History
from tests.simulation.steps import Step


def test_a_refund_that_rested_on_a_receipt_that_never_came_puts_nobody_in_default(live):
    steps = [
        Step("2024-03-01", "pay_unasked", {"who": "RETAIL", "amount": 700000, "how": "never came", "days": 60}),
        Step("2024-04-02", "refund", {"who": "RETAIL"}),
    ]
    assert live(History("2024-01", 5, steps)).tally["refund"]


def test_a_credit_is_taken_back_when_its_line_is_corrected(live):
    steps = [
        Step("2023-05-30", "dispute", {"who": "RETAIL", "pick": 1, "percent": 2, "apart": False, "wait": 3}),
        Step("2023-06-04", "correct_what_is_disputed", {"pick": 0, "day": 14, "mwh": "1"}),
    ]
    assert live(History("2023-04", 4, steps)).tally["line: dispute_adjustment"] == 2


def test_a_loaded_instruction_leaves_its_namesake_of_another_month_alone(live):
    deal = {"name": "Baseload", "source": "GEN1", "sink": "MILL1", "quantity": "40%"}
    steps = [
        Step("2023-04-04", "load_deal", {**deal, "days": 20, "in_days": -5}),
        Step("2023-06-07", "load_deal", {**deal, "days": 1, "in_days": 10}),
    ]
    live(History("2023-03", 5, steps))


def test_a_correction_is_taxed_though_its_participant_has_become_exempt(live):
    steps = [
        Step("2023-03-12", "change_tax_status", {"who": "GENCO", "wait": 1}),
        Step("2023-03-30", "set_trading_charge", {"in_days": -200, "value": "0.523"}),
    ]
    assert live(History("2023-01", 4, steps)).tally["line: interim"]
