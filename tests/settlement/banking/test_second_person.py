"""A file is only the word of whoever loads it, so it returns nothing that they could not return by hand."""

from datetime import date

import pytest

from iso_core.files import Source
from iso_core.intervals import Period
from iso_core.loads.operations import load_files
from settlement.banking.models import BankBalance
from settlement.banking.reconciling import reconciliation
from settlement.ledger.models import ClosedMonth
from tests.conftest import NOW
from tests.settlement.banking.files import camt, entry, in_bank, last_line, paid, statuses, table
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


def test_one_person_cannot_replace_opening_funds_that_are_over_the_limit(people, load, api, client):
    load("receipts", camt(opening=2_000_000))
    cashier, route = api(people.settlement.user), "/api/v1/bank-balances/opening-funds/"
    cashier.post(route, {"amount": "2000000", "reason": "Our float"})
    assert (cashier.post(route, {"amount": "0", "reason": "Tidying"}).status_code, in_bank()) == (202, 2_000_000)
    client.force_login(people.approver.user)
    client.post("/proposals/PR-000001/approve/")
    assert in_bank() == 0


def test_one_person_cannot_change_the_reconciliation_of_a_closed_month(people, load, upload, api, client):
    last_day = date(2025, 3, 31)
    load("receipts", camt(entry(900, "EFT-1", day=last_day), day=last_day))
    ClosedMonth.objects.create(period=Period.of(last_day), last_date=last_day, closed_at=NOW, closed_by="Test")
    before, cashier, line = reconciliation(last_day), api(people.settlement.user), last_line()
    for route, terms in {
        "bank-balances": {"day": "2025-03-31", "amount": "5000"},
        f"bank-balances/{BankBalance.objects.get(date=last_day).pk}/withdraw": {"reason": "Tidying"},
        "bank-balances/opening-funds": {"amount": "5", "reason": "Tidying"},
        f"bank-lines/{line.pk}/strike": {"reason": "Tidying"},
        f"bank-files/{line.file_id}/strike": {"reason": "Tidying"},
    }.items():
        assert cashier.post(f"/api/v1/{route}/", terms).status_code == 202, route
    assert "its balance stays $900.00" in upload(camt(opening=7, day=last_day)).outcome.warnings[-1]
    assert reconciliation(last_day) == before
    assert cashier.post("/api/v1/bank-balances/", {"day": "2025-04-01", "amount": "900"}).status_code == 201
    client.force_login(people.approver.user)
    client.post("/proposals/PR-000001/approve/")
    assert reconciliation(last_day).bank_balance == 5000
