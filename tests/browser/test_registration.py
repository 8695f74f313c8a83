import re

import pytest

from iso_core.accounts.models import Membership, Organisation, User
from tests.browser.acts import complete, follow, press, see, step
from tests.conftest import PASSWORD, on

pytestmark = pytest.mark.django_db(transaction=True)


def test_an_application_goes_from_sign_up_to_approval_across_a_holiday_and_a_stopped_clock(
    page, live_server, people, visit, mailoutbox, time_machine
):
    time_machine.move_to(on("2027-06-25"))  # a Friday; Canada Day is the next Thursday
    page.goto(f"{live_server.url}/accounts/login/")
    follow(page, "Create an account")
    complete(
        page, "Sign Up", {"name": "New Comer", "email": "new@example.com", "password1": PASSWORD, "password2": PASSWORD}
    )
    see(page, "Verify")
    page.goto(re.search(r"http\S+/confirm-email/\S+", mailoutbox[0].body)[0])
    press(page, "Confirm")
    page.wait_for_url("**/login/")
    newcomer, case = User.objects.get(email="new@example.com"), "/cases/AP-000001/"

    visit("2027-06-25", newcomer, "/")
    follow(page, "Apply to be a pool participant")
    complete(page, "Save the draft", {"name": "Sunny Example Ltd."})
    step(page, "Submit", {"fee_reference": "EFT 1"})
    see(page, "Missing: address")
    follow(page, "Cancel")
    details = {
        "address": "1 Road",
        "contact_name": "N",
        "contact_email": "new@example.com",
        "contact_phone": "403-555-0100",
    }
    step(
        page,
        "Edit the details",
        details | {"gst_number": "000000001RT0001", "metering_agreement": "Wires", "estimate_mwh": "0"},
        ["Generate"],
    )
    step(page, "Add an asset", {"name": "Solar park", "asset_type": "generator"})
    step(page, "Submit", {"fee_reference": "EFT 1"})
    see(page, "Next move: The ISO")
    see(page, "by 5 Jul 2027, 17:00")
    see(page, "by 26 Jul 2027, 17:00")

    visit("2027-07-02", people.registration.user, "/")
    follow(page, "Acknowledge the application")
    step(page, "Acknowledge")
    step(page, "Ask for information", {"note": "Attach the agreement."})
    see(page, "Stopped")

    visit("2027-07-07", newcomer, case)
    follow(page, "Answer")
    page.locator("[name=documents]").set_input_files(
        {"name": "deal.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.7"}
    )
    complete(page, "Answer", {"note": "Attached."})
    see(page, "by 29 Jul 2027, 17:00")  # three business days later

    visit("2027-07-28", people.registration.user, case)
    see(page, "deal.pdf")
    step(page, "Approve", tick=["(a)", "(b)", "(c)"])
    see(page, "Your participant ID is SUNN")
    see(page, "asset ID SUN1")


def test_a_waiver_goes_from_request_to_revocation(page, people, visit):
    case = "/cases/WV-000001/"
    visit("2027-03-01", people.genco.user, "/cases/new/")
    follow(page, "Ask for a waiver or variance")
    complete(
        page,
        "Submit",
        {"section": "103.4", "requirement": "3(1)", "facility": "Plant", "explanation": "Old relays"},
        ["(a)"],
    )
    see(page, "cannot be waived")
    complete(page, "Submit", {"section": "502.8"})
    see(page, "Opened WV-000001")

    visit("2027-03-02", people.compliance.user, case)
    step(page, "Acknowledge")
    step(
        page,
        "Decide",
        {"extent": "Relay A only", "effective_date": "2027-03-02", "note": "Feasibility"},
        ["Granted in part", "(b)"],
    )
    step(page, "Add a milestone or report", {"title": "Replace relay A", "due_date": "2027-04-01"})
    see(page, "by 1 Apr 2027, 17:00")

    visit("2027-04-05", people.genco.user, "/")
    see(page, "Overdue")
    follow(page, "Replace relay A")
    step(page, "Report a material change", {"note": "We will not replace it."})
    see(page, "Assess the material change")

    visit("2027-04-06", people.compliance.user, case)
    step(
        page,
        "Give notice to amend or revoke",
        {"proposal": "revoke", "ground": "breach", "proposal_date": "2027-04-20", "note": "Missed"},
    )
    step(page, "Revoke", {"note": "Too soon"})
    see(page, "The notice runs until 2027-04-20")
    visit("2027-04-20", people.compliance.user, case)
    step(page, "Revoke", {"note": "The milestone was not met."})
    see(page, "19 Apr 2027")
    see(page, "Revoked.")


def test_sign_out_stays_within_reach_of_somebody_in_thirty_organisations(page, people, visit):
    user = people.genco.user
    for number in range(30):
        organisation = Organisation.objects.create(name=f"Example Subsidiary {number}")
        Membership.objects.create(user=user, organisation=organisation, roles=["read_only"])
    visit("2025-03-03", user, "/")
    page.locator(".menu summary").click()
    button = page.get_by_role("button", name="Sign out")
    button.scroll_into_view_if_needed()
    box = button.bounding_box()
    assert box["y"] + box["height"] <= page.viewport_size["height"]
