"""What a final statement's page says has been paid of it."""

from datetime import timedelta
from decimal import Decimal

import pytest

from iso_core.money import format_money
from settlement.ledger.models import OpenItem
from settlement.ledger.offsetting import write_off
from settlement.ledger.operations import record_receipt
from tests.conftest import on
from tests.market import issue, load_month


@pytest.fixture
def debt(people, load, client, time_machine):
    load_month(load)
    issue()
    item = OpenItem.objects.get(organisation=people.retail.organisation)
    time_machine.move_to(on(str(item.due_date)))
    client.force_login(people.retail.user)
    return item


def pay(people, debt, amount, days_later=0):
    day = debt.due_date + timedelta(days=days_later)
    terms = {"reference": f"EFT {amount}", "day": day, "amount": amount, "payer": "RETAIL"}
    record_receipt(actor=people.settlement, now=on(str(day)), **terms)


def test_a_statement_says_what_is_left_to_pay_and_then_that_it_is_settled(people, debt, client):
    assert "left to pay" not in client.get(debt.url).text
    pay(people, debt, debt.amount - 100)
    assert "$100.00 of this statement is left to pay" in client.get(debt.url).text
    pay(people, debt, Decimal(100))
    assert "This statement is settled" in client.get(debt.url).text


def test_neither_a_write_off_nor_a_later_day_s_payment_settles_a_statement(people, debt, client):
    pay(people, debt, Decimal(100))
    pay(people, debt, Decimal(50), days_later=3)
    write_off(people.settlement, on(str(debt.due_date)), debt, debt.amount - 150)
    assert f"{format_money(debt.amount - 100)} of this statement is left to pay" in client.get(debt.url).text
