from datetime import timedelta
from decimal import Decimal

import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone
from playwright.sync_api import expect

from iso_core.intervals import hour_of
from markets.dispatch.models import Round
from markets.dispatch.operations import enter_demand, follow_demand, set_following
from tests.browser.acts import complete, follow, press, see, sign_in
from tests.conftest import SYSTEM, on
from tests.markets.conftest import set_up

pytestmark = pytest.mark.django_db(transaction=True)


def read(mw):
    enter_demand(actor=SYSTEM, now=timezone.now(), mw=Decimal(mw))
    follow_demand(now=timezone.now())


def test_the_console_refreshes_itself_in_place_and_says_when_it_cannot(
    browser, live_server, people, load, time_machine
):
    now, offer = on("2025-02-10", "17:00"), set_up(people, load)
    offer("GEN1", "100 @ 0 inflexible; 200 @ 40", hours=range(hour_of(now), hour_of(now) + 1))
    offer("GEN2", "200 @ 100", hours=range(hour_of(now), hour_of(now) + 1))
    time_machine.move_to(now)
    set_following(actor=SYSTEM, now=now, is_on=True)
    read(250)
    page, errors = browser.new_page(), []  # the usual page would take a refused connection for a fault
    page.on("pageerror", lambda error: errors.append(str(error)))
    sign_in(page, live_server, people.controller.user)
    page.goto(f"{live_server.url}/dispatch/")
    warning, updated = page.locator("#live-warning"), page.locator("#live-time").inner_text()

    page.get_by_label("Search the portal").fill("half typ")
    page.get_by_text("Show the figures").click()
    heading = page.locator("#merit").get_by_role("link", name="Asset")
    heading.focus()
    place = heading.bounding_box()["y"]
    time_machine.shift(timedelta(minutes=1))
    read(2500)
    see(page, "A reading of demand is held")
    expect(heading).to_be_focused()
    assert heading.bounding_box()["y"] == pytest.approx(place, abs=2)
    expect(page.get_by_label("Search the portal")).to_have_value("half typ")
    expect(page.locator("[data-chart] details")).to_have_attribute("open", "")
    expect(page.locator("#live-time")).not_to_have_text(updated)
    assert page.title().startswith("(1) ALARM")

    questions = []
    page.once("dialog", lambda dialog: (questions.append(dialog.message), dialog.dismiss()))
    press(page, "Issue")
    assert ("2,500 MW" in questions[0], Round.objects.count()) == (True, 1)
    follow(page, "Reject")
    complete(page, "Reject", {"reason": "A slipped decimal point."})
    see(page, "Following demand unattended")

    page.route("**/dispatch/", lambda route: route.abort())
    expect(warning.get_by_text("The server cannot be reached")).to_be_visible(timeout=30_000)
    page.unroute("**/dispatch/")
    expect(warning).to_be_hidden(timeout=30_000)
    Session.objects.all().delete()
    expect(warning.get_by_text("You are signed out")).to_be_visible(timeout=30_000)
    assert errors == []
