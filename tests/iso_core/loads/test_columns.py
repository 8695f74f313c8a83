"""Saying which column is which, and having that remembered."""

from datetime import date, timedelta
from decimal import Decimal
from io import StringIO
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from iso_core.accounts.roles import Role
from iso_core.errors import Refusal
from iso_core.intervals import Period
from iso_core.jobs.models import Job
from iso_core.jobs.operations import run_job
from iso_core.loads.expiry import expire_uploads
from iso_core.loads.kinds import KINDS
from iso_core.loads.models import ColumnChoice, Load, Upload
from iso_core.rates.models import Rate
from tests.conftest import NOW
from tests.market import RATES, begin_with

THEIRS = "Schedule of fees\nFee,Since,Figure,Remark\nprime_percent,2021-01-01,2.45,<b>new</b>\n"
NEXT = "remark;FIGURE;since;fee\n;3;2022-01-01;prime_percent\n"
CHOICE = {"name": "Fee", "effective_from": "Since", "value": "Figure"}
FORM = {"heading_0": "name", "heading_1": "effective_from", "heading_2": "value"}


@pytest.fixture
def browser(client, staff):
    client.force_login(staff())
    return client


def worked():
    """Run the newest job, and return the newest upload."""
    run_job(now=NOW, job_id=Job.objects.latest("id").pk)
    return Upload.objects.latest("id")


def upload(browser, text, kind="rates"):
    browser.post("/loads/upload/", {"kind": kind, "file": SimpleUploadedFile("theirs.csv", text.encode())})
    return worked()


def choose(browser, sent, form):
    assert browser.post(f"/loads/uploads/{sent.pk}/columns/", form).status_code == 302
    return worked()


def as_shown(browser, sent):
    """Return what the page for choosing columns sends if nothing on it is changed."""
    form = browser.get(f"/loads/uploads/{sent.pk}/columns/").context["form"]
    return {each.name: each.value() for each in form}


def confirm(browser, sent):
    browser.post(f"/loads/uploads/{sent.pk}/confirm/")
    return worked()


def test_a_person_says_which_column_is_which_and_the_next_file_of_that_shape_is_read_so(browser):
    refused = upload(browser, THEIRS)
    page = browser.get(refused.get_absolute_url()).text
    assert all(each in page for each in ("Which column is which", ">Figure</label>", "2.45", "&lt;b&gt;new"))
    twice = browser.post(f"/loads/uploads/{refused.pk}/columns/", FORM | {"heading_3": "value"})
    assert "is already chosen as value" in twice.text
    ready = choose(browser, refused, FORM)
    assert "Not used: <code>Remark</code>" in browser.get(ready.get_absolute_url()).text
    assert (ready.status, ColumnChoice.objects.count(), Rate.objects.count()) == ("ready", 0, 0)
    loaded = confirm(browser, ready)
    assert "Not used: <code>Remark</code>" in browser.get(loaded.load.get_absolute_url()).text
    assert (ColumnChoice.objects.get().columns, Rate.objects.get().value) == (CHOICE, Decimal("2.45"))

    following = upload(browser, NEXT)
    assert "Columns as remembered from an earlier file" in browser.get(following.get_absolute_url()).text
    forget = f"/loads/columns/{ColumnChoice.objects.get().pk}/forget/"
    assert forget in browser.get("/loads/columns/").text
    browser.post(forget)
    assert confirm(browser, following).status == "loaded"  # as it was previewed
    assert (ColumnChoice.objects.count(), upload(browser, NEXT).status) == (0, "refused")


def test_a_refused_upload_keeps_its_file_for_a_week(browser, django_capture_on_commit_callbacks):
    refused, ready = upload(browser, THEIRS), upload(browser, RATES)
    for days, is_kept in ((6, True), (7, False)):
        with django_capture_on_commit_callbacks(execute=True):
            expire_uploads(now=ready.created_at + timedelta(days=days))
        page = browser.get(refused.get_absolute_url()).text
        assert (Path(refused.file.path).exists(), "Which column is which" in page) == (is_kept, is_kept)
        assert "needs a header row" in page and Path(ready.file.path).exists()


def test_a_column_that_was_not_used_can_be_picked_and_the_old_preview_cannot_then_be_loaded(browser):
    headings = "Asset Name,Asset ID,Asset Type,Operating Status,Pool Participant Name,Pool Participant ID,Held from"
    first = upload(browser, f"{headings}\nGen,G1,Source,Active,Example Ltd.,P1,2021-02-01\n", "assets")
    assert first.outcome["unused_columns"] == ["Held from"]
    second = choose(browser, first, as_shown(browser, first) | {"heading_6": "Start Date"})
    assert (second.outcome["unused_columns"], second.outcome["chosen_columns"]) == ([], {"Start Date": "Held from"})
    browser.post(f"/loads/uploads/{first.pk}/confirm/")
    assert not Job.objects.filter(kind="loads.store").exists()
    assert confirm(browser, second).status == "loaded"


def test_choosing_again_keeps_the_zone_of_a_remembered_column_of_times(browser, load):
    text = "When,price\n2021-02-09 08:00,51.11\n"
    load("pool-prices", text, columns={"end time (UTC)": "When"})
    first = upload(browser, text, "pool-prices")
    again = choose(browser, first, as_shown(browser, first))
    assert (again.outcome["span"], again.outcome["unchanged"]) == ("2021-02-09 HE 01", 1)


def test_choosing_again_leaves_unread_a_column_that_is_shown_as_not_used(browser):
    headings = "Asset Name,Asset ID,Asset Type,Operating Status,Pool Participant Name,Pool Participant ID,End Date"
    first = upload(browser, f"{headings}\nGen,G1,Source,Active,Example Ltd.,P1,2021-02-01\n", "assets")
    second = choose(browser, first, as_shown(browser, first) | {"heading_6": ""})
    third = choose(browser, second, as_shown(browser, second))
    assert second.outcome["unused_columns"] == third.outcome["unused_columns"] == ["End Date"]


def test_a_choice_is_remembered_only_by_a_load_and_only_for_its_kind_and_headings(load):
    load("rates", THEIRS, columns=CHOICE, dry_run=True)
    with pytest.raises(Refusal):
        load("rates", THEIRS, THEIRS.replace("2.45", "x"), columns=CHOICE)
    assert not ColumnChoice.objects.exists()
    load("rates", THEIRS, columns=CHOICE)
    assert load("rates", NEXT).columns_remembered
    for kind, text in (("rates", THEIRS.replace("Remark", "Note")), ("ratings", THEIRS)):
        with pytest.raises(Refusal, match="needs a header row"):
            load(kind, text)


def test_a_choice_overrides_a_recognised_heading_until_it_is_taken_back(load):
    text = "name,effective_from,value,Corrected\nprime_percent,2021-01-01,1,2\n"
    assert load("rates", text, columns={"value": "corrected"}).unused_columns == ["value"]
    assert (load("rates", text).unchanged, Rate.objects.get().value) == (1, 2)
    assert load("rates", text, columns={"value": "value"}).replaced == 1
    assert not ColumnChoice.objects.exists()


def test_a_chosen_heading_keeps_its_unit(load):
    text = "date,he,Cleared (¢/kWh)\n2021-02-09,1,5.111\n"
    load("pool-prices", text, columns={"price": "Cleared (¢/kWh)"})
    assert load("pool-prices", "date,he,price\n2021-02-09,1,51.11\n").unchanged == 1


def test_a_choice_that_does_not_fit_is_refused_with_its_cause(load):
    for text, columns, cause in (
        (THEIRS, CHOICE | {"worth": "Remark"}, "'worth' is not a column of a file of rates"),
        (THEIRS, CHOICE | {"value": "Sum"}, "needs the chosen heading 'Sum'"),
        (THEIRS, CHOICE | {"value": "Fee"}, "'fee' is chosen for two columns"),
        (THEIRS, {"name": "Fee"}, "no column effective_from or value"),
        ("a,2021-01-01,1.5\nb,2021-01-01,2\n", {"name": "a", "effective_from": "2021-01-01", "value": "1.5"}, "header"),
    ):
        with pytest.raises(Refusal, match=cause):
            load("rates", text, columns=columns)


def test_the_command_and_the_api_take_a_choice_and_share_what_is_remembered(staff, api, tmp_path):
    pairs, client = [f"{name}={heading}" for name, heading in CHOICE.items()], api(staff())

    def send(text, **more):
        body = {"kind": "rates", "file": SimpleUploadedFile("theirs.csv", text.encode()), **more}
        return client.post("/api/v1/loads/", body, format="multipart")

    def command(text, *arguments):
        out, err, path = StringIO(), StringIO(), tmp_path / "fees.csv"
        path.write_text(text)
        call_command("load", "rates", str(path), *arguments, stdout=out, stderr=err)
        return out.getvalue(), err.getvalue()

    out, err = command(THEIRS, *(f"--column={pair}" for pair in pairs))
    assert "Columns" not in out and "fees.csv: Columns not used: Remark." in err
    answer = send(NEXT).json()
    assert (answer["added"], answer["unused_columns"], answer["columns_remembered"]) == (1, ["remark"], True)
    (listed,) = client.get("/api/v1/remembered-columns/").json()["results"]
    assert client.post(f"/api/v1/remembered-columns/{listed['id']}/forget/").json()["columns"] == CHOICE
    assert (send(NEXT).status_code, send(NEXT, column=["value"]).status_code) == (400, 400)
    assert send(THEIRS, column=pairs).json()["chosen_columns"] == CHOICE
    assert "Columns as remembered" in command(NEXT)[1]
    assert set(Rate.objects.values_list("effective_date", flat=True)) == {date(2021, 1, 1), date(2022, 1, 1)}
    assert Load.objects.count() == 2


def test_only_those_who_load_a_kind_are_offered_to_forget_its_columns(load, client, staff):
    load("rates", THEIRS, columns=CHOICE)
    client.force_login(staff(Role.ISO_CONTROLLER))
    page = client.get("/loads/columns/").text
    assert "Fee, Since, Figure, Remark" in page and "/forget/" not in page


def test_the_upload_page_describes_the_kind_that_is_selected(browser, client, staff):
    page = browser.get("/loads/upload/?kind=nsis").text
    assert '<option value="nsis" selected>' in page and "/loads/templates/nsis.csv" in page
    assert KINDS["rates"].layout not in page
    client.force_login(staff(Role.ISO_CONTROLLER))
    assert Role.ISO_CONTROLLER in client.get("/loads/upload/").context["form"].kind_shown.roles


def test_every_kinds_template_has_headings_that_its_reader_recognises(browser, load):
    begin_with(Period(2021, 2))
    for name in KINDS:
        template = browser.get(f"/loads/templates/{name}.csv")
        assert template.status_code == 200, name
        with pytest.raises(Refusal, match="has a header but no rows"):
            load(name, b"".join(template).decode())


def test_a_column_of_timestamps_can_be_chosen_and_one_that_is_recognised_keeps_its_zone(browser, load):
    text = "begin_datetime_utc,Cleared\n2021-02-09 07:00,51.11\n"
    refused = upload(browser, text, "pool-prices")
    form = browser.get(refused.get_absolute_url()).context["columns_form"]
    confirm(browser, choose(browser, refused, {each.name: each.value() for each in form} | {"heading_1": "price"}))
    assert load("pool-prices", "date,he,price\n2021-02-09,1,51.11\n").unchanged == 1
    assert (
        load("pool-prices", "When,price\n2021-02-09 08:00,51.11\n", columns={"end time (UTC)": "When"}).unchanged == 1
    )


def test_an_opening_file_leads_back_to_the_set_up_and_other_files_to_a_run(browser):
    for kind, step, other in (
        ("billed", "Continue the set-up", "Start a run"),
        ("volumes", "Start a run", "the set-up"),
    ):
        sent = Upload.objects.create(kind=kind, file_name="theirs.csv", status="loaded", created_at=NOW)
        page = browser.get(sent.get_absolute_url()).text
        assert step in page and other not in page
    assert '<optgroup label="Opening data">' in browser.get("/loads/upload/").text
