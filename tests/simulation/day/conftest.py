import pytest

from tests.simulation.day import running


@pytest.fixture
def play(db, tmp_path, time_machine):
    """play(day) returns how it went."""
    return lambda day: running.play(day, tmp_path, lambda now: time_machine.move_to(now, tick=False))
