from decimal import Decimal

import pytest

from iso_core.cases.operations import make_move
from settlement.cycle.operations import run_calendar
from tests.browser.acts import complete, follow, press, see, step
from tests.conftest import on
from tests.market import FEBRUARY, issue, load_month
from tests.settlement.disputes.test_credits import acknowledged, award

pytestmark = pytest.mark.django_db(transaction=True)


def test_a_dispute_goes_from_a_line_to_its_credit(page, people, load, visit):
    load_month(load)
    load_month(load, FEBRUARY.shifted(1))
    issue(now=on("2025-03-21"))

    visit("2025-03-24", people.retail.user, "/statements/FS-000002/")
    follow(page, "$336,000.00")
    follow(page, "Dispute this line")
    complete(page, "Submit", {"basis": "Our meter read less.", "claimed": "500"})
    see(page, "6,720.0000 MWh, $336,000.00")

    visit("2025-03-31", people.counsel.user, "/")
    follow(page, "Acknowledge the dispute")
    step(page, "Acknowledge", {"accountable": "The Vice President, Markets"})
    step(page, "Decide", {"credit": "450", "note": "The meter was 9 MWh out."}, ["Upheld in part"])
    see(page, "Accept the decision, or object")

    run_calendar(now=on("2025-04-16"))
    visit("2025-04-17", people.approver.user, "/")
    follow(page, "Approve the final statements for March 2025")
    press(page, "Approve")
    see(page, "They go out on business day 15")
    run_calendar(now=on("2025-04-22"))

    visit("2025-04-22", people.retail.user, "/cases/DS-000001/")
    follow(page, "Open FS-000005")
    follow(page, "−$450.00")
    follow(page, "Open DS-000001")
    see(page, "The meter was 9 MWh out.")


def test_a_credit_above_the_claim_waits_for_the_approver(page, people, load, visit):
    load_month(load)
    line = issue(now=on("2025-03-21")).statements.get(participant_code="RETAIL").lines.first()
    make_move(people.retail, on("2025-03-24"), award(people, acknowledged(people, line), 1200), "accept")
    acknowledged(people, line, Decimal(500))

    visit("2025-03-25", people.counsel.user, "/cases/DS-000002/")
    see(page, "Credited on other disputes of this line")
    step(page, "Decide", {"credit": "4500", "note": "The meter was 90 MWh out."}, ["Upheld in part"])
    see(page, "is more than the $500.00 claimed")

    visit("2025-03-26", people.approver.user, "/cases/DS-000002/")
    follow(page, "PR-000001")
    follow(page, "Approve")
    press(page, "Approve")
    see(page, "Approved, and done.")

    visit("2025-03-26", people.retail.user, "/cases/DS-000002/")
    see(page, "$4,500.00")
