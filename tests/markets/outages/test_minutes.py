"""Outages that begin or end within an hour. The hour starts at 17:00."""

from decimal import Decimal

import pytest

from iso_core.errors import Refusal
from markets.adequacy.assessments import two_years_ahead
from markets.outages import operations
from markets.outages.models import Outage
from markets.outages.queries import daily_outages, lost_mw, lost_mw_at
from tests.conftest import on
from tests.markets.conftest import HOUR, dispatch
from tests.markets.outages.conftest import DAY

ONE = range(HOUR, HOUR + 1)
TRIP = {"day": str(DAY), "clock": "17:59", "outage_type": "automatic_forced", "hours": ONE}


def lost(*clocks):
    return [sum(lost_mw_at(on(str(DAY), clock)).values()) for clock in clocks]


def test_306_5_dispatch_loses_the_mw_at_the_minute_of_the_start_and_has_them_back_at_the_return(report, offer, people):
    case = report(start_minute=20, hours=range(HOUR, HOUR + 3))
    offer("GEN1", "300 @ 10")
    offer("GEN2", "200 @ 90")
    assert dispatch("17:19", 250) == {"GEN1": 250}
    assert dispatch("17:20", 250) == {"GEN1": 180, "GEN2": 70}
    operations.cancel(actor=people.genco, now=on(str(DAY), "17:40"), case=case)
    assert dispatch("17:40", 250) == {"GEN1": 250, "GEN2": 0}
    assert lost("17:19", "17:20", "17:39", "17:40", "18:30") == [0, 120, 120, 0, 0]


def test_outages_that_follow_each_other_in_an_hour_do_not_add_up(report):
    report(mw=300, start_minute=10, end_minute=34, **TRIP)
    with pytest.raises(Refusal, match="already reported"):
        report(mw=240, start_minute=33, **TRIP)
    report(mw=240, start_minute=34, **TRIP)
    assert list(lost_mw(ONE).values()) == [300]
    assert daily_outages(DAY, DAY)[0].supply_mw == 9  # (300 × 24 + 240 × 26) ÷ 1,440 = 9.33


@pytest.mark.parametrize(
    ("terms", "cause"),
    [({"start_minute": 30, "end_minute": 30}, "ends later"), ({"start_minute": 30, "clock": "17:29"}, "already begun")],
)
def test_the_minutes_must_be_possible(report, terms, cause):
    with pytest.raises(Refusal, match=cause):
        report(**TRIP | terms)


def test_a_revision_keeps_the_minutes_and_only_a_forced_outage_s_change_once_the_hour_is_over(report, people):
    planned, forced = report(hours=ONE, start_minute=20), report(start_minute=59, **TRIP)
    terms = {"actor": people.genco, "now": on(str(DAY), "18:10"), "mw": Decimal(120), "late_reason": "Slow"}
    with pytest.raises(Refusal, match="hours that are over"):
        operations.revise(case=planned, hours=range(HOUR, HOUR + 2), start_minute=5, **terms)
    operations.revise(case=forced, hours=range(HOUR, HOUR + 2), end_minute=5, **terms)
    assert lost("17:58", "17:59", "18:04", "18:05") == [120, 240, 120, 0]


def test_the_api_takes_and_gives_the_minutes(offer, people, api, client, time_machine):
    time_machine.move_to(on(str(DAY), "17:45"))
    when = {"start_date": DAY, "start_he": "18", "start_minute": 41, "end_date": DAY}
    body = {"asset": "GEN1", "outage_type": "automatic_forced", "mw": "300", "nature": "Trip", **when}
    made = api(people.genco.user).post("/api/v1/outages/", body).json()
    assert "41:00" in made["starts"]
    assert lost("17:40", "17:41", "23:59") == [0, 300, 300]
    client.force_login(people.genco.user)
    assert "17:41" in client.get(Outage.objects.get().get_absolute_url()).text


def test_202_6_2_the_two_years_take_the_worst_minute_of_the_peak_hour(report):
    whole = two_years_ahead(DAY)[0].firm_supply_mw
    report(hours=ONE, mw=100, end_minute=30), report(hours=ONE, mw=120, start_minute=30)
    assert two_years_ahead(DAY)[0].firm_supply_mw == whole - 120
