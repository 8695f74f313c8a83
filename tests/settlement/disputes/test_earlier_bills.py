"""Disputes of months that an earlier system billed. It billed RETAIL $336,000 for February, and March is ours."""

from datetime import date
from decimal import Decimal
from html import unescape

import pytest
from django.urls import reverse

from iso_core.cases.operations import make_move
from iso_core.errors import Conflict, Forbidden, NeedsSecondPerson, Refusal
from iso_core.intervals import Period
from settlement.disputes import operations
from settlement.disputes.models import Dispute
from settlement.statements.models import BilledElsewhere, Kind
from tests.conftest import on
from tests.market import FEBRUARY, begin_with, issue, load_month
from tests.settlement.defaults.stored import rate
from tests.settlement.disputes.scenes import DECIDED, assert_all_checks_out, award, awards, later, read, rule, taxes
from tests.settlement.disputes.test_operations import WRITTEN
from tests.settlement.opening.scenes_of_cases import BILLED, take_over

FIRST, SECOND = "DS-000001", "DS-000002"
HEADER = "participant,period,asset,code,amount\n"


@pytest.fixture
def billed(people, load):
    take_over(load)
    return BilledElsewhere.objects.get(code="energy_purchased")


def dispute(by, billed, now=DECIDED, basis="Our meter read less.", **terms):
    return operations.dispute_earlier_bill(actor=by, now=now, billed=billed, basis=basis, **terms)


def credited(people, billed, credit, by=None, **terms):
    case = dispute(by or people.retail, billed, basis=f"It is {credit} out")
    return rule(people, make_move(people.counsel, DECIDED, case, "acknowledge"), credit, **terms)


def test_a_participant_reads_and_disputes_only_its_own_figures_of_months_before_the_first_period(
    people, load, billed, client, api, time_machine
):
    time_machine.move_to(DECIDED)
    load("billed", f"{HEADER}RETAIL,2025-03,LOAD1,energy_purchased,777\n")  # for a parallel run
    client.force_login(people.retail.user)
    address = reverse("earlier:earlier-bills")
    assert address in client.get(reverse("statements:list")).text
    page = client.get(address).text
    assert "$336,000.00" in page and "20 Aug 2025" in page and "GEN1" not in page and "$777.00" not in page
    assert "?period=2025-02&asset=LOAD1&code=energy_purchased" in unescape(page)
    assert "2025-08-20" in b"".join(client.get(address, {"export": "csv"})).decode()
    form = client.get(reverse("cases:new-earlier-bill"), {"period": "2025-02", "asset": "LOAD1"}).text
    assert 'value="2025-02"' in form

    own = api(people.retail.user)
    rows = sorted(own.get("/api/v1/earlier-bills/").json()["results"], key=lambda each: each["code"])
    assert [(each["period"], each["code"], each["amount"], each["last_day_to_dispute"]) for each in rows] == [
        ("2025-02", "energy_purchased", "336000.00", "2025-08-20"),
        ("2025-02", "trading_charge", "3360.00", "2025-08-20"),
    ]
    terms = {"period": "2025-02", "asset": "load1", "code": "energy_purchased", "basis": "Less"}
    for other in ({"period": "2025-03"}, {"asset": "GEN1", "code": "energy_supplied"}, {"asset": ""}):
        assert own.post("/api/v1/disputes/earlier-bill/", terms | other).status_code == 400
    opened = own.post("/api/v1/disputes/earlier-bill/", terms).json()
    assert opened["state"] == "submitted"
    assert opened["figures"] == "Energy purchased LOAD1 for February 2025, billed by the earlier system: $336,000.00"
    assert "Open what was billed" in client.get(Dispute.objects.get().get_absolute_url()).text
    with pytest.raises(Conflict, match="already disputes"):
        dispute(people.retail, billed, basis="Less")
    with pytest.raises(Forbidden):
        dispute(people.genco, billed)
    with pytest.raises(Refusal, match="not before the first period"):
        dispute(people.retail, BilledElsewhere.objects.get(period=Period(2025, 3)))


def test_a_share_is_disputed_with_no_asset(people, load, billed, api):
    load("billed", f"{HEADER}RETAIL,2025-02,,uplift_charge,12\n")
    terms = {"period": "2025-02", "code": "uplift_charge", "basis": "Too much"}
    assert api(people.retail.user).post("/api/v1/disputes/earlier-bill/", terms).status_code == 201


def test_the_time_to_dispute_runs_from_our_statement_that_carries_the_final_basis(people, load, billed):
    """June's is due on 22 July. Issued on Friday 1 August, its 20 business days pass two holidays."""
    june = FEBRUARY.shifted(4)
    load_month(load, june)
    issue(june, now=on("2025-08-01"))
    assert dispute(people.retail, billed, on("2025-09-02")).state == "submitted"
    assert dispute(people.retail, billed, on("2025-09-03")).state == "late"


def test_a_final_basis_that_came_before_the_takeover_is_dated_by_the_calendar(people, load, billed):
    """October 2024's was on February's statement, of 21 March. Twenty business days pass Good Friday."""
    load("billed", f"{HEADER}RETAIL,2024-10,LOAD1,energy_purchased,5\n")
    october = BilledElsewhere.objects.get(period=Period(2024, 10))
    assert operations.last_day_to_dispute_earlier(october.period) == date(2025, 4, 21)
    assert dispute(people.retail, october, on("2025-04-21")).state == "submitted"
    assert dispute(people.retail, october, on("2026-12-31")).state == "late"
    with pytest.raises(Refusal, match="more than 26 months"):
        dispute(people.retail, october, on("2027-01-01"))


def test_a_credit_on_an_earlier_figure_is_taken_back_as_later_bases_move_it(people, load, billed):
    case = credited(people, billed, 67_200)
    assert awards(later(load, 1)) == [(FIRST, -67_200)]
    read(load, 9)
    assert awards(later(load, 2, Kind.PRELIMINARY)) == [(FIRST, 33_600)]
    april = later(load, 2)
    assert (awards(april), april.subtotal) == ([(FIRST, 33_600)], -336)  # only the trading charge is left to credit
    assert awards(later(load, 3)) == []
    read(load, 5)
    june = later(load, 4)
    assert awards(june) == [(FIRST, 33_600)]
    assert case.advance == f"$67,200.00 of the advance has been taken back, on {april}, {june}."
    assert_all_checks_out()


def test_a_credit_on_our_difference_is_not_taken_back_while_the_month_s_figure_stands_still(people, load, billed):
    read(load, 11)
    interim = later(load, 2).lines.get(code="energy_purchased")
    award(people, interim, 20_000)
    assert awards(later(load, 3)) == [(FIRST, -20_000)]
    read(load, 10)
    assert awards(later(load, 4)) == [(FIRST, 20_000)]
    assert_all_checks_out()


def test_each_dollar_repays_only_one_of_the_advances_on_an_earlier_figure_and_on_our_line(people, load, billed):
    read(load, 9)
    interim = later(load, 2).lines.get(code="energy_purchased")
    credited(people, billed, 50_000)  # from 336,000 down to 286,000
    award(people, interim, 30_000)  # from 302,400, so from 286,000 down to 256,000
    assert awards(later(load, 3)) == [(FIRST, -50_000), (SECOND, -30_000), (FIRST, 33_600)]
    read(load, 8)  # 268,800
    assert awards(later(load, 4)) == [(FIRST, 16_400), (SECOND, 17_200)]
    assert_all_checks_out()


def test_a_credit_is_taxed_at_the_month_s_rate_and_on_its_figure_s_side(people, load, billed):
    rate("gst_percent", "2025-03-01", 7)
    case = credited(people, BilledElsewhere.objects.get(code="energy_supplied"), 40_000, by=people.genco)
    rule(people, make_move(people.genco, DECIDED, case, "object"), 30_000, "conclude")
    assert taxes(later(load, 1, whose="GENCO")) == [("payments", "5.00% of −$30,000.00", -1500)]
    assert_all_checks_out()


def test_a_credit_that_stands_apart_is_kept(people, load, billed):
    credited(people, billed, 1000, stands_apart=True)
    read(load, 8)
    assert awards(later(load, 2)) == [(FIRST, -1000)]


def test_correcting_what_was_loaded_as_billed_takes_nothing_back(people, load, billed):
    load("billed", BILLED.replace("purchased,336000", "purchased,363000"))
    credited(people, BilledElsewhere.objects.get(code="energy_purchased"), 1000)
    load("billed", BILLED)
    assert awards(later(load, 2)) == [(FIRST, -1000)]


def test_credits_on_a_figure_are_capped_together_by_it_and_apart_from_written_disputes(people, load, billed):
    def decide(case, credit):
        make_move(people.counsel, DECIDED, case, "acknowledge")
        terms = {"move": "decide", "outcome": "upheld", "credit": Decimal(credit), "note": "So"}
        operations.rule_on(actor=people.counsel, now=DECIDED, case=case, **terms)

    decide(dispute(people.retail, billed), 300_000)
    decide(dispute(people.retail, BilledElsewhere.objects.get(participant__code="RETAIL", amount=3360)), 3360)
    decide(operations.dispute_in_writing(actor=people.retail, now=DECIDED, **WRITTEN), 100_000)
    with pytest.raises(NeedsSecondPerson, match=r"more than the line's \$336,000.00"):
        decide(dispute(people.retail, billed, basis="Again"), "36000.01")
    decide(dispute(people.retail, billed, basis="Once more"), 36_000)


def test_nothing_is_listed_once_the_first_period_is_moved_back_over_the_month(people, billed, client):
    begin_with(FEBRUARY)
    client.force_login(people.retail.user)
    assert "$336,000.00" not in client.get(reverse("earlier:earlier-bills")).text
    assert "earlier system" not in client.get(reverse("cases:start")).text


def test_of_a_month_that_had_its_final_basis_elsewhere_only_what_is_billed_here_takes_a_credit_back(people, load):
    """It billed $350,000, which is $14,000 above our figure. That difference is never billed, so it repays nothing."""
    load_month(load)
    begin_with(FEBRUARY.shifted(5))
    load("billed", BILLED.replace("purchased,336000", "purchased,350000"))
    credited(people, BilledElsewhere.objects.get(code="energy_purchased"), 100_000)
    assert awards(later(load, 5)) == [(FIRST, -100_000)]
    read(load, 9)
    august = later(load, 6)
    assert august.lines.get(code="energy_purchased").amount == -33_600
    assert awards(august) == [(FIRST, 33_600)]
    assert awards(later(load, 7)) == []
    assert_all_checks_out()
