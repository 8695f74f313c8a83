from datetime import timedelta
from decimal import Decimal

import pytest

from iso_core.errors import Forbidden, Refusal
from iso_core.intervals import start_of
from iso_core.money import mwh
from markets.adequacy.assessments import week_ahead
from markets.dispatch.stack import market_at
from markets.facilities.operations import enter_telemetry
from markets.wind.forecasting import submit_forecast
from tests.conftest import NOW, SYSTEM
from tests.markets import scenes
from tests.markets.conftest import held

HEADER = "asset,date,he,forecast_mw\n"


@pytest.fixture
def farm(offer, load, time_machine):
    time_machine.move_to(NOW)
    load("facilities", "asset,maximum_mw,technology\nGEN1,400,wind\n")
    offer("GEN1", "400 @ 0", now=scenes.BEFORE, hours=scenes.hours(0, 6))


def counted(instant):
    (unit,) = (each for each in market_at(instant).stack.units if each.holding == held("GEN1").pk)
    return mwh(unit.available), unit.cuts[0].note


def test_a_facility_counts_at_its_reading_then_its_newest_forecast_then_the_estimate(farm, people, api, load):
    enter_telemetry(actor=SYSTEM, now=NOW, asset=held("GEN1"), mw=Decimal(9), potential_mw=Decimal(10))
    sent = {"asset": "GEN1", "date": "2026-06-15", "last_he": "17", "mw": "250"}
    assert len(api(people.genco.user).post("/api/v1/wind-forecasts/", sent).json()["results"]) == 5  # HE 13 to 17
    assert load("wind-forecasts", f"{HEADER}GEN1,2026-06-15,16,250\nGEN1,2026-06-15,17,300\n").replaced == 1
    assert [counted(start_of(hour)) for hour in scenes.hours(2, 4)] == [
        (10, "the reading at 12:00"),
        (250, "the forecast for the hour"),
        (300, "the forecast for the hour"),
        (80, "the estimate of 20% of capability"),
    ]
    assert [each.wind_and_solar_mw for each in week_ahead(NOW)[2:6]] == [10, 250, 300, 80]


def test_a_forecast_does_not_reach_back_before_it_was_made(farm):
    later = NOW + timedelta(minutes=30)
    submit_forecast(actor=SYSTEM, now=later, asset=held("GEN1"), hours=scenes.hours(0), mw=Decimal(5))
    assert (counted(NOW)[0], counted(later)[0]) == (80, 5)


@pytest.mark.parametrize(
    ("code", "ahead", "mw", "why"),
    [("GEN1", -1, 5, "is over"), ("GEN1", 0, 401, "only 400"), ("GEN2", 0, 5, "wind or")],
)
def test_a_forecast_that_cannot_be_right_is_refused(farm, code, ahead, mw, why):
    with pytest.raises(Refusal, match=why):
        submit_forecast(actor=SYSTEM, now=NOW, asset=held(code), hours=scenes.hours(ahead), mw=Decimal(mw))


def test_a_file_with_a_bad_row_is_refused(farm, load):
    with pytest.raises(Refusal) as refused:
        load("wind-forecasts", f"{HEADER}GEN1,2026-06-15,16,401\n")
    assert "only 400 MW" in f"{refused.value} {refused.value.details}"


def test_only_its_holder_and_staff_enter_and_read_a_forecast(farm, people, client):
    terms = {"now": NOW, "asset": held("GEN1"), "hours": scenes.hours(0), "mw": Decimal("123.5")}
    with pytest.raises(Forbidden):
        submit_forecast(actor=people.trader, **terms)
    submit_forecast(actor=people.genco, **terms)
    for actor, reads in ((people.genco, True), (people.controller, True), (people.trader, False)):
        client.force_login(actor.user)
        assert ("123.5" in client.get("/wind-forecasts/").text) == reads
