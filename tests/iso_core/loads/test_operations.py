from datetime import timedelta
from pathlib import Path

import pytest
from django.core.files.base import ContentFile

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.models import AuditEntry
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.files import ReadOptions
from iso_core.jobs.operations import run_job
from iso_core.loads.expiry import expire_uploads
from iso_core.loads.models import Load, Upload
from iso_core.loads.operations import confirm_upload, upload_file
from iso_core.rates.models import Rate
from tests.conftest import NOW
from tests.market import RATES


def previewed(actor, text):
    file = ContentFile(text.encode(), "rates.csv")
    run_job(now=NOW, job_id=upload_file(actor=actor, now=NOW, kind="rates", file=file, options=ReadOptions()).pk)
    return Upload.objects.latest("id")


def test_one_bad_file_keeps_every_file_out(load):
    with pytest.raises(Refusal, match=r"(?i)row 2.*trading_fee"):
        load("rates", RATES, "name,effective_from,value\ntrading_fee,2020-01-01,1\n")
    assert not Rate.objects.exists()
    assert not Load.objects.exists()


def test_a_dry_run_reports_and_stores_nothing(load):
    assert load("rates", RATES, dry_run=True).added == 1
    assert not Rate.objects.exists()


def test_the_same_file_again_changes_nothing(load):
    load("rates", RATES)
    assert load("rates", RATES).unchanged == 1
    assert (Rate.objects.count(), Load.objects.count(), AuditEntry.objects.count()) == (1, 1, 1)


def test_an_upload_is_previewed_and_then_stored_once(staff):
    actor = Actor.of(staff())
    upload = previewed(actor, RATES)
    assert (upload.status, upload.outcome["added"], Rate.objects.count()) == ("ready", 1, 0)
    run_job(now=NOW, job_id=confirm_upload(actor=actor, now=NOW, upload=upload).pk)
    assert Rate.objects.count() == 1
    with pytest.raises(Conflict):
        confirm_upload(actor=actor, now=NOW, upload=upload)


@pytest.mark.parametrize("is_corrected_meanwhile", [False, True])
def test_an_upload_that_changes_more_than_its_preview_showed_says_so(staff, load, is_corrected_meanwhile):
    actor, prime = Actor.of(staff()), "name,effective_from,value\nprime_percent,2021-01-01,{}\n"
    upload = previewed(actor, prime.format(2))
    if is_corrected_meanwhile:
        load("rates", prime.format(3))
    run_job(now=NOW, job_id=confirm_upload(actor=actor, now=NOW, upload=upload).pk)
    upload.refresh_from_db()
    told = "its preview showed 1 new, 0 changed" in " ".join(upload.outcome["warnings"])
    assert (upload.status, told) == ("loaded", is_corrected_meanwhile)


def test_a_preview_that_nobody_loads_is_discarded_after_30_days(staff, django_capture_on_commit_callbacks):
    actor = Actor.of(staff())
    left, loaded = previewed(actor, RATES), previewed(actor, RATES)
    run_job(now=NOW, job_id=confirm_upload(actor=actor, now=NOW, upload=loaded).pk)
    for days, status in ((29, "ready"), (30, "discarded"), (31, "discarded")):
        with django_capture_on_commit_callbacks(execute=True):
            expire_uploads(now=NOW + timedelta(days=days))
        left.refresh_from_db()
        assert (left.status, Path(left.file.path).exists()) == (status, status == "ready")
    assert AuditEntry.objects.filter(action="file.discarded").count() == 1
    assert Upload.objects.get(pk=loaded.pk).status == "loaded"


def test_only_the_roles_of_a_kind_may_load_it(staff):
    actor = Actor.of(staff(Role.ISO_AUDITOR))
    with pytest.raises(Forbidden):
        upload_file(actor=actor, now=NOW, kind="rates", file=ContentFile(b"", "rates.csv"), options=ReadOptions())
