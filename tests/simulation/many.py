"""Many two-year histories, for `make simulate`. Its name keeps it out of the test suites."""

import os

import pytest

from tests.simulation.histories import history
from tests.simulation.playing import try_seed

FIRST, COUNT, MONTHS, TRIES = (
    int(os.environ.get(name) or default)
    for name, default in (("SEED", 1), ("HISTORIES", 300), ("MONTHS", 24), ("TRIES", 40))
)


@pytest.mark.parametrize("seed", range(FIRST, FIRST + COUNT))
def test_a_history_keeps_every_promise(play, seed):
    try_seed(seed, history(seed, MONTHS), play, TRIES)
