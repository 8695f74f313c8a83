"""Which debts money goes toward (103.4(24)(2)), and how a memo and a payer's name are read."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple


class Debt(NamedTuple):
    key: int
    number: str
    billed_date: date
    due_date: date
    amount: Decimal


class Money(NamedTuple):
    """Something that can pay debts. One that `is_tied`, as a set-off is, pays only those that it names."""

    key: int
    date: date
    amount: Decimal
    names: Sequence[str] = ()
    is_tied: bool = False
    is_write_off: bool = False


def allocate(debts: Sequence[Debt], money: Sequence[Money]) -> dict[tuple[int, int], Decimal]:
    """Return how much of each piece of money goes to each debt, by their keys. The order of entry plays no part.

    Money is taken in the order of its own dates. It pays the debts that it names, then those that existed on its date
    from the earliest due, and then later ones as they were billed. Cash comes before a set-off of the same day, a
    write-off takes only what nothing else pays, and a debt that was written off comes after all the others.
    """
    left = {debt.key: debt.amount for debt in debts}
    written_off = {name for each in money if each.is_write_off for name in each.names}
    allocated = {}
    for each in sorted(money, key=lambda each: (each.is_write_off, each.date, each.is_tied, each.key)):
        available = each.amount
        for debt in _in_turn(each, [debt for debt in debts if left[debt.key]], written_off):
            if amount := min(available, left[debt.key]):
                allocated[each.key, debt.key] = amount
                available -= amount
                left[debt.key] -= amount
    return allocated


def _in_turn(money: Money, debts: list[Debt], written_off: set[str]) -> list[Debt]:
    def turn(debt: Debt) -> tuple[object, ...]:
        is_named = debt.number in money.names
        is_last = not is_named and debt.number in written_off
        return not is_named, is_last, max(debt.billed_date, money.date), debt.due_date, debt.key

    return sorted((debt for debt in debts if debt.number in money.names or not money.is_tied), key=turn)


def named_in(text: str, numbers: Iterable[str]) -> list[str]:
    """Return those of the numbers that a memo has as whole words, in any case. REFS-0000027 does not name FS-000002."""
    text = text.upper()
    present = (number for number in numbers if number and number.upper() in text)
    return [each for each in present if re.search(rf"(?<![A-Z0-9]){re.escape(each.upper())}(?![A-Z0-9])", text)]


def possible_numbers(text: str) -> set[str]:
    """Return the words of a memo that could be the number of a statement, an invoice or a case."""
    text = text.upper()
    usual = re.findall(r"(?<![A-Z0-9])[A-Z]{2,3}-[0-9]{6}(?![A-Z0-9])", text)
    return {*usual, *re.findall(r"[A-Z0-9]+(?:[-/][A-Z0-9]+)+", text)}


def plain_name(name: str) -> str:
    """Return a name without the case, punctuation and spacing in which a bank's copy of it may differ."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"[.'’]", "", name.casefold().replace("&", " and "))))
