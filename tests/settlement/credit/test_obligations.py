from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest

from iso_core.errors import Refusal
from settlement.credit.exports import credit_rows
from settlement.credit.operations import monitoring
from settlement.credit.rules.amounts import run_out_date
from settlement.credit.rules.ratings import governing, rating_named
from tests.market import FEBRUARY, NSI_HEADER, prices, volumes
from tests.settlement.credit.example import MILLION, NOW, TODAY, granted, position


def test_103_3_the_worked_example_requires_12_million(example):
    granted(example, example.retail, 20)
    found = position()
    assert (found.net_mwh, found.rating_limit, found.security_required) == (400_000, 20 * MILLION, 12 * MILLION)
    assert [tuple(map(str, row[:3])) for row in credit_rows(TODAY, Decimal(100))][1:] == [
        ("GENCO", "0.00", "0.00"),
        ("RETAIL", "40000000.00", "20000000.00"),
        ("TRADER", "0.00", "0.00"),
    ]


@pytest.mark.parametrize(
    ("ratings", "lowest"),
    [
        ({"Fitch": "aa−", "DBRS": "A(high)"}, "A+"),
        ({"Moody's": "Baa3", "S&P": "AAA"}, "BBB-"),
        ({"DBRS": "BBB (low)", "S&P": "NR"}, "BBB-"),
        ({"Moody's": "Ba1"}, "BB+"),
    ],
)
def test_103_3_5_2_the_lowest_rating_governs_across_scales(ratings, lowest):
    assert governing({agency: rating_named(agency, text) for agency, text in ratings.items()}) == lowest


def test_a_rating_on_another_agency_s_scale_refuses_the_file(people, load):
    with pytest.raises(Refusal, match=r"Row 2.*scale of Moody's"):
        load("ratings", "participant,agency,rating\nRETAIL,Moodys,BBB+\n")


def test_the_price_is_the_unrounded_mean_of_30_days_ending_the_day_before(example, load):
    load("pool-prices", prices(FEBRUARY.hours[:1], "80.01"), prices(FEBRUARY.shifted(1).hours[48:49], "999"))
    assert position().pool_obligation == Decimal("32000005.56")  # 400,000 × 0.01 / 720 hours


def test_a_month_with_gaps_is_passed_over(example, load):
    load("volumes", volumes(FEBRUARY.shifted(1).hours[1:], {"RETAIL,LOAD1": 1}))
    assert [str(period) for period in position(day=date(2025, 4, 2)).periods] == ["2025-01", "2025-02"]


def test_instructions_move_the_obligation_and_the_greater_of_past_and_forward_counts(example, load):
    load("nsis", f"{NSI_HEADER}\nPast,TRADER,TRD-,RETAIL,LOAD1,100,,2025-01-01,01,2025-02-28,24\n")  # 1,416 hours
    assert position("TRADER").pool_obligation == 141_600 * 80
    found = position()
    assert (found.pool_obligation, found.forward_obligation, found.obligation) == (
        258_400 * 80,
        32 * MILLION,
        32 * MILLION,
    )


def test_103_3_3_staff_figures_the_other_parts_and_the_minimum(example, load):
    load(
        "rates",
        "name,effective_from,value\nminimum_obligation,2025-01-01,5000\nunsecured_limit_bbb_plus,2025-03-04,1\n",
    )
    figures = {"volume_mwh": Decimal(10), "price": Decimal(50), "tariff": Decimal(6000), "ancillary": Decimal(7)}
    monitoring.update_file(
        actor=example.credit, now=NOW, organisation=example.retail.organisation, reason="Closed", **figures
    )
    assert (position().obligation, position("GENCO").obligation) == (6507, 5000)
    assert (position().rating_limit, position(day=date(2025, 3, 4)).rating_limit) == (20 * MILLION, 1)


def test_cover_runs_out_on_the_first_day_that_unpaid_energy_passes_it():
    assert run_out_date(date(2025, 3, 10), Decimal(100), Fraction(10), Decimal(150)) == date(2025, 3, 16)
    assert run_out_date(date(2025, 3, 10), Decimal(100), Fraction(-1), Decimal(150)) is None


def test_the_api_gives_the_position_with_the_month_so_far(example, load, api, time_machine):
    time_machine.move_to(NOW)
    granted(example, example.retail, 20)
    load("volumes", volumes(FEBRUARY.shifted(1).hours[:48], {"RETAIL,LOAD1": 100}))
    found = api(example.retail.user).get("/api/v1/credit-position/").json()
    assert found["position"]["shortfall"] == "12000000.00"
    # February's $16,000,000 is unsettled, and $192,000 a day uses the other $3,616,000 in 18.8 days from 2 March.
    assert (found["outlook"]["month_amount"], found["outlook"]["run_out_date"]) == ("384000.00", "2025-03-21")
