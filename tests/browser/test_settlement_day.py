"""One settlement day, from the bank's file to a reconciled, closed month.

February 2025 has 672 hours, all at $50. The trading charge is $0.50 a MWh, and GST is 5%. So for each MWh an hour,
a load owes 672 x $50.50 x 1.05 = $35,632.80, and a generator is owed 672 x $49.50 x 1.05 = $34,927.20.

    FS-000001  GENCO    supplies 8  is owed $279,417.60
    FS-000002  RETAIL   takes 5     owes    $178,164.00
    FS-000003  SAWMILL  takes 2     owes     $71,265.60
    FS-000004  SMELTER  takes 3     owes    $106,898.40
    FS-000006  WINDCO   supplies 2  is owed  $69,854.40

All fall due on the 20th business day after the month (103.4(20)), which is Friday 28 March.
"""

import re
from datetime import date
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from settlement.books.models import Closing
from settlement.cycle.auditing import audit
from settlement.ledger.models import OpenItem
from tests.browser.acts import complete, follow, press, see, step
from tests.market import ASSET_HEADER, FEBRUARY, RATES, issue, organisation_of, prices, volumes
from tests.settlement.banking.files import camt, entry, table
from tests.settlement.payouts.scenes import BILLED, approved_details, set_iso_account

pytestmark = pytest.mark.django_db(transaction=True)

MORE_ASSETS = f"""{ASSET_HEADER}
Example Sawmill,LOAD2,Sink,Active,Example Sawmill Ltd.,SAWMILL,load
Example Smelter,LOAD3,Sink,Active,Example Smelter Ltd.,SMELTER,load
Example Ridge,GEN2,Source,Active,Example Wind Ltd.,WINDCO,generator
"""
READINGS = {"GENCO,GEN1": 8, "WINDCO,GEN2": 2, "RETAIL,LOAD1": 5, "SAWMILL,LOAD2": 2, "SMELTER,LOAD3": 3}
FRIDAY, MONDAY, ACCOUNT = "2025-03-28", "2025-03-31", "1000001"

# RETAIL pays $8,164.00 short. The mills' owner wires $71,265.60 + $106,898.40, and $500 too much.
MORNING = table(
    f"EFT-5501,{FRIDAY},170000.00,Example Retail Inc,FS-000002",
    f"WEB-0917,{FRIDAY},178664.00,Example Holdings,FS-000003 FS-000004",
)
# The day's statement has both again, and the wire under another reference.
# It closes at $25,000 + $170,000 + $178,664 - $349,772 = $23,892.
EVENING = camt(
    entry("170000.00", "EFT-5501", day=FRIDAY, payer="Example Retail Inc", memo="FS-000002"),
    entry("178664.00", "WIRE-88120", day=FRIDAY, payer="Example Holdings", memo="FS-000003 FS-000004"),
    entry("-279417.60", "OUT-1", day=FRIDAY, end_to_end="PAY-000001-0001"),
    entry("-500.00", "OUT-2", day=FRIDAY, end_to_end="PAY-000001-0002"),
    entry("-69854.40", "OUT-3", day=FRIDAY, end_to_end="PAY-000001-0003"),
    opening="25000.00",
    closing="23892.00",
    day=FRIDAY,
    account=ACCOUNT,
)
# WINDCO's payment comes back: $23,892.00 + $69,854.40 = $93,746.40.
MONTH_END = camt(
    entry("69854.40", "RTN-1", day=MONDAY, end_to_end="PAY-000001-0003", memo="Account closed"),
    opening="23892.00",
    closing="93746.40",
    day=MONDAY,
    account=ACCOUNT,
)


@pytest.fixture
def billed(people, load, member, settings):
    set_iso_account(settings)
    load("assets", MORE_ASSETS)
    load("rates", RATES)
    load("pool-prices", prices(FEBRUARY.hours))
    load("volumes", volumes(FEBRUARY.hours, READINGS))
    issue(now=BILLED)
    for number, code in enumerate(("GENCO", "SAWMILL", "WINDCO")):
        payee = Actor.of(member(organisation_of(code), Role.ADMINISTRATOR))
        approved_details(people, payee, holder=payee.organisation.name, account=f"700000{number}")


def test_a_settlement_day_goes_from_the_banks_file_to_a_closed_month(
    worker, billed, people, page, visit, live_server, tmp_path
):
    cashier, approver, too_wide = people.settlement.user, people.approver.user, []

    def go(path):
        page.goto(live_server.url + path)

    def look(name):
        page.screenshot(path=tmp_path / f"{name}.png", full_page=True)
        if page.evaluate(
            "[...document.querySelectorAll('html, .table-scroll')].some(e => e.scrollWidth > e.clientWidth)"
        ):
            too_wide.append(name)

    def row(name, *figures):
        for figure in figures:
            expect(page.locator("main tr").filter(has_text=name).first).to_contain_text(figure)

    def upload(name, content, expected):
        (file := tmp_path / name).write_text(content)
        go("/bank-reconciliation/")
        follow(page, "Load a bank file")
        page.locator("input[type=file]").set_input_files(file)
        press(page, "Check the file")
        see(page, "This is a preview")
        see(page, expected)
        look(f"preview-{file.stem}")
        press(page, "Load this file")
        see(page, "Stored as load")

    # The morning's receipts. The wire is more than its two statements, so a person divides it.
    visit(FRIDAY, cashier, "/")
    upload("morning.csv", MORNING, "WEB-0917 matches nobody")
    go("/ledger/unmatched/")
    look("unmatched")
    follow(page, "Match")
    follow(page, "Split")
    expect(page.get_by_label("Amount of part 2")).to_have_value(re.compile(r"106,?898\.40"))
    page.get_by_label("Amount of part 1").fill("71,765.60")  # $71,265.60 and the $500
    look("split")
    complete(page, "Split", {"reason": "The payer's advice."})
    follow(page, "WEB-0917 (part 1)")
    step(page, "Refund", {"reason": "Overpaid."})
    see(page, "Refund RF-000001, still to be paid")

    # RETAIL telephones about the payment that the file has already posted.
    go("/ledger/receipts/new/")
    complete(page, "Post", {"reference": "Phoned in", "day": FRIDAY, "amount": "170,000", "payer": "RETAIL"})
    see(page, "EFT-5501")
    look("entered-again")
    go("/ledger/")
    row("(RETAIL)", "$8,164.00")
    look("accounts")

    # The run pays $279,417.60 + $500 + $69,854.40 = $349,772. February's part of that is $349,272, against
    # $170,000 + $71,265.60 + $106,898.40 = $348,164 collected, which is $1,108 less.
    go("/payment-runs/")
    follow(page, "Prepare a payment run")
    press(page, "Prepare")
    see(page, "$349,772.00")
    press(page, "Send for approval")
    see(page, "waits for an approver")
    visit(FRIDAY, approver, "/payment-runs/PAY-000001/")
    see(page, "$1,108.00 more than has been collected")
    look("run")
    press(page, "Approve")
    see(page, "Approved PAY-000001")
    visit(FRIDAY, cashier, "/payment-runs/PAY-000001/")
    with page.expect_download() as download:
        press(page, "Download the payment file")
    sent = re.findall(r'Ccy="CAD">([0-9.]+)<', download.value.path().read_text())
    assert sent == ["279417.60", "500.00", "69854.40"]

    # The day's statement confirms the run, and posts neither receipt again.
    upload("evening.xml", EVENING, "It may be the same money as")
    go(f"/bank-reconciliation/?day={FRIDAY}")
    see(page, "Not reconciled")
    see(page, "Explain the waiting lines first")
    look("not-reconciled")
    follow(page, "1 bank line waits to be explained.")
    follow(page, "Explain")
    page.get_by_role("link", name="A duplicate of").click()
    look("duplicate")
    press(page, "Explain")
    see(page, "Explained BL-")
    go(f"/bank-reconciliation/?day={FRIDAY}")
    see(page, "The bank has $25,000.00 more than the ledger explains")
    go("/bank-balances/")
    step(page, "Set the opening funds", {"amount": "25,000", "reason": "The ISO's own float."})
    see(page, "Set the opening funds.")

    # WINDCO's payment comes back, and is owed again once an approver agrees.
    visit("2025-04-01", cashier, "/")
    upload("month-end.xml", MONTH_END, "Recording the return of $69,854.40 needs an approver")
    go(f"/bank-reconciliation/?day={MONDAY}")
    follow(page, "1 bank line waits to be explained.")
    follow(page, "Explain")
    page.get_by_role("link", name="The return of PAY-000001-0003").click()
    look("return")
    press(page, "Explain")
    see(page, "waits for a second person")
    visit("2025-04-01", approver, page.url.removeprefix(live_server.url))
    step(page, "Approve")
    see(page, "Approved, and done.")
    visit("2025-04-01", cashier, "/")
    go("/payment-runs/PAY-000001/")
    for payee, status in (("GENCO", "Confirmed"), ("SAWMILL", "Confirmed"), ("WINDCO", "Returned")):
        row(payee, re.compile(status, re.IGNORECASE))
    look("returned")
    go("/ledger/payment-list/")
    row("FS-000006", "(WINDCO)", "$69,854.40")
    go(f"/bank-reconciliation/?day={MONDAY}")
    see(page, "Reconciled")
    for side in ("At the bank", "In the ledger"):
        expect(page.locator(".stats > *").filter(has_text=side)).to_contain_text("$93,746.40")
    look("reconciled")

    # March closes, on a second person's word.
    go("/closed-months/")
    follow(page, "Close a month")
    look("checklist")
    press(page, "Close the month")
    see(page, "waits for a second person")
    visit("2025-04-01", approver, page.url.removeprefix(live_server.url))
    step(page, "Approve")
    see(page, "Approved, and done.")

    # The bank's $93,746.40 is $69,854.40 - $8,164.00 = $61,690.40 owed to participants, a trading charge of
    # 13,440 MWh x $0.50 = $6,720, its GST of $336, and the ISO's own $25,000.
    go(f"/books/trial-balance/?as_of={MONDAY}")
    row("Bank", "$93,746.40")
    row("Participants' accounts", "$61,690.40")
    row("Trading charge", "$6,720.00")
    row("GST", "$336.00")
    row("other funds", "$25,000.00")
    look("trial-balance")
    still_open = OpenItem.objects.exclude(outstanding=0).order_by("reference")
    assert list(still_open.values_list("reference", "outstanding", "due_date")) == [
        ("FS-000002", Decimal("8164.00"), date(2025, 3, 28)),
        ("FS-000006", Decimal("-69854.40"), date(2025, 3, 28)),
    ]
    closed = Closing.objects.values_list("month__last_date", "bank_balance", "unexplained", "reason").get()
    assert closed == (date(2025, 3, 31), Decimal("93746.40"), 0, "")
    assert (audit()[1], too_wide) == ([], [])
