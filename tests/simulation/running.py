"""Playing a history, and shrinking one that fails."""

import traceback
from collections import Counter
from dataclasses import dataclass, field
from datetime import date

from django.db import transaction

from tests.simulation import checks, routine
from tests.simulation.acts import calendar, cash, credit, data, deals, defaults, disputes, moves, register
from tests.simulation.histories import ACTS, CALM_MONTHS
from tests.simulation.hours import month_after
from tests.simulation.world import Finding, World

_MODULES = (calendar, cash, credit, data, deals, defaults, disputes, moves, register)
_ACTS = {name: next(getattr(each, name) for each in _MODULES if hasattr(each, name)) for name in ACTS}


@dataclass
class Result:
    """How a history went. `fault` is the same for two failures of one kind, and empty if there was none."""

    fault: str = ""
    error: Exception | None = None
    day: date | None = None
    log: list = field(default_factory=list)
    tally: Counter = field(default_factory=Counter)


def play(history, folder, move_clock):
    """Live through a history, and undo all that it stored."""
    first = date.fromisoformat(f"{history.first_month}-01")
    world = World(first, folder, move_clock)
    with transaction.atomic():
        try:
            _live(world, history)
            return Result(tally=world.tally)
        except Exception as error:
            where = traceback.extract_tb(error.__traceback__)[-1].name
            fault = error.promise if isinstance(error, Finding) else f"{type(error).__name__} in {where}"
            return Result(fault, error, world.today, world.log, world.tally)
        finally:
            transaction.set_rollback(True)


def _live(world, history):
    first, calm = world.first_month, history.months - CALM_MONTHS + 1
    last_day = month_after(first, history.months + 1).replace(day=8)
    routine.open_market(world)
    calendar.put_off_other_work(until=last_day)
    for step in history.steps:
        world.plan(date.fromisoformat(step.day), 12, _ACTS[step.act], **step.terms)
    for index in range(1, history.months + 1):
        _pass_time(world, month_after(first, index))
        if index == calm:
            world.plan(month_after(first, index), 0, routine.calm_down)
            _pass_time(world, month_after(first, index).replace(day=2))
        routine.plan_month(world, month_after(first, index - 1))
    world.plan(last_day, 10, calendar.tick)
    world.plan(last_day, 12, routine.close_the_last_cases)
    world.plan(last_day, 13, checks.at_the_end)
    _pass_time(world, last_day.replace(day=9))


def _pass_time(world, day):
    for _ in world.steps_until(day):
        checks.after_step(world)
        cash.notice_bills(world)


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
            history, result = _up_to_the_failure(smaller, again), again
        return again is result

    def without(unwanted):
        return keep_if_failing(history._replace(steps=[each for each in history.steps if each not in unwanted]))

    history = _up_to_the_failure(history, result)
    _remove_in_runs([[each for each in history.steps if each.act == act] for act in ACTS], without)
    _remove_in_runs([[each] for each in history.steps], without)
    if history.steps:
        start = month_after(date.fromisoformat(history.steps[0].day), 0)
        for first in (start, month_after(start, -2), month_after(start, -6)):
            if (skipped := _months_from(history, first)) > 0:
                keep_if_failing(history._replace(first_month=f"{first:%Y-%m}", months=history.months - skipped))
    return history, result


def _months_from(history, day):
    year, month = map(int, history.first_month.split("-"))
    return (day.year - year) * 12 + day.month - month


def _up_to_the_failure(history, result):
    """Return a history without what comes after its failure. It need not be played again."""
    months = min(history.months, _months_from(history, result.day) + CALM_MONTHS)
    return history._replace(months=months, steps=[each for each in history.steps if each.day <= str(result.day)])


def _remove_in_runs(groups, without):
    """Offer `without` each half of the groups of steps, and each half of any half that has to stay."""
    groups = [each for each in groups if each]
    for half in filter(None, (groups[: len(groups) // 2], groups[len(groups) // 2 :])):
        if not without([step for group in half for step in group]) and len(half) > 1:
            _remove_in_runs(half, without)
