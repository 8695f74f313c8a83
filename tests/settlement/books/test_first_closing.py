"""The first closing fixes for good where the later ones start."""

import pytest

from iso_core.errors import Refusal
from iso_core.intervals import Period
from settlement.books.closing import close_month
from tests.conftest import on
from tests.settlement.defaults.scenes import seconded
from tests.settlement.ledger.books import owe


def test_a_month_before_the_earliest_journal_cannot_be_the_first_to_close(people):
    """With 2015 typed for 2025, 119 empty months would each have to be closed before March 2025."""
    owe(people.retail, 1, 36_500)

    with pytest.raises(Refusal, match="Close March 2025 first"):
        close_month(
            actor=seconded(people, people.settlement),
            now=on("2025-04-10"),
            period=Period.parse("2015-03"),
            reason="The bank's statement is late",
        )
