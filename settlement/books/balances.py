"""The trial balance and the ageing, as they stood at the end of any day."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import F, Q, Sum
from django.db.models.functions import Coalesce, Greatest

from iso_core.accounts.models import Organisation
from iso_core.money import ZERO
from settlement.books.chart import CHART, key_of
from settlement.books.queries import holders, late_bills, postings_to, totals_by_holder
from settlement.ledger.models import Account, OpenItem

BANDS = {
    "not_due": "Not yet due",
    "to_30_days": "1 to 30 days late",
    "to_60_days": "31 to 60 days late",
    "over_60_days": "Over 60 days late",
    "prepaid": "Prepaid",
}


class AccountBalance(NamedTuple):
    account: str
    title: str
    debit: Decimal
    credit: Decimal
    as_of: date


class AgedItem(NamedTuple):
    """What was left of a debt on a day. An account's money that had not been applied is one more, with no reference."""

    participant: str
    name: str
    reference: str
    description: str
    due_date: date | None
    band: str
    outstanding: Decimal
    url: str
    as_of: date


@dataclass
class AgedAccount:
    participant: str
    name: str
    as_of: date
    not_due: Decimal = ZERO
    to_30_days: Decimal = ZERO
    to_60_days: Decimal = ZERO
    over_60_days: Decimal = ZERO
    prepaid: Decimal = ZERO
    balance: Decimal = ZERO


def trial_balance(as_of: date) -> list[AccountBalance]:
    """Return each account in the chart with its balance at the end of a day, as a debit or a credit."""
    totals = dict.fromkeys(CHART, ZERO)
    for account, part, amount in postings_to(as_of).values_list("account", "subaccount").annotate(Sum("amount")):
        totals[key_of(account, part)] += amount
    return [
        AccountBalance(key, CHART[key], max(ZERO, total), max(ZERO, ZERO - total), as_of)
        for key, total in totals.items()
        if total or key != Account.REVENUE
    ]


def ageing(as_of: date) -> list[AgedAccount]:
    """Return each account on which anything was owed or prepaid at the end of a day, the most overdue first."""
    accounts: dict[str, AgedAccount] = {}
    for item in aged_items(as_of):
        row = accounts.setdefault(item.participant, AgedAccount(item.participant, item.name, as_of))
        setattr(row, item.band, getattr(row, item.band) + item.outstanding)
        row.balance += item.outstanding
    return sorted(accounts.values(), key=lambda row: (row.not_due + row.prepaid - row.balance, row.participant))


def aged_items(as_of: date, participant: Organisation | None = None, band: str = "") -> list[AgedItem]:
    """Return the rows behind the ageing. What an account's items leave of its balance is money not yet applied."""
    whose = Q(organisation=participant) if participant else Q()
    unapplied = defaultdict(Decimal, totals_by_holder(postings_to(as_of).filter(whose, account=Account.PARTICIPANTS)))
    owed = _outstanding(as_of, whose)
    names, rows = holders([*unapplied, *(item.organisation_id for item in owed)]), []
    for item, amount in owed.items():
        unapplied[item.organisation_id] -= amount
        (code, name, _), age = names[item.organisation_id], _band((as_of - item.due_date).days)
        rows.append(AgedItem(code, name, item.reference, item.description, item.due_date, age, amount, item.url, as_of))
    rows += [
        AgedItem(*names[key][:2], "", "Money not yet applied", None, "prepaid", amount, "", as_of)
        for key, amount in unapplied.items()
        if amount
    ]
    return sorted((row for row in rows if band in ("", row.band)), key=lambda row: row.participant)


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
