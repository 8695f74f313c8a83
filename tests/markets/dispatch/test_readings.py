"""Following demand does not act on a reading more than a fifth from the last trusted one, until it is confirmed."""

from decimal import Decimal

import pytest

from iso_core.audit.models import AuditEntry
from iso_core.errors import Conflict
from iso_core.intervals import minute_of
from markets.dispatch.models import Demand, Round
from markets.dispatch.operations import enter_demand, follow_demand, issue_dispatches, propose, set_following
from markets.dispatch.queries import trusted_demand
from markets.dispatch.readings import confirm_reading, reject_reading
from tests.conftest import SYSTEM, on
from tests.markets.conftest import HOUR

DAY = "2025-02-10"


def read(clock, mw, start=None):
    """Enter a reading, and let the scheduler look."""
    made = enter_demand(actor=SYSTEM, now=on(DAY, clock), mw=Decimal(mw), start_at=start and on(DAY, start))
    follow_demand(now=on(DAY, clock))
    return made


def dispatched():
    return list(Round.objects.order_by("id").values_list("demand_mw", flat=True))


def statuses():
    return list(Demand.objects.order_by("minute", "id").values_list("status", flat=True))


@pytest.fixture
def following(offer):
    offer("GEN1", "100 @ 0 inflexible; 200 @ 40", hours=range(HOUR, HOUR + 2))
    offer("GEN2", "200 @ 100", hours=range(HOUR, HOUR + 2))
    set_following(actor=SYSTEM, now=on(DAY, "17:00"), is_on=True)
    read("17:00", 250)
    return offer


def test_a_wild_reading_is_not_followed_however_often_it_comes_and_a_return_to_normal_is(following):
    for minute, mw in enumerate((0, 0, 2500, 2500, "300.0001", "199.9999", 300), 1):
        read(f"17:0{minute}", mw)
    assert dispatched() == [250, 300]


def test_the_step_is_a_setting(following, settings):
    settings.DEMAND_STEP_PERCENT = Decimal(50)
    read("17:01", 375)
    assert dispatched() == [250, 375]


def test_the_very_first_reading_is_trusted_unless_it_is_zero(db):
    assert [read("17:00", 0).status, read("17:01", 9000).status] == ["held", "trusted"]


@pytest.mark.parametrize("chosen", [0, 2])
def test_confirming_any_reading_of_a_real_step_trusts_its_level_but_not_a_wild_one_among_them(following, chosen):
    held = [read(f"17:0{minute}", mw) for minute, mw in enumerate((400, 0, 410), 1)]
    confirm_reading(actor=SYSTEM, now=on(DAY, "17:04"), row=held[chosen])
    follow_demand(now=on(DAY, "17:04"))
    read("17:05", 420)
    assert dispatched() == [250, 410, 420]
    assert statuses() == ["trusted", "confirmed", "held", "confirmed", "trusted"]


def test_a_long_gap_does_not_make_a_wild_reading_trusted(following):
    assert [read("23:00", 2500).status, read("23:01", 260).status] == ["held", "trusted"]


def test_a_file_is_judged_in_order_of_time_and_says_what_it_held(following, load):
    text = f"date,he,minute,mw\n{DAY},18,4,400\n{DAY},18,3,340\n{DAY},18,2,0\n{DAY},18,1,290\n"
    (warning,) = load("demand", text).warnings
    assert "Held 1 reading" in warning and "0 MW at 10 Feb 2025, 17:02" in warning
    assert statuses() == ["trusted", "trusted", "held", "trusted", "trusted"]
    assert not load("demand", text + "\n").warnings


def test_a_correction_can_release_what_was_held_but_never_holds_what_was_acted_on(following):
    read("17:10", 340)
    read("17:11", 290, start="17:05")
    read("17:12", 240, start="17:05")
    assert (statuses(), dispatched()) == (["trusted"] * 4, [250, 340])


def test_a_reading_for_the_future_is_set_against_the_last_one_before_its_time(following):
    read("17:01", 240, start="17:30")
    read("17:10", 300)
    read("17:20", 350)
    follow_demand(now=on(DAY, "17:30"))
    assert dispatched() == [250, 300, 350]


def test_issuing_by_hand_confirms_a_held_reading_unless_it_came_after_the_controller_looked(following, people):
    read("17:01", 2500)
    terms = {"actor": people.controller, "now": on(DAY, "17:02")}
    with pytest.raises(Conflict):
        issue_dispatches(**terms, seen=propose(on(DAY, "17:00")).digest)
    assert issue_dispatches(**terms, trusted_only=True) == []
    issue_dispatches(**terms)
    follow_demand(now=on(DAY, "17:03"))
    assert (dispatched(), statuses()) == ([250, 2500], ["trusted", "confirmed"])
    assert AuditEntry.objects.get(action="dispatch.demand_confirmed").user == people.controller.user


def test_a_rejected_reading_is_not_issued_on_and_can_be_confirmed_after_all(following):
    wild, terms = read("17:01", 400), {"actor": SYSTEM, "now": on(DAY, "17:02")}
    reject_reading(**terms, row=wild, reason="A bad meter")
    assert issue_dispatches(**terms) == []
    confirm_reading(**terms, row=wild)
    follow_demand(now=terms["now"])
    assert dispatched() == [250, 400]


def test_rejecting_a_wrong_first_reading_releases_the_right_ones(db):
    wrong, _ = read("17:00", 2500), read("17:01", 250)
    reject_reading(actor=SYSTEM, now=on(DAY, "17:02"), row=wrong, reason="A slipped point")
    assert statuses() == ["rejected", "trusted"]


def test_the_last_trusted_reading_is_followed_through_a_trip_and_into_the_next_hour(following):
    read("17:30", 260)
    read("17:31", 0)
    following("GEN1", now=on(DAY, "17:40"), available_mw=200, reason="constraint")
    for clock in ("17:40", "18:00", "18:30"):
        follow_demand(now=on(DAY, clock))
    assert list(Round.objects.order_by("id").values_list("demand_mw", "price"))[2:] == [(260, 100), (260, 40)]


def test_each_minute_has_the_trusted_reading_of_the_hour_before_it(following, django_assert_num_queries):
    read("17:01", 0)
    read("17:02", 260)
    read("17:03", 270, start="17:02")
    first = minute_of(on(DAY, "17:00"))
    with django_assert_num_queries(1):
        found = [each and each.mw for each in trusted_demand(range(first - 1, first + 63))]
    assert found == [None, 250, 250, *[270] * 60, None]
    assert trusted_demand(range(first + 61, first + 62))[0].mw == 270
