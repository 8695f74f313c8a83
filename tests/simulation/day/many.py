"""Many market days, for `make simulate-days`. Its name keeps it out of the test suites."""

import os

import pytest

from tests.simulation.day.days import day
from tests.simulation.playing import try_seed

FIRST, COUNT, HOURS, TRIES = (
    int(os.environ.get(name) or default) for name, default in (("SEED", 1), ("DAYS", 100), ("HOURS", 0), ("TRIES", 40))
)


@pytest.mark.parametrize("seed", range(FIRST, FIRST + COUNT))
def test_a_day_keeps_every_promise(play, seed):
    try_seed(seed, day(seed, HOURS), play, TRIES)
