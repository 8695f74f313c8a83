import pytest
from django.db import transaction

from tests.browser.acts import complete, follow, press, see
from tests.settlement.banking.files import camt, entry, paid
from tests.settlement.ledger.books import receive

pytestmark = pytest.mark.django_db(transaction=True)


def test_a_cashier_explains_the_banks_lines_until_the_day_reconciles(page, visit, people, load, tmp_path):
    def look(name):
        page.screenshot(path=tmp_path / f"{name}.png", full_page=True)
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        assert page.evaluate(
            "[...document.querySelectorAll('.table-scroll')].every(e => e.scrollWidth <= e.clientWidth)"
        )

    with transaction.atomic():
        receive(people, "Phoned in", 48_250_000), paid(people, 1, 1_300_000, "PR-000001-0001")
    wire = entry(48_250_000, "202503250000123456", payer="Example Retail Inc.", memo="February energy")
    load("receipts", camt(entry(-15, "FEE-1", memo="Wire fee"), wire))
    visit("2025-03-26", people.settlement.user, "/bank-reconciliation/")
    see(page, "Not reconciled")
    look("reconciliation")
    follow(page, "2 bank lines wait to be explained.")
    look("lines")
    follow(page, "Explain")
    follow(page, "Phoned in")
    look("explain")
    press(page, "Explain")
    follow(page, "Explain")
    complete(page, "Explain", {"meaning": "charge"})
    page.locator("main table").get_by_role("link", name="BL-").first.click()
    see(page, "Example Retail Inc. (RETAIL)")
    look("line")
    follow(page, "Bank")
    see(page, "Reconciled")
    see(page, "PR-000001-0001")
