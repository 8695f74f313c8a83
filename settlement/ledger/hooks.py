"""What the ledger asks of the apps above it."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.hooks import Hook
from iso_core.money import ZERO
from settlement.ledger.models import Allocation, OpenItem, Payment, Posting


@dataclass(frozen=True)
class Awaited:
    """Money that is expected, but not toward a debt: a cash security's deposit, or an application's fee."""

    organisation: Organisation
    number: str  # of its case
    title: str
    amount: Decimal  # what is still to come
    account: str  # where it is credited
    bank_reference: str = ""  # as the organisation gave it
    gst_share: Decimal = ZERO  # the fraction of it that is tax


@dataclass(frozen=True)
class Changes:
    """The rows that an operation has added to the ledger."""

    postings: QuerySet[Posting]
    allocations: QuerySet[Allocation]


awaited_money: Hook[[datetime], list[Awaited]] = Hook("awaited_money")
# Given a receipt and the debts that it paid, a sentence for each thing that taking it off its account would not undo.
reversal_blockers: Hook[[Payment, list[OpenItem]], list[str]] = Hook("reversal_blockers")
# The receipt, which was held for the security or application with this number, no longer is.
deposit_undone: Hook[[datetime, Payment, str], None] = Hook("deposit_undone")
# Money that was realised from a security has been voided or returned, or stands again. Its status says which.
drawing_changed: Hook[[datetime, Payment], None] = Hook("drawing_changed")
# Receipts have been posted or corrected. It is called once, as the whole operation ends.
ledger_changed: Hook[[datetime, Changes], None] = Hook("ledger_changed")
# An account with debts written off is about to be paid. Set its credits off against them, and return the set-offs.
recover_write_offs: Hook[[Actor, datetime, Organisation], list[Payment]] = Hook("recover_write_offs")
# The prefix of items, beside refunds, by which the ISO pays money back, or reclaims what it should not have.
repayment_series: Hook[[], str] = Hook("repayment_series")
