"""Who has to approve a change of rates, and who is told (103.6(5)). February 2025 is billed at $0.50 a MWh."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from iso_core.errors import NeedsSecondPerson
from iso_core.intervals import Period
from iso_core.jobs.models import Job
from iso_core.jobs.operations import run_job
from iso_core.loads.models import Upload
from iso_core.notices.models import Notice
from iso_core.proposals.models import Proposal
from iso_core.proposals.operations import approve, lapse_overtaken
from iso_core.rates.catalogue import GST, PRIME, RATES, TRADING_CHARGE
from iso_core.rates.operations import set_rate
from iso_core.rates.queries import rate_history, rate_on
from settlement.cycle.yearly import set_trading_charge
from settlement.statements.models import Kind
from tests.conftest import on
from tests.market import issue, load_month

NOW = on("2025-03-24")
HEADER = "name,effective_from,value\n"
HUNDREDFOLD = f"{HEADER}prime_percent,2025-01-01,4\ntrading_charge,2025-02-01,50\n"
TOLD = (
    "Energy market trading charge changes from 0.50 to 50.00 ($/MWh), from 2025-02-01. "
    "Statements have already been issued for February 2025. Participants are owed 30 days' notice"
)


@pytest.fixture
def billed(people, load, time_machine, client):
    time_machine.move_to(NOW)
    load_month(load)
    issue(now=NOW)
    client.force_login(people.settlement.user)
    return people


def change(people, rate, day, value):
    """Return why an analyst's change needs an approver, or "" if it is made."""
    terms = {"definition": rate, "effective_date": date.fromisoformat(day), "value": Decimal(value)}
    try:
        set_rate(actor=people.settlement, now=NOW, **terms)
    except NeedsSecondPerson as need:
        return need.message
    return ""


def charge():
    return rate_on(TRADING_CHARGE, date(2025, 2, 10))


def told():
    return sorted(each.organisation.participant.code for each in Notice.objects.filter(event="trading_charge.set"))


def approve_it(people):
    """Check that the hundredfold charge waits, and that it is made and announced once it is approved."""
    proposal = Proposal.objects.get()
    assert (charge(), told(), proposal.rule) == (Decimal("0.5"), [], "103.6(5)(3)")
    assert (proposal.because[: len(TOLD)], proposal.approver_roles) == (TOLD, ["iso_approver"])
    approve(actor=people.approver, now=NOW, proposal=proposal)
    assert (charge(), told()) == (50, ["GENCO", "RETAIL", "TRADER"])


def upload(client, text):
    client.post("/loads/upload/", {"kind": "rates", "file": SimpleUploadedFile("rates.csv", text.encode())})
    run_job(now=NOW, job_id=Job.objects.latest("id").pk)
    return Upload.objects.get()


def test_one_analyst_cannot_backdate_a_billed_trading_charge_on_the_page(billed, client):
    client.post("/rates/set/", {"name": "trading_charge", "effective_date": "2025-02-01", "value": "50"})
    approve_it(billed)


def test_nor_by_a_file_sent_to_the_api(billed, api):
    def send(**more):
        body = {"kind": "rates", "file": SimpleUploadedFile("rates.csv", HUNDREDFOLD.encode()), **more}
        return api(billed.settlement.user).post("/api/v1/loads/", body, format="multipart")

    assert TOLD in send(dry_run=True).json()["warnings"][0]
    assert not Proposal.objects.exists()
    assert send().status_code == 202
    assert rate_history(PRIME).steps == []  # the file's other row waits with it
    approve_it(billed)


def test_nor_by_a_file_uploaded_on_the_page(billed, client):
    sent = upload(client, HUNDREDFOLD)
    assert "Loading this needs an approver" in client.get(sent.get_absolute_url()).text
    client.post(f"/loads/uploads/{sent.pk}/confirm/")
    assert not Job.objects.filter(kind="loads.store").exists()
    approve_it(billed)
    sent.refresh_from_db()
    assert (sent.status, sent.outcome["warnings"]) == ("loaded", [])
    assert f"approved by {billed.approver.name}" in sent.load.loaded_by


def test_discarding_an_upload_ends_its_proposal(billed, client):
    sent = upload(client, HUNDREDFOLD)
    for button in ("confirm", "discard"):
        client.post(f"/loads/uploads/{sent.pk}/{button}/")
    lapse_overtaken(now=NOW)
    assert (Proposal.objects.get().status, charge()) == ("lapsed", Decimal("0.5"))


def test_an_upload_is_refused_if_its_month_is_billed_before_a_worker_stores_it(billed, client, load):
    sent = upload(client, f"{HEADER}gst_percent,2025-03-01,6\n")
    client.post(f"/loads/uploads/{sent.pk}/confirm/")
    load_month(load, Period(2025, 3))
    issue(Period(2025, 3), Kind.PRELIMINARY, now=on("2025-04-07"))
    run_job(now=on("2025-04-07"), job_id=Job.objects.get(kind="loads.store").pk)
    assert (Upload.objects.get().status, rate_on(GST, date(2025, 3, 1))) == ("refused", 5)


@pytest.mark.parametrize(("day", "is_held"), [("2024-06-01", True), ("2025-02-28", True), ("2025-03-01", False)])
def test_any_rate_needs_an_approver_just_when_its_change_reaches_a_billed_month(billed, day, is_held):
    why = f"GST changes from 5.00 to 6.00 (%), from {day}. Statements have already been issued for February 2025."
    assert change(billed, GST, day, 6) == (why if is_held else "")


def test_a_change_ends_where_the_next_value_starts(billed, load):
    load("rates", f"{HEADER}prime_percent,2024-01-01,4\nprime_percent,2025-02-01,5\nprime_percent,2025-02-02,6\n")
    assert change(billed, PRIME, "2024-01-01", 3) == ""
    assert "from 5.00 to 7.00 (%), from 2025-02-01 to 2025-02-01." in change(billed, PRIME, "2025-02-01", 7)


def test_the_approver_is_told_every_billed_month(billed, load):
    for period in (Period(2024, 11), Period(2025, 1)):
        load_month(load, period)
        issue(period, Kind.PRELIMINARY, now=NOW)
    assert change(billed, GST, "2024-01-01", 6).endswith("for November 2024, January 2025 to February 2025.")


def test_a_first_value_or_the_same_value_needs_nobody(billed):
    assert change(billed, PRIME, "2025-01-01", 4) == ""
    assert change(billed, TRADING_CHARGE, "2019-01-01", "0.4") == ""
    assert change(billed, TRADING_CHARGE, "2025-02-01", "0.5") == ""
    assert told() == []


def test_a_rider_s_later_value_counts_as_a_change_for_its_own_quarter_only(billed):
    rider = RATES["rider_e_percent"]
    assert change(billed, rider, "2024-07-01", 1) == change(billed, rider, "2024-10-01", 2) == ""
    assert "from no value to 3.00 (%), from 2025-01-01 to 2025-03-31." in change(billed, rider, "2025-01-01", 3)


def test_103_6_5_3_the_trading_charge_needs_30_days_notice_or_an_approver(billed):
    assert "30 days' notice" in change(billed, TRADING_CHARGE, "2025-04-22", "0.6")
    assert told() == []
    assert change(billed, TRADING_CHARGE, "2025-04-23", "0.6") == ""
    assert told() == ["GENCO", "RETAIL", "TRADER"]
    assert "from 0.50 to 0.60 ($/MWh), from 2025-04-23" in Notice.objects.filter(event="trading_charge.set")[0].body


def test_the_yearly_calculation_with_its_notice_needs_nobody_else(billed):
    costs = dict.fromkeys(("iso_costs", "commission_costs", "surveillance_costs"), Decimal(20))
    day = date(2025, 4, 23)
    set_trading_charge(actor=billed.settlement, now=NOW, forecast_mwh=Decimal(100), effective_date=day, **costs)
    assert (rate_on(TRADING_CHARGE, day), told()) == (Decimal("0.6"), ["GENCO", "RETAIL", "TRADER"])


def test_the_command_line_needs_no_approver_but_participants_are_told(billed, load):
    assert load("rates", HUNDREDFOLD, dry_run=True).warnings == told() == []
    load("rates", HUNDREDFOLD)
    assert (charge(), told()) == (50, ["GENCO", "RETAIL", "TRADER"])
