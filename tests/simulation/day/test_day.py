"""A few short days, and the simulator's own parts."""

from decimal import Decimal

import pytest

from tests.simulation.day.days import Day, day
from tests.simulation.day.merit import Rung, climb, most_within
from tests.simulation.playing import Result, shrink
from tests.simulation.steps import Step, as_test


@pytest.mark.parametrize("seed", [1, 2, 7])  # a morning, the night on which the clocks go back, and a midnight
def test_a_short_day_keeps_every_promise(live, seed):
    assert live(day(seed, hours=3)).tally["line: reserve_payment"]


def test_a_shortfall_is_worked_down_its_checklist_to_a_load_shed(live):
    tally = live(Day("2025-06-11", 17, 1, [Step(5, "shortfall", {"percent": 115, "pace": 2})])).tally
    assert all(tally[each] for each in ("direct_reserves", "tag_emergency_import", "direct_above_maximum", "shed"))


def test_a_surplus_is_worked_down_its_checklist(live):
    tally = live(Day("2025-06-11", 2, 1, [Step(5, "surplus", {"percent": 15, "pace": 2})])).tally
    assert all(tally[each] for each in ("curtail_imports", "accept_late_tag", "restore_imports", "cause: SURPLUS"))


def test_an_hour_with_no_demand_waits_for_a_price(live):
    tally = live(Day("2025-06-11", 9, 2, [Step(1, "stop_a_feed", {"feed": "demand", "minutes": 190})])).tally
    assert (tally["hour: dispatched"], tally["hour: in a queue"]) == (1, 1)


@pytest.mark.parametrize(("need", "plain", "most"), [(70, [70, 0], 70), (120, None, 120), (180, [100, 80], 180)])
def test_the_model_passes_over_a_block_that_does_not_fit_but_knows_that_room_can_be_made(need, plain, most):
    order = [Rung(Decimal(10), False, "A", Decimal(100), True), Rung(Decimal(20), False, "B", Decimal(80), False)]
    taken = climb(order, need)
    assert (taken and list(taken.values()), most_within(order, need)) == (plain, most)


def test_a_failing_day_shrinks_to_the_steps_that_matter_and_prints_as_a_test():
    whole = Day("2025-06-11", 0, 24, [Step(minute, "curtail", {"mw": minute}) for minute in range(5, 1440, 20)])

    def play(each):
        found = [step.when for step in each.steps if step.terms["mw"] in (605, 745)]
        return Result("A promise", AssertionError(), found[-1]) if len(found) == 2 else Result()

    shrunk, _ = shrink(whole, play(whole), play, tries=100)
    assert shrunk == Day("2025-06-11", 10, 3, [Step(5, "curtail", {"mw": 605}), Step(145, "curtail", {"mw": 745})])
    names, played = {"Day": Day, "Step": Step}, []
    exec(as_test(shrunk, "it"), names)
    names["test_it"](played.append)
    assert played == [shrunk]
