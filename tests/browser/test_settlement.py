import pytest

from iso_core.accounts.roles import Role
from tests.browser.acts import follow, press, see, sign_in
from tests.market import ASSETS, FEBRUARY, RATES, organisation_of, prices, volumes

pytestmark = pytest.mark.django_db(transaction=True)


def test_a_month_goes_from_an_upload_to_the_participant_s_hour(
    page, live_server, worker, load, staff, member, tmp_path
):
    load("assets", ASSETS)
    load("rates", RATES)
    load("pool-prices", prices(FEBRUARY.hours))
    file = tmp_path / "february.csv"
    file.write_text(volumes(FEBRUARY.hours, {"GENCO,GEN1": "10", "RETAIL,LOAD1": "10"}))
    analyst, approver, retailer = staff(), staff(Role.ISO_APPROVER), member(organisation_of("RETAIL"))

    sign_in(page, live_server, analyst)
    follow(page, "Upload a file")
    page.locator("input[type=file]").set_input_files(file)
    press(page, "Check the file")
    see(page, "This is a preview")
    see(page, "1,344")
    press(page, "Load this file")
    see(page, "Stored as load")
    follow(page, "Start a run")
    page.get_by_label("Period").fill("2025-02")
    press(page, "Start the run")
    see(page, "Money balance")
    run_url = page.url

    sign_in(page, live_server, approver)
    page.goto(run_url)
    follow(page, "Issue statements")
    page.get_by_label("Final").check()
    press(page, "Issue the statements")
    see(page, "Issued 3 final statements")

    sign_in(page, live_server, retailer)
    follow(page, "FS-000002")
    see(page, "$356,328.00")
    with page.expect_download() as download:
        follow(page, "PDF")
    assert download.value.path().read_bytes().startswith(b"%PDF")
    follow(page, "$336,000.00")
    follow(page, "14 Feb 2025")
    follow(page, "18")
    see(page, "The working for 14 Feb 2025 HE 18")
    see(page, "(10.0000 − 0.0000) MWh × $50.00/MWh = $500.00")
    see(page, "103.4(11)")
