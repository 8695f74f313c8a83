from iso_core.deadlines.models import Deadline
from tests.settlement.ledger.books import owe, receive


def test_the_work_queue_asks_for_what_is_left_after_a_part_payment(people):
    owe(people.retail, 1, 12_400)
    receive(people, "WIRE-1", 420, "2025-03-25")
    assert [each.title for each in Deadline.objects.filter(key="pay")] == ["Pay $11,980.00"]
