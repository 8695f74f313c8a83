"""What a controller and a trader see of commitments. GEN1 has 60 MW of standby in HE 08 to HE 23."""

import re
from decimal import Decimal

import pytest

from markets.reserves import delivering
from markets.reserves.models import Commitment
from settlement.runs.workings import workings
from tests.conftest import on
from tests.market import load_month, run
from tests.markets.conftest import HOUR, held
from tests.markets.reserves.conftest import DAY, ONE

LIST = "/reserve-commitments/"
LATEST_FIRST = [f"{he:02}" for he in range(23, 7, -1)]


@pytest.fixture
def page(session, people, client, time_machine):
    session("standby", 60, ("GEN1", 60, 2, 100))

    def page(path, who=people.controller, clock="17:10"):
        time_machine.move_to(on(DAY, clock))
        client.force_login(who.user)
        return client.get(path).text

    return page


def hours(text):
    return re.findall(r"10 Feb 2025 HE (\d\d)", text)


def test_the_list_opens_on_the_running_hour_and_says_that_earlier_ones_are_left_out(page):
    shown = page(LIST)
    assert hours(shown) == ["18", "19", "20", "21", "22", "23"] and "left out" in shown


def test_a_chosen_day_the_csv_and_the_api_keep_every_hour_latest_first(page, people, api):
    assert hours(page(f"{LIST}?date={DAY}")) == LATEST_FIRST
    assert len(page(f"{LIST}?export=csv").splitlines()) == 1 + 16
    assert [each["he"] for each in api(people.controller.user).get(f"/api/v1{LIST}").json()["results"]] == LATEST_FIRST


def test_a_list_with_no_hour_to_come_shows_those_that_are_over(page):
    shown = page(LIST, clock="23:30")
    assert hours(shown) == LATEST_FIRST and "left out" not in shown


def test_the_form_of_a_commitment_names_its_hour_and_mw(page, people):
    shown = page(f"{LIST}{Commitment.objects.get(hour=HOUR).pk}/restate/", people.genco)
    assert "It has 60 MW in 10 Feb 2025 HE 18, of which 0 MW are dispatched" in shown


@pytest.mark.parametrize(("named", "count"), [({}, 6), ({"he": "19"}, 1), ({"first_he": "22"}, 2)])
def test_standby_is_dispatched_for_the_rest_of_the_day_unless_hours_are_named(page, people, api, named, count):
    assert "With no hours, it is for the rest of the day" in page(f"{LIST}activate/")
    terms = {"date": DAY, "product": "spinning", "mw": 10, **named}
    api(people.controller.user).post(f"/api/v1{LIST}activate/", terms)
    assert Commitment.objects.filter(activated_mw=10).count() == count


def test_a_working_has_four_decimals_where_they_are_exact(session, people, load):
    session("standby", 60, ("GEN1", 60, 2, 100))
    delivering.activate_standby(
        actor=people.controller, now=on(DAY, "17:00"), hours=ONE, product="spinning", mw=Decimal(60)
    )
    load_month(load)
    shown = {each.he: each.working for each in workings(run().pk, "GENCO", held("GEN1").pk, "reserve_payment")}
    assert shown["17"] == "60.0000 MW × $2.00 + 0.0000 MWh activated × $100.00"
    assert shown["18"] == "60.0000 MW × $2.00 + 60.0000 MWh activated × $100.00"
