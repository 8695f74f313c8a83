"""One person who has both the settlement and the approver's role cannot pass a step that needs two."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.cases.operations import make_move
from iso_core.errors import Forbidden
from iso_core.files import ReadOptions, Source
from iso_core.jobs.models import Job
from iso_core.jobs.operations import SCHEDULER
from iso_core.loads.operations import load_files
from iso_core.rates.catalogue import RATES
from iso_core.rates.operations import set_rate
from settlement.cycle.models import Preparation
from settlement.cycle.operations import approve_finals, prepare_finals
from settlement.runs.operations import settle
from settlement.statements.models import Issue, Kind, PendingItem
from settlement.statements.operations import issue_statements
from settlement.tariff.drafting import draft_tariff
from settlement.tariff.models import Service, TariffApproval
from settlement.tariff.operations.requests import request_waiver
from settlement.tariff.operations.services import set_service
from settlement.tariff.statements import approve_tariff, issue_tariff
from tests.conftest import NOW, SYSTEM, on
from tests.market import FEBRUARY, issue, load_month, prices, run, volumes
from tests.settlement.tariff.conftest import readings, set_up

APRIL = FEBRUARY.shifted(2)


@pytest.fixture
def both(people, staff, client):
    user = staff(Role.ISO_SETTLEMENT, Role.ISO_APPROVER)
    client.force_login(user)
    return Actor.of(user)


def prepare(actor, period=FEBRUARY):
    return prepare_finals(actor=actor, now=NOW, period=period)


def approve(actor, period=FEBRUARY):
    approve_finals(actor=actor, now=NOW, period=period, seen_digest=Preparation.objects.get(period=period).digest)


def test_an_adjustment_is_not_approved_by_its_proposer_by_page_or_by_another_token(both, client, api):
    terms = {"participant": "GENCO", "amount": "40", "description": "Goodwill"}
    number = api(both.user, Role.ISO_SETTLEMENT).post("/api/v1/adjustments/", terms).json()["number"]
    assert api(both.user, Role.ISO_APPROVER).post(f"/api/v1/adjustments/{number}/approve/", {}).status_code == 403
    assert client.post(reverse("cases:adjustment-approve", args=[number])).status_code == 403
    assert not PendingItem.objects.exists()


def test_whoever_prepared_the_finals_cannot_issue_them_from_another_s_run(both, people, load, client):
    load_month(load)
    made = run()
    digest = prepare(both).digest
    assert client.post(f"/statements/issue/{made.pk}/", {"kind": "final"}).status_code == 403
    assert not Job.objects.exists()
    for way in ({"reviewed": made}, {"approved_digest": digest}):
        with pytest.raises(Forbidden):
            issue_statements(actor=both, now=NOW, period=FEBRUARY, kind=Kind.FINAL, **way)
    issue_statements(actor=people.approver, now=NOW, period=FEBRUARY, kind=Kind.FINAL, reviewed=made)
    assert Issue.objects.get().kind == Kind.FINAL


def test_the_scheduler_preparing_them_again_does_not_free_their_preparer(both, people, load, client):
    load_month(load)
    prepare(both)
    load("volumes", volumes(FEBRUARY.hours[:1], {"GENCO,GEN1": "11"}))
    digest = prepare(SCHEDULER).digest
    page = client.get("/cycle/2025-02/").text
    assert "another approver must approve" in page and digest not in page
    assert client.post("/cycle/2025-02/approve/", {"digest": digest}).status_code == 403
    client.force_login(people.approver.user)
    assert digest in client.get("/cycle/2025-02/").text
    client.post("/cycle/2025-02/approve/", {"digest": digest})
    assert Preparation.objects.get().approved_by == people.approver.user


def test_whoever_made_the_run_cannot_approve_until_another_person_runs_and_prepares(people, load):
    load_month(load)
    settle(actor=people.approver, now=NOW, period=FEBRUARY)
    prepare(SCHEDULER)
    with pytest.raises(Forbidden):
        approve(people.approver)
    settle(actor=people.settlement, now=NOW, period=FEBRUARY)
    prepare(people.settlement)
    approve(people.approver)
    assert Preparation.objects.get().approved_by == people.approver.user


def test_whoever_accepted_gaps_in_an_earlier_month_cannot_approve_or_issue_what_bills_it(people, load):
    load_month(load, APRIL)
    load("pool-prices", prices(FEBRUARY.hours))
    load("volumes", volumes(FEBRUARY.hours[1:], {"GENCO,GEN1": "10"}))
    issue(accept_gaps=True)
    settle(actor=people.approver, now=NOW, period=FEBRUARY, accept_gaps=True)
    made = prepare(SCHEDULER, APRIL).run
    with pytest.raises(Forbidden):
        approve(people.approver, APRIL)
    with pytest.raises(Forbidden):
        issue_statements(actor=people.approver, now=NOW, period=APRIL, kind=Kind.FINAL, reviewed=made)


def _set_terms(actor, now, people, start_date=date(2024, 1, 1), **_):
    terms = {"point": "A", "rate": "DTS", "contract_mw": Decimal(30), "substation_fraction": Decimal(1)}
    set_service(actor=actor, now=now, organisation=people.retail.organisation, start_date=start_date, **terms)


def _load_readings(actor, now, tmp_path, **_):
    (file := tmp_path / "readings.csv").write_text(readings("A", 10))
    load_files(actor=actor, now=now, kind="point-readings", sources=[Source(file.name, file)], options=ReadOptions())


def _set_rate(actor, now, **_):
    set_rate(
        actor=actor, now=now, definition=RATES["dts_substation"], effective_date=date(2025, 1, 1), value=Decimal(1)
    )


def _grant_waiver(actor, now, people, **_):
    terms = {"service": Service.objects.get(), "hours": FEBRUARY.hours[:1], "cause": "repair", "explanation": "Work"}
    make_move(actor, now, request_waiver(actor=people.retail, now=now, **terms), "grant")


@pytest.mark.parametrize("enter", [_set_terms, _load_readings, _set_rate, _grant_waiver])
def test_tariff_billing_is_not_approved_by_whoever_entered_its_inputs(both, people, load, client, tmp_path, enter):
    set_up(load)("A")
    enter(both, on("2025-03-03"), people=people, tmp_path=tmp_path)
    digest, page = draft_tariff(FEBRUARY, NOW.date()).digest, "/tariff/billing/?period=2025-02"
    assert "another approver must approve" in client.get(page).text and digest not in client.get(page).text
    assert client.post("/tariff/billing/2025-02/approve/", {"digest": digest}).status_code == 403
    client.force_login(people.approver.user)
    assert digest in client.get(page).text
    client.post("/tariff/billing/2025-02/approve/", {"digest": digest})
    assert TariffApproval.objects.get().digest == digest


def test_terms_bar_their_author_from_the_month_that_they_start_in_but_not_for_ever(both, people, load):
    set_up(load)("A")
    may = APRIL.shifted(1)
    load("pool-prices", prices(range(FEBRUARY.hours.stop, may.hours.stop)))
    _set_terms(both, on("2025-01-06"), people, start_date=APRIL.first_date)

    def approve_month(period):
        approve_tariff(actor=both, now=NOW, period=period, seen_digest=draft_tariff(period, NOW.date()).digest)

    issue_tariff(actor=SYSTEM, now=on("2025-04-22"), period=FEBRUARY.shifted(1), override=True)
    with pytest.raises(Forbidden):
        approve_month(APRIL)
    issue_tariff(actor=SYSTEM, now=on("2025-05-22"), period=APRIL, override=True)
    approve_month(may)
    assert TariffApproval.objects.get().period == may
