"""Which debts money goes toward (103.4(24)(2)), and how a memo and a payer's name are read."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

NEAR_DAYS = 4  # a booking date and a value date can lie either side of a long weekend
REALISING_DAYS = 60  # how long an issuer may take to pay on a security
USUAL_FEE = Decimal(250)  # the most that a bank is taken to charge for one wire or return, which no rule sets
_LEGAL_FORMS = {"the", "inc", "incorporated", "ltd", "limited", "corp", "corporation", "co", "company", "lp", "ulc"}
_SHORTEST_CUT_NAME = 10  # letters; a bank cuts a long name short, but fewer than this could start anybody's
_LEAST_LIKENESS = 0.88
_DATE = re.compile(r"((JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)[A-Z]*\W*)?(19|20)[0-9]{2}(\W[0-9]{1,2}){0,2}")


class Debt(NamedTuple):
    key: int
    number: str
    billed_date: date
    due_date: date
    amount: Decimal


class Money(NamedTuple):
    """Something that pays debts, its `names` first and in turn. One that `is_tied`, like a set-off, pays no more."""

    key: int
    date: date
    amount: Decimal
    names: Sequence[str] = ()
    is_tied: bool = False
    is_write_off: bool = False


def allocate(debts: Sequence[Debt], money: Sequence[Money]) -> dict[tuple[int, int], Decimal]:
    """Return how much of each piece of money goes to each debt, by their keys. The order of entry plays no part.

    Money is taken in the order of its own dates. It pays the debts that it names, then those that existed on its date
    from the earliest due, and then later ones as they were billed. Within a day, cash that names debts comes first,
    then other cash, and then set-offs. A write-off takes only what nothing else pays, and money that is dated after it
    pays the other debts that exist by then before the one written off.
    """
    left = {debt.key: debt.amount for debt in debts}
    latest_first = sorted(money, key=lambda each: each.date, reverse=True)
    written_off = {name: each.date for each in latest_first if each.is_write_off for name in each.names}
    allocated = {}
    for each in sorted(money, key=_turn_of_money):
        available = each.amount
        for debt in _in_turn(each, [debt for debt in debts if left[debt.key]], written_off):
            if amount := min(available, left[debt.key]):
                allocated[each.key, debt.key] = amount
                available -= amount
                left[debt.key] -= amount
    return allocated


def _turn_of_money(money: Money) -> tuple[object, ...]:
    # The key decides only among money that pays the same debts on the same day, so no debt's history depends on it.
    return money.is_write_off, money.date, money.is_tied, not money.names, tuple(money.names), money.key


def _in_turn(money: Money, debts: list[Debt], written_off: dict[str, date]) -> list[Debt]:
    def turn(debt: Debt) -> tuple[object, ...]:
        place = money.names.index(debt.number) if debt.number in money.names else len(money.names)
        is_written_off = written_off.get(debt.number, date.max) < money.date
        return place, max(debt.billed_date, money.date), is_written_off, debt.due_date, debt.key

    return sorted((debt for debt in debts if debt.number in money.names or not money.is_tied), key=turn)


def needed_of_refunds(
    debts: Sequence[Debt], money: Sequence[Money], refunds: Iterable[tuple[int, int, Decimal]]
) -> dict[tuple[int, int], Decimal]:
    """Return how much of each refund the debts need, taking them in turn. Each is a receipt's key, its own, and a sum.

    That is what debts billed before the refund, whose keys are lower, would have taken had it not been made. But it is
    no more than the most by which that would have lessened what is overdue on any day.
    """
    dates, due_dates = {each.key: each.date for each in money}, {debt.key: debt.due_date for debt in debts}
    needed, zero = {}, Decimal(0)
    for receipt, refund, amount in refunds:
        as_is, unrefunded = allocate(debts, money), allocate(debts, _with_more(money, receipt, amount))
        gains = {pair: unrefunded.get(pair, zero) - as_is.get(pair, zero) for pair in (*as_is, *unrefunded)}
        taken = sum((gain for (key, debt), gain in gains.items() if key == receipt and debt < refund), zero)
        dated = [(max(dates[key], due_dates[debt]), gain) for (key, debt), gain in gains.items() if gain]
        relief = max((sum((gain for on, gain in dated if on <= day), zero) for day, _ in dated), default=zero)
        needed[receipt, refund] = max(min(taken, relief), zero)
        money = _with_more(money, receipt, needed[receipt, refund])
    return needed


def _with_more(money: Sequence[Money], key: int, amount: Decimal) -> list[Money]:
    return [each._replace(amount=each.amount + amount) if each.key == key else each for each in money]


def book_in_steps(
    amount: Decimal, first_date: date, limits: Sequence[tuple[Decimal, Mapping[date, Decimal]]]
) -> dict[date, Decimal]:
    """Return how much of an amount to book on each day, from `first_date` and as early as there is room for it.

    Each limit is the most that a running total may reach, and what is already booked to that total on each day.
    """
    days = sorted({first_date, *(day for _, booked in limits for day in booked if day > first_date)})
    steps, later = {}, amount  # `later` fits on every day after the one in hand
    for day, next_day in reversed(list(pairwise(days))):
        rooms = (most - sum(each for on, each in booked.items() if on <= day) for most, booked in limits)
        fits = max(min(later, *rooms), Decimal(0))
        steps[next_day], later = later - fits, fits
    steps[first_date] = later
    return {day: steps[day] for day in days if steps[day]}


def could_be_fee(difference: Decimal, amount: Decimal) -> bool:
    """Return whether a difference is small enough to be the bank's fee on an amount."""
    return 0 < difference <= min(USUAL_FEE, abs(amount) / 10)


def named_in(text: str, numbers: Iterable[str]) -> list[str]:
    """Return those of the numbers that a memo has as whole words, in any case. REFS-0000027 does not name FS-000002."""
    text = text.upper()
    present = (number for number in numbers if number and number.upper() in text)
    return [each for each in present if re.search(rf"(?<![A-Z0-9]){re.escape(each.upper())}(?![A-Z0-9])", text)]


def one_spelling(text: str) -> str:
    """Return an earlier system's reference, or a memo, in capitals and with single spaces."""
    return " ".join(text.upper().split())


def quoted_in(memo: str, names: Iterable[str]) -> set[str]:
    """Return, in `one_spelling`, the names that a memo has as whole words, and not only as part of a longer one.

    An earlier system's references can be parts of each other, as INV-7 is of INV-7-2, or of a statement's number.
    """
    text, found = one_spelling(memo), set()
    for name in sorted(set(map(one_spelling, names)), key=lambda name: (-len(name), name)):
        if named_in(text, [name]):
            found.add(name)
            text = re.sub(rf"(?<![A-Z0-9]){re.escape(name)}(?![A-Z0-9])", "\n", text)
    return found


def is_telling(reference: str) -> bool:
    """Return whether a reference alone can say whose a receipt is. "12", "Energy" and "May 2025" are in many memos."""
    digits, has_letter = sum(map(str.isdigit, reference)), any(map(str.isalpha, reference))
    return digits >= (1 if has_letter else 4) and not _DATE.fullmatch(reference.upper())


def possible_numbers(text: str) -> set[str]:
    """Return the words of a memo that could be the number of a statement, an invoice or a case."""
    text = text.upper()
    usual = re.findall(r"(?<![A-Z0-9])[A-Z]{2,3}-[0-9]{6}(?![A-Z0-9])", text)
    return {*usual, *re.findall(r"[A-Z0-9]+(?:[-/][A-Z0-9]+)+", text)}


@lru_cache(maxsize=4096)
def plain_name(name: str) -> str:
    """Return a name without the case, punctuation and spacing in which a bank's copy of it may differ."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"[.'’]", "", name.casefold().replace("&", " and "))))


def is_close_name(payer: str, legal_name: str) -> bool:
    """Return whether a payer could be a legal name that is cut short, misspelt or without its "Ltd."."""
    one, other = (
        " ".join(word for word in plain_name(name).split() if word not in _LEGAL_FORMS) for name in (payer, legal_name)
    )
    if not one or not other:
        return False
    if len(one) >= _SHORTEST_CUT_NAME and plain_name(legal_name).removeprefix("the ").startswith(one):
        return True
    likeness = SequenceMatcher(None, one, other)
    return likeness.quick_ratio() >= _LEAST_LIKENESS and likeness.ratio() >= _LEAST_LIKENESS
