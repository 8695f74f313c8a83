from decimal import Decimal

import pytest

from iso_core.cases.operations import make_move
from iso_core.errors import Conflict, Refusal
from markets.reserves import delivering, procuring
from markets.reserves.models import Commitment, ReserveQualification
from markets.reserves.queries import hourly_costs
from settlement.statements.documents.basis import as_basis
from settlement.statements.verifying import verify
from tests.conftest import on
from tests.market import billed, issue, load_month, prices
from tests.markets.conftest import EARLY, HOUR, dispatch, held
from tests.markets.reserves.conftest import CLOSE, DAY, ONE, qualify


def test_active_reserve_clears_at_the_midpoint_comes_off_the_energy_offer_and_is_paid(session, offer, load):
    made = session("active", 100, ("GEN1", 80, -40), ("GEN2", 60, "-20.01"), ("BAT1", 20, 5))
    assert (made.price, len(made.hours)) == (Decimal("-5.01"), 16)
    offer("GEN1", "300 @ 10")
    offer("GEN2", "200 @ 90")
    assert dispatch("17:00", 250) == {"GEN1": 220, "GEN2": 30}
    load_month(load)
    load("pool-prices", prices(ONE, "3.00"))
    issued = issue()
    assert billed(issued, "TRADER")["2025-02", "initial", "reserve_payment"] == "-13497.00"  # 15 hours × 20 × $44.99
    assert {each.result for statement in issued.statements.all() for each in verify(as_basis(statement))} == {"agrees"}
    assert hourly_costs(range(HOUR, HOUR + 2)) == {HOUR: 0, HOUR + 1: 449_900}


def test_standby_is_ranked_blended_activated_by_price_and_paid_as_offered(session, people, load):
    session("standby", 70, ("GEN1", 50, 2, 100), ("GEN2", 50, 5, 60), ("BAT1", 20, 1, 200))
    assert dict(Commitment.objects.filter(hour=HOUR).values_list("holding__asset__code", "mw")) == {
        "GEN2": 50,
        "GEN1": 20,
    }
    delivering.activate_standby(
        actor=people.controller, now=on(DAY, "17:30"), hours=ONE, product="spinning", mw=Decimal(60)
    )
    load("pool-prices", prices(ONE))
    assert hourly_costs(ONE) == {HOUR: 100 * (250 + 40 + 25 * 60 + 5 * 100)}


@pytest.mark.parametrize(
    ("offered", "cause"),
    [
        (("GEN1", 81, 0), "qualified for 80"),
        (("GEN1", 4, 0), "at least 5"),
        (("GEN1", 9, 11), "bid"),
        (("LOAD1", 9, 0), "not qualified"),
    ],
)
def test_205_1_3_an_invalid_offer(session, offered, cause):
    with pytest.raises(Refusal, match=cause):
        session("active", 50, offered)


def test_205_3_restatements_substitutions_and_directives(session, people):
    session("active", 50, ("GEN1", 50, 0))
    row = Commitment.objects.get(hour=HOUR)

    def restate(clock, mw):
        return delivering.restate(actor=people.genco, now=on(DAY, clock), row=row, mw=Decimal(mw))

    def substitute(clock, mw):
        return delivering.substitute(
            actor=people.genco, now=on(DAY, clock), row=row, asset=held("BAT1"), mw=Decimal(mw)
        )

    assert restate("15:00", 60).dispatched_mw == 50
    assert (substitute("16:00", 20).dispatched_mw, row.dispatched_mw) == (20, 30)
    delivering.direct_reserve(actor=people.controller, now=on(DAY, "17:05"), row=row, mw=Decimal(30))
    for act, clock, mw, cause in (
        (substitute, "16:01", 5, "an hour"),
        (restate, "16:30", 35, "30 minutes"),
        (restate, "16:00", 4, "at least 5"),
        (restate, "17:06", 0, "directive"),
    ):
        with pytest.raises(Refusal, match=cause):
            act(clock, mw)


def test_205_5_3_the_least_that_can_be_qualified(offer, people):
    with pytest.raises(Refusal, match="at least 10 MW"):
        qualify(people, "GEN1", 9)


def test_205_2_2_more_standby_tops_up_the_cheapest_and_is_paid_from_its_own_minute(session, people, load):
    session("standby", 70, ("GEN1", 50, 2, 100), ("GEN2", 50, 5, 60))

    def activate(clock, mw):
        terms = {"hours": ONE, "product": "spinning", "mw": Decimal(mw)}
        made = delivering.activate_standby(actor=people.controller, now=on(DAY, clock), **terms)
        return {each.holding.asset.code: each.dispatched_mw for each in made}

    assert activate("16:50", 20) == {"GEN2": 20}
    assert activate("17:30", 40) == {"GEN2": 50, "GEN1": 10}
    assert activate("17:45", 99) == {"GEN1": 20}
    with pytest.raises(Refusal, match="is waiting"):
        activate("17:50", 1)
    load("pool-prices", prices(ONE))
    premiums, gen2_mwh, gen1_mwh = 50 * 5 + 20 * 2, 20 + 30 / 2, 10 / 2 + 10 / 4
    assert hourly_costs(ONE) == {HOUR: 100 * (premiums + gen2_mwh * 60 + gen1_mwh * 100)}


def test_an_offer_that_had_lost_its_qualification_at_the_close_is_out_for_good(session, people):
    made = session("active", 50, ("GEN1", 80, -40), ("GEN2", 60, 0), is_cleared=False)
    make_move(people.controller, EARLY, ReserveQualification.objects.get(holding=held("GEN1")), "revoke", note="Failed")
    procuring.clear_sessions(now=CLOSE)
    qualify(people, "GEN1", 80)
    made.refresh_from_db()
    assert [mw for _, _, mw in procuring.ranked_offers(made)] == [0, 50]
    assert procuring.capacity_faults(held("GEN1"), "spinning", [HOUR], Decimal(80)) == []


def test_an_open_session_is_ranked_in_two_queries_without_what_was_withdrawn(
    session, people, django_assert_num_queries
):
    made = session("active", 70, ("GEN1", 50, -9), ("GEN2", 60, 0), ("BAT1", 20, -1), is_cleared=False)
    terms = {"actor": people.genco, "row": made.offers.get(holding=held("GEN1"))}
    with pytest.raises(Conflict):
        procuring.withdraw_reserve_offer(now=CLOSE, **terms)
    procuring.withdraw_reserve_offer(now=EARLY, **terms)
    with django_assert_num_queries(2):
        ranked = [(offer.holding.asset.code, mw) for offer, _, mw in procuring.ranked_offers(made)]
    assert ranked == [("BAT1", 20), ("GEN2", 50)]
