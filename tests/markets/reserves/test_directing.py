"""Directives for reserve (205.2), and moving regulating reserve in a surplus (202.5(2)(3))."""

from decimal import Decimal

import pytest

from iso_core.errors import Conflict, Refusal
from iso_core.money import units_of
from iso_core.notices.models import Notice
from markets.directives.operations import answer_directive, end_directive
from markets.dispatch.stack import market_at
from markets.outages.operations import report_outage
from markets.reserves import delivering, directing, moving
from markets.reserves.calls import directable_reserve, reserve_directives
from markets.reserves.models import Commitment
from markets.reserves.queries import provided_in, reserve_held_at
from markets.reserves.reviewing import trim_directives
from tests.conftest import SYSTEM, on
from tests.markets.conftest import HOUR, held
from tests.markets.reserves.conftest import DAY, ONE, qualify


def directed(clock):
    return sorted((each.holding.asset.code, each.mw) for each in reserve_directives(on(DAY, clock)))


def directable(clock):
    found = directable_reserve(on(DAY, clock))
    return [(each.commitment.holding.asset.code, each.ready_mw, each.standby_mw) for each in found]


def direct(clock, row, mw):
    delivering.direct_reserve(actor=SYSTEM, now=on(DAY, clock), row=row, mw=Decimal(mw))


def direct_all(clock, mw):
    return directing.direct_reserves(actor=SYSTEM, now=on(DAY, clock), mw=Decimal(mw))


def trip(people, clock, mw, code="GEN1"):
    terms = {"outage_type": "automatic_forced", "mw": Decimal(mw), "nature": "Trip", "hours": ONE}
    report_outage(actor=people.genco, now=on(DAY, clock), asset=held(code), **terms)


@pytest.fixture
def row(session):
    session("active", 50, ("GEN1", 50, 0))
    return Commitment.objects.get(hour=HOUR)


def test_directing_a_commitment_again_replaces_its_mw_and_two_of_one_asset_add_up(row, session):
    session("active", 30, ("GEN1", 30, 0))
    other = Commitment.objects.filter(hour=HOUR).latest("id")
    for clock, which, mw, total in (("17:00", row, 20, 20), ("17:01", row, 20, 20), ("17:02", other, 30, 50)):
        direct(clock, which, mw)
        assert directed(clock) == [("GEN1", total)]
    direct("17:03", row, 10)
    assert (directed("17:03"), directable("17:03")) == ([("GEN1", 40)], [("GEN1", 40, 0)])


def test_a_directive_outlasts_its_hour_for_as_much_as_the_asset_then_holds(row, people):
    direct("17:58", row, 50)
    later = Commitment.objects.get(hour=HOUR + 2)
    delivering.restate(actor=people.genco, now=on(DAY, "17:59"), row=later, mw=Decimal(20))
    trim_directives(now=on(DAY, "18:00"))
    assert (directed("18:00"), directable("18:00")) == ([("GEN1", 50)], [])
    trim_directives(now=on(DAY, "19:00"))
    assert directed("19:00") == directed("22:59") == [("GEN1", 20)]
    assert directed("23:00") == []  # the on-peak period is over, whether or not anything runs


def test_a_directive_ends_when_its_asset_trips_and_the_controllers_are_told(row, people):
    direct("17:00", row, 50)
    trip(people, "17:10", 300)
    trim_directives(now=on(DAY, "17:10"))
    assert (directed("17:10"), directable("17:10")) == ([], [])
    assert "cut to 0" in Notice.objects.get(event="reserve.short").subject


def test_ending_a_directive_frees_the_reserve_to_be_restated_or_directed_again(row, people):
    (made,) = direct_all("17:00", 50)
    end_directive(actor=SYSTEM, now=on(DAY, "17:10"), row=made)
    assert directable("17:10") == [("GEN1", 50, 0)]
    assert delivering.restate(actor=people.genco, now=on(DAY, "17:11"), row=row, mw=Decimal(5)).dispatched_mw == 5


def test_directed_reserve_meets_a_shortfall_across_the_hours_end_until_it_is_ended(row, session, offer):
    session("active", 30, ("GEN1", 30, 0))
    offer("GEN1", "300 @ 10", hours=range(HOUR, HOUR + 2))

    def shed(clock):
        return market_at(on(DAY, clock)).stack.plan(units_of(Decimal(290)), 0).shed / 10_000

    assert shed("17:50") == 70
    direct_all("17:51", 40)
    assert shed("17:51") == 30
    direct_all("17:52", 30)
    assert shed("17:52") == shed("18:00") == 0
    directing.end_reserve_directives(actor=SYSTEM, now=on(DAY, "18:05"))
    assert (shed("18:04"), shed("18:05")) == (0, 70)


def test_205_2_2_active_reserve_is_directed_before_standby_which_is_dispatched_for_it(row, session, people):
    qualify(people, "GEN2", 10, "supplemental")
    session("active", 10, ("GEN2", 10, 5), product="supplemental")
    session("standby", 60, ("GEN2", 40, 1, 90), ("BAT1", 20, 9, 80))
    assert directable("17:00") == [("GEN2", 10, 0), ("GEN1", 50, 0), ("BAT1", 0, 20), ("GEN2", 0, 40)]
    direct_all("17:00", 30)
    assert directed("17:00") == [("GEN1", 20), ("GEN2", 10)]
    direct_all("17:30", 55)
    assert directed("17:30") == [("BAT1", 20), ("GEN1", 50), ("GEN2", 15)]
    assert sorted(each.activated for each in provided_in(ONE) if each.activated) == [5 * 300_000, 20 * 300_000]
    direct_all("17:31", 999)
    with pytest.raises(Refusal, match="is left"):
        direct_all("17:32", 1)
    assert len(directing.end_reserve_directives(actor=SYSTEM, now=on(DAY, "17:40"))) == 3
    assert directing.end_reserve_directives(actor=SYSTEM, now=on(DAY, "17:40")) == directed("17:40") == []


def test_an_asset_that_cannot_comply_is_passed_over_and_may_restate(row, session, people):
    session("active", 40, ("GEN2", 40, 5))
    (made,) = direct_all("17:00", 20)
    answer_directive(actor=people.genco, now=on(DAY, "17:02"), row=made, inability="The governor has failed.")
    assert [each.holding.asset.code for each in direct_all("17:03", 20)] == ["GEN2"]
    assert delivering.restate(actor=people.genco, now=on(DAY, "17:04"), row=row, mw=Decimal(0)).mw == 0


def test_205_2_3_2_more_than_was_offered_is_directed_only_once_all_offers_are_dispatched(row, session):
    session("standby", 20, ("BAT1", 20, 1, 80))

    def additional(clock, code, mw):
        terms = {"asset": held(code), "mw": Decimal(mw), "reason": "A second unit has tripped."}
        return directing.direct_additional_reserve(actor=SYSTEM, now=on(DAY, clock), **terms)

    with pytest.raises(Refusal, match="20 MW of standby"):
        additional("17:00", "GEN1", 10)
    direct_all("17:01", 70)
    for code, mw, cause in (("GEN1", 251, "within the 250"), ("LOAD1", 5, "not qualified")):
        with pytest.raises(Refusal, match=cause):
            additional("17:02", code, mw)
    assert (additional("17:02", "GEN1", 10).mw, additional("17:03", "GEN1", 25).mw) == (60, 75)
    trim_directives(now=on(DAY, "23:00"))
    assert directed("23:00") == [("GEN1", 25)]


def test_205_2_3_2_standby_of_an_asset_that_cannot_comply_does_not_hold_up_additional_reserve(row, session, people):
    session("standby", 20, ("GEN1", 20, 1, 80))
    (made,) = direct_all("17:00", 50)
    answer_directive(actor=people.genco, now=on(DAY, "17:02"), row=made, inability="The governor has failed.")
    terms = {"asset": held("GEN2"), "mw": Decimal(10), "reason": "Nothing else is left."}
    assert directing.direct_additional_reserve(actor=SYSTEM, now=on(DAY, "17:03"), **terms).mw == 10


@pytest.fixture
def move(session, people):
    """GEN1 has 50 MW of regulating reserve, and GEN2 and the battery are qualified for it."""
    for code, mw in (("GEN1", 50), ("GEN2", 50), ("BAT1", 20)):
        qualify(people, code, mw, "regulating")
    session("active", 50, ("GEN1", 50, 0), product="regulating")
    source = Commitment.objects.get(hour=HOUR)
    return lambda code, mw: moving.move_regulating(
        actor=SYSTEM, now=on(DAY, "17:15"), row=source, asset=held(code), mw=Decimal(mw), reason="Surplus"
    )


def test_202_5_2_3_regulating_reserve_moves_to_another_asset_and_back_and_each_is_paid_its_minutes(move):
    made, (first, second) = move("GEN2", 40), (held("GEN1").pk, held("GEN2").pk)
    moving.return_regulating(actor=SYSTEM, now=on(DAY, "17:45"), row=made)
    assert [reserve_held_at(on(DAY, clock)) for clock in ("17:14", "17:15", "17:45")] == [
        {first: 50, second: 0},
        {first: 10, second: 40},
        {first: 50, second: 0},
    ]
    assert [each.cents(5000) for each in provided_in(ONE)] == [30 * 5500, 20 * 5500]
    with pytest.raises(Conflict):
        moving.return_regulating(actor=SYSTEM, now=on(DAY, "17:46"), row=made)


@pytest.mark.parametrize(
    ("code", "mw", "cause"),
    [("LOAD1", 10, "not qualified"), ("GEN1", 10, "another"), ("GEN2", 48, "at least 5"), ("BAT1", 20, "outage")],
)
def test_202_5_2_3_it_moves_only_to_an_asset_that_can_give_it(move, people, code, mw, cause):
    trip(people, "17:00", 20, "BAT1")
    with pytest.raises(Refusal, match=cause):
        move(code, mw)
    assert Commitment.objects.get(hour=HOUR).provided_mw == 50
