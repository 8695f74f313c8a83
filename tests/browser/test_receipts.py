"""An analyst takes a suggestion, splits a wire and refunds what is left over."""

import pytest
from django.db import transaction

from tests.browser.acts import complete, follow, press, see
from tests.settlement.ledger.books import outstanding, owe, receive

pytestmark = pytest.mark.django_db(transaction=True)


def test_receipts_are_matched_split_and_refunded(people, page, visit):
    def fits():
        assert page.evaluate("document.documentElement.scrollWidth") <= 1280

    with transaction.atomic():
        for number, (who, amount) in enumerate(
            ((people.retail, 3_563_280), (people.genco, 5000), (people.trader, 700))
        ):
            owe(who, number + 1, amount, description="Final statement for February 2025")
    receive(people, "EFT-20250325-0001", 3_563_280, payer="EXAMPLE RET")
    receive(people, "WIRE-88120", 6000, payer="GENCO", memo="LS-000002 and LS-000003")
    visit("2025-04-10", people.settlement.user, "/ledger/unmatched/")
    fits()
    press(page, "Match to RETAIL")
    see(page, "WIRE-88120")
    follow(page, "Match")
    see(page, "It may need splitting")
    fits()
    follow(page, "Split")
    page.get_by_label("Amount of part 1").fill("5,300")
    fits()
    complete(page, "Split", {"reason": "The payer's advice"})
    see(page, "It is split into 2 parts")
    fits()
    follow(page, "WIRE-88120 (part 1)")
    follow(page, "Refund")
    complete(page, "Refund", {"reason": "Overpaid"})
    see(page, "Refund RF-000001, still to be paid")
    fits()
    follow(page, "See the account")
    see(page, "Part of a receipt ($300.00 refunded)")
    fits()
    follow(page, "Accounts")
    for tab in ("Receipts and payments", "Payment list", "Journal"):
        page.get_by_role("main").get_by_role("link", name=tab, exact=True).click()
        see(page, "(GENCO)")
        fits()
    assert outstanding() == [0, 0, 0, -300]
