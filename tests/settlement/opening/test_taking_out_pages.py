"""What the page that takes a row out of the opening data says about that row."""

import re

import pytest
from django.urls import reverse

from tests.iso_core.people.helpers import browser
from tests.market import ASSETS

FILES = {
    "balances": ("settlement", "participant,reference,due_date,amount\nGENCO,INV 1,2025-02-28,1200\n"),
    "securities": ("credit", "participant,form,amount,reference\nGENCO,cash,1200,C1\n"),
    "credit-limits": ("credit", "participant,amount\nGENCO,1200\n"),
}


@pytest.mark.parametrize("kind", FILES)
def test_staff_read_whose_money_and_how_much_before_they_take_it_out(people, load, kind):
    role, file = FILES[kind]
    load("assets", ASSETS)
    load(kind, file)
    client = browser(getattr(people, role))
    (address,) = re.findall(r'href="([^"]+/take-out/)"', client.get(reverse(f"opening:opening-{kind}")).text)
    assert "(GENCO), for $1,200.00." in client.get(address).text
