import pytest

from tests.settlement.payouts.scenes import set_iso_account
from tests.simulation import running


@pytest.fixture
def play(db, settings, tmp_path, time_machine):
    """play(history) returns how it went."""
    set_iso_account(settings)
    return lambda history: running.play(history, tmp_path, lambda now: time_machine.move_to(now, tick=False))


@pytest.fixture
def live(play):
    """live(history) fails if the history does, with the last things that happened."""

    def live(history):
        result = play(history)
        if result.error:
            result.error.add_note("\n".join(result.log[-40:]))
            raise result.error
        return result

    return live
