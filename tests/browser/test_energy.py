import pytest
from playwright.sync_api import expect

from tests.browser.acts import complete, follow, press, see
from tests.markets.conftest import set_up

pytestmark = pytest.mark.django_db(transaction=True)


def test_a_day_is_offered_on_the_grid_dispatched_and_acknowledged(page, people, load, visit):
    offer = set_up(people, load)
    visit("2025-02-09", people.genco.user, "/offers/grid/?asset=GEN1")
    page.get_by_label("Blocks, HE 01").fill("100 @ 0 inflexible; 150 @ 40")
    press(page, "Copy HE 01 to the later hours")
    complete(page, "Submit", {"ramp_rate": "10", "start_up_hours": "0"})
    see(page, "must equal the maximum capability of 300 MW")
    page.get_by_label("Blocks, HE 01").fill("100 @ 0 inflexible; 200 @ 40")
    press(page, "Copy HE 01 to the later hours")
    press(page, "Submit")
    see(page, "Received and valid: 24 hours, acknowledged as OF-000001")
    offer("GEN1", "300 @ 7")  # a colleague restates HE 18 while the page is open
    page.get_by_label("Blocks, HE 20").fill("300 @ 9")
    press(page, "Submit")
    see(page, "1 hour, acknowledged as OF-000003")

    visit("2025-02-10", people.controller.user, "/dispatch/")
    follow(page, "Enter demand")
    complete(page, "Enter demand", {"mw": "250"})
    follow(page, "Console")
    see(page, "They would set a price of $40.00/MWh")
    press(page, "Issue")
    see(page, "No asset moves")

    visit("2025-02-10", people.genco.user, "/")
    page.set_viewport_size({"width": 390, "height": 800})
    follow(page, "1 dispatch is not acknowledged.")
    expect(page.get_by_role("button", name="Acknowledge")).to_be_in_viewport(ratio=1)
    press(page, "Acknowledge")
    see(page, "Acknowledged")
