"""On no day do the books put more toward a debt than it is for, or more of a receipt than there is."""

from datetime import date
from decimal import Decimal

from django.db.models import Sum

from settlement.ledger.corrections import move_receipt
from settlement.ledger.rules import book_in_steps
from tests.conftest import SYSTEM
from tests.settlement.ledger.books import NOW, owe, receive
from tests.settlement.ledger.test_dating_set_offs import aged, bounce


def booked(row):
    """The net of an item's or a payment's allocations on each day, as MM-DD."""
    by_day = row.allocations.values_list("date").annotate(net=Sum("amount")).exclude(net=0)
    return {f"{day:%m-%d}": net for day, net in by_day}


def test_a_receipt_dated_before_a_return_pays_at_once_only_what_the_returned_one_had_left(people):
    debt = owe(people.retail, 1, 100)
    bounce(receive(people, "Cheque", "99.99", "2025-03-25"), "2025-04-08")
    wire = receive(people, "Wire", 100, "2025-04-01")
    assert booked(wire) == {"04-01": Decimal("0.01"), "04-08": Decimal("99.99")}
    assert booked(debt) == {"03-25": Decimal("99.99"), "04-01": Decimal("0.01")}


def test_money_is_not_taken_off_a_debt_or_put_on_the_next_before_the_books_had_it_there(people):
    first = owe(people.retail, 1, 100)
    cheque, wire = receive(people, "Cheque", 100, "2025-03-25"), receive(people, "Wire", 100, "2025-04-01")
    second = owe(people.retail, 2, 100, "2025-04-30")
    bounce(cheque, "2025-04-08")  # the wire leaves the second debt for the first on that day
    early = receive(people, "Early", 100, "2025-03-26")
    assert (booked(first), booked(second)) == ({"03-25": 100}, {"04-01": 100})
    assert (booked(wire), booked(early)) == ({"04-01": 100}, {"04-08": 100})
    assert (aged("2025-04-07"), aged("2025-04-08")) == ([(0, 0, -100)], [])


def test_a_receipt_that_the_books_show_on_one_debt_is_not_shown_on_another_as_well(people):
    owe(people.retail, 1, 100)
    cheque, wire = receive(people, "Cheque", 100, "2025-03-25"), receive(people, "Wire", 100, "2025-04-01")
    owe(people.retail, 2, 100, "2025-04-30")
    bounce(cheque, "2025-04-08")
    third = owe(people.retail, 3, 100, "2025-04-30")
    move_receipt(actor=SYSTEM, now=NOW, payment=wire, organisation=third.organisation, pays=str(third), reason="Advice")
    assert (booked(wire), booked(third)) == ({"04-01": 100}, {"04-08": 100})
    assert aged("2025-04-07") == [(100, 0, 0)]  # only the third is owed, and it is not yet due


def test_an_amount_is_booked_only_as_far_as_it_fits_on_that_day_and_on_every_later_one():
    def steps(*limits):
        dated = [(most, {date(2025, 4, day): each for day, each in days.items()}) for most, days in limits]
        return {day.day: each for day, each in book_in_steps(Decimal(10), date(2025, 4, 2), dated).items()}

    assert steps((10, {1: 5, 2: -5})) == steps((99, {3: 1})) == {2: 10}
    assert steps((10, {3: 6, 5: -6})) == {2: 4, 5: 6}
    assert steps((10, {1: 7, 3: -7}), (10, {2: 2, 4: -2})) == {2: 3, 3: 5, 4: 2}
    assert steps((10, {1: 12, 3: -12})) == {3: 10}
