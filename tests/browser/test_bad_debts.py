"""A debt that goes bad, as credit staff and an approver see it."""

from django.db import transaction

from settlement.defaults.charges import watch_payments
from settlement.defaults.models import PaymentDefault
from tests.browser.acts import press
from tests.conftest import on
from tests.settlement.defaults.test_operations import PRIME
from tests.settlement.ledger.books import owe


def test_a_default_lists_each_debt_and_is_written_off_by_two_people(people, load, page, visit):
    load("rates", PRIME)
    with transaction.atomic():
        owe(people.retail, 1, 36_500_000)
        owe(people.retail, 2, 3650, due="2025-04-29")
    watch_payments(now=on("2025-05-01"))
    url = PaymentDefault.objects.get().get_absolute_url()
    page.set_viewport_size({"width": 1280, "height": 900})
    visit("2025-05-02", people.credit.user, url)
    assert "$340,000.00" in page.get_by_role("row", name="LS-000001").inner_text()  # 34 days at $10,000
    page.get_by_role("link", name="Write off").click()
    page.get_by_label("Reasons").fill("The trustee will pay nothing.")
    press(page, "Write off")
    visit("2025-05-02", people.approver.user, "/proposals/PR-000001/")
    page.get_by_role("link", name="Approve", exact=True).click()
    press(page, "Approve")
    visit("2025-05-02", people.credit.user, url)
    assert page.get_by_role("link", name="Undo the write-off").is_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 1280
