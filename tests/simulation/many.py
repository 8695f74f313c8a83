"""Many two-year histories, for `make simulate`. Its name keeps it out of the test suites."""

import os

import pytest

from tests.simulation.histories import history
from tests.simulation.running import shrink

FIRST, COUNT, MONTHS, TRIES = (
    int(os.environ.get(name) or default)
    for name, default in (("SEED", 1), ("HISTORIES", 300), ("MONTHS", 24), ("TRIES", 40))
)


@pytest.mark.parametrize("seed", range(FIRST, FIRST + COUNT))
def test_a_history_keeps_every_promise(play, seed):
    whole = history(seed, MONTHS)
    if (result := play(whole)).error:
        shrunk, result = shrink(whole, result, play, TRIES)
        heading = f"Seed {seed} fails on {result.day}, with {len(shrunk.steps)} of its {len(whole.steps)} steps."
        report = (heading, repr(result.error), shrunk.as_test(f"seed_{seed}"))
        pytest.fail("\n\n".join(report), pytrace=False)
