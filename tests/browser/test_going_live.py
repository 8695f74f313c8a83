"""A new installation, from the first administrator's link to its first issued month, by pages alone.

The first period is February 2025, whose statements carry December's interim basis. In every hour GENCO supplies
10 MWh and RETAIL takes 10, at $50. The trading charge is $0.50 a MWh, and GST is 5%.

                          Energy     Trading charge
    December, 744 hours   $372,000   $3,720          The earlier system billed RETAIL $371,000 for its energy.
    February, 672 hours   $336,000   $3,360

    RETAIL owes     ($336,000 + $3,360 + $1,000) x 1.05 = $357,378.00
    GENCO is owed   ($336,000 - $3,360) x 1.05          = $349,272.00

RETAIL also brings $2,100 forward, which is on no statement and is not taxed again, so its account is at $359,478.00.
The test stands in for the scheduler, by calling its work on the days that matter.
"""

import re
from email import message_from_string, policy
from io import StringIO
from urllib.parse import urlsplit

import pytest
from django.core.management import call_command
from django.utils import timezone
from playwright.sync_api import expect

from iso_core.intervals import Period
from iso_core.notices.mail import send_waiting_mail
from iso_core.people.invitation_mail import send_invitations
from settlement.cycle.auditing import audit
from settlement.cycle.operations import run_calendar
from tests.browser.acts import complete, follow, press, see
from tests.conftest import PASSWORD, on
from tests.iso_core.people.helpers import present_code
from tests.market import ASSETS, FEBRUARY, prices, volumes
from tests.settlement.opening.setting_up import BANK, DETAILS, SERVER

pytestmark = pytest.mark.django_db(transaction=True)

ADMINISTRATOR, ANALYST, APPROVER, RETAILER = (f"{name}@example.com" for name in ("ada", "sam", "pat", "rita"))
DECEMBER = Period(2024, 12)
READINGS = {"GENCO,GEN1": 10, "RETAIL,LOAD1": 10}
RATES = "name,effective_from,value\nprime_percent,2024-01-01,5.45\nbank_rate_percent,2024-01-01,3.50\n"
CONTACTS = f"participant,email,name,roles\nRETAIL,{RETAILER},Rita Retail,settlement\n"
BALANCES = "participant,reference,due_date,amount\nRETAIL,INV-881,2025-03-28,2100.00\n"
BILLED = """Who,Cycle,Where,What,Sum due
GENCO,Dec-24,GEN1,energy_supplied,-372000.00
GENCO,Dec-24,GEN1,trading_charge,3720.00
RETAIL,Dec-24,LOAD1,energy_purchased,371000.00
RETAIL,Dec-24,LOAD1,trading_charge,3720.00
"""
HEADINGS = {"Who": "participant", "Cycle": "period", "Where": "asset", "What": "code", "Sum due": "amount"}


class Desk:
    """One browser that people take turns at, with their mail and their authenticator apps."""

    def __init__(self, page, site, mail_server):
        self.page, self.site, self.mail_server, self.secrets = page, site, mail_server, {}

    def open_link(self, text):
        self.page.context.clear_cookies()
        self.page.goto(self.site + urlsplit(re.search(r"http\S+", text)[0]).path)

    def mail_to(self, address):
        send_invitations(now=timezone.now())
        send_waiting_mail(now=timezone.now())
        messages = (message_from_string(each, policy=policy.default) for each in self.mail_server.messages)
        return [each.get_body(["plain"]).get_content() for each in messages if address in each["To"]]

    def accept_invitation(self, address):
        (invitation,) = self.mail_to(address)
        self.open_link(invitation)
        complete(self.page, "Accept", {"password": PASSWORD, "password_again": PASSWORD})
        see(self.page, "Your account is ready")

    def sign_in(self, address):
        self.page.context.clear_cookies()
        self.page.goto(self.site)
        complete(self.page, "Sign in", {"login": address, "password": PASSWORD})
        if address in self.secrets:
            complete(self.page, "Sign In", {"code": present_code(self.secrets[address])})

    def set_up_authenticator(self, address):
        see(self.page, "ISO staff must use an authenticator app")
        complete(self.page, "Confirm", {"password": PASSWORD})
        self.secrets[address] = self.page.get_by_label("Authenticator secret").input_value()
        complete(self.page, "Activate", {"code": present_code(self.secrets[address])})
        follow(self.page, "Continue to Home")

    def step(self, title):
        return self.page.locator(".step").filter(has=self.page.get_by_text(title, exact=True))

    def send_file(self, text):
        file = {"name": "sent.csv", "mimeType": "text/csv", "buffer": text.encode()}
        self.page.locator("input[type=file]").set_input_files(file)
        press(self.page, "Check the file")

    def load_previewed(self, expected):
        see(self.page, "This is a preview")
        see(self.page, expected)
        press(self.page, "Load this file")
        see(self.page, "Stored as load")

    def load_for_step(self, title, text, expected):
        self.step(title).get_by_role("link", name="Upload").click()
        self.send_file(text)
        self.load_previewed(expected)
        follow(self.page, "Continue the set-up")

    def load_month(self, period):
        for kind, text, count in (
            ("Pool prices", prices(period.hours), len(period.hours)),
            ("Metered volumes", volumes(period.hours, READINGS), 2 * len(period.hours)),
        ):
            follow(self.page, "Data loads")
            follow(self.page, "Upload a file")
            self.page.get_by_label("Kind of file").select_option(label=kind)
            expect(self.page.locator("#layout")).to_contain_text(kind)
            self.send_file(text)
            self.load_previewed(f"{count:,}")

    def see_row(self, name, *figures):
        for figure in figures:
            expect(self.page.locator("main tr").filter(has_text=name).first).to_contain_text(figure)


def test_a_new_installation_goes_from_its_first_administrator_to_its_first_issued_month(
    worker, page, live_server, mail_server, settings, time_machine
):
    settings.STAFF_NEED_TOTP = True
    desk = Desk(page, live_server.url, mail_server)
    time_machine.move_to(on("2025-01-27"))
    call_command("create_administrator", ADMINISTRATOR, name="Ada Admin", stdout=(printed := StringIO()))

    # The administrator says who the ISO is, and invites two colleagues.
    desk.open_link(printed.getvalue())
    complete(page, "Save the password", {"password1": PASSWORD, "password2": PASSWORD})
    follow(page, "Sign in")
    complete(page, "Sign in", {"login": ADMINISTRATOR, "password": PASSWORD})
    desk.set_up_authenticator(ADMINISTRATOR)
    see(page, "0 of 16 steps done")
    follow(page, "Continue setting up")
    for link, entered in (
        ("Enter the details", DETAILS),
        ("Enter the account", BANK),
        ("Name the first period", {"period": "2025-02"}),
        ("Enter the server", SERVER | {"host": "127.0.0.1", "port": str(mail_server.server_address[1])}),
    ):
        follow(page, link)
        complete(page, "Save", entered)
    press(page, "Send")
    see(page, "The server took the message")
    assert "for Example Pool" in desk.mail_to(ADMINISTRATOR)[-1]
    follow(page, "Invite to ISO settlement")
    complete(page, "Invite", {"name": "Sam Settler", "email": ANALYST}, ["ISO registration", "ISO credit"])
    follow(page, "Going live")
    follow(page, "Invite to ISO approver")
    complete(page, "Invite", {"name": "Pat Approver", "email": APPROVER})
    follow(page, "Going live")
    desk.step("Waivers and variances").get_by_role("button", name="We have none").click()
    expect(desk.step("Waivers and variances").get_by_text("There are none to bring in")).to_be_in_viewport()

    # The analyst brings the market in.
    desk.accept_invitation(APPROVER)
    desk.accept_invitation(ANALYST)
    desk.sign_in(ANALYST)
    desk.set_up_authenticator(ANALYST)
    follow(page, "Continue setting up")
    desk.load_for_step("Rates", RATES, "2 rates")
    follow(page, "Set a rate")
    complete(page, "Save", {"name": "trading_charge", "effective_date": "2024-01-01", "value": "0.50"})
    follow(page, "Going live")
    desk.load_for_step("Asset list", ASSETS, "Registers 3 participants")
    desk.load_month(DECEMBER)
    follow(page, "Going live")
    desk.load_for_step("Contacts", CONTACTS, "People to invite")
    desk.load_for_step("Balances brought forward", BALANCES, "$2,100.00")
    desk.step("Billed by an earlier system").get_by_role("link", name="Upload").click()
    desk.send_file(BILLED)
    see(page, "Which column is which")
    for heading, column in HEADINGS.items():
        page.get_by_label(heading, exact=True).select_option(column)
    press(page, "Check the file")
    desk.load_previewed("$6,440.00")  # two trading charges of $3,720, less the $1,000
    follow(page, "Monthly cycle")
    see(page, "Some opening files have not been loaded")
    follow(page, "Set-up page")
    for done in range(12, 17):
        page.get_by_role("button", name="We have none").first.click()
        see(page, f"{done} of 16 steps done" if done < 16 else "The portal is ready to bill February 2025")

    # The parallel run finds the $1,000, and opens onto the working.
    follow(page, "Open the parallel run")
    follow(page, "Settle it")
    press(page, "Start the run")
    see(page, "December 2024 has no statements of its own")
    follow(page, "Compare with what was billed")
    desk.see_row("RETAIL", "$371,000.00", "$372,000.00", "$1,000.00")
    expect(page.locator("main tbody tr")).to_have_count(1)
    follow(page, "Energy purchased")
    see(page, "(10.0000 − 0.0000) MWh × $50.00/MWh = $500.00")

    # No participant has been mailed until staff choose.
    assert desk.mail_to(RETAILER) == []
    follow(page, "Going live")
    follow(page, "Open the contacts")
    follow(page, "Send invitations")
    press(page, "Send invitations")
    desk.accept_invitation(RETAILER)

    # On business day 5, February is settled and its preliminary statements go out.
    time_machine.move_to(on("2025-03-07"))
    desk.sign_in(ANALYST)
    desk.load_month(FEBRUARY)
    follow(page, "Start a run")
    complete(page, "Start the run", {"period": "2025-02"})
    see(page, "Money balance")
    follow(page, "Issue statements")
    see(page, "2 participants would not hear of the statements for February 2025")
    press(page, "Issue the statements")
    see(page, "Issued 3 preliminary statements")
    follow(page, "Monthly cycle")
    press(page, "Prepare the finals now")
    see(page, "An approver has the next move")

    # A second person approves on day 12, and the finals go out on day 15.
    time_machine.move_to(on("2025-03-18"))
    desk.sign_in(APPROVER)
    desk.set_up_authenticator(APPROVER)
    follow(page, "Approve the final statements for February 2025")
    desk.see_row("Example Retail Inc.", "$357,378.00")
    desk.see_row("Example Generation Ltd.", "−$349,272.00")
    press(page, "Approve")
    see(page, "Approved")
    time_machine.move_to(on("2025-03-21"))
    run_calendar(now=timezone.now())

    desk.sign_in(RETAILER)
    follow(page, "FS-000002")
    for shown in ("$357,378.00", "December 2024, interim basis", "Example Pool"):
        see(page, shown)
    follow(page, "$1,000.00")
    see(page, "$371,000.00")
    follow(page, "Accounts")
    see(page, "$359,478.00")
    assert audit()[1] == []
