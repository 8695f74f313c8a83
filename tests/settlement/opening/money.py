"""A market that is taken over from March 2025. At 10% a year, $36,500 bears $10 a day."""

import pytest

from iso_core.files import Source
from iso_core.loads.operations import load_files
from tests.conftest import SYSTEM, on
from tests.market import FEBRUARY, begin_with

MARCH = FEBRUARY.shifted(1)
EARLY = "2025-02-20"
BALANCES = "participant,reference,due_date,amount"
SECURITIES = "participant,form,amount,reference,issuer,expiry"


@pytest.fixture
def bring(people, tmp_path):
    """bring(kind, line, ...) loads a file, by default nine days before the first period."""
    begin_with(MARCH)

    def bring(kind, *lines, day=EARLY):
        (file := tmp_path / f"{kind}.csv").write_text("\n".join(lines))
        return load_files(actor=SYSTEM, now=on(day), kind=kind, sources=[Source(file.name, file)])[0].outcome

    return bring
