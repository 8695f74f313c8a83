"""A few short histories, and the simulator's own parts."""

import ast
import sys
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from tests.simulation.histories import History, history
from tests.simulation.model import Award, Model
from tests.simulation.playing import Result, shrink
from tests.simulation.steps import Step, as_test


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_short_history_keeps_every_promise(live, seed):
    assert live(history(seed, months=6)).tally["line: initial"]


def test_the_models_import_nothing_from_the_product():
    plain = ("model", "hours", "day.market", "day.merit", "day.model", "day.money")
    for name in plain:
        nodes = list(ast.walk(ast.parse((Path(__file__).parent / f"{name.replace('.', '/')}.py").read_text())))
        modules = {each.module for each in nodes if isinstance(each, ast.ImportFrom)}
        modules |= {alias.name for each in nodes if isinstance(each, ast.Import) for alias in each.names}
        assert modules <= sys.stdlib_module_names | {f"tests.simulation.{each}" for each in plain}


@pytest.mark.parametrize(("figure", "left"), [(450, 90), (400, 90), (370, 60), (336, 26), (310, 0), (0, 0)])
def test_the_model_lets_each_dollar_of_a_correction_repay_one_advance(figure, left):
    model = Model()
    model.awards = {
        "A": Award("line", Decimal(400), None, Decimal(70)),
        "B": Award("line", Decimal(370), None, Decimal(20)),
    }
    assert model.awards_left("line", Decimal(figure)) == left


def test_a_failing_history_shrinks_to_the_steps_that_matter_and_prints_as_a_test():
    whole = history(7)
    needed = [whole.steps[40], whole.steps[90]]

    def play(each):
        is_failing = all(step in each.steps for step in needed)
        return Result("A promise", AssertionError(), date.fromisoformat(needed[1].when)) if is_failing else Result()

    shrunk, _ = shrink(whole, play(whole), play, tries=100)
    assert (shrunk.steps, shrunk.first_month) == (needed, needed[0].when[:7])
    names, played = {"History": History, "Step": Step}, []
    exec(as_test(shrunk, "it"), names)
    names["test_it"](played.append)
    assert played == [shrunk]
