"""Which debt money pays once a write-off is undone. At 10% a year, $36,500 bears $10 a day."""

from settlement.ledger.models import Payment
from tests.settlement.checks import fresh
from tests.settlement.defaults.choosing import choose
from tests.settlement.defaults.scenes import assert_sound, paid
from tests.settlement.ledger.books import owe


def test_103_7_2_after_a_write_off_is_undone_money_pays_the_oldest_debt_again(people, small):
    owe(people.retail, 2, 36_500, due="2025-05-30")
    choose(people, "write_off", small, "2025-04-02")
    choose(people, "undo_write_off", small, "2025-04-03")
    paid(people, 36_500, "2025-04-10")
    assert (fresh(small.item).outstanding, fresh(small).interest) == (0, 14 * 10)
    assert set(Payment.objects.filter(kind="write_off").values_list("status", flat=True)) == {"voided"}
    assert_sound()


def test_103_7_2_undoing_a_write_off_gives_the_debt_the_money_that_passed_it_by(people, small):
    later = owe(people.retail, 2, 36_500, due="2025-04-11")
    choose(people, "write_off", small, "2025-04-02")
    paid(people, 36_500, "2025-04-10")
    assert fresh(later).outstanding == 0
    choose(people, "undo_write_off", small, "2025-04-14")
    assert (small.debts.get(item=small.item).interest, small.debts.get(item=later).status) == (14 * 10, "unpaid")
