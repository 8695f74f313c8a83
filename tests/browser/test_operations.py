import pytest

from markets.interties.scheduling import run_schedule
from markets.reserves.procuring import clear_sessions
from tests.browser.acts import complete, follow, press, see, step
from tests.conftest import on
from tests.markets.compliance.test_monitoring import stray
from tests.markets.conftest import set_up
from tests.markets.reserves.test_operations import qualify
from tests.markets.wind.test_limits import set_up as set_up_farms

pytestmark = pytest.mark.django_db(transaction=True)
DAY = "2025-02-10"


def test_an_import_is_offered_tagged_and_curtailed(page, people, load, visit):
    set_up(people, load)
    hour = {"date": DAY, "first_he": "18", "last_he": "18", "path": "BC"}
    visit("2025-02-09", people.trader.user, "/interchange-transactions/")
    step(page, "Offer or bid", hour | {"asset": "IMP1", "mw": "200"})
    step(
        page,
        "Add an e-tag",
        {"tag": "T1", "mw": "200", "source_authority": "BC", "sink_authority": "AB"},
        ["carries reserves"],
    )
    see(page, "The e-tag is valid")
    visit(DAY, people.controller.user, "/interties/workings/")
    step(page, "Set a limit", hour | {"mw": "150"})
    run_schedule(now=on(DAY, "16:45"))
    visit(DAY, people.controller.user, f"/interties/workings/?date={DAY}&he=18")
    see(page, "BC imports are 200 MW against a limit of 150. Energy is cut: BC by 50.")


def test_wind_limits_are_issued_with_their_working(page, people, load, visit):
    set_up_farms(load)
    visit(DAY, people.controller.user, "/wind-limits/")
    step(page, "Issue limits now", {"room_mw": "110"})
    follow(page, "10 Feb 2025, 10:00")
    see(page, "The limit is 800 + 130 = 930 MW")


def test_reserve_is_required_offered_and_cleared(page, people, load, visit):
    set_up(people, load)
    qualify(people, "GEN1", 80)
    visit("2025-02-09", people.controller.user, "/reserve-requirements/")
    step(page, "Post a requirement", {"date": DAY, "product": "spinning", "mw": "50", "bid_price": "10"})
    visit("2025-02-09", people.genco.user, "/reserve-requirements/")
    step(page, "Offer reserve", {"asset": "GEN1", "mw": "80", "price": "-30"})
    clear_sessions(now=on("2025-02-09", "11:30"))
    visit(DAY, people.controller.user, "/reserve-requirements/")
    follow(page, "10 Feb 2025")
    see(page, "the marginal offer of −$30.00 is −$10.00")


def test_an_outage_is_reported_and_reaches_the_public_total(page, people, load, visit):
    set_up(people, load)
    visit("2025-02-03", people.genco.user, "/outages/")
    terms = {"asset": "GEN1", "start_date": DAY, "end_date": DAY, "mw": "123", "nature": "Pump", "contacts": "Desk"}
    follow(page, "Report an outage")
    complete(page, "Submit", terms)
    see(page, "say why")
    complete(page, "Submit", {"late_reason": "It failed a test"})
    see(page, "Derate-Planned")
    visit("2025-02-03", people.retail.user, "/public/outages/")
    see(page, "123")


def test_a_finding_becomes_a_case_that_the_participant_answers(page, people, load, visit):
    stray(set_up(people, load), load)
    visit("2025-02-11", people.compliance.user, "/findings/")
    step(page, "Monitor a day", {"date": DAY})
    complete(page, "Filter", {"kind": "steady_state"})
    press(page, "Open a case")
    follow(page, "CM-000001")
    step(page, "Request information", {"answer_due": "2025-02-20", "note": "Your logs"})
    visit("2025-02-12", people.genco.user, "/")
    follow(page, "Give the information requested")
    see(page, "It averaged 31.0 MW")
    step(page, "Answer", {"note": "A stuck valve"})
    see(page, "Being assessed")
