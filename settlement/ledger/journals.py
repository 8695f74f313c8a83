"""Writing journals. One that would fall in a closed month is dated on the first open day instead."""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Max

from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.errors import Conflict
from iso_core.intervals import ONE_DAY
from settlement.ledger.models import Account, ClosedMonth, Journal, Payment, Posting

CASHIERS = (Role.ISO_SETTLEMENT,)


class Entry(NamedTuple):
    """A journal to be posted. `amounts` has a debit, or if negative a credit, for each account or `subaccount`."""

    day: date
    reference: str
    description: str
    organisation: Organisation | None
    amounts: Mapping[str, Decimal]
    payment: Payment | None = None


def first_open_day() -> date:
    """Return the earliest day on which anything can still be posted."""
    last_closed = ClosedMonth.objects.aggregate(last=Max("last_date"))["last"]
    return last_closed + ONE_DAY if last_closed else date.min


def post(now: datetime, *entries: Entry) -> None:
    """Store journals and their postings. The caller holds the ledger's lock."""
    earliest = first_open_day()
    journals = Journal.objects.bulk_create(
        Journal(
            date=max(each.day, earliest),
            posted_at=now,
            reference=each.reference,
            description=each.description[:300],
            payment=each.payment,
        )
        for each in entries
    )
    Posting.objects.bulk_create(
        _posting(journal, key, amount, entry.organisation)
        for journal, entry in zip(journals, entries, strict=True)
        for key, amount in entry.amounts.items()
        if amount
    )


def require_new_reference(reference: str) -> None:
    """Refuse a bank reference that a payment already has."""
    if Payment.objects.filter(reference=reference).exists():
        raise Conflict(f"The bank reference {reference} is already posted.")


def _posting(journal: Journal, key: str, amount: Decimal, organisation: Organisation | None) -> Posting:
    account, _, part = key.partition(":")
    whose = organisation if account in (Account.PARTICIPANTS, Account.COLLATERAL) else None
    return Posting(journal=journal, account=account, subaccount=part, amount=amount, organisation=whose)
