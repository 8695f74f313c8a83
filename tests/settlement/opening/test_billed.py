"""Loading what an earlier system billed, and taking it out again."""

import pytest
from django.urls import reverse

from iso_core.errors import Conflict, Refusal
from iso_core.files import BadValue
from iso_core.files.months import parse_month
from iso_core.intervals import Period
from settlement.opening.billed import billed_rows, remove_line, remove_month
from settlement.statements.models import BilledElsewhere
from tests.conftest import NOW, SYSTEM
from tests.market import ASSETS, FEBRUARY, begin_with, issue, load_month

HEADER = "participant,period,asset,code,amount\n"
SUPPLY = "GENCO,2025-01,GEN1,energy_supplied,-100.00\n"
SHARE = "RETAIL,2025-01,,uplift_charge,7.00\n"


def stored():
    return sorted((each.code, str(each.amount)) for each in BilledElsewhere.objects.all())


@pytest.mark.parametrize(
    "text",
    [
        *("2021-02", "2021/2", "202102", "202102.0", "2021M02", "2021-Feb", "02/2021", "2-2021"),
        *("February 2021", "Feb-21", "FEB2021", "Feb. 2021"),
        *("2021-02-01", "2021-02-01 00:00:00", "2021-02-28", "2/1/2021", "01/02/2021", "1-Feb-21", "20210201"),
    ],
)
def test_a_month_is_read_as_people_and_spreadsheets_write_it(text):
    assert parse_month(text) == Period(2021, 2)


@pytest.mark.parametrize("text", ["2021-13", "2021.1", "21-02", "2021", "Smarch 2021", "2021-02-15", "44228"])
def test_what_is_not_plainly_a_month_is_refused(text):
    with pytest.raises(BadValue, match="YYYY-MM"):
        parse_month(text)


def test_files_hold_parts_of_a_month_and_a_row_replaces_only_its_own(load):
    load("assets", ASSETS)
    outcome = load("billed", HEADER + SUPPLY + SHARE)
    assert outcome.totals == [
        ("2025-01 energy_supplied", "−$100.00"),
        ("2025-01 uplift_charge", "$7.00"),
        ("2025-01 in all", "−$93.00"),
    ]
    assert not load("billed", HEADER + SUPPLY + SHARE).changes_something
    outcome = load("billed", HEADER + "genco,Jan-25,gen1,Trading Charge,1\n" + SHARE.replace("7.00", "8"))
    assert (outcome.added, outcome.replaced) == (1, 1)
    assert "GENCO/GEN1 energy_supplied for 2025-01" in outcome.warnings[0]
    assert stored() == [("energy_supplied", "-100.00"), ("trading_charge", "1.00"), ("uplift_charge", "8.00")]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (SUPPLY, "row 2 already has"),
        ("NOBODY,2025-01,GEN1,trading_charge,1", "no participant has this ID"),
        ("RETAIL,2025-01,GEN1,trading_charge,1", "RETAIL has never held it"),
        ("GENCO,2025-01,,trading_charge,1", "billed by asset"),
        ("GENCO,2025-01,GEN1,dds_charge,1", "leave it empty"),
        ("GENCO,2025-01,,gst_on_charges,1", "before tax"),
        ("GENCO,2025-01,,participation_fee,1", "a run calculates no such line"),
        ("GENCO,2035-01,GEN1,trading_charge,1", "has not ended"),
    ],
)
def test_a_bad_row_refuses_the_whole_file(load, row, cause):
    load("assets", ASSETS)
    with pytest.raises(Refusal) as refusal:
        load("billed", HEADER + SUPPLY + row)
    assert cause in refusal.value.details[0]
    assert stored() == []


def test_supply_with_the_wrong_sign_is_warned_of(load):
    load("assets", ASSETS)
    assert "Check the signs" in load("billed", HEADER + SUPPLY.replace("-100", "100")).warnings[0]


def test_a_month_that_will_need_its_data_says_what_it_lacks(load):
    load("assets", ASSETS)
    begin_with(FEBRUARY)
    assert "2025-01 lacks readings and pool prices" in load("billed", HEADER + SUPPLY).warnings[0]
    load_month(load, Period(2025, 1))
    assert load("billed", HEADER + SHARE).warnings == []


def test_a_row_or_a_month_is_taken_out(load):
    load("assets", ASSETS)
    load("billed", HEADER + SUPPLY + SHARE + SHARE.replace("2025-01", "2024-12"))
    remove_line(actor=SYSTEM, now=NOW, row=billed_rows().get(code="energy_supplied"))
    assert len(stored()) == 2
    remove_month(actor=SYSTEM, now=NOW, period=Period(2025, 1))
    assert [str(each.period) for each in billed_rows()] == ["2024-12"]


def test_after_the_first_issue_only_months_of_a_parallel_run_can_change(load, client, people):
    load_month(load)
    begin_with(FEBRUARY)
    load("billed", HEADER + SUPPLY)
    client.force_login(people.settlement.user)
    button = reverse("opening:billed-elsewhere-remove", args=[billed_rows().get().pk])
    assert button in client.get(reverse("opening:billed-elsewhere")).text
    issue()
    assert button not in client.get(reverse("opening:billed-elsewhere")).text
    assert not load("billed", HEADER + SUPPLY).changes_something
    for change in (
        lambda: load("billed", HEADER + SHARE),
        lambda: remove_line(actor=SYSTEM, now=NOW, row=billed_rows().get()),
        lambda: remove_month(actor=SYSTEM, now=NOW, period=Period(2025, 1)),
    ):
        with pytest.raises(Conflict, match="manual adjustment"):
            change()
    assert "only for a parallel run" in load("billed", HEADER + SHARE.replace("2025-01", "2025-02")).warnings[0]
