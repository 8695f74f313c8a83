"""The ledger's balances at the end of any day, as the rows of the accountant's reports."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q

from iso_core.accounts.models import Organisation
from iso_core.money import ZERO
from registration.participants.models import Participant
from settlement.books.chart import CHART
from settlement.books.queries import holders
from settlement.ledger.balances import aged_amounts, debits_and_credits, postings_to, totals_by_holder
from settlement.ledger.models import Account
from settlement.ledger.queries import total_of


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


class HolderBalance(NamedTuple):
    """What an organisation owed, and the cash held as its security. Unmatched money is one more, with no ID."""

    participant: str
    name: str
    balance: Decimal
    cash_collateral: Decimal
    as_of: date


def chart_balances(as_of: date) -> list[AccountBalance]:
    """Return the trial balance at the end of a day, by the chart of accounts."""
    return [
        AccountBalance(key, CHART[key], debit, credit, as_of)
        for key, (debit, credit) in debits_and_credits(postings_to(as_of), CHART).items()
        if debit or credit or key != Account.REVENUE
    ]


def holder_balances(as_of: date) -> list[HolderBalance]:
    """Return the balance and cash collateral of every participant, and of any other organisation that has had one."""
    postings = postings_to(as_of)
    owed = totals_by_holder(postings.filter(account=Account.PARTICIPANTS))
    held = totals_by_holder(postings.filter(account=Account.COLLATERAL))
    everyone = holders([*owed, *held, *Participant.objects.values_list("organisation", flat=True)])
    rows = sorted(
        HolderBalance(holder.code, holder.name, owed.get(key, ZERO), ZERO - held.get(key, ZERO), as_of)
        for key, holder in everyone.items()
    )
    if unmatched := total_of(postings.filter(account=Account.UNMATCHED)):
        rows.append(HolderBalance("", Account.UNMATCHED.label, unmatched, ZERO, as_of))
    return rows


def aged_items(as_of: date, participant: Organisation | None = None, band: str = "") -> list[AgedItem]:
    """Return the rows behind the ageing, of one account or in one band if asked."""
    amounts = aged_amounts(as_of, Q(organisation=participant) if participant else Q())
    names, rows = holders(each.organisation_id for each in amounts), []
    for key, item, age, amount in amounts:
        code, name, _ = names[key]
        if item:
            rows.append(
                AgedItem(code, name, item.reference, item.description, item.due_date, age, amount, item.url, as_of)
            )
        else:
            rows.append(AgedItem(code, name, "", "Money not yet applied", None, age, amount, "", as_of))
    return sorted((row for row in rows if band in ("", row.band)), key=lambda row: row.participant)
