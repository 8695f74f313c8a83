"""What stood in each account, and how old each debt was, at the end of any day."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import F, Q, QuerySet, Sum
from django.db.models.functions import Coalesce, Greatest, TruncDate

from iso_core.accounts.models import Organisation
from iso_core.intervals import ALBERTA
from iso_core.money import ZERO
from settlement.ledger.models import Account, Journal, OpenItem, Posting

BANDS = {
    "not_due": "Not yet due",
    "to_30_days": "1 to 30 days late",
    "to_60_days": "31 to 60 days late",
    "over_60_days": "Over 60 days late",
    "prepaid": "Prepaid",
}


class AgedAmount(NamedTuple):
    """What was left of an item on a day or, with no item, an account's money that had not been applied."""

    organisation_id: int
    item: OpenItem | None
    band: str
    amount: Decimal


@dataclass
class Ageing:
    """What an account owed at the end of a day, in each of the `BANDS`."""

    organisation: Organisation
    not_due: Decimal = ZERO
    to_30_days: Decimal = ZERO
    to_60_days: Decimal = ZERO
    over_60_days: Decimal = ZERO
    prepaid: Decimal = ZERO
    as_of: date | None = None

    @property
    def participant(self) -> str:
        return self.organisation.known_as

    @property
    def name(self) -> str:
        return self.organisation.name

    @property
    def balance(self) -> Decimal:
        return self.not_due + self.to_30_days + self.to_60_days + self.over_60_days + self.prepaid


def postings_to(day: date) -> QuerySet[Posting]:
    """Return the postings that are dated on or before a day."""
    return Posting.objects.filter(journal__date__lte=day)


def totals_by_holder(postings: QuerySet[Posting]) -> dict[int, Decimal]:
    """Return the debits less the credits of each organisation, by its key."""
    return dict(postings.order_by().values_list("organisation").annotate(Sum("amount")))


def debits_and_credits(postings: QuerySet[Posting], chart: Iterable[str]) -> dict[str, tuple[Decimal, Decimal]]:
    """Return a trial balance: each account in a chart, with its balance as a debit or a credit.

    A subaccount that the chart does not list counts toward its account.
    """
    totals = dict.fromkeys(chart, ZERO)
    for account, part, amount in postings.order_by().values_list("account", "subaccount").annotate(Sum("amount")):
        totals[key if (key := f"{account}:{part}") in totals else account] += amount
    return {key: (max(ZERO, total), max(ZERO, ZERO - total)) for key, total in totals.items()}


def age_accounts(as_of: date, only: Iterable[int] | None = None) -> list[Ageing]:
    """Return the ageing, the most overdue first: of `only` some organisations, or of all with anything to show."""
    keys = None if only is None else set(only)
    amounts = aged_amounts(as_of, Q() if keys is None else Q(organisation__in=keys))
    everyone = Organisation.objects.filter(pk__in=keys or {each.organisation_id for each in amounts})
    rows = {each.pk: Ageing(each, as_of=as_of) for each in everyone.select_related("participant")}
    for key, _, band, amount in amounts:
        setattr(rows[key], band, getattr(rows[key], band) + amount)
    return sorted(rows.values(), key=lambda row: (row.not_due + row.prepaid - row.balance, row.name, row.participant))


def aged_amounts(as_of: date, whose: Q) -> list[AgedAmount]:
    """Return the rows behind the ageing. What an account's items leave of its balance is money not yet applied."""
    unapplied = defaultdict(Decimal, totals_by_holder(postings_to(as_of).filter(whose, account=Account.PARTICIPANTS)))
    rows = []
    for item, amount in _outstanding(as_of, whose).items():
        unapplied[item.organisation_id] -= amount
        rows.append(AgedAmount(item.organisation_id, item, _band((as_of - item.due_date).days), amount))
    return rows + [AgedAmount(key, None, "prepaid", amount) for key, amount in unapplied.items() if amount]


def late_bills() -> QuerySet[Journal]:
    """Return the journals of debts that were billed as of a day in a closed month, and so are dated after it."""
    billed = Journal.objects.filter(payment=None).alias(billed_date=TruncDate("posted_at", tzinfo=ALBERTA))
    return billed.filter(date__gt=F("billed_date"))


def _outstanding(as_of: date, whose: Q) -> dict[OpenItem, Decimal]:
    """Return what was left of each item that was in the books, and not settled, at the end of a day."""
    booked = Coalesce(
        "allocations__date", "allocations__matching_day__date", Greatest("allocations__payment__date", "billed_date")
    )
    items = (
        OpenItem.objects.filter(whose, Q(billed_date=None) | Q(billed_date__lte=as_of))
        .exclude(reference__in=late_bills().filter(date__gt=as_of).values("reference"))
        .alias(booked=booked)
        .annotate(unpaid=F("amount") - Sum("allocations__amount", filter=Q(booked__lte=as_of), default=ZERO))
        .exclude(unpaid=0)
        .order_by("due_date", "id")
    )
    # Money that was reallocated twice can be dated out of turn, but an item is never less than paid or more than owed.
    left = {item: sorted([ZERO, item.unpaid, item.amount])[1] for item in items}
    return {item: amount for item, amount in left.items() if amount}


def _band(days_late: int) -> str:
    limits = {"not_due": 0, "to_30_days": 30, "to_60_days": 60}
    return next((band for band, most in limits.items() if days_late <= most), "over_60_days")
