"""Playing a history, of years or of a day, and shrinking one that fails."""

import traceback
from collections import Counter
from dataclasses import dataclass, field
from datetime import date

import pytest
from django.db import transaction

from tests.simulation.steps import as_test
from tests.simulation.world import Finding


@dataclass
class Result:
    """How a history went. `fault` is the same for two failures of one kind, and empty if there was none."""

    fault: str = ""
    error: Exception | None = None
    when: date | int | None = None
    log: list = field(default_factory=list)
    tally: Counter = field(default_factory=Counter)


def play_out(world, live, history):
    """Call `live(world, history)`, and undo all that it stored."""
    with transaction.atomic():
        try:
            live(world, history)
            return Result(tally=world.tally)
        except Exception as error:
            where = traceback.extract_tb(error.__traceback__)[-1].name
            fault = error.promise if isinstance(error, Finding) else f"{type(error).__name__} in {where}"
            return Result(fault, error, world.when, world.log, world.tally)
        finally:
            transaction.set_rollback(True)


def try_seed(seed, whole, play, tries):
    """Play a seed's history. If it fails, fail with the smallest like it, printed as a test."""
    if (result := play(whole)).error:
        shrunk, result = shrink(whole, result, play, tries)
        heading = f"Seed {seed} fails at {result.when}, with {len(shrunk.steps)} of its {len(whole.steps)} steps."
        pytest.fail("\n\n".join((heading, repr(result.error), as_test(shrunk, f"seed_{seed}"))), pytrace=False)


def shrink(history, result, play, tries):
    """Return the smallest history found, within some tries, that fails as this one did, and its result.

    It cuts off the end, leaves out whole kinds of act and then ever shorter runs of steps, and last starts later.
    """

    def keep_if_failing(smaller):
        nonlocal history, result, tries
        if smaller == history or tries <= 0:
            return False
        tries -= 1
        if (again := play(smaller)).fault == result.fault:
            history, result = smaller.up_to(again.when), again
        return again is result

    def without(unwanted):
        return keep_if_failing(history._replace(steps=[each for each in history.steps if each not in unwanted]))

    history = history.up_to(result.when)
    acts = sorted({each.act for each in history.steps})
    _remove_in_runs([[each for each in history.steps if each.act == act] for act in acts], without)
    _remove_in_runs([[each] for each in history.steps], without)
    if history.steps:
        any(keep_if_failing(each) for each in history.later_starts())
    return history, result


def _remove_in_runs(groups, without):
    """Offer `without` each half of the groups of steps, and each half of any half that has to stay."""
    groups = [each for each in groups if each]
    for half in filter(None, (groups[: len(groups) // 2], groups[len(groups) // 2 :])):
        if not without([step for group in half for step in group]) and len(half) > 1:
            _remove_in_runs(half, without)
