"""Reopening and striking out what the bank's lines and files posted."""

from datetime import date, datetime
from decimal import Decimal

from iso_core.accounts.actors import Actor
from iso_core.audit.operations import change, record
from iso_core.deadlines.operations import close_deadlines, open_deadlines
from iso_core.errors import Conflict
from iso_core.money import ZERO
from settlement.banking import lines
from settlement.banking.models import BankFile, BankLine
from settlement.banking.operations.shared import (
    begin,
    check_not_struck,
    require_second_person_if_closed,
    require_second_person_if_large,
)
from settlement.ledger.following import followed

Status = BankLine.Status


def check_explained(line: BankLine) -> None:
    """Refuse unless a line is explained."""
    check_not_struck(line)
    if line.status == Status.WAITING:
        raise Conflict(f"{line} is not explained.")


@followed
def reopen_line(*, actor: Actor, now: datetime, row: BankLine, reason: str) -> BankLine:
    """Make a line unexplained again, and undo whatever it posted."""
    begin(actor, row, reason)
    check_explained(row)
    posted = _posted_by([row])
    lines.untie(actor, now, row, reason)
    lines.wait(now, row, f"Reopened by {actor.name}: {reason}")
    require_second_person_if_large(actor, posted)
    record(actor, now, "bank.line_reopened", f"Reopened {row}: {reason}", row)
    return row


@followed
def strike_line(*, actor: Actor, now: datetime, row: BankLine, reason: str) -> BankLine:
    """Strike out a line that should not have been loaded. What it posted is void, and its reference is free."""
    begin(actor, row, reason)
    check_not_struck(row)
    posted = _posted_by([row])
    _strike(actor, now, row, reason)
    require_second_person_if_large(actor, posted)
    require_second_person_if_closed(actor, row.date)
    record(actor, now, "bank.line_struck", f"Struck out {row}: {reason}", row)
    return row


@followed
def strike_file(*, actor: Actor, now: datetime, row: BankFile, reason: str) -> BankFile:
    """Strike out every line and balance of a file."""
    begin(actor, row, reason)
    check_not_struck(row)
    standing = list(row.lines.exclude(status=Status.STRUCK))
    posted = _posted_by(standing)
    for line in sorted(standing, key=lambda line: (line.status != Status.RETURN, -line.pk)):
        _strike(actor, now, line, reason)
    balances = row.balances.filter(withdrawn_because="")
    days = [*(line.date for line in standing), *(balance.date for balance in balances)]
    balances.update(withdrawn_because=reason)
    change(row, struck_because=reason)
    require_second_person_if_large(actor, posted)
    require_second_person_if_closed(actor, min(days, default=date.max))
    record(actor, now, "bank.file_struck", f"Struck out {row}: {reason}", row)
    return row


def _posted_by(some: list[BankLine]) -> Decimal:
    """Return how much money, in or out, some lines have posted to the ledger."""
    posting = (Status.RECEIPT, Status.RETURN, Status.BANK_ENTRY)
    return sum((abs(line.amount) for line in some if line.status in posting), ZERO)


def _strike(actor: Actor, now: datetime, line: BankLine, reason: str) -> None:
    line.refresh_from_db()
    lines.untie(actor, now, line, reason)
    change(line, status=Status.STRUCK, original=None, note=f"Struck out by {actor.name}: {reason}")
    close_deadlines(now, open_deadlines(line.number), cancel=True)
    for duplicate in line.duplicates.all():
        lines.wait(now, duplicate, f"It was a duplicate of {line}, which is struck out.")
