"""A participant who sends a file is told what the reader noticed in it."""

import json
import re
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone
from drf_spectacular.generators import SchemaGenerator

from iso_core.intervals import local_date
from tests.iso_core.files.saving import workbook
from tests.market import NSI_HEADER, issue, load_month
from tests.markets.conftest import set_up


def sheet(header, row):
    """Return a workbook whose one row is hidden, and which has a column that is not used."""
    rows = [f"{header},Remark".split(","), f"{row},Draft".split(",")]
    content = workbook(rows, edit=lambda each: setattr(each.row_dimensions[2], "hidden", True))
    return {"file": SimpleUploadedFile("own.xlsx", content)}


def offers(people, load, day):
    set_up(people, load)
    row = f"GEN1,{day},01,10,300,10,0"
    return "/offers/file/", "/api/v1/offers/file/", "asset,date,he,price,mw,ramp_rate,start_up_hours", row


def instructions(people, load, day):
    row = f"Deal,GENCO,GEN1,RETAIL,LOAD1,5,,{day},01,{day},24"
    return reverse("nsi:file"), "/api/v1/net-settlement-instructions/file/", NSI_HEADER, row


def readings(people, load, day):
    load_month(load)
    number = issue().statements.get(participant_code="GENCO").number
    page, route = reverse("statements:reconcile", args=[number]), f"/api/v1/statements/{number}/reconciliation/"
    return page, route, "asset,date,he,mwh", "GEN1,2025-02-01,01,11"


@pytest.mark.parametrize("kind", [offers, instructions, readings])
@pytest.mark.parametrize("by_api", [False, True])
def test_hidden_rows_and_unused_columns_are_warned_of(people, load, client, api, kind, by_api):
    page, route, header, row = kind(people, load, local_date(timezone.now()) + timedelta(days=3))
    if by_api:
        answer = api(people.genco.user).post(route, sheet(header, row), format="multipart")
        told = " ".join(json.loads(answer["File-Warnings"]))
    else:
        client.force_login(people.genco.user)
        told = client.post(page, sheet(header, row), follow=True).text
    assert "filtered out are read with the rest: 2." in told and "Columns not used: Remark." in told


def test_the_schema_declares_the_header_on_just_the_answers_that_can_carry_it():
    wanted = re.compile("offers/|net-settlement-instructions/|statements/|loads/")
    generator = SchemaGenerator()
    generator._initialise_endpoints()
    generator.endpoints = [each for each in generator.endpoints if wanted.search(each[0])]
    declared = {
        (path.removeprefix("/api/v1/"), status[0])
        for path, methods in generator.get_schema(public=True)["paths"].items()
        for operation in methods.values()
        for status, response in operation["responses"].items()
        if "File-Warnings" in response["headers"]
    }
    routes = ("offers/file/", "net-settlement-instructions/file/", "statements/{number}/reconciliation/", "loads/")
    assert declared == {(route, "2") for route in routes}
