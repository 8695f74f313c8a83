"""Working out whose a receipt is. It is posted to an account only when everything that it says agrees."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from django.db.models import Q, QuerySet, Value
from django.db.models.functions import Replace, StrIndex, Upper

from iso_core.accounts.models import Organisation
from iso_core.errors import Conflict, Refusal
from iso_core.money import ZERO, format_money
from registration.participants.models import Participant
from settlement.ledger import rules
from settlement.ledger.hooks import Awaited, awaited_money
from settlement.ledger.models import BroughtForward, OpenItem, Payment
from settlement.ledger.placing import Place


@dataclass(frozen=True)
class Clues:
    """What a receipt says about whose it is."""

    items: list[OpenItem]  # those that its memo names
    deposits: list[Awaited]  # the awaited money that its memo or its bank reference names
    payers: set[Organisation]  # those whose ID or legal name is its payer
    awaited: list[Awaited]  # all the money that is awaited, of anybody

    @property
    def named(self) -> set[Organisation]:
        """Return the organisations whose items or awaited money it names."""
        return {each.organisation for each in self.items} | {each.organisation for each in self.deposits}


def all_awaited(now: datetime) -> list[Awaited]:
    """Return the deposits and fees that are still to come."""
    return [each for answer in awaited_money(now) for each in answer]


def clues_in(now: datetime, payment: Payment, memo: str = "") -> Clues:
    """Return what a receipt names. `memo` is the whole of one that was too long to store."""
    return clues_in_each(now, [(payment, memo or payment.memo)])[0]


def clues_in_each(now: datetime, receipts: Sequence[tuple[Payment, str]]) -> list[Clues]:
    """Return what each of some receipts names, given with its memo, in as many queries as for one."""
    awaited, numbers = all_awaited(now), [rules.possible_numbers(memo) for _, memo in receipts]
    is_quoted = Q(pk__in=_quoted_in([memo for _, memo in receipts]))
    named = OpenItem.objects.filter(Q(reference__in=set().union(*numbers)) | is_quoted)
    items = list(named.select_related("organisation__participant", "brought_forward").order_by("due_date", "id"))
    payers = _payers_named([payment.payer for payment, _ in receipts], awaited)
    return [
        Clues(
            _items_meant(items, memo, its_numbers, its_payers),
            [each for each in awaited if _names(payment, memo, each)],
            its_payers,
            awaited,
        )
        for (payment, memo), its_numbers, its_payers in zip(receipts, numbers, payers, strict=True)
    ]


def _quoted_in(memos: Sequence[str]) -> QuerySet[BroughtForward, Any]:
    """Return the keys of the debts brought forward whose references, spaces aside, are somewhere in some memos."""
    text = Upper(Value("".join(word for memo in memos for word in memo.split())))
    place = StrIndex(text, Upper(Replace("reference", Value(" "))))
    return BroughtForward.objects.alias(place=place).filter(place__gt=0, item__amount__gt=0).values("item")


def _items_meant(items: list[OpenItem], memo: str, numbers: set[str], payers: set[Organisation]) -> list[OpenItem]:
    """Return the items that a memo names, by their numbers or by an earlier system's references.

    Such a reference can be several accounts', or be the number of another's statement, and the payer's own then comes
    first. Anybody else's counts only while it is unpaid, and if it could hardly be in the memo by chance.
    """
    by_name: dict[str, list[OpenItem]] = defaultdict(list)
    former = {item: old.reference for item in items if item.amount > 0 and (old := BroughtForward.of(item))}
    quoted = rules.quoted_in(memo, [*former.values(), *(item.reference for item in items)]) if former else set()
    for item in items:
        if item.reference in numbers:
            by_name[item.reference].append(item)
        if (name := rules.one_spelling(former.get(item, ""))) not in quoted:
            continue
        if item.organisation in payers or (item.outstanding and rules.is_telling(name)):
            by_name[name].append(item)
    meant = {
        item for alike in by_name.values() for item in [each for each in alike if each.organisation in payers] or alike
    }
    return [item for item in items if item in meant]


def _names(payment: Payment, memo: str, awaited: Awaited) -> bool:
    # Anybody can type a bank reference into their own case, so that counts only with the exact amount.
    is_quoted = rules.named_in(f"{payment} {memo}", [awaited.bank_reference.strip()])
    return bool((is_quoted and awaited.amount == payment.amount) or rules.named_in(memo, [awaited.number]))


def places_for(now: datetime, payment: Payment, memo: str = "") -> list[Place]:
    """Return where a new receipt goes: one place, several that it names and exactly pays, or none if it is unclear."""
    clues = clues_in(now, payment, memo)
    named = clues.named
    if named and clues.payers and clues.payers.isdisjoint(named):
        return []
    if not named:
        return [_by_payer(payment, clues, *clues.payers)] if len(clues.payers) == 1 else []
    places = places_named_by(clues)
    if len(places) > 1:
        owed = [place for place in places if place.amount]
        return owed if sum(place.amount for place in owed) == payment.amount else []
    (place,) = places
    if place.awaited and payment.amount > place.amount:
        return []
    return [Place(place.organisation, payment.amount, place.pays, place.awaited)]


def place_named(now: datetime, organisation: Organisation, amount: Decimal, pays: str = "") -> Place:
    """Return the place that staff mean by an account and, in `pays`, its debts or an awaited deposit or fee."""
    numbers = pays.upper().replace(",", " ").split()
    for each in all_awaited(now) if numbers else []:
        if each.organisation == organisation and [each.number] == numbers:
            if amount > each.amount:
                message = f"Only {format_money(each.amount)} is awaited for {each.number}. Split the receipt."
                raise Refusal(message, code="too_much")
            return Place(organisation, amount, awaited=each)
    debts = OpenItem.objects.filter(organisation=organisation, amount__gt=0).values_list("reference", flat=True)
    unknown = set(numbers) - {each.upper() for each in debts}
    former = BroughtForward.objects.filter(item__organisation=organisation, item__amount__gt=0)
    if unknown and (old := former.filter(reference__iexact=" ".join(pays.split())).first()):
        return Place(organisation, amount, old.item.reference)
    if unknown:
        raise Refusal(f"{organisation} owes nothing on {', '.join(sorted(unknown))}.", code="not_owed")
    return Place(organisation, amount, " ".join(numbers))


def banked_like(payment: Payment) -> list[Payment]:
    """Return the rows that one entered by hand may repeat: of its amount, near its day, and not another account's.

    They are those that the bank's statements show, and security that was realised and whose wire is still to come.
    """
    near, kind = timedelta(days=rules.NEAR_DAYS), Payment.Kind
    days = (payment.date - near, payment.date + near)
    is_near = Q(date__range=days) | Q(cleared_date__range=days)
    if payment.kind == kind.PAYOUT:
        is_near |= Q(memo__icontains=payment.memo)
    is_shown = is_near & Q(kind__in=[kind.RECEIPT, kind.REALISED, kind.BANK_ENTRY], cleared_date__isnull=False)
    realised_days = (payment.date - timedelta(days=rules.REALISING_DAYS), days[1])
    alike = Payment.objects.filter(
        is_shown | Q(kind=kind.REALISED, cleared_date=None, date__range=realised_days),
        status__in=[Payment.Status.STANDING, Payment.Status.SPLIT],
        amount=payment.amount,
    )
    if payment.organisation:
        whose = Q(organisation=payment.organisation) | Q(organisation=None)
        parts = Payment.objects.filter(whose, kind=kind.PART, status=Payment.Status.STANDING)
        alike = alike.filter(whose, Q(status=Payment.Status.STANDING) | Q(pk__in=parts.values("origin")))
    return list(alike.order_by("date", "id"))


def refuse_if_posted(
    twins: Sequence[Payment], advice: str = "Post it only if you are sure that it is other money."
) -> None:
    """Refuse, and name them, if there are rows that may be the money which is about to be posted."""
    if twins:
        details = [
            f"{each}, of {format_money(abs(each.amount))} on {each.date}"
            + (f", from {each.payer or 'an unnamed payer'}." if each.amount > 0 else ".")
            for each in twins
        ]
        raise Conflict(f"The ledger may already have this money. {advice}", code="may_be_posted", details=details)


def _payers_named(payers: Sequence[str], awaited: list[Awaited]) -> list[set[Organisation]]:
    """Return for each payer the participant with that ID, or else every participant or awaited payer of that name."""
    participants = list(Participant.objects.values_list("organisation", "organisation__name", "code"))
    by_code, by_name = {code: {whose} for whose, _, code in participants}, defaultdict(set)
    for whose, name, *_ in (*participants, *((each.organisation.pk, each.organisation.name) for each in awaited)):
        by_name[rules.plain_name(name)].add(whose)
    by_name.pop("", None)
    found = [by_code.get(payer.strip().upper()) or by_name[rules.plain_name(payer)] for payer in payers]
    organisations = Organisation.objects.select_related("participant").in_bulk(set().union(*found))
    return [{organisations[whose] for whose in each} for each in found]


def _by_payer(payment: Payment, clues: Clues, payer: Organisation) -> Place:
    """Return the payer's account, unless the amount is exactly what is awaited of it and not what it owes."""
    exact = [each for each in clues.awaited if each.organisation == payer and each.amount == payment.amount]
    is_deposit = exact and not OpenItem.objects.filter(organisation=payer, outstanding=payment.amount).exists()
    return Place(payer, payment.amount, awaited=exact[0] if is_deposit else None)


def places_named_by(clues: Clues) -> list[Place]:
    """Return a place for each account and deposit that is named, with what is owed on those items as its amount."""
    by_account: dict[Organisation, list[OpenItem]] = defaultdict(list)
    for item in clues.items:
        by_account[item.organisation].append(item)
    return [
        *(
            Place(whose, sum((max(each.outstanding, ZERO) for each in items), ZERO), " ".join(map(str, items)))
            for whose, items in by_account.items()
        ),
        *(Place(each.organisation, each.amount, awaited=each) for each in clues.deposits),
    ]
