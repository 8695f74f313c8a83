"""Money that the ISO was about to refund counts as held from the day of its receipt."""

from settlement.defaults.models import PaymentDefault
from settlement.ledger.refunds import refund
from tests.settlement.defaults.scenes import assert_sound, bounce, net
from tests.settlement.defaults.test_operations import PRIME
from tests.settlement.ledger.books import NOW, outstanding, owe, receive


def test_103_7_2_one_who_paid_twice_in_time_and_recalls_the_first_payment_is_not_in_default(people, load):
    load("rates", PRIME)
    owe(people.retail, 1, 36_500)
    first, second = receive(people, "A", 36_500, "2025-03-25"), receive(people, "B", 36_500, "2025-03-26")
    refund(actor=people.settlement, now=NOW, payment=second, reason="Paid twice")
    bounce(people, first, "2025-04-11")
    assert (outstanding(), net(), PaymentDefault.objects.count()) == ([0, 0], {}, 0)
    assert_sound()
