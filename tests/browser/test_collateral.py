import pytest
from django.db import transaction

from tests.browser.acts import complete, follow, see, step
from tests.settlement.credit.cash import DEPOSIT, submit
from tests.settlement.ledger.books import owe, receive

pytestmark = pytest.mark.django_db(transaction=True)


def test_a_deposit_that_paid_a_debt_is_accepted_with_a_warning_and_then_moved(page, people, visit):
    with transaction.atomic():
        owe(people.retail, 1, 40_000)
    receive(people, "WIRE-1", DEPOSIT, "2025-04-09")
    case = submit(people)

    visit("2025-04-11", people.credit.user, f"/cases/{case}/")
    see(page, "Quote SE-000001")
    step(page, "Accept")
    see(page, "The ledger does not hold $250,000.00")

    visit("2025-04-11", people.settlement.user, "/queue/")
    follow(page, "Find the deposits and fees that the ledger does not hold")
    see(page, "$40,000.00 of LS-000001, due 2025-03-28, is owed again")
    assert page.evaluate("document.documentElement.scrollWidth <= window.innerWidth")
    follow(page, "Move a receipt")
    complete(page, "Move it", {"reason": "Their letter says that it is the deposit."})
    see(page, "Moved WIRE-1 to SE-000001")
    follow(page, "Deposits and fees")

    visit("2025-04-11", people.retail.user, f"/cases/{case}/")
    see(page, "$250,000.00 is held as cash collateral")
