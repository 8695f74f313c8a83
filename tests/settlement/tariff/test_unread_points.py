"""What one point's missing readings do to the charges that all points share."""

from dataclasses import replace

import pytest

from settlement.tariff.drafting import charges_of, draft_tariff
from settlement.tariff.inputs import current_inputs
from settlement.tariff.statements import issue_tariff
from tests.conftest import NOW, SYSTEM
from tests.market import FEBRUARY
from tests.settlement.tariff.conftest import costs, readings


@pytest.fixture
def unread(serve, load):
    """A takes 10 MW, B has no readings, and reserve costs $72 an hour."""
    serve("A")
    serve("B", participant="TRADER")
    load("point-readings", readings("A", 10))
    load("tariff-costs", costs("reserve_cost", 72))


def estimates(inputs):
    found = charges_of(FEBRUARY, inputs).items()
    return {row: str(each.amount) for (_, point, _, row), each in found if point == "A" and each.is_estimated}


def test_dts_4_2_with_a_point_unread_the_others_pay_the_estimate_until_it_is_read(unread, load, people, client):
    assert estimates(current_inputs(FEBRUARY)) == {
        "DTS: Reserve": "23956.80",  # 6,720 MWh × $50 × 7.13%
        "DTS: Bulk system, coincident demand": "108140.00",
    }
    client.force_login(people.retail.user)
    assert "Some points lack readings" in client.get("/tariff/points/A/?period=2025-02").text
    issue_tariff(actor=SYSTEM, now=NOW, period=FEBRUARY, override=True)
    load("point-readings", readings("B", 10))
    drafts = draft_tariff(FEBRUARY.shifted(2), NOW.date()).drafts
    lines = [line for draft in drafts for line in draft.lines if line.basis == "interim" and line.asset_code == "A"]
    assert [(line.code, str(line.amount), line.is_estimated) for line in lines] == [
        ("operating_reserve", "235.20", False)  # half of 672 × $72 is $24,192
    ]


def test_dts_5_a_share_of_rebalancing_in_an_unread_hour_is_marked_estimated(unread):
    inputs = replace(current_inputs(FEBRUARY), rebalancing_costs=[10_000] + [0] * 671)
    assert estimates(inputs)["DTS: Rebalancing"] == "100.00"


def test_a_month_that_was_billed_on_the_first_arithmetic_keeps_it(unread):
    inputs = replace(current_inputs(FEBRUARY), arithmetic=1)
    shared = [each.amount for key, each in charges_of(FEBRUARY, inputs).items() if key[2] == "operating_reserve"]
    assert (shared, estimates(inputs)) == ([672 * 72], {})
