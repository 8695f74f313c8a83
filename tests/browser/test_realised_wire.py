"""Credit staff realise a letter of credit whose wire has already been loaded."""

import pytest
from django.db import transaction

from settlement.defaults.charges import watch_payments
from settlement.defaults.models import PaymentDefault
from tests.browser.acts import follow, press, see
from tests.conftest import on
from tests.settlement.banking.files import in_bank, table
from tests.settlement.defaults.test_operations import PRIME
from tests.settlement.defaults.test_realised_money import letter
from tests.settlement.ledger.books import owe

pytestmark = pytest.mark.django_db(transaction=True)


def test_the_form_names_the_wire_and_takes_it_as_the_drawing(people, load, page, visit, tmp_path):
    load("rates", PRIME)
    with transaction.atomic():
        owe(people.retail, 1, 36_500)
    watch_payments(now=on("2025-03-31"))
    letter(people, 10_000)
    load("receipts", table("WIRE-1,2025-04-10,10000,Example Bank,"))
    visit("2025-04-14", people.credit.user, PaymentDefault.objects.get().get_absolute_url())
    follow(page, "Realise security")
    press(page, "Realise security")
    see(page, "WIRE-1, of $10,000.00 on 2025-04-10, from Example Bank.")
    page.screenshot(path=tmp_path / "asked.png", full_page=True)
    page.get_by_label("The issuer's wire").select_option("WIRE-1")
    press(page, "Realise security")
    see(page, "It came on 2025-04-10.")
    assert in_bank() == 10_000
