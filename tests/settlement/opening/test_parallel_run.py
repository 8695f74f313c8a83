"""A month as it is settled here, against what another system billed."""

from datetime import date
from io import StringIO

import pytest
from django.urls import reverse

from iso_portal.management.commands.export import Command
from settlement.opening.parallel.comparing import parallel_rows, parallel_run
from settlement.statements.models import BilledElsewhere
from tests.market import FEBRUARY, holding, load_month, run, volumes
from tests.settlement.checks import refused

PAGE = "/going-live/parallel-run/"


def bill(participant, asset, code, amount, mwh=None):
    held = holding(participant, asset)
    terms = {"code": code, "amount": amount, "mwh": mwh}
    BilledElsewhere.objects.create(participant=held.participant, holding=held, period=FEBRUARY, **terms)


@pytest.fixture
def february(people, load):
    """We work out 6,720 MWh, $336,000 and a trading charge of $3,360 for each side."""
    load_month(load)
    bill("GENCO", "GEN1", "energy_supplied", "-336000")
    bill("RETAIL", "LOAD1", "energy_purchased", "341000", "6820")
    bill("RETAIL", "LOAD1", "trading_charge", "3359.99", "6720")
    bill("TRADER", "TRD+", "energy_purchased", "70")


def test_every_line_of_either_system_is_exported_with_the_largest_difference_first(february):
    run()
    written = StringIO()
    Command(stdout=written).handle(rows=lambda given: parallel_rows(FEBRUARY, list))
    assert written.getvalue().splitlines() == [
        "participant,asset,code,billed,calculated,difference",
        "RETAIL,LOAD1,energy_purchased,341000.00,336000.00,-5000.00",
        "GENCO,GEN1,trading_charge,0.00,3360.00,3360.00",
        "TRADER,TRD+,energy_purchased,70.00,0.00,-70.00",
        "RETAIL,LOAD1,trading_charge,3359.99,3360.00,0.01",
        "GENCO,GEN1,energy_supplied,-336000.00,-336000.00,0.00",
    ]


def test_differences_that_cancel_do_not_hide_each_other_and_each_says_what_its_figures_show(february):
    run()
    compared = parallel_run(FEBRUARY)
    assert (str(compared.total.difference), str(compared.total.apart)) == ("-1709.99", "8430.01")
    assert [each.differing for each in compared.by_participant] == [2, 1, 1]
    assert [line.finding for line in compared.lines] == [
        "100.0000 MWh less here",
        "Not billed there",
        "No such line here",
        "The MWh agree",
        "",
    ]


def test_it_needs_both_sides_and_warns_of_a_run_that_is_no_fair_comparison(february):
    with refused("no_run"):
        parallel_run(FEBRUARY)
    with refused("not_billed"):
        parallel_run(FEBRUARY.shifted(1))
    run(first_date=date(2025, 2, 1), last_date=date(2025, 2, 2))
    assert "not the whole month" in parallel_run(FEBRUARY).warnings[0]


def test_the_page_leads_from_nothing_to_each_difference_and_its_working(people, load, client):
    client.force_login(people.settlement.user)
    assert "Nothing to compare yet" in client.get(PAGE).text
    load_month(load)
    bill("RETAIL", "LOAD1", "energy_purchased", "341000", "6820")
    assert "Not settled here yet" in client.get(PAGE).text
    run()
    working = parallel_run(FEBRUARY).lines[1].get_absolute_url()
    page = client.get(PAGE).text
    assert working in page and "−$5,000.00" in page and "has changed since" not in page
    assert all(figure in client.get(working).text for figure in ("$341,000.00", "$336,000.00", "28 Feb 2025"))
    for view, row in {"all": "Energy supplied", "items": "Energy purchased", "participants": "(GENCO)"}.items():
        assert row in client.get(PAGE, {"view": view, "period": "2025-02"}).text
    assert "not one of the periods" in client.get(PAGE, {"period": "2024-01"}).text
    load("volumes", volumes(FEBRUARY.hours[:1], {"RETAIL,LOAD1": "11"}))
    assert "has changed since" in client.get(PAGE).text


def test_only_staff_read_it_by_page_or_api(february, people, client, api):
    run()
    route = reverse("api-parallel-runs-detail", args=["2025-02"])
    answer = api(people.settlement.user).get(route).json()
    assert (answer["total"]["differing"], answer["lines"][0]["difference"]) == (4, "-5000.00")
    client.force_login(people.retail.user)
    assert (client.get(PAGE).status_code, api(people.retail.user).get(route).status_code) == (403, 403)


def test_a_run_leads_back_to_the_parallel_run_only_if_its_month_was_billed_elsewhere(february, people, client):
    client.force_login(people.settlement.user)
    assert f"{PAGE}?period=2025-02" in client.get(run().get_absolute_url()).text
    assert f"{PAGE}?period=" not in client.get(run(FEBRUARY.shifted(1)).get_absolute_url()).text
