from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from iso_core.intervals import first_hour, hour_of
from markets.outages import rules
from markets.outages.rules import Asset, Loss, Notification
from tests.conftest import on

START = first_hour(date(2025, 6, 10))
PLANT = Asset(is_source=True, is_intertie=False, maximum_mw=Decimal(1200))
PLANNED = Notification("planned", range(START, START + 24), Decimal(100), contacts="Desk")
MOTHBALL = replace(PLANNED, kind="mothball", return_days=30)


def loss(first, stop, mw=100):
    return Loss(range(START + first, START + stop), Decimal(mw))


@pytest.mark.parametrize(
    ("kind", "mw", "expected"),
    [
        ("planned", 1199, "Derate-Planned"),
        ("mothball", 1200, "Outage-Planned"),
        ("delayed_forced", 5, "Derate-Forced"),
        ("automatic_forced", 1200, "Outage-Forced"),
    ],
)
def test_306_5_the_designation(kind, mw, expected):
    assert rules.designation(replace(PLANNED, kind=kind, mw=Decimal(mw)), PLANT.maximum_mw) == expected


@pytest.mark.parametrize(
    ("day", "terms", "cause"),
    [
        ("2025-03-10", {"mw": 5}, None),
        ("2025-03-10", {"mw": 1201}, "capability of 1,200 MW"),
        ("2025-03-10", {"kind": "load"}, "its own types"),
        ("2025-03-11", {}, "say why"),
        ("2025-06-10", {"late_reason": "A crack"}, "hours that are over"),
        ("2025-06-10", {"kind": "automatic_forced"}, None),
        ("2025-06-09", {"kind": "automatic_forced"}, "already begun"),
        ("2025-03-10", {"kind": "mothball", "return_days": 183}, None),
        ("2025-03-10", {"kind": "mothball", "return_days": 184}, "six months"),
    ],
)
def test_306_what_a_notification_needs(day, terms, cause):
    found = rules.notification_faults(on(day), replace(PLANNED, **terms), PLANT, effective_hour=START, is_attested=True)
    assert [cause in fault for fault in found] == ([True] if cause else [])


def test_only_outages_that_share_an_hour_add_up():
    assert rules.most_lost(loss(0, 6).hours, [loss(-3, 2, 50), loss(2, 4, 70), loss(3, 9, 20), loss(6, 7, 500)]) == 90


@pytest.mark.parametrize(("day", "is_too_soon"), [(date(2025, 9, 10), True), (date(2025, 9, 11), False)])
def test_306_7_5_4_a_mothball_outage_waits_three_months_from_the_return(day, is_too_soon):
    later = replace(MOTHBALL, hours=range(first_hour(day), first_hour(day) + 1))
    assert rules.is_too_soon_after_mothball(later, MOTHBALL) == is_too_soon


def test_306_7_4_more_hours_or_mw_enlarge_an_outage():
    revisions = [loss(0, 24), loss(1, 23, 99), loss(-1, 23), loss(1, 25), loss(0, 24, 101)]
    assert [rules.is_enlarged(loss(0, 24), each) for each in revisions] == [False, False, True, True, True]


@pytest.mark.parametrize(
    ("day", "revised", "first"),
    [
        ("2025-06-01", loss(0, 30), 24),
        ("2025-06-01", loss(0, 20), 20),
        ("2025-06-01", loss(-5, 24), -5),
        ("2025-06-01", loss(0, 24, 50), 0),
        ("2025-06-10", loss(0, 24, 50), 10),
        ("2025-06-10", loss(0, 8), 8),
    ],
)
def test_306_5_3_a_revision_takes_effect_in_the_first_hour_that_it_changes(day, revised, first):
    assert rules.first_revised_hour(on(day), loss(0, 24), revised) == START + first


def test_hours_keep_the_mw_that_they_had_before_a_revision():
    earlier = [(START + 2, Decimal(120)), (START + 2, Decimal(90))]
    assert rules.losses(loss(0, 5).hours, Decimal(60), earlier) == [loss(0, 2, 120), loss(2, 5, 60)]


def test_306_3_a_day_s_mean_is_rounded_to_the_nearest_mw():
    assert rules.mean_mw([loss(12, 48, 45)], date(2025, 6, 10)) == 23  # 45 × 12 ÷ 24 = 22.5


def test_306_7_a_mothball_outage_needs_three_months_to_start_or_cancel():
    for day, is_short in (("2025-03-10", False), ("2025-03-11", True)):
        assert rules.needs_consent(on(day), MOTHBALL, START) == is_short
        assert rules.is_too_late_to_cancel(on(day), MOTHBALL) == is_short
        assert not rules.needs_consent(on(day), PLANNED, START)
    assert rules.last_day_to_attest(START) == date(2025, 3, 10)


def test_306_5_7_a_directive_follows_a_week_s_posting_and_is_at_most_90_days_ahead():
    postings = [None, on("2025-03-01", "10:01"), on("2025-03-01")]
    assert [rules.has_been_posted_long_enough(on("2025-03-08"), at) for at in postings] == [False, False, True]
    assert rules.is_too_early_to_direct(on("2025-03-11", "23:59"), PLANNED)
    assert not rules.is_too_early_to_direct(on("2025-03-12", "00:00"), PLANNED)
    assert not rules.is_too_early_to_direct(on("2025-01-01"), MOTHBALL)


def test_306_7_7_5_a_mothballed_asset_gets_its_time_to_return():
    assert rules.directed_return(on("2025-06-01"), MOTHBALL) == on("2025-07-01")
    assert hour_of(rules.directed_return(on("2025-04-01"), MOTHBALL)) == START
