"""Random days. Each is plain data: when it starts, how many hours it has, and the steps that depart from the usual."""

from datetime import date
from random import Random
from typing import NamedTuple

from tests.simulation.day.market import FARMS, RESERVES, THERMAL
from tests.simulation.hours import DAY, first_hour
from tests.simulation.steps import draw_steps

STEPS_AN_HOUR = 4
# A Wednesday, a Saturday, the last of a month, and the two days on which the clocks change.
DATES = ("2025-06-11", "2025-06-11", "2025-06-14", "2025-09-17", "2025-04-30", "2025-03-09", "2025-11-02")
CLOCK_CHANGES = DATES[-2:]


class Day(NamedTuple):
    """Some `hours`, which start `after` that many hours of a date. A step's `when` is in minutes from then."""

    date: str
    after: int
    hours: int
    steps: list

    @property
    def span(self):
        first = first_hour(date.fromisoformat(self.date)) + self.after
        return range(first, first + self.hours)

    def up_to(self, minute):
        """Return it without what comes after a minute in which it failed."""
        steps = [each for each in self.steps if each.when <= minute]
        return self._replace(hours=min(self.hours, max(minute, 0) // 60 + 1), steps=steps)

    def later_starts(self):
        """Yield it starting nearer to its first step, the nearest first."""
        for skipped in (self.steps[0].when // 60 - before for before in (0, 1, 3)):
            if skipped > 0:
                steps = [each._replace(when=each.when - skipped * 60) for each in self.steps]
                yield Day(self.date, self.after + skipped, self.hours - skipped, steps)


_PICK, _LONG, _SHORT, _HOURS = range(1000), (3, 12, 25, 70, 140), (1, 2, 7, 20), (1, 1, 2, 4)
_PLANT, _RUNNING = (*THERMAL, "WIND"), THERMAL[:-1]
# For each act, how often it comes, and what each of its terms is drawn from.
ACTS = {
    "trip": (8, {"code": _PLANT, "percent": (30, 75, 100, 100), "minutes": _LONG, "ago": (0, 0, 0, 4, 70)}),
    "come_back_early": (3, {"pick": _PICK}),
    "change_the_weather": (6, {"code": ("WIND", *FARMS), "percent": (0, 3, 3, 100), "minutes": _LONG}),
    "forecast": (2, {"code": FARMS, "percent": (0, 10, 60), "hours": (1, 4, 8)}),
    "restate": (6, {"code": _RUNNING, "percent": (0, 10, 45, 80, 100), "hours": _HOURS}),
    "move_mw": (2, {"code": _RUNNING, "mw": (-20, 10, 30), "hours": _HOURS}),
    "reprice": (2, {"code": _RUNNING, "price": ("310", "400", "999.99"), "ahead": (0, 2, 3, 3)}),
    "start_the_cold_unit": (1, {"hours": _HOURS}),
    "curtail": (5, {"code": ("IMP", "IMP", "EXP"), "mw": (0, 0, 33, 70, 200), "ahead": (0, 0, 0, 1)}),
    "limit_imports": (2, {"mw": (0, 45, 300)}),
    "import_in_emergency": (2, {"mw": (0, 25, 80)}),
    "direct": (
        8,
        {
            "kind": ("must_run", "must_run", "constrained_down"),
            "code": _PLANT,
            "percent": (0, 20, 50, 95),
            "minutes": (*_LONG, 200),
        },
    ),
    "call_the_cold_unit": (2, {"mw": (50, 150), "minutes": (30, 120, 240)}),
    "refuse_a_directive": (5, {"pick": _PICK}),
    "end_a_directive": (3, {"pick": _PICK}),
    "direct_reserve": (3, {"mw": (15, 50, 100)}),
    "dispatch_standby": (2, {"mw": (0, 10, 30), "hours": _HOURS}),
    "restate_reserve": (3, {"code": tuple(RESERVES), "mw": (0, 3, 10, 25), "ahead": (0, 0, 1)}),
    "revoke_reserve": (0.3, {"code": tuple(RESERVES)}),
    "shed_by_hand": (1, {"mw": (20, 150), "minutes": _SHORT}),
    "misread_demand": (5, {"percent": (0, 1000, 50, 115), "minutes": (1, 1, 15, 80), "then": ("", "", "reject")}),
    "move_demand": (4, {"percent": (60, 85, 115, 140), "minutes": _LONG, "wait": (1, 2, 25, 90)}),
    "decide_on_demand": (2, {"is_confirmed": (True, False)}),
    "misread_output": (2, {"code": FARMS, "what": ("output", "potential"), "minutes": _SHORT}),
    "stop_a_feed": (4, {"feed": ("demand", "demand", *FARMS), "minutes": (*_LONG, 190)}),
    "answer_alarms": (2, {}),
    "issue_by_hand": (2, {}),
    "shortfall": (1.5, {"percent": (100, 115, 135), "pace": (1, 4, 15)}),
    "surplus": (1.5, {"percent": (6, 15, 35), "pace": (1, 4, 15)}),
    "suspend": (1, {"minutes": (0, *_LONG)}),
    "stop_the_workers": (2, {"minutes": _LONG}),
    "stop_the_dispatch_worker": (1, {"minutes": _LONG}),
}


def day(seed, hours=None):
    """Return the day of a seed: 23 to 25 hours, or as many as are asked for. A third of them run over midnight."""
    dice = Random(seed)
    on = dice.choice(DATES)
    whole = first_hour(date.fromisoformat(on) + DAY) - first_hour(date.fromisoformat(on))
    hours = hours or whole
    if dice.randrange(3) == 0:
        after = (0 if on in CLOCK_CHANGES else whole) - dice.randrange(1, max(hours - 2, 2))
    else:
        after = 0 if on in CLOCK_CHANGES else dice.randrange(max(whole - hours, 0) + 1)

    def when():
        return dice.randrange(hours) * 60 + (dice.choice((0, 59)) if dice.randrange(6) == 0 else dice.randrange(60))

    return Day(on, after, hours, draw_steps(dice, ACTS, hours * STEPS_AN_HOUR, when))
