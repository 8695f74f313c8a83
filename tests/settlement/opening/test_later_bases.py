"""Months that an earlier system billed get their later bases here, as differences from what it billed.

February has 672 hours of 10 MWh at $50, which is $336,000 of energy and a trading charge of $3,360 on each side.
"""

import json
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from iso_core.deadlines.models import Deadline
from iso_core.errors import Refusal
from settlement.credit.exposure import final_basis_awaited
from settlement.cycle.auditing import audit
from settlement.cycle.models import Preparation, TakeoverCheck, WaitingCorrection
from settlement.cycle.operations import prepare_finals
from settlement.cycle.review import review_of
from settlement.statements.documents import pdf
from settlement.statements.documents.basis import as_basis
from settlement.statements.models import BilledElsewhere, Issue, Kind, StatementLine
from settlement.statements.operations import Issued
from settlement.statements.rules import correction_to_bill
from settlement.statements.verifying import verify
from tests.conftest import NOW
from tests.market import ASSET_HEADER, FEBRUARY, NSI_HEADER, begin_with, issue, load_month, prices, volumes
from tests.settlement.checks import participant
from tests.settlement.cycle.scenes import APRIL, AUGUST, JULY, JUNE, MARCH, approve, day, kinds, tick

HEADER = "participant,period,asset,code,amount,mwh\n"
TRADE = "GENCO,2025-02,GEN1,energy_supplied,-336000,\nGENCO,2025-02,GEN1,trading_charge,3360,\n"


def bill_elsewhere(load, purchased="335000", mwh="", more=""):
    """By default the retailer was billed $1,000 too little."""
    retail = f"RETAIL,2025-02,LOAD1,energy_purchased,{purchased},{mwh}\nRETAIL,2025-02,LOAD1,trading_charge,3360,\n"
    load("billed", HEADER + TRADE + retail + more)


def february(an_issue):
    lines = StatementLine.objects.filter(statement__issue=an_issue, period=FEBRUARY)
    return {(each.statement.participant_code, each.basis, each.code): str(each.amount) for each in lines}


def issue_month(load, period, **options):
    load_month(load, period)
    return issue(period, **options)


def correct(load, mwh):
    load("volumes", volumes(FEBRUARY.hours[:1], {"RETAIL,LOAD1": mwh}))


def test_each_later_basis_is_the_difference_from_all_that_has_been_billed(load):
    load_month(load)
    begin_with(MARCH)
    bill_elsewhere(load, more="RETAIL,2025-02,,uplift_charge,40,\n")
    assert february(issue_month(load, MARCH)) == {}
    april = issue_month(load, APRIL)
    assert february(april) == {
        ("RETAIL", "interim", "energy_purchased"): "1000.00",
        ("RETAIL", "interim", "uplift_charge"): "-40.00",
    }
    assert "under uplift_charge" in Issued(april, False).warnings[0]
    # April's 720 hours are $360,000 and $3,600.
    assert april.statements.get(participant_code="RETAIL").gst == Decimal("0.05") * (363_600 + 960)
    assert february(issue(APRIL, Kind.PRELIMINARY)) == february(april)
    correct(load, 12)
    assert february(issue_month(load, JUNE)) == {
        ("RETAIL", "final", "energy_purchased"): "100.00",
        ("RETAIL", "final", "trading_charge"): "1.00",
    }
    assert february(issue_month(load, JULY)) == {}
    correct(load, 11)
    assert february(issue_month(load, AUGUST)) == {
        ("RETAIL", "post_final", "energy_purchased"): "-50.00",
        ("RETAIL", "post_final", "trading_charge"): "-0.50",
    }
    assert audit()[1] == []


@pytest.mark.parametrize(("given", "difference"), [("", None), ("6700", 20)])
def test_a_difference_has_a_quantity_only_if_one_was_billed(load, given, difference):
    load_month(load)
    begin_with(APRIL)
    bill_elsewhere(load, mwh=given)
    issue_month(load, APRIL)
    assert StatementLine.objects.get(period=FEBRUARY).mwh == difference


def test_what_was_billed_counts_only_before_a_first_period(load):
    load_month(load)
    bill_elsewhere(load)
    assert february(issue_month(load, APRIL)) == {}


def test_a_month_billed_in_parallel_is_billed_here_in_full(load):
    load_month(load)
    begin_with(FEBRUARY)
    bill_elsewhere(load)
    assert february(issue())["RETAIL", "initial", "energy_purchased"] == "336000.00"
    assert february(issue_month(load, APRIL)) == {}


def test_the_page_the_pdf_the_basis_file_and_the_audit_show_what_was_billed_elsewhere(people, load, client, api):
    load_month(load)
    begin_with(APRIL)
    bill_elsewhere(load)
    issue_month(load, APRIL)
    correct(load, 12)
    statement = issue_month(load, JUNE).statements.get(participant_code="RETAIL")
    line = statement.lines.get(period=FEBRUARY, code="energy_purchased")
    client.force_login(people.retail.user)
    page = client.get(line.get_absolute_url()).text
    assert "less $335,000.00 billed by the earlier system" in page
    assert "less $1,000.00 billed on" in page
    assert "earlier system billed February 2025" in client.get(statement.get_absolute_url()).text
    assert '"billed_elsewhere":"335000.00"' in api(people.retail.user).get(f"/api/v1/statements/{statement}/").text
    working = "$336,100.00 for the month, less $335,000.00 billed by the earlier system, less $1,000.00 billed since"
    assert working in json.dumps(pdf._content(statement))
    assert pdf.as_pdf(statement).startswith(b"%PDF")
    assert {each.result for each in verify(as_basis(statement))} == {"agrees"}
    with pytest.raises(Refusal, match="do not add up"):
        verify(as_basis(statement).replace(b'"335000.00"', b'"335001.00"'))
    assert audit()[1] == []
    BilledElsewhere.objects.filter(code="energy_purchased").update(amount=335_001)
    assert f"{statement}, line {line.position}, differs from what was billed elsewhere." in audit()[1]


@pytest.mark.parametrize(
    "loaded",
    [
        {},
        {"pool-prices": prices(FEBRUARY.hours)},
        {"volumes": volumes(FEBRUARY.hours, {"GENCO,GEN1": 10, "RETAIL,LOAD1": 10})},
        {"pool-prices": prices(FEBRUARY.hours), "volumes": volumes(FEBRUARY.hours[:1], {"RETAIL,LOAD1": 10})},
    ],
    ids=["nothing", "prices", "readings", "gaps"],
)
def test_a_month_that_cannot_be_settled_stays_as_billed_until_it_can(people, load, client, loaded):
    begin_with(JUNE)
    bill_elsewhere(load)
    for kind, file in loaded.items():
        load(kind, file)
    tick(APRIL, 1)
    deadline = Deadline.objects.get(closed_at=None)
    assert (deadline.subject, deadline.due_at.date()) == ("billed 2025-02", day(JUNE, 5).date())
    client.force_login(people.settlement.user)
    assert "February 2025, which the earlier system billed, lacks data" in client.get(reverse("cycle:periods")).text
    june = issue_month(load, JUNE, accept_gaps=True)
    assert february(june) == {}
    assert "February 2025 is left out" in Issued(june, False).warnings[0]
    load_month(load)
    assert february(issue_month(load, JULY)) == {("RETAIL", "post_final", "energy_purchased"): "1000.00"}
    tick(JULY, 1)
    assert not Deadline.objects.filter(subject=deadline.subject, closed_at=None).exists()
    assert audit()[1] == []


def test_a_holding_with_no_readings_and_its_percentage_buyer_stay_as_billed_until_it_has_some(people, load, api):
    load_month(load, APRIL)
    load("pool-prices", prices(FEBRUARY.hours))
    load("volumes", volumes(FEBRUARY.hours, {"RETAIL,LOAD1": 10}))
    load("nsis", f"{NSI_HEADER}\nTenth,GENCO,GEN1,TRADER,TRD+,,10,2025-02-01,1,2025-02-28,24\n")
    begin_with(APRIL)
    bill_elsewhere(load, more="TRADER,2025-02,TRD+,energy_purchased,-33600,\nTRADER,2025-02,TRD+,trading_charge,336,\n")
    tick(MARCH, 1)
    (waiting,) = api(people.settlement.user).get("/api/v1/settlement-months/").json()
    assert (waiting["cause"], "GENCO/GEN1" in waiting["reasons"][0]) == ("takeover", True)
    assert february(issue(APRIL)) == {("RETAIL", "interim", "energy_purchased"): "1000.00"}
    load("volumes", volumes(FEBRUARY.hours, {"GENCO,GEN1": 10}))
    # The earlier system had paid it for the tenth that it sold.
    assert february(issue_month(load, JUNE)) == {("GENCO", "final", "energy_supplied"): "33600.00"}
    assert audit()[1] == []


@pytest.mark.parametrize(
    ("then", "now", "due"),
    [(100, 100, 0), (100, 130, 30), (110, 110, 0), (110, 140, 30), (110, 100, 0), (110, 105, 0), (110, 80, -20)],
)
def test_a_closed_month_is_billed_what_is_both_a_change_and_a_difference_from_the_100_billed(then, now, due):
    assert correction_to_bill(billed=Decimal(100), then=Decimal(then), now=Decimal(now)) == due


def test_after_its_final_basis_elsewhere_a_correction_is_billed_and_an_old_disagreement_is_not(people, load, client):
    load_month(load)
    begin_with(JULY)
    bill_elsewhere(load)
    assert february(issue_month(load, JULY)) == {}
    correct(load, 12)
    august = issue_month(load, AUGUST)
    assert february(august) == {
        ("RETAIL", "post_final", "energy_purchased"): "100.00",
        ("RETAIL", "post_final", "trading_charge"): "1.00",
    }
    line = StatementLine.objects.get(period=FEBRUARY, code="energy_purchased")
    client.force_login(people.retail.user)
    assert "less $1,000.00 left unbilled" in client.get(line.get_absolute_url()).text
    assert {each.result for each in verify(as_basis(line.statement))} == {"agrees"}
    correct(load, 10)
    assert february(issue_month(load, AUGUST.shifted(1)))["RETAIL", "post_final", "energy_purchased"] == "-100.00"
    assert audit()[1] == []


def test_a_closed_months_correction_that_cannot_be_settled_waits_in_the_queue(people, load):
    load_month(load)
    begin_with(JULY)
    bill_elsewhere(load)
    issue_month(load, JULY)
    load("assets", f"{ASSET_HEADER}\nExample Village,LOAD2,Sink,Active,Example Retail Inc.,RETAIL,load\n")
    load("volumes", volumes(FEBRUARY.hours[:1], {"RETAIL,LOAD2": 1}))
    tick(JULY, 20)
    assert WaitingCorrection.objects.get().period == FEBRUARY


def test_the_approver_sees_movements_from_what_was_billed(people, load, client):
    load_month(load)
    load_month(load, APRIL)
    load_month(load, JUNE)
    begin_with(APRIL)
    bill_elsewhere(load, purchased="300000", more="RETAIL,2025-02,,uplift_charge,40,\n")

    def movements(period):
        review = review_of(prepare_finals(actor=people.settlement, now=NOW, period=period))
        return [(each.asset, each.amount_before, each.change) for each in review.unusual_movements]

    assert movements(APRIL) == [("LOAD1", 300_000, 36_000)]
    client.force_login(people.approver.user)
    assert "under uplift_charge" in client.get(reverse("cycle:approval", args=[APRIL])).text
    issue(APRIL)
    correct(load, 110)
    assert movements(JUNE) == [("LOAD1", 336_000, 5_000)]


def test_a_change_to_what_was_billed_or_to_its_months_data_undoes_an_approval(people, load):
    load_month(load)
    load_month(load, APRIL)
    begin_with(APRIL)
    bill_elsewhere(load)
    prepare_finals(actor=people.settlement, now=day(APRIL, 1), period=APRIL)
    approve(people.approver, APRIL)
    bill_elsewhere(load, purchased="334000")
    tick(APRIL, 15)
    assert (kinds(APRIL), Preparation.objects.get().approved_at) == (["preliminary"], None)
    for _ in range(2):
        tick(APRIL, 15)
    with CaptureQueriesContext(connection) as queries:
        tick(APRIL, 15)
    assert len(queries) <= 17
    assert all(each["sql"].startswith("SELECT") for each in queries)
    digest = Preparation.objects.get().digest
    correct(load, 12)
    tick(APRIL, 15)
    assert Preparation.objects.get().digest != digest
    approve(people.approver, APRIL)
    tick(APRIL, 15)
    assert february(Issue.objects.get(kind=Kind.FINAL))["RETAIL", "interim", "energy_purchased"] == "2100.00"


def test_a_billed_holding_with_no_readings_counts_as_zero_if_others_on_its_side_have_some(people, load):
    load_month(load)
    load("assets", f"{ASSET_HEADER}\nExample Village,LOAD2,Sink,Active,Example Trading LP,TRADER,load\n")
    begin_with(APRIL)
    bill_elsewhere(load, purchased="336000", more="TRADER,2025-02,LOAD2,energy_purchased,700,\n")
    tick(MARCH, 1)
    assert Deadline.objects.get(closed_at=None).subject == "billed 2025-02"
    april = issue_month(load, APRIL)
    assert february(april) == {("TRADER", "interim", "energy_purchased"): "-700.00"}
    (warning,) = Issued(april, False).warnings
    assert "TRADER/LOAD2" in warning and "counts as zero" in warning
    load("volumes", volumes(FEBRUARY.hours, {"TRADER,LOAD2": "0.01"}))
    assert february(issue_month(load, JUNE))["TRADER", "final", "energy_purchased"] == "336.00"
    assert audit()[1] == []


def test_shares_stay_as_billed_while_the_payments_that_they_recover_do(people, load):
    load_month(load, APRIL)
    load("pool-prices", prices(FEBRUARY.hours))
    load("volumes", volumes(FEBRUARY.hours, {"RETAIL,LOAD1": 10}))
    begin_with(APRIL)
    uplift = "GENCO,2025-02,GEN1,uplift_payment,-40,\nRETAIL,2025-02,,uplift_charge,40,\n"
    bill_elsewhere(load, purchased="336000", more=uplift)
    assert february(issue(APRIL)) == {}
    assert audit()[1] == []


def test_a_holding_that_billed_leaves_out_is_in_the_queue_until_the_first_statements_fix_it(people, load):
    load_month(load)
    begin_with(MARCH)
    load("billed", HEADER + TRADE)
    tick(FEBRUARY, 1)
    assert Deadline.objects.get(closed_at=None).due_at.date() == day(MARCH, 5).date()
    assert "RETAIL/LOAD1" in TakeoverCheck.objects.get().missing[0]
    load("billed", f"{HEADER}RETAIL,2025-02,LOAD1,energy_purchased,0,\n")
    tick(FEBRUARY, 1)
    assert not Deadline.objects.filter(closed_at=None).exists()


def test_the_statements_that_bill_in_full_what_billed_leaves_out_warn_of_it(people, load):
    load_month(load)
    begin_with(APRIL)
    load("billed", f"{HEADER}GENCO,2025-02,GEN1,energy_supplied,-336000,\n")
    april = issue_month(load, APRIL)
    assert february(april)["RETAIL", "interim", "energy_purchased"] == "336000.00"
    warnings = " ".join(Issued(april, False).warnings)
    assert "at RETAIL/LOAD1" in warnings and "trading_charge" in warnings
    tick(APRIL, 1)
    assert not Deadline.objects.filter(closed_at=None, key="takeover").exists()


def test_a_month_with_readings_that_billed_leaves_out_is_in_the_queue_until_it_is_too_late(people, load, client):
    for period in (FEBRUARY, MARCH):
        load_month(load, period)
    begin_with(APRIL)
    bill_elsewhere(load)
    tick(MARCH, 1)
    assert Deadline.objects.get(closed_at=None).subject == "billed 2025-03"
    client.force_login(people.settlement.user)
    assert "nothing is loaded as billed" in client.get(reverse("cycle:periods")).text
    issue_month(load, APRIL, kind=Kind.PRELIMINARY)
    tick(APRIL, 6)
    assert not Deadline.objects.filter(closed_at=None, key="takeover").exists()


@pytest.mark.parametrize("is_billed", [True, False])
def test_readings_from_which_nothing_will_be_billed_are_warned_of_once_statements_are_out(people, load, is_billed):
    begin_with(JULY)
    if is_billed:
        bill_elsewhere(load)
    issue_month(load, JULY)
    (warning,) = load("volumes", volumes(FEBRUARY.hours, {"RETAIL,LOAD1": 12})).warnings
    assert "2025-02" in warning and "manual adjustment" in warning


def test_201_1_10_a_leaver_awaits_the_basis_of_its_last_month_for_as_long_as_that_is_left_out(people, load):
    begin_with(JUNE)
    bill_elsewhere(load)
    leaver = participant("RETAIL")
    leaver.last_date = FEBRUARY.last_date
    assert february(issue_month(load, JUNE, now=day(JUNE, 15))) == {}
    assert "February 2025" in final_basis_awaited(leaver, day(JUNE, 16).date())[0]
    load_month(load)
    assert february(issue_month(load, JULY, now=day(JULY, 15)))
    assert final_basis_awaited(leaver, day(JULY, 16).date()) == []
