"""An accountant reads the books and closes a month, and a participant reads its account."""

from django.db import transaction

from iso_core.proposals.models import Proposal
from tests.browser.acts import complete, follow, see, step
from tests.market import issue, load_month
from tests.settlement.books.scenes import hold
from tests.settlement.ledger.books import BILLED, receive

IN_MARCH = "from_date=2025-03-01&to_date=2025-03-31"


def test_an_accountant_reads_the_reports_and_closes_a_month(people, load, page, visit, live_server):
    def fits():
        return page.evaluate(
            "[...document.querySelectorAll('html, .table-scroll')].every(e => e.scrollWidth <= e.clientWidth)"
        )

    with transaction.atomic():
        load_month(load, supplied="9000", consumed="9000")  # as wide as the real market's figures
        issue(now=BILLED)
        receive(people, "EFT-1001", 300_000)
        receive(people, "EFT-1002", 900, payer="Nobody known")
        hold(people, "EFT-1003", 250_000, people.retail.organisation, "SE-000009", "collateral:SE-000009")
    page.set_viewport_size({"width": 1280, "height": 900})
    visit("2025-04-10", people.settlement.user, "/books/trial-balance/?as_of=2025-03-31")
    follow(page, "$6,048,000.00")
    see(page, "FS-000002")
    wide = []
    for path in (
        "books/trial-balance",
        "journal",
        "books/ageing",
        "books/gst",
        "books/gst-documents",
        "books/ledger-codes",
    ):
        page.goto(f"{live_server.url}/{path}/?{IN_MARCH}")
        wide += [] if fits() else [path]
    follow(page, "Month end")
    follow(page, "Close a month")
    see(page, "1 receipt, for $900.00, still waits")
    complete(page, "Close the month", {"reason": "Agreed to the paper statement."})
    see(page, "waits for a second person")
    visit("2025-04-10", people.approver.user, Proposal.objects.get().get_absolute_url())
    see(page, "Agreed to the paper statement.")
    step(page, "Approve")
    see(page, "Approved, and done.")
    page.goto(f"{live_server.url}/closed-months/")
    see(page, "2025-03")
    visit("2025-04-10", people.retail.user, f"/books/activity/?{IN_MARCH}")
    see(page, "$320,395,200.00")
    assert (fits(), wide) == (True, [])
    with page.expect_download() as download:
        follow(page, "PDF")
    assert download.value.suggested_filename == "account-activity-RETAIL-2025-03-01-to-2025-03-31.pdf"
