"""The apps above the ledger are told once of what an operation changed, as it ends."""

import pytest

from settlement.ledger.following import following
from settlement.ledger.hooks import ledger_changed
from settlement.ledger.models import Payment
from tests.settlement.checks import locks
from tests.settlement.ledger.books import NOW, owe, receive


@pytest.fixture
def heard():
    """What a listener is told each time: the references of the new postings, and the new allocations' amounts."""
    told = []

    @ledger_changed.register
    def listen(now, changes):
        references = changes.postings.values_list("journal__reference", flat=True)
        told.append((sorted(references), [each.amount for each in changes.allocations]))

    yield told
    ledger_changed.functions.remove(listen)


def test_only_the_outermost_block_tells_and_only_of_its_own_rows(people, heard):
    owe(people.retail, 1, 100, "2025-04-29")
    with following(NOW):
        receive(people, "A", 1)
    with following(NOW):
        with following(NOW):
            receive(people, "B", 2)
        assert heard == [(["A", "A"], [1])]
    assert heard[1:] == [(["B", "B"], [2])]


def test_a_block_that_fails_stores_nothing_and_the_next_takes_its_locks_and_tells_afresh(people, heard):
    def fail():
        with following(NOW):
            receive(people, "A", 1)
            receive(people, "B", 1, "Not a date")

    def do_nothing():
        with following(NOW):
            pass

    with pytest.raises(ValueError, match="Not a date"):
        fail()
    assert (heard, Payment.objects.count()) == ([], 0)
    assert (locks(do_nothing)[:3], heard) == (["credit", "statements", "ledger"], [([], [])])
