import pytest

from settlement.runs.rules.codes import CODES


@pytest.fixture
def catalogue():
    """The line codes, for a test to change. They are put back in their order, which is that of a statement's lines."""
    before = dict(CODES)
    yield CODES
    CODES.clear()
    CODES.update(before)
