"""Suggesting whose an unmatched receipt is, and why. Nothing here moves money: a person takes a suggestion."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from django.db.models import Count, Sum

from iso_core.accounts.models import Organisation
from iso_core.money import format_money
from iso_core.words import count_of
from registration.participants.models import Participant
from settlement.ledger import rules
from settlement.ledger.matching import Clues, clues_in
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


def suggestions_for(now: datetime, payment: Payment) -> list[Suggestion]:
    """Return where a receipt may belong, the likeliest first."""
    clues = clues_in(now, payment)
    about_money = [*_by_memo(payment, clues), *_by_amount(payment, clues)]
    about_payer = [*_by_name(payment, clues), *_by_history(payment)]
    everyone = Organisation.objects.select_related("participant")
    accounts = everyone.in_bulk({each.organisation_id for each in (*about_money, *about_payer)})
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


def _by_amount(payment: Payment, clues: Clues) -> Iterator[_Reason]:
    debts = OpenItem.objects.filter(outstanding__gt=0)
    exact = dict(
        debts.filter(outstanding=payment.amount).order_by("-due_date").values_list("organisation", "reference")
    )
    for whose, number in exact.items():
        yield _Reason(whose, _AMOUNT, f"The amount is exactly what it owes on {number}.")
    totals = debts.values("organisation").annotate(total=Sum("outstanding"), count=Count("id"))
    for row in totals.filter(total=payment.amount, count__gt=1):
        yield _Reason(row["organisation"], _AMOUNT, f"The amount is exactly all that it owes, on {row['count']} items.")
    for each in clues.awaited:
        if each.amount == payment.amount:
            words = f"The amount is exactly what is awaited for {each.number}."
            yield _Reason(each.organisation.pk, _AMOUNT, words, each.number)


def _by_name(payment: Payment, clues: Clues) -> Iterator[_Reason]:
    for payer in clues.payers:
        if rules.plain_name(payer.name) != rules.plain_name(payment.payer):
            yield _Reason(payer.pk, _PAYER, "The payer is its ID.")
        else:
            shared = f", which {len(clues.payers)} accounts have" if len(clues.payers) > 1 else ""
            yield _Reason(payer.pk, _PAYER, f"The payer is its legal name{shared}.")
    participants = list(Participant.objects.values_list("organisation", "organisation__name", "code"))
    names = {whose: name for whose, name, _ in participants}
    names |= {each.organisation.pk: each.organisation.name for each in clues.awaited}
    exact = {payer.pk for payer in clues.payers}
    for whose, name in names.items():
        if whose not in exact and rules.is_close_name(payment.payer, name):
            yield _Reason(whose, _CLOSE, "The payer is close to its legal name.")
    codes = {code: whose for whose, _, code in participants if whose not in exact}
    for code in rules.named_in(f"{payment.payer} {payment.memo}", codes):
        yield _Reason(codes[code], _CLOSE, f"The payer or the memo has its ID, {code}, as a word.")


def _by_history(payment: Payment) -> Iterator[_Reason]:
    if not (name := rules.plain_name(payment.payer)):
        return
    placed = Payment.objects.filter(kind__in=Payment.RECEIPTS, status=Payment.Status.STANDING).exclude(
        organisation=None
    )
    times: Counter[int] = Counter()
    for whose, payer, count in placed.exclude(pk=payment.pk).values_list("organisation", "payer").annotate(Count("id")):
        if rules.plain_name(payer) == name:
            times[whose] += count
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
