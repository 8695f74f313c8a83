"""Ending the dispatch of standby reserve, and correcting or cancelling a requirement."""

from decimal import Decimal

import pytest

from iso_core.errors import Conflict, Refusal
from iso_core.notices.models import Notice
from markets.reserves import correcting, delivering, directing, procuring
from markets.reserves.calls import reserve_directives
from markets.reserves.models import Commitment
from markets.reserves.queries import hourly_costs, required_mw
from tests.conftest import SYSTEM, on
from tests.market import prices
from tests.markets.conftest import EARLY, HOUR, held
from tests.markets.reserves.conftest import CLOSE, DAY, ONE

TWO = range(HOUR, HOUR + 2)


def correct(now, row, **terms):
    terms = {name: Decimal(value) if type(value) is int else value for name, value in terms.items()}
    return correcting.correct_requirement(actor=SYSTEM, now=now, row=row, reason="A slip.", **terms)


def cancel(now, row):
    return correcting.cancel_requirement(actor=SYSTEM, now=now, row=row, reason="A slip.")


def told(event):
    return {each.subject[:4]: each.body for each in Notice.objects.filter(event=event)}


def test_standby_dispatch_ends_dearest_first_and_is_paid_for_its_minutes(session, load):
    session("standby", 70, ("GEN1", 20, 2, 120), ("GEN2", 50, 5, 60))
    load("pool-prices", prices(ONE))
    terms = {"actor": SYSTEM, "hours": ONE, "product": "spinning"}
    delivering.activate_standby(now=on(DAY, "17:10"), mw=Decimal(70), **terms)
    directing.direct_reserves(actor=SYSTEM, now=on(DAY, "17:10"), mw=Decimal(70))
    ended = delivering.end_standby(now=on(DAY, "17:25"), mw=Decimal(30), **terms)
    assert {each.holding.asset.code: each.dispatched_mw for each in ended} == {"GEN1": 0, "GEN2": 40}
    assert [each.mw for each in reserve_directives(on(DAY, "17:25"))] == [40]
    delivering.end_standby(now=on(DAY, "17:40"), **terms)
    with pytest.raises(Refusal, match="is dispatched"):
        delivering.end_standby(now=on(DAY, "17:41"), **terms)
    delivering.activate_standby(now=on(DAY, "17:50"), mw=Decimal(6), **terms)
    premiums, gen1, gen2 = 20 * 2 + 50 * 5, 20 * 15 * 2, 50 * 15 + 40 * 15 + 6 * 10  # at $2 and $1 a MW-minute
    assert hourly_costs(ONE) == {HOUR: 100 * (premiums + gen1 + gen2)}


def test_205_1_3_a_lowered_bid_withdraws_the_offers_above_it_and_every_offerer_is_told(session):
    made = session("active", 100, ("GEN1", 80, -4), ("GEN2", 60, 8), is_cleared=False)
    with pytest.raises(Refusal, match="must close in the future"):
        correct(EARLY, made, closes_at=on(DAY, "09:00"))
    correct(EARLY, made, mw=120, bid_price=6)
    procuring.clear_sessions(now=CLOSE)
    made.refresh_from_db()
    assert (made.procured_mw, made.price) == (80, 1)
    assert {code: "withdrawn" in body for code, body in told("reserve.corrected").items()} == {"GEN1": 0, "GEN2": 1}


def test_a_requirement_that_is_cancelled_before_its_close_never_clears(session, people):
    made = cancel(EARLY, session("active", 100, ("GEN1", 80, 0), is_cleared=False))
    with pytest.raises(Refusal, match="is cancelled"):
        procuring.submit_reserve_offer(
            actor=people.genco, now=EARLY, asset=held("GEN1"), requirement=made, mw=Decimal(9), price=Decimal(0)
        )
    with pytest.raises(Conflict, match="already"):
        cancel(EARLY, made)
    procuring.clear_sessions(now=CLOSE)
    assert (Commitment.objects.count(), required_mw(ONE, "spinning")) == (0, {})
    assert procuring.capacity_faults(held("GEN1"), "spinning", [HOUR], Decimal(80)) == []
    assert list(told("reserve.cancelled")) == ["GEN1"]


def test_a_cleared_requirement_can_only_be_lowered_which_cuts_the_dearest_from_that_minute(
    session, load, people, client
):
    made = session("active", 100, ("GEN2", 60, 10), ("GEN1", 60, 0))
    load("pool-prices", prices(TWO))
    for terms in ({"mw": 101}, {"bid_price": 5}):
        with pytest.raises(Conflict, match="has cleared"):
            correct(on(DAY, "17:30"), made, **terms)
    correct(on(DAY, "17:30"), made, mw=50)
    assert hourly_costs(TWO) == {HOUR: 75 * 6000, HOUR + 1: 50 * 6000}
    assert dict(Commitment.objects.filter(hour=HOUR).values_list("holding__asset__code", "mw")) == {
        "GEN1": 50,
        "GEN2": 0,
    }
    client.force_login(people.controller.user)
    assert "marginal offer of $10.00 is $10.00" in client.get(made.get_absolute_url()).text


def test_cancelling_a_cleared_requirement_ends_its_awards_and_directives_and_keeps_what_was_earned(
    session, load, people, client
):
    made = session("active", 60, ("GEN1", 60, 10))
    load("pool-prices", prices(TWO))
    with pytest.raises(Conflict, match="is over"):
        cancel(on(DAY, "23:00"), made)
    directing.direct_reserves(actor=SYSTEM, now=on(DAY, "17:00"), mw=Decimal(60))
    cancel(on(DAY, "17:20"), made)
    assert (hourly_costs(TWO), reserve_directives(on(DAY, "17:20")).count()) == ({HOUR: 20 * 6000}, 0)
    client.force_login(people.controller.user)
    assert "It was cancelled on" in client.get(made.get_absolute_url()).text


def test_standby_that_is_restated_down_and_up_again_waits_for_a_new_dispatch(session, people):
    session("standby", 50, ("GEN1", 50, 2, 120))
    (row,) = delivering.activate_standby(actor=SYSTEM, now=CLOSE, hours=ONE, product="spinning", mw=Decimal(50))
    for clock, mw in (("12:00", 0), ("13:00", 50)):
        delivering.restate(actor=people.genco, now=on(DAY, clock), row=row, mw=Decimal(mw))
    assert row.dispatched_mw == 0
