import pytest

from tests.browser.acts import complete, follow, press, see, step
from tests.settlement.credit.example import granted, held, load_example

pytestmark = pytest.mark.django_db(transaction=True)


def test_a_downgrade_leads_to_a_demand_that_a_letter_of_credit_clears(page, people, load, visit):
    load_example(load)
    granted(people, people.retail, 20)
    held(people, people.retail, 12)

    visit("2025-03-03", people.credit.user, "/credit/")
    see(page, "0 short of cover")
    follow(page, "Example Retail Inc.")
    follow(page, "Record a rating")
    complete(page, "Save", {"agency": "Moody's", "rating": "Baa3"})
    follow(page, "SD-000001")
    step(page, "Send the demand")
    see(page, "Deliver $10,000,000.00 by close of business on 2025-03-05")

    visit("2025-03-04", people.retail.user, "/")
    see(page, "Deliver the security demanded")
    follow(page, "Credit")
    follow(page, "Provide security")
    letter = {
        "amount": "10,000,000",
        "issuer": "Example Bank",
        "issuer_agency": "DBRS",
        "issuer_rating": "BBB (high)",
        "expiry_date": "2026-03-04",
    }
    complete(page, "Submit", letter)
    see(page, "must be rated A- or better")
    complete(page, "Submit", {"issuer_rating": "A (low)"})
    see(page, "Next move: The ISO")

    visit("2025-03-05", people.credit.user, "/")
    follow(page, "Accept or reject the security")
    step(page, "Accept")
    visit("2025-03-05", people.retail.user, "/cases/SD-000001/")
    see(page, "Cover is now $32,000,000.00")


def test_an_instruction_is_previewed_submitted_accepted_and_deregistered(page, people, load, visit):
    load_example(load)
    visit("2025-03-03", people.genco.user, "/instructions/new/")
    terms = {
        "name": "Deal",
        "seller": "GENCO",
        "source_asset": "GEN1",
        "buyer": "RETAIL",
        "sink_asset": "LOAD1",
        "mwh": "5",
    }
    complete(page, "See its effect on your security", terms | {"start_date": "2025-03-04", "end_date": "2025-12-31"})
    see(page, "Required with it")
    press(page, "Submit")
    see(page, "It lapses unless Example Retail Inc. accepts by 3 Mar 2025, 23:40")

    visit("2025-03-03", people.retail.user, "/")
    follow(page, "Accept or decline Deal")
    press(page, "Accept")
    follow(page, "De-register")
    see(page, "The notice is 15 business days")
    press(page, "De-register")
    see(page, "24 Mar 2025 HE 01")
