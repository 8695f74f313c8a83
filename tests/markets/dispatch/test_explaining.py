from dataclasses import replace

from hypothesis import given, settings
from hypothesis import strategies as st

from markets.dispatch.rules.causes import Cause, Cut
from markets.dispatch.rules.explaining import explain
from markets.dispatch.rules.merit_order import Block
from markets.dispatch.rules.planning import DDS, Part, Stack, Unit
from tests.markets.dispatch.test_rules import unit


def explained(demand, *units):
    stack = Stack(units)
    rows = explain(stack, stack.plan(demand))
    return [(each.dispatched, {cut.cause: cut.units for cut in each.cuts}, each.sets_price) for each in rows]


def test_what_was_taken_off_an_offer_lies_on_its_dearest_blocks():
    cuts = [Cut(Cause.OUTAGE, 60), Cut(Cause.RESERVE, 20)]
    assert explained(
        130, unit(1, (5, 100), (9, 50), available=70, cuts=cuts, constrained_to=60), unit(2, (20, 100))
    ) == [
        (60, {Cause.OUTAGE: 10, Cause.RESERVE: 20, Cause.CONSTRAINED: 10}, False),
        (0, {Cause.OUTAGE: 50}, False),
        (70, {Cause.NOT_NEEDED: 30}, True),
    ]


def test_202_3_blocks_that_are_passed_over_or_share_the_margin_say_so():
    assert explained(30, unit(1, (5, 100, False), (6, 10)), unit(2, (20, 40)), unit(3, (20, 20), (30, 5))) == [
        (0, {Cause.INFLEXIBLE: 100}, False),
        (0, {Cause.BEHIND_INFLEXIBLE: 10}, False),
        (20, {Cause.PRO_RATA: 20}, True),
        (10, {Cause.PRO_RATA: 10}, True),
        (0, {Cause.NOT_NEEDED: 5}, False),
    ]
    assert explained(120, unit(1, (5, 100)), unit(2, (10, 50, False)))[0] == (70, {Cause.MADE_ROOM: 30}, False)


def test_no_block_sets_the_price_of_a_load_shed_and_a_surplus_is_named():
    assert explained(150, unit(1, (5, 100))) == [(100, {}, False)]
    assert explained(60, unit(1, (0, 100))) == [(60, {Cause.SURPLUS: 40}, True)]


def test_a_cheaper_block_that_is_skipped_for_no_reason_is_found():
    stack = Stack([unit(1, (5, 100)), unit(2, (9, 100))])
    wrong = replace(stack.plan(50), parts=[Part(2, "energy", 9, 50)])
    assert explain(stack, wrong)[0].cuts == [Cut(Cause.UNEXPLAINED, 100)]


@st.composite
def units(draw):
    found, sometimes = [], st.one_of(st.just(0), st.just(0), st.integers(0, 60))
    for holding in range(draw(st.integers(1, 5))):
        is_bid = draw(st.integers(0, 4)) == 0
        prices = sorted(draw(st.sets(st.sampled_from([0, 5, 9, 20, 50]), min_size=1, max_size=3)), reverse=is_bid)
        blocks = [
            Block(holding, each, draw(st.integers(1, 60)), is_bid or draw(st.booleans()), is_bid) for each in prices
        ]
        offered = sum(each.units for each in blocks)
        made = Unit(holding, blocks, max(offered - draw(sometimes), 0))
        if not is_bid:
            directed = {name: draw(sometimes) for name in ("must_run", "rebalancing", "reserve", "above_maximum")}
            down = {draw(st.sampled_from(["dispatch_down", "held_down"])): Block(holding, -5, draw(sometimes))}
            made = replace(made, long_lead=min(draw(sometimes), offered), **directed, **down)
            made = replace(made, constrained_to=draw(sometimes) or None)
        found.append(made)
    return found


@settings(derandomize=True, max_examples=400, deadline=None)
@given(units(), st.integers(0, 500))
def test_every_offered_mw_is_dispatched_or_has_a_cause_and_supply_meets_demand(units, demand):
    stack = Stack(units, 20)
    plan = stack.plan(demand)
    rows = explain(stack, plan)
    for each in rows:
        assert each.dispatched + sum(cut.units for cut in each.cuts) == each.block.units
        assert all(cut.units > 0 and cut.cause != Cause.UNEXPLAINED for cut in each.cuts)
        assert not each.sets_price or each.block.price == plan.price
    assert plan.shed or not plan.price or any(each.sets_price for each in rows)
    bidders = {each.holding for each in units if each.blocks[0].is_bid}
    net = sum(-part.units if part.holding in bidders else part.units for part in plan.parts if part.service != DDS)
    assert net + plan.shed == demand or (net > demand and plan.price == 0)  # directed output alone can be too much
