import io
import json
import subprocess

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from iso_core.errors import Refusal
from settlement.statements.documents.basis import as_basis
from settlement.statements.documents.sheets import as_xlsx
from settlement.statements.verifying import FORMAT, VERSION, verify
from tests.market import FEBRUARY, NSI_HEADER, issue, load_month, volumes
from tests.servers import COMMAND, clean_environment

APRIL = FEBRUARY.shifted(2)


@pytest.fixture
def statements(people, load):
    """April's finals, with both kinds of instruction and an interim correction to February."""
    for period in (FEBRUARY, APRIL):
        load_month(load, period, supplied="12.3457", price="50.05")
    span = "2025-02-03,01,2025-04-09,24"
    load(
        "nsis",
        f"{NSI_HEADER}\nShare,GENCO,GEN1,RETAIL,LOAD1,,33.3,{span}\nBlock,TRADER,TRD-,RETAIL,LOAD1,7.1,,{span}\n",
    )
    issue()
    load("volumes", volumes(FEBRUARY.hours[100:101], {"GENCO,GEN1": "-3"}))
    return {each.participant_code: each for each in issue(APRIL).statements.all()}


def test_every_line_is_recomputed_from_the_basis_file_which_has_nobody_else_s_readings(statements):
    for statement in statements.values():
        assert {each.result for each in verify(as_basis(statement))} == {"agrees"}
    text = as_basis(statements["RETAIL"]).decode()
    assert "interim" in text
    assert not any(secret in text for secret in ("GEN1", "12.3457"))


def test_verify_needs_no_database_and_finds_a_changed_reading(statements, tmp_path):
    basis = json.loads(as_basis(statements["RETAIL"]))
    basis["months"]["2025-04"]["assets"]["LOAD1"]["readings"][-1] = "11"
    (tmp_path / "basis.json").write_text(json.dumps(basis))
    result = subprocess.run(
        [COMMAND, "verify", tmp_path / "basis.json"],
        env=clean_environment(tmp_path / "home"),
        capture_output=True,
        text=True,
    )
    assert (result.returncode, result.stdout.split()[:4]) == (1, ["DIFFERS", "2025-04", "initial", "energy_purchased"])
    assert not (tmp_path / "home").exists()
    with pytest.raises(Refusal, match="not a whole basis file"):
        verify(b"{}")


def test_the_workbook_has_a_formula_for_each_hour_and_adds_them_up(statements):
    content = as_xlsx(statements["GENCO"])
    formulas, values = (openpyxl.load_workbook(io.BytesIO(content), data_only=flag) for flag in (False, True))
    assert formulas["Hours"]["G2"].value == "=ROUND(ROUND(-(D2-E2)*F2,6),2)"
    assert [cell.value for cell in values["Hours"][2]][3:] == [12.3457, 4.1111, 50.05, -412.14]
    assert (formulas["Energy"]["E2"].value, formulas["Energy"]["E3"].value) == (
        "=ROUND(SUM(Hours!G2:G721),2)",
        "=ROUND(SUM(Hours!G722:G1393),2)",
    )
    assert round(sum(row[0].value for row in values["Hours"]["G2:G721"]), 2) == values["Statement"]["I8"].value


def test_reconciling_prices_each_differing_hour_and_leads_to_a_dispute(statements, people, client, api):
    number = statements["RETAIL"].number

    def file(asset="LOAD1"):
        return {
            "file": SimpleUploadedFile(
                "mine.csv", f"asset,date,he,mwh\n{asset},2025-04-30,23,10\n{asset},2025-04-30,24,8\n".encode()
            )
        }

    url, system = f"/api/v1/statements/{number}/reconciliation/", api(people.retail.user)
    (found,) = system.post(url, file(), format="multipart").json()
    assert (found["he"], found["worth"], found["position"]) == ("24", "-100.10", 1)
    assert system.post(url, file("GEN1"), format="multipart").status_code == 400
    client.force_login(people.retail.user)
    ((_, _, dispute),) = client.post(f"/statements/{number}/reconcile/", file()).context["assets"]
    assert client.get(dispute).context["form"].initial["claimed"] == "100.10"


def test_verify_refuses_a_basis_file_with_a_part_of_the_wrong_shape():
    line = {"code": "energy_supplied", "amount": "1", "basis": "initial", "period": "2025-02", "asset": "GEN1"}
    basis = {"format": FORMAT, "version": VERSION, "lines": [line], "months": {"2025-02": {"assets": []}}}
    with pytest.raises(Refusal, match="not a whole basis file"):
        verify(json.dumps(basis).encode())


def test_verify_lists_a_fee_as_given_and_still_counts_it_in_the_totals(statements):
    basis = json.loads(as_basis(statements["RETAIL"]))
    basis["lines"].append({**basis["lines"][0], "code": "records_fee", "amount": "100.00"})
    results = {each.what: each.result for each in verify(json.dumps(basis).encode())}
    assert [result for what, result in results.items() if "records_fee" in what] == ["given"]
    assert results["net amount"] == "DIFFERS"
