import pytest

from tests.browser.acts import complete, follow, see, step
from tests.settlement.tariff.conftest import readings, set_up

pytestmark = pytest.mark.django_db(transaction=True)


def test_a_customer_finds_its_peak_tries_another_capacity_and_has_the_peak_waived(page, people, load, visit):
    set_up(load)("POD1")
    load("point-readings", readings("POD1", 10, at={5: 40}))
    visit("2025-03-04", people.retail.user, "/")
    follow(page, "Tariff")
    follow(page, "POD1")
    see(page, "1 Feb 2025, 01:15")
    follow(page, "Try another load or capacity")
    complete(page, "Estimate", {"contract_mw": "100"})
    see(page, "90 MW × $2,799.00")
    page.go_back()
    page.go_back()
    follow(page, "Ask to waive a peak")
    complete(page, "Submit", {"start_date": "2025-02-01", "end_date": "2025-02-01", "explanation": "Testing"})
    visit("2025-03-05", people.settlement.user, "/cases/PW-000001/")
    step(page, "Grant")
    visit("2025-03-05", people.retail.user, "/tariff/points/POD1/")
    see(page, "Set by 90% of contract capacity")
