import csv
import io
from decimal import Decimal

import openpyxl
import pypdf
import pytest

from tests.market import ASSET_HEADER, issue, load_month, organisation_of

AWKWARD = '=1+1 #panic("x") *Bold* <b>'
OWN, OTHER = "/api/v1/statements/FS-000002/", "/api/v1/statements/FS-000001/"


@pytest.fixture
def retailer(load, member, api):
    load_month(load)
    quoted = '"' + AWKWARD.replace('"', '""') + '"'
    load("assets", f"{ASSET_HEADER}\n{quoted},LOAD1,Sink,Active,{quoted},RETAIL,load\n")
    issue()
    return api(member(organisation_of("RETAIL")))


def test_103_1_a_participant_sees_only_its_own_statements(retailer):
    assert [each["number"] for each in retailer.get("/api/v1/statements/").json()["results"]] == ["FS-000002"]
    for route in ("", "lines/", "lines/1/hours/", "documents/pdf/"):
        assert (retailer.get(OWN + route).status_code, retailer.get(OTHER + route).status_code) == (200, 404)


def test_statements_filter_by_period(retailer):
    assert retailer.get("/api/v1/statements/?period=2025-03").json()["results"] == []
    assert retailer.get("/api/v1/statements/?period=March").status_code == 400


def test_lines_add_up_to_the_total_and_hours_to_the_line(retailer):
    statement = retailer.get(OWN).json()
    assert [line["amount"] for line in statement["lines"]] == ["336000.00", "3360.00", "16968.00"]
    assert statement["total"] == "356328.00"
    for line in statement["lines"][:2]:
        hours = retailer.get(f"{OWN}lines/{line['position']}/hours/").json()["hours"]
        assert (len(hours), sum(Decimal(hour["amount"]) for hour in hours)) == (672, Decimal(line["amount"]))
    assert len(retailer.get(f"{OWN}lines/1/hours/?date=2025-02-03").json()["hours"]) == 24


def test_the_pdf_has_the_total_and_sets_names_as_text(retailer):
    content = retailer.get(f"{OWN}documents/pdf/", headers={"Accept": "application/pdf"}).content
    text = pypdf.PdfReader(io.BytesIO(content)).pages[0].extract_text()
    assert "$356,328.00" in text
    assert AWKWARD in text


def test_the_csv_and_workbook_keep_formulas_out(retailer):
    first, *_ = csv.DictReader(io.StringIO(retailer.get(f"{OWN}documents/csv/").content.decode("utf-8-sig")))
    assert (first["description"], first["amount"]) == (f"'{AWKWARD}", "336000.00")
    sheet = openpyxl.load_workbook(io.BytesIO(retailer.get(f"{OWN}documents/xlsx/").content)).active
    assert (sheet["E8"].value, sheet["E8"].data_type, sheet["I8"].value) == (AWKWARD, "s", 336000)
    assert sheet["I11"].value == "=SUM(I7:I10)"
