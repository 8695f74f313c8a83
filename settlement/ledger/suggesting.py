"""Suggesting whose an unmatched receipt is, and why. Nothing here moves money: a person takes a suggestion."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Count

from iso_core.accounts.models import Organisation
from iso_core.money import format_money
from iso_core.words import count_of
from registration.participants.models import Participant
from settlement.ledger import rules
from settlement.ledger.matching import Clues, clues_in_each
from settlement.ledger.models import OpenItem, Payment
from settlement.ledger.naming import account_id, account_name

MOST_SUGGESTIONS = 8
# How much each kind of reason counts. They only put the suggestions in order.
_NAMED, _PAYER, _BEFORE, _AMOUNT, _CLOSE = 5, 4, 3, 2, 2


@dataclass
class Suggestion:
    """An account that a receipt may belong to. `pays` is the number of an awaited deposit or fee, if it is for one."""

    organisation: Organisation
    pays: str = ""
    weight: int = 0
    reasons: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    @property
    def account(self) -> str:
        return account_id(self.organisation)

    def __str__(self) -> str:
        return f"{account_name(self.organisation)}{f', for {self.pays}' if self.pays else ''}"


class _Reason(NamedTuple):
    organisation_id: int
    weight: int
    words: str
    pays: str = ""


class _Books:
    """What receipts are compared with, read once however many of them there are."""

    def __init__(self) -> None:
        debts = OpenItem.objects.filter(outstanding__gt=0).order_by("-due_date")
        self.debts: dict[int, list[tuple[str, Decimal]]] = defaultdict(list)
        for whose, number, outstanding in debts.values_list("organisation", "reference", "outstanding"):
            self.debts[whose].append((number, outstanding))
        self.participants = list(Participant.objects.values_list("organisation", "organisation__name", "code"))
        standing = Payment.objects.filter(kind__in=Payment.RECEIPTS, status=Payment.Status.STANDING)
        placed = standing.exclude(organisation=None).values_list("organisation", "payer")
        self.matched: dict[str, Counter[Any]] = defaultdict(Counter)  # how often each payer went to each account
        for whose, payer, count in placed.annotate(Count("id")):
            self.matched[rules.plain_name(payer)][whose] += count


def suggestions_for(now: datetime, payment: Payment) -> list[Suggestion]:
    """Return where a receipt may belong, the likeliest first."""
    return suggestions_for_each(now, [payment])[payment]


def suggestions_for_each(now: datetime, payments: Sequence[Payment]) -> dict[Payment, list[Suggestion]]:
    """Return the suggestions for each of some receipts. However many there are, it takes the same queries."""
    books, found = _Books(), {}
    for payment, clues in zip(payments, clues_in_each(now, [(each, each.memo) for each in payments]), strict=True):
        about_money = [*_by_memo(payment, clues), *_by_amount(payment, clues, books)]
        found[payment] = clues, about_money, [*_by_name(payment, clues, books), *_by_history(payment, books)]
    suggested = {each.organisation_id for _, money, payer in found.values() for each in (*money, *payer)}
    accounts = Organisation.objects.select_related("participant").in_bulk(suggested)
    return {payment: _ranked(payment, *about_it, accounts) for payment, about_it in found.items()}


def _ranked(
    payment: Payment,
    clues: Clues,
    about_money: list[_Reason],
    about_payer: list[_Reason],
    accounts: dict[int, Organisation],
) -> list[Suggestion]:
    found = []
    for whose, pays in dict.fromkeys((each.organisation_id, each.pays) for each in (*about_money, *about_payer)):
        reasons = [each for each in about_money if (each.organisation_id, each.pays) == (whose, pays)]
        reasons += [each for each in about_payer if each.organisation_id == whose]
        weight = sum({each.words: each.weight for each in reasons}.values())
        doubts = list(_doubts(payment, clues, accounts[whose], pays))
        found.append(Suggestion(accounts[whose], pays, weight, [each.words for each in reasons], doubts))
    return sorted(found, key=lambda each: (-each.weight, each.account, each.pays))[:MOST_SUGGESTIONS]


def clear_favourite(suggestions: list[Suggestion]) -> Suggestion | None:
    """Return the first suggestion, if nothing casts doubt on it, none is as likely, and it has more than the amount."""
    if not suggestions or (first := suggestions[0]).doubts or first.weight <= _AMOUNT:
        return None
    return None if any(each.weight == first.weight for each in suggestions[1:]) else first


def _by_memo(payment: Payment, clues: Clues) -> Iterator[_Reason]:
    for item in clues.items:
        left = format_money(item.outstanding) if item.outstanding > 0 else "nothing"
        yield _Reason(item.organisation_id, _NAMED, f"The memo names {item}, on which it owes {left}.")
    for each in clues.deposits:
        fits = payment.amount <= each.amount  # a larger receipt has to be split first
        words = f"The receipt names {each.number}, for which {format_money(each.amount)} is awaited."
        yield _Reason(each.organisation.pk, _NAMED, words, each.number if fits else "")


def _by_amount(payment: Payment, clues: Clues, books: _Books) -> Iterator[_Reason]:
    for whose, debts in books.debts.items():
        if exact := [number for number, outstanding in debts if outstanding == payment.amount]:
            yield _Reason(whose, _AMOUNT, f"The amount is exactly what it owes on {exact[-1]}.")
        elif sum(outstanding for _, outstanding in debts) == payment.amount:
            yield _Reason(whose, _AMOUNT, f"The amount is exactly all that it owes, on {len(debts)} items.")
    for each in clues.awaited:
        if each.amount == payment.amount:
            words = f"The amount is exactly what is awaited for {each.number}."
            yield _Reason(each.organisation.pk, _AMOUNT, words, each.number)


def _by_name(payment: Payment, clues: Clues, books: _Books) -> Iterator[_Reason]:
    for payer in clues.payers:
        if rules.plain_name(payer.name) != rules.plain_name(payment.payer):
            yield _Reason(payer.pk, _PAYER, "The payer is its ID.")
        else:
            shared = f", which {len(clues.payers)} accounts have" if len(clues.payers) > 1 else ""
            yield _Reason(payer.pk, _PAYER, f"The payer is its legal name{shared}.")
    names = {whose: name for whose, name, _ in books.participants}
    names |= {each.organisation.pk: each.organisation.name for each in clues.awaited}
    exact = {payer.pk for payer in clues.payers}
    for whose, name in names.items():
        if whose not in exact and rules.is_close_name(payment.payer, name):
            yield _Reason(whose, _CLOSE, "The payer is close to its legal name.")
    codes = {code: whose for whose, _, code in books.participants if whose not in exact}
    for code in rules.named_in(f"{payment.payer} {payment.memo}", codes):
        yield _Reason(codes[code], _CLOSE, f"The payer or the memo has its ID, {code}, as a word.")


def _by_history(payment: Payment, books: _Books) -> Iterator[_Reason]:
    name = rules.plain_name(payment.payer)
    times = books.matched[name] - Counter([payment.organisation_id]) if name else Counter()  # less itself
    for whose, count in times.items():
        yield _Reason(whose, _BEFORE, f"This payer was matched there before: {count_of(count, 'receipt')}.")


def _doubts(payment: Payment, clues: Clues, organisation: Organisation, pays: str) -> Iterator[str]:
    named = clues.named
    if named and clues.payers and named.isdisjoint(clues.payers):
        yield f"Memo and payer disagree: the memo points to {_listed(named)}, and the payer to {_listed(clues.payers)}."
    elif others := named - {organisation}:
        yield f"The memo {'also ' if organisation in named else ''}points to {_listed(others)}. It may need splitting."
    for each in clues.deposits:
        if each.organisation == organisation and not pays:
            is_larger = payment.amount > each.amount
            yield f"It would not count toward {each.number}.{' Split it, so that a part does.' if is_larger else ''}"


def _listed(organisations: set[Organisation]) -> str:
    return " and ".join(sorted(map(account_name, organisations)))
