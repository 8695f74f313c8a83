"""Paying a generator, from its bank details to its remittance advice."""

from datetime import date

from tests.browser.acts import complete, follow, press, see, step
from tests.market import issue, load_month
from tests.settlement.payouts.scenes import ACCOUNT, BILLED, NUMBER, owe, set_iso_account


def test_a_generator_gives_its_details_and_is_paid_by_a_run_that_two_people_saw(people, load, settings, page, visit):
    def fits(name):
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), name

    set_iso_account(settings)
    load_month(load)
    issue(now=BILLED)  # GENCO supplied 6,720 MWh at $50, less a trading charge of $0.50; with 5% GST, $349,272
    owe(people.genco, 90, 2800, date(2025, 3, 24))
    owe(people.trader, 91, -75)

    visit("2025-03-27", people.genco.user, "/bank-details/")
    follow(page, "Give bank details")
    complete(page, "Send for approval", ACCOUNT)
    see(page, "••••028")
    visit("2025-03-27", people.settlement.user, "/bank-details/BD-000001/")
    fits("details")
    press(page, "Show the whole number")
    see(page, NUMBER)
    follow(page, "Back to the details")
    press(page, "Approve")
    see(page, "Approved BD-000001")

    visit("2025-03-28", people.settlement.user, "/payment-runs/")
    follow(page, "Prepare a payment run")
    press(page, "Prepare")
    see(page, "No approved bank details")
    fits("draft")
    step(page, "Withhold", {"amount": "50,000", "reason": "The meter failed its test."})
    press(page, "Send for approval")
    see(page, "waits for an approver")
    visit("2025-03-28", people.approver.user, "/payment-runs/PAY-000001/")
    see(page, "more than has been collected")
    press(page, "Approve")
    see(page, "Approved PAY-000001")
    visit("2025-03-28", people.settlement.user, "/payment-runs/PAY-000001/")
    with page.expect_download() as download:
        press(page, "Download the payment file")
    assert b'Ccy="CAD">296472.00<' in download.value.path().read_bytes()  # less $2,800 and $50,000

    visit("2025-03-28", people.genco.user, "/remittances/")
    follow(page, "PAY-000001-0001")
    see(page, "$296,472.00")
    fits("advice")
    visit("2025-03-28", people.retail.user, "/statements/FS-000002/")
    see(page, "Quote FS-000002 with your payment.")
    fits("statement")
