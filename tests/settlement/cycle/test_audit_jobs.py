"""The audit, as staff start and read it."""

import pytest
from django.db import connection
from django.urls import reverse

from iso_core.jobs.models import Job
from iso_core.jobs.operations import run_job
from iso_core.notices.models import Notice
from settlement.cycle import audit_jobs
from settlement.ledger.models import OpenItem
from tests.settlement.books.scenes import bill_february
from tests.settlement.checks import fresh
from tests.settlement.ledger.books import NOW, owe


def work():
    run_job(now=NOW, job_id=Job.objects.latest("id").pk)


def test_an_audit_runs_once_in_the_background_and_its_result_is_kept(people, load, api):
    bill_february(load)
    client = api(people.auditor.user)
    first, second = (client.post("/api/v1/audits/").json() for _ in range(2))
    assert (first["status"], first["fault_count"], second["id"]) == ("running", None, first["id"])
    work()
    (found,) = client.get("/api/v1/audits/", {"id": first["id"]}).json()["results"]
    assert (found["status"], found["statement_count"], found["faults"]) == ("passed", 3, [])  # one for each participant
    assert [api(each.user).get("/api/v1/audits/").status_code for each in (people.credit, people.retail)] == [403] * 2


def test_an_audit_s_faults_are_on_its_page_and_staff_are_told(people, client):
    owe(people.retail, 1, 100)
    OpenItem.objects.update(outstanding=99)
    client.force_login(people.approver.user)
    waiting = client.post(reverse("books:audits-new")).url
    work()
    assert "What is outstanding on LS-000001 is not its amount" in client.get(waiting, follow=True).text
    assert Notice.objects.get(event="books.audit_failed").subject == "The audit found 2 faults"


def test_an_audit_whose_starter_has_left_proves_nothing_and_can_be_started_again(people):
    started = audit_jobs.start_audit(actor=people.auditor, now=NOW)
    people.auditor.user.roles = []
    people.auditor.user.save()
    work()
    assert fresh(started).status == "unfinished"
    assert audit_jobs.start_audit(actor=people.settlement, now=NOW) != started


@pytest.mark.django_db(transaction=True)
def test_an_audit_in_the_background_reads_one_snapshot(people, monkeypatch):
    def isolation():
        with connection.cursor() as cursor:
            cursor.execute("SHOW transaction_isolation")
            return 0, list(cursor.fetchone())

    monkeypatch.setattr(audit_jobs, "audit", isolation)
    started = audit_jobs.start_audit(actor=people.auditor, now=NOW)
    work()
    assert fresh(started).faults == ["repeatable read"]
