from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command

from iso_core.deadlines.models import Deadline
from iso_core.jobs import schedules
from settlement.credit.positions import Market
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import PaymentDefault
from settlement.disputes.operations import dispute_line
from settlement.statements.documents import FORMATS
from settlement.statements.models import Issue
from settlement.tariff import drafting
from settlement.tariff.statements import (
    approve_tariff,
    ask_recalculation,
    draft_tariff,
    issue_tariff,
    run_tariff_calendar,
)
from tests.conftest import NOW, SYSTEM, on
from tests.market import FEBRUARY, billed, organisation_of, prices
from tests.settlement.tariff.conftest import costs, readings


@pytest.fixture
def supply(serve, load):
    """Losses of 1% on 100 MW at $50 are $33,600 in February."""
    serve("G", "STS", "GENCO", loss_factor_percent=1)
    load("point-readings", readings("G", 100))


def issue(period):
    return issue_tariff(actor=SYSTEM, now=NOW, period=period, override=True).issue


def test_10_2_it_is_approved_issued_on_day_15_due_on_day_20_and_then_like_any_statement(
    supply, people, load, api, client
):
    load("rates", "name,effective_from,value\nprime_percent,2020-01-01,4")
    run_tariff_calendar(now=on("2025-03-18"))
    assert Deadline.objects.filter(subject="tariff 2025-02", closed_at=None).count() == 2
    approve_tariff(
        actor=people.approver,
        now=on("2025-03-18"),
        period=FEBRUARY,
        seen_digest=draft_tariff(FEBRUARY, date(2025, 3, 18)).digest,
    )
    run_tariff_calendar(now=on("2025-03-20"))
    assert not Issue.objects.exists()
    for _ in range(2):
        run_tariff_calendar(now=on("2025-03-21"))
    (row,) = api(people.genco.user).get("/api/v1/statements/?kind=tariff").json()["results"]
    assert (row["number"], row["total"], row["due_date"]) == ("TS-000001", "35280.00", "2025-03-28")
    statement = Issue.objects.get().statements.get()
    assert all(each.write(statement) for each in FORMATS.values())
    assert (
        dispute_line(actor=people.genco, now=on("2025-03-24"), line=statement.lines.first(), basis="Factor").state
        != "late"
    )
    watch_payments(now=on("2025-03-31"))
    assert PaymentDefault.objects.get().item.reference == "TS-000001"
    assert Market(date(2025, 3, 31)).position(organisation_of("GENCO")).tariff == 67_200
    load("point-readings", readings("G", 1))
    url = "/api/v1/tariff-charges/?point=G&period=2025-02&statement=TS-000001"
    assert api(people.genco.user).get(url).json()[0]["rows"][0]["amount"] == "33600.00"
    assert api(people.retail.user).get(url).json() == []


def test_10_2_3_a_small_difference_waits_for_a_later_basis_and_an_estimate_does_not(supply, serve, load):
    serve("H", "STS", "TRADER", loss_factor_percent=1)
    load("point-readings", "point,date,he,quarter,mwh\nH,2025-02-01,1,1,10")
    assert [each.is_estimated for each in issue(FEBRUARY).statements.order_by("id")] == [False, True]
    load("point-readings", readings("G", 102), readings("H", 1))
    for months in (2, 4, 5):
        load("pool-prices", prices(FEBRUARY.shifted(months).hours))
        load("point-readings", readings("G", 1, FEBRUARY.shifted(months)))
    april = issue(FEBRUARY.shifted(2))
    assert ("2025-02", "interim", "losses") not in billed(april, "GENCO")
    assert billed(april, "TRADER")["2025-02", "interim", "losses"] == "331.00"
    load("point-readings", readings("G", 103))
    assert billed(issue(FEBRUARY.shifted(4)), "GENCO")["2025-02", "final", "losses"] == "1008.00"
    load("point-readings", readings("G", 102))
    ask_recalculation(actor=SYSTEM, now=NOW, organisation=organisation_of("GENCO"), period=FEBRUARY)
    assert billed(issue(FEBRUARY.shifted(5)), "GENCO")["2025-02", "post_final", "losses"] == "-336.00"


def test_103_3_a_service_that_has_not_been_billed_is_estimated_for_credit(serve):
    serve("A", contract_mw=0)
    assert Market(date(2025, 3, 1)).position(organisation_of("RETAIL")).tariff == Decimal(2 * 14_291)


def test_dts_4_2_the_reserve_row_is_marked_estimated_and_corrected_however_little_once_costs_are_in(serve, load):
    serve("A")
    load("point-readings", readings("A", 10))
    lines = issue(FEBRUARY).statements.get().lines
    assert [(each.code, str(each.amount)) for each in lines.filter(is_estimated=True)] == [
        ("operating_reserve", "23956.80")  # 6,720 MWh × $50 × 7.13%
    ]

    def interim():
        (draft,) = draft_tariff(FEBRUARY.shifted(2), NOW.date()).drafts
        return {line.code: str(line.amount) for line in draft.lines if line.basis == "interim"}

    load("pool-prices", prices(FEBRUARY.hours[:1], "60"))
    assert interim() == {}  # $7.13 more, and still an estimate
    load("tariff-costs", costs("reserve_cost", 36))
    assert interim() == {"operating_reserve": "235.20"}  # 672 × $36 is $24,192


@pytest.mark.parametrize("flags", [[], ["--accept-gaps"]])
def test_the_command_counts_gaps_as_zero_and_warns_of_them(serve, load, capsys, flags):
    serve("H", "STS", "TRADER", loss_factor_percent=1)
    load("point-readings", "point,date,he,quarter,mwh\nH,2025-02-01,1,1,10")
    call_command("issue", "2025-02", "tariff", *flags)
    said = capsys.readouterr()
    assert said.out == "Issued 1 tariff statement for 2025-02.\n"
    assert "H is estimated: 2,687 missing quarter-hours counted as zero." in said.err


def test_the_billing_page_calculates_again_only_when_the_inputs_change(supply, people, load, client, monkeypatch):
    calls, charges_of = [], drafting.charges_of
    monkeypatch.setattr(drafting, "charges_of", lambda *given: calls.append(given) or charges_of(*given))
    client.force_login(people.approver.user)
    for _ in range(2):
        assert "33,600.00" in client.get("/tariff/billing/?period=2025-02").text
    load("pool-prices", prices(FEBRUARY.hours[:1], "60"))
    page = client.get("/tariff/billing/?period=2025-02").text
    assert ("33,610.00" in page, len(calls)) == (True, 2)
    assert draft_tariff(FEBRUARY, NOW.date()).digest in page


def test_home_shows_its_statements_to_a_customer_outside_the_pool(serve, load, organisation, member, client):
    serve("G", "STS", organisation.reference, loss_factor_percent=1)
    load("point-readings", readings("G", 100))
    issue(FEBRUARY)
    client.force_login(member(organisation))
    text = client.get("/").text
    assert "TS-000001" in text
    assert "Get started" not in text


def test_the_scheduler_drafts_ahead_so_that_the_billing_page_need_not(
    supply, people, client, monkeypatch, time_machine
):
    time_machine.move_to(now := on("2025-03-10"))
    name = "draft statements of account"
    monkeypatch.setattr(schedules, "_schedules", {name: schedules._schedules[name]})
    schedules.run_due(now=now)
    monkeypatch.setattr(drafting, "charges_of", lambda *given: pytest.fail("The page calculated for itself."))
    client.force_login(people.approver.user)
    assert "33,600.00" in client.get("/tariff/billing/?period=2025-02").text


@pytest.mark.parametrize("day", ["2025-07-18", "2025-08-18"], ids=["in time", "after downtime"])
def test_10_2_a_month_with_no_services_still_carries_a_later_basis(serve, load, day):
    serve("G", "STS", "GENCO", loss_factor_percent=1, end_date="2025-02-28")
    load("point-readings", readings("G", 100))
    issue(FEBRUARY)
    run_tariff_calendar(now=on("2025-05-20"))
    assert not Deadline.objects.filter(subject__startswith="tariff").exists()
    load("point-readings", readings("G", 110))
    run_tariff_calendar(now=on(day))
    assert set(Deadline.objects.filter(closed_at=None, key="issue").values_list("subject")) == {("tariff 2025-06",)}
    assert billed(issue(FEBRUARY.shifted(4)), "GENCO")["2025-02", "final", "losses"] == "3360.00"
    run_tariff_calendar(now=on(day))
    assert not Deadline.objects.filter(closed_at=None, key="issue").exists()


def test_10_2_a_recalculation_is_billed_though_no_service_is_left(serve, load):
    serve("G", "STS", "GENCO", loss_factor_percent=1, end_date="2025-02-28")
    load("point-readings", readings("G", 100))
    issue(FEBRUARY)
    load("point-readings", readings("G", 110))
    issue(FEBRUARY.shifted(4))
    load("point-readings", readings("G", 111))
    ask_recalculation(actor=SYSTEM, now=on("2025-09-02"), organisation=organisation_of("GENCO"), period=FEBRUARY)
    run_tariff_calendar(now=on("2025-09-18"))
    assert Deadline.objects.get(closed_at=None, key="issue").subject == "tariff 2025-08"
