"""An organisation's account between two dates, in words that it may read.

A journal's description can hold a member of staff's reason or another payer's memo. So an entry is described from what
its journal did, and only a debt's own description is repeated.
"""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from iso_core.accounts.models import Organisation
from iso_core.web import formats
from settlement.books.queries import postings_between
from settlement.ledger.models import Account, OpenItem, Payment, Posting
from settlement.ledger.naming import account_id
from settlement.ledger.queries import total_of

Kind = Payment.Kind
CSV_HEADER = ("participant", "part", "date", "reference", "description", "amount", "balance")


class Line(NamedTuple):
    date: date
    reference: str
    description: str
    amount: Decimal | None
    balance: Decimal
    url: str = ""


@dataclass(frozen=True)
class Part:
    """The account, where positive is owed to the ISO; or the cash collateral, where positive is held."""

    opening_balance: Decimal
    entries: list[Line]
    closing_balance: Decimal


@dataclass(frozen=True)
class Activity:
    organisation: Organisation
    participant: str
    from_date: date
    to_date: date
    account: Part
    cash_collateral: Part

    @property
    def has_collateral(self) -> bool:
        return bool(self.cash_collateral.opening_balance or self.cash_collateral.entries)

    @property
    def file_name(self) -> str:
        return f"account-activity-{self.participant}-{self.from_date}-to-{self.to_date}"

    def lines(self, part: Part) -> list[Line]:
        """Return a part's entries, between a line for its opening balance and one for its closing balance."""
        return [
            Line(self.from_date, "", "Opening balance", None, part.opening_balance),
            *part.entries,
            Line(self.to_date, "", "Closing balance", None, part.closing_balance),
        ]

    def csv_rows(self) -> list[tuple[object, ...]]:
        """Return the lines of both parts, in the columns of `CSV_HEADER`."""
        parts = {"account": self.account, "cash_collateral": self.cash_collateral}
        return [(self.participant, name, *line[:5]) for name, part in parts.items() for line in self.lines(part)]


def account_activity(organisation: Organisation, from_date: date, to_date: date) -> Activity:
    """Return an organisation's account and its cash collateral from one day to another, both included."""
    account, collateral = (
        _part(organisation, each, from_date, to_date) for each in (Account.PARTICIPANTS, Account.COLLATERAL)
    )
    return Activity(organisation, account_id(organisation), from_date, to_date, account, collateral)


def _part(organisation: Organisation, account: Account, from_date: date, to_date: date) -> Part:
    sign = -1 if account == Account.COLLATERAL else 1
    own = postings_between(date.min, to_date).filter(organisation=organisation, account=account)
    opening = balance = total_of(own.filter(journal__date__lt=from_date)) * sign + 0  # adding 0 turns -0 into 0
    within = own.filter(journal__date__gte=from_date).select_related("journal__payment__origin")
    items = {item.reference: item for item in OpenItem.objects.filter(organisation=organisation)}
    entries = []
    for posting in within.prefetch_related("journal__postings").order_by("journal__date", "journal_id", "id"):
        journal, amount = posting.journal, posting.amount * sign
        is_cash = any(each.account in (Account.BANK, Account.UNMATCHED) for each in journal.postings.all())
        item = None if is_cash or journal.payment else items.get(journal.reference)
        words = _cash_words(posting) if is_cash else _other_words(posting, item)
        if posting.subaccount:
            words += "" if posting.subaccount in words else f" ({posting.subaccount})"
        balance += amount
        entries.append(Line(journal.date, journal.reference, words, amount, balance, item.url if item else ""))
    return Part(opening, entries, balance)


def _cash_words(posting: Posting) -> str:
    """Describe money that came in or went out. A journal of the first release does not name its payment."""
    journal, payment = posting.journal, posting.journal.payment
    if posting.amount > 0:
        if any(each.account == Account.BANK for each in journal.postings.all()):
            return "Paid by the ISO"
        if payment and journal.description.endswith(f" {Payment.Status.RETURNED}"):
            return "Payment returned by the bank"
        return "Payment taken off this account"
    if payment and payment.origin and payment.status == Payment.Status.REVERSAL:
        is_returned = payment.origin.status == Payment.Status.RETURNED
        return f"The ISO's payment was {'returned by the bank' if is_returned else 'not made'}"
    words = "Deposit received" if posting.account == Account.COLLATERAL else "Payment received"
    if payment and payment.kind == Kind.REALISED:
        words = "Security realised"
    return f"{words} on {formats.day(payment.date)}" if payment and payment.date != journal.date else words


def _other_words(posting: Posting, item: OpenItem | None) -> str:
    payment = posting.journal.payment
    if payment and payment.kind == Kind.WRITE_OFF:
        return f"{payment.pays} written off" if posting.amount < 0 else f"Write-off of {payment.pays} taken back"
    if payment and payment.kind == Kind.COLLATERAL:
        return "Cash collateral drawn"
    if item:
        return item.description or "Billed"
    if posting.amount < 0 and any(each.account == Account.OPENING for each in posting.journal.postings.all()):
        return "Cash collateral brought forward"
    return "Cash collateral adjusted" if posting.account == Account.COLLATERAL else "Account adjusted"
