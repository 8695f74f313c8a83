"""Living a history of years."""

from datetime import date

from tests.simulation import checks, routine
from tests.simulation.acts import calendar, cash, credit, data, deals, defaults, disputes, moves, register
from tests.simulation.histories import ACTS, CALM_MONTHS
from tests.simulation.hours import month_after
from tests.simulation.playing import play_out
from tests.simulation.world import World

_MODULES = (calendar, cash, credit, data, deals, defaults, disputes, moves, register)
_ACTS = {name: next(getattr(each, name) for each in _MODULES if hasattr(each, name)) for name in ACTS}


def play(history, folder, move_clock):
    """Live through a history, and undo all that it stored."""
    first = date.fromisoformat(f"{history.first_month}-01")
    return play_out(World(first, folder, move_clock), _live, history)


def _live(world, history):
    first, calm = world.first_month, history.months - CALM_MONTHS + 1
    last_day = month_after(first, history.months + 1).replace(day=8)
    routine.open_market(world)
    calendar.put_off_other_work(until=last_day)
    for step in history.steps:
        world.plan(date.fromisoformat(step.when), 12, _ACTS[step.act], **step.terms)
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
