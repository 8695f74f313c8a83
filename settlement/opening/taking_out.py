"""Taking a mistaken balance, security or limit out of the opening data."""

from collections.abc import Sequence
from datetime import datetime

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.audit.operations import record
from iso_core.db import lock
from iso_core.errors import Conflict, require_reason
from iso_core.money import format_money
from settlement.credit.models import OpeningCover
from settlement.credit.operations import taking_over
from settlement.credit.workflows import CREDIT_STAFF
from settlement.defaults.charges import follow_taken_out
from settlement.defaults.models import DefaultedDebt
from settlement.ledger import bringing_forward
from settlement.ledger.journals import CASHIERS
from settlement.ledger.models import BroughtForward
from settlement.opening.window import require_no_issue

INSTEAD_OF_BALANCES = (
    "Use “Enter a balance” on the list of balances brought forward, which an approver confirms. "
    "A manual adjustment would be taxed again."
)
INSTEAD_OF_SECURITIES = (
    "A participant provides or amends security on its Credit page, and staff release it on its case."
)
INSTEAD_OF_LIMITS = "A participant requests a limit on its Credit page, and staff reduce one on its case."


def lock_money() -> None:
    """Take the locks on all that opening money touches, in their order."""
    for name in ("credit", "statements", "ledger"):
        lock(name)


def undo_balances(now: datetime, rows: Sequence[BroughtForward]) -> None:
    """Undo some balances, unless the ISO has shared one among participants or written it off."""
    debts = DefaultedDebt.objects.filter(item__brought_forward__in=rows)
    if debt := debts.exclude(levied_date=None, write_off_date=None).first():
        done = "shared among participants" if debt.levied_date else "written off"
        message = f"{debt.item.brought_forward} of {debt.item.organisation.with_id} has been {done} under {debt.case}."
        raise Conflict(f"{message} Give the difference another reference.", code="acted_on")
    for row in rows:
        bringing_forward.take_out(now, row)


@transaction.atomic
def take_out_balance(*, actor: Actor, now: datetime, row: BroughtForward, reason: str) -> BroughtForward:
    """Undo a balance as if it had never been brought forward. Its receipts go to other debts, or are prepayments."""
    actor.require(*CASHIERS)
    _begin(row, reason, INSTEAD_OF_BALANCES)
    item = row.item
    summary = f"Took {row} of {item.organisation.with_id}, for {format_money(item.amount)}, out of the opening data"
    undo_balances(now, [row])
    bringing_forward.apply_earlier_money(now, [item])
    follow_taken_out(now, [item])
    record(actor, now, "books.balance_taken_out", f"{summary}: {reason}", item)
    return row


@transaction.atomic
def take_out_cover(*, actor: Actor, now: datetime, row: OpeningCover, reason: str) -> OpeningCover:
    """Undo a security or a limit as if it had never been loaded. No cash is paid back."""
    actor.require(*CREDIT_STAFF)
    _begin(row, reason, INSTEAD_OF_SECURITIES if row.form else INSTEAD_OF_LIMITS)
    taking_over.take_out(actor, now, row, reason, even_if_ended=True)
    taking_over.follow_cover(now)
    return row


def _begin(row: BroughtForward | OpeningCover, reason: str, instead: str) -> None:
    require_reason(reason)
    lock_money()
    require_no_issue(instead)
    if not type(row).objects.filter(pk=row.pk).exists():
        raise Conflict(f"{row} has already been taken out or replaced.")
