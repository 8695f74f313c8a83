import csv
from decimal import Decimal
from itertools import groupby

from hypothesis import given, settings
from hypothesis import strategies as st

from iso_core.money import scaled, units_of
from markets.dispatch.rules.merit_order import Block, clear, in_merit_order
from markets.dispatch.rules.planning import Part, Stack, Unit


def taken(firm, *blocks, **options):
    result = clear(in_merit_order(blocks), firm, **options)
    by_block = dict(zip(result.blocks, result.taken, strict=True))
    return [by_block[block] for block in blocks], result.price


def test_202_3_equal_prices_are_pro_rata_with_an_offer_before_a_bid():
    assert taken(130, Block(1, 0, 100), Block(2, 50, 40), Block(3, 50, 20)) == ([100, 20, 10], 50)
    assert taken(5, Block(1, 50, 30, is_bid=True), Block(2, 50, 20)) == ([15, 20], 50)
    assert taken(5, Block(1, 70, 30, is_bid=True), Block(2, 50, 90)) == ([0, 35], 50)


def test_202_3_inflexible_blocks_are_whole_and_fitted_to_spare_dearer_ones():
    blocks = Block(1, 10, 60, False), Block(2, 10, 50, False), Block(3, 10, 45, False), Block(4, 90, 100)
    assert taken(95, *blocks) == ([0, 50, 45, 0], 10)
    assert taken(40, *blocks) == ([0, 0, 0, 40], 90)


def test_no_load_is_shed_while_a_block_that_was_passed_over_can_run():
    assert taken(120, Block(1, 5, 100), Block(2, 10, 50, False)) == ([70, 50], 10)
    assert taken(60, Block(1, 10, 40, False), Block(2, 10, 40, False), Block(3, 40, 60, False)) == ([0, 0, 60], 40)


def test_201_6_imports_and_exports_never_set_the_price():
    export = Block(3, 99_999, 50, is_bid=True, is_intertie=True)
    assert taken(100, Block(1, 0, 20, is_intertie=True), Block(2, 30, 90), export) == ([20, 90, 40], 30)


def test_202_5_surplus_cuts_imports_then_flexible_blocks_then_the_largest_margin_above_stable():
    blocks = Block(1, 0, 50, is_intertie=True), Block(2, 0, 60), Block(3, 0, 100, False), Block(4, 0, 200, False)
    stable = {"minimum_stable": {3: 40, 4: 170}}
    expected = {380: [20, 60, 100, 200], 330: [0, 30, 100, 200], 240: [0, 0, 40, 200], 210: [0, 0, 40, 170]}
    for demand, levels in (expected | {170: [0, 0, 0, 170], 190: [0, 20, 0, 170]}).items():
        assert taken(demand, *blocks, **stable) == (levels, 0)


def unit(holding, *blocks, **options):
    made = [Block(holding, *each) for each in blocks]
    return Unit(holding, made, options.pop("available", sum(each.units for each in made)), **options)


def test_202_2_shortfall_curtails_opportunity_service_before_shedding_at_1000():
    stack = Stack([unit(1, (0, 50), (700, 80), available=100)])
    assert [(p.opportunity_curtailed, p.shed, p.price) for p in (stack.plan(110, 15), stack.plan(125, 15))] == [
        (10, 0, 700),
        (15, 10, 100_000),
    ]


def test_201_6_rebalancing_does_not_set_the_price():
    units = [unit(1, (10, 100), constrained_to=60), unit(2, (20, 100)), unit(3, (500, 100), rebalancing=40)]
    plan = Stack(units).plan(150)
    assert (plan.price, plan.parts) == (20, [(1, "energy", 10, 60), (2, "energy", 20, 50), (3, "tcr", 500, 40)])


def test_204_2_dispatch_down_restores_the_price_that_must_run_lowered_up_to_the_reference():
    def plan(reference, area="South"):
        down = unit(1, (0, 100), (10, 100), minimum_stable=50, dispatch_down=Block(1, -5, 60), area=area)
        return Stack([down, unit(2, (30, 100)), unit(3, (900, 40), must_run=40, area="North")], reference).plan(230)

    assert (plan(50).price, plan(50).levels) == (
        30,
        {(1, "energy"): 160, (1, "dds"): 40, (2, "energy"): 30, (3, "energy"): 40},
    )
    assert Part(1, "energy", 0, 60) in plan(50).parts  # it comes off the lowest block
    assert (plan(20).price, plan(20).levels[1, "dds"]) == (10, 10)
    assert (1, "dds") not in plan(5).levels | plan(50, "North").levels


BLOCKS = st.lists(st.tuples(st.sampled_from([0, 0, 5, 9, 20]), st.integers(1, 90), st.booleans(), st.integers(0, 5)))


@settings(derandomize=True, max_examples=400, deadline=None)
@given(BLOCKS, st.integers(0, 600))
def test_supply_meets_demand_and_no_cheaper_flexible_block_is_skipped(drawn, firm):
    blocks = in_merit_order(
        Block(n, price, units, flexible or side == 0, is_bid=side == 0, is_intertie=side == 1 and not price)
        for n, (price, units, flexible, side) in enumerate(drawn)
    )
    result = clear(blocks, firm)
    pairs = list(zip(blocks, result.taken, strict=True))
    produced = sum(units for block, units in pairs if not block.is_bid)
    assert produced + result.short == firm + sum(block.units - units for block, units in pairs if block.is_bid)
    assert result.taken == clear(blocks, firm).taken
    dearest = max((block.price for block, units in pairs if units and block.flexible), default=0)
    for block, units in pairs:
        assert 0 <= units <= block.units
        if block.flexible and (block.price < dearest or result.short):
            assert units == block.units
        if not block.flexible and result.state != "surplus":
            assert units in (0, block.units)


def test_24_real_merit_orders_clear_at_their_recorded_price(shared_data):
    with (shared_data / "merit-order-2024-04-10.csv").open() as file:
        hours = [list(rows) for _, rows in groupby(csv.DictReader(file), key=lambda row: row["he"])]
    assert len(hours) == 24
    for rows in hours:
        recorded, assets, blocks = Decimal(rows[0]["mkt_price"]), {}, []
        for row in rows:
            price = Decimal(row["price"])
            size = row["dispatched_mw"] if price < recorded else row["size"]
            holding = assets.setdefault(row["asset_id"], len(assets))
            blocks.append(Block(holding, scaled(price, 2), units_of(Decimal(size)), row["flexible"] == "Y"))
        demand = sum(units_of(Decimal(row["dispatched_mw"])) for row in rows)
        assert clear(in_merit_order(blocks), demand).price == scaled(recorded, 2), rows[0]["he"]


def test_a_surplus_directive_counts_a_unit_s_must_run_mw():
    plan = Stack([unit(1, (0, 200, False), minimum_stable=60, must_run=50)]).plan(120)
    assert (plan.levels, plan.curtailed) == ({(1, "energy"): 120}, {1: 120})
