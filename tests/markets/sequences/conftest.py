"""A controller at the checklists at `NOW`, which is the start of HE 13 on 15 June 2026."""

from datetime import timedelta
from decimal import Decimal

import pytest

from markets.dispatch.operations import enter_demand, issue_dispatches, set_load_share
from tests.conftest import NOW
from tests.markets import scenes


class Desk:
    """Drives one checklist by API. Each act takes a minute."""

    def __init__(self, name, people, client, time_machine):
        self.url, self.people, self.client, self.clock, self.now = f"/api/v1/{name}/", people, client, time_machine, NOW
        self.wait(0)

    def wait(self, minutes):
        self.now += timedelta(minutes=minutes)
        self.clock.move_to(self.now, tick=False)

    def read(self):
        response = self.client.get(self.url)
        assert response.status_code == 200, response.json()
        return response.json()

    def step(self, name):
        return next(each for each in self.read()["steps"] if each["name"] == name)

    def states(self):
        return {each["name"]: each["state"] for each in self.read()["steps"] if each["state"] != "not_needed"}

    def figures(self):
        """Return each step's MW available, given and left, and its price."""
        names = "available_mw", "given_mw", "left_mw", "price"
        return {each["name"]: tuple(each[n] and Decimal(each[n]) for n in names) for each in self.read()["steps"]}

    def post(self, action, **data):
        self.wait(1)
        return self.client.post(f"{self.url}{action}/", data, format="json")

    def press(self, name, way="forward", **data):
        """Take a step's first action with the values that it suggests."""
        button = self.step(name)[way][0]
        response = self.post(button["action"], **button["suggested"] | data)
        assert response.status_code == 200, response.json()

    def demand(self, mw, **terms):
        self.wait(1)
        enter_demand(actor=self.people.controller, now=self.now, mw=Decimal(mw), **terms)
        self.dispatch()

    def forecast(self, ahead, mw):
        terms = {"start_at": NOW + timedelta(hours=ahead), "is_forecast": True}
        enter_demand(actor=self.people.controller, now=self.now, mw=Decimal(mw), **terms)

    def dispatch(self):
        issue_dispatches(actor=self.people.controller, now=self.now)


@pytest.fixture
def shortfall(people, load, offer, api, time_machine):
    """GEN1 has 300 MW, 20 of them held as spinning reserve. GEN2's 200 MW are cold, and take two hours to start.

    TRADER has 10 MW of opportunity service, and RETAIL 200 MW of firm load.
    """
    time_machine.move_to(NOW)
    ahead = {"now": scenes.BEFORE, "hours": scenes.hours(0, 8)}
    offer("GEN1", "200 @ 10; 100 @ 80", **ahead)
    offer("GEN2", "200 @ 90", start_up_hours=2, is_started=False, **ahead)
    scenes.commitment(people)
    scenes.opportunity_service(load, "TRADER", 10)
    set_load_share(actor=people.controller, now=NOW, organisation=people.retail.organisation, mw=Decimal(200))
    return Desk("shortfall", people, api(people.controller.user), time_machine)


@pytest.fixture
def surplus(people, offer, api, time_machine):
    """At $0 there are GEN1's 200 inflexible MW, stable at 150, GEN2's 50 flexible MW, and 100 MW of imports."""
    time_machine.move_to(NOW)
    ahead = {"now": scenes.BEFORE, "hours": scenes.hours(0, 3)}
    offer("GEN1", "200 @ 0 inflexible; 100 @ 40", minimum_stable_mw=150, **ahead)
    offer("GEN2", "50 @ 0; 150 @ 60", **ahead)
    for each in (0, 1):
        scenes.e_tag(people, scenes.an_import(people, each), 90)
    return Desk("surplus", people, api(people.controller.user), time_machine)
