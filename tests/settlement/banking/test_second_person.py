"""A file is only the word of whoever loads it, so it returns nothing that they could not return by hand."""

import pytest

from iso_core.files import Source
from iso_core.loads.operations import load_files
from tests.conftest import NOW
from tests.settlement.banking.files import camt, entry, last_line, paid, statuses, table
from tests.settlement.ledger.books import outstanding, owe, receive


@pytest.fixture
def upload(people, tmp_path):
    def upload(text):
        (path := tmp_path / "bank.txt").write_text(text)
        return load_files(actor=people.settlement, now=NOW, kind="receipts", sources=[Source(path.name, path)])[0]

    return upload


@pytest.mark.parametrize("file", [table("E2E-1,2025-03-26,10,,"), camt(entry(10, "R", end_to_end="E2E-1"))])
def test_the_return_of_a_run_s_payment_waits_for_an_approver_in_any_format(people, upload, api, client, file):
    paid(people, 1, 10, "E2E-1", "PAY-000001")
    assert "needs an approver" in upload(file).outcome.warnings[0]
    terms = {"meaning": "return", "references": "E2E-1"}
    assert api(people.settlement.user).post(f"/api/v1/bank-lines/{last_line().pk}/explain/", terms).status_code == 202
    assert (statuses(), outstanding()) == (["waiting"], [0])
    client.force_login(people.approver.user)
    client.post("/proposals/PR-000001/approve/")
    assert (statuses(), outstanding()) == (["return"], [-10])


def test_the_rest_of_the_file_posts_and_so_does_a_return_within_the_limit(people, upload, settings):
    settings.VOID_LIMIT = 100
    owe(people.retail, 1, 500)
    receive(people, "SMALL", 100), receive(people, "LARGE", "100.01")
    upload(table("SMALL,2025-03-26,-100,,Returned", "LARGE,2025-03-26,-100.01,,Returned", "NEW,2025-03-26,7,RETAIL,"))
    assert statuses() == ["return", "waiting", "receipt"]
