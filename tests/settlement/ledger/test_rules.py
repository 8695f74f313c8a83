"""The order in which money pays debts (103.4(24)(2)), and how a memo and a payer's name are read."""

from datetime import date
from decimal import Decimal

import pytest

from settlement.ledger import rules
from settlement.ledger.rules import Debt, Money, allocate


def march(day):
    return date(2025, 3, day)


def debt(key, billed, due):
    return Debt(key, f"D{key}", march(billed), march(due), Decimal(10))


def money(key, day, amount, *names, **kind):
    return Money(key, march(day), Decimal(amount), names, **kind)


def write_off(key, day, amount, name):
    return money(key, day, amount, name, is_tied=True, is_write_off=True)


def test_money_pays_what_it_names_in_turn_then_what_existed_from_the_earliest_due_then_the_rest_as_billed():
    debts = [debt(1, 12, 13), debt(2, 11, 28), debt(3, 1, 20), debt(4, 10, 15), debt(5, 1, 29), debt(6, 20, 30)]
    paid = allocate(debts, [money(9, 10, 55, "D6", "D5")])
    assert list(paid.items()) == [((9, 6), 10), ((9, 5), 10), ((9, 4), 10), ((9, 3), 10), ((9, 2), 10), ((9, 1), 5)]


def test_money_goes_by_date_and_within_a_day_named_cash_then_other_cash_then_set_offs_with_write_offs_last():
    every = [
        write_off(1, 1, 9, "D1"),
        money(2, 5, 2, "D1", is_tied=True),
        money(3, 5, 2),
        money(4, 5, 2, "D1"),
        money(5, 4, 2),
    ]
    paid = allocate([debt(1, 1, 2)], every)
    assert list(paid.items()) == [((5, 1), 2), ((4, 1), 2), ((3, 1), 2), ((2, 1), 2), ((1, 1), 2)]


def test_a_set_off_pays_only_the_debt_that_it_names():
    assert allocate([debt(1, 1, 2), debt(2, 1, 3)], [money(9, 5, 15, "D2", is_tied=True)]) == {(9, 2): 10}


@pytest.mark.parametrize(("day", "pays"), [(10, 1), (11, 2)])
def test_money_dated_after_a_debt_s_first_write_off_pays_other_debts_first(day, pays):
    every = [write_off(7, 10, 1, "D1"), write_off(8, 20, 1, "D1"), money(9, day, 5)]
    assert allocate([debt(1, 1, 2), debt(2, 1, 3)], every)[9, pays] == 5


@pytest.mark.parametrize(
    ("difference", "amount", "could_be"),
    [
        ("0", 100, False),
        ("0.01", 100, True),
        ("10", -100, True),
        ("10.01", 100, False),
        ("250", 1_000_000, True),
        ("250.01", 1_000_000, False),
    ],
)
def test_a_bank_s_fee_is_at_most_250_dollars_and_a_tenth_of_the_amount(difference, amount, could_be):
    assert rules.could_be_fee(Decimal(difference), Decimal(amount)) is could_be


def test_a_memo_names_a_number_only_as_a_whole_word_and_never_an_empty_one():
    numbers = ["", "FS-000001", "FS-000002", "fs-000003", "FS-000004"]
    assert rules.named_in("fs-000001, REFS-0000027 / FS-000003.", numbers) == ["FS-000001", "fs-000003"]


@pytest.mark.parametrize(
    ("payer", "legal_name", "is_close"),
    [
        ("Example Ge", "The Example Generation Ltd.", True),  # cut to ten letters
        ("Example G", "The Example Generation Ltd.", False),
        ("Another Generator", "The Example Generation Ltd.", False),
        ("Ltd.", "The Company Inc.", False),
        ("Example", "Inc.", False),
        ("Example Generation Sta123", "Example Generation Sta456", True),  # 22 letters in 25 are 88%
        ("Example Generation St123", "Example Generation St456", False),
        ("Power Example", "Example Power", False),  # the same letters in another order
    ],
)
def test_a_close_name_has_the_first_ten_letters_or_88_in_100_in_order(payer, legal_name, is_close):
    assert rules.is_close_name(payer, legal_name) is is_close
