"""What the operations on the bank's records have in common."""

from datetime import date
from decimal import Decimal

from django.conf import settings
from django.db import models

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.db import lock
from iso_core.errors import Conflict, require_reason
from iso_core.money import format_money
from settlement.banking.models import BankFile, BankLine
from settlement.ledger.journals import CASHIERS, first_open_day


def check_not_struck(row: BankLine | BankFile) -> None:
    """Refuse if a line or a file is struck out."""
    if row.status == BankLine.Status.STRUCK if isinstance(row, BankLine) else row.struck_because:
        raise Conflict(f"{row} is struck out. To bring it back, load the file again.")


def begin(actor: Actor, row: models.Model, reason: str | None = None) -> None:
    """Refuse without the role, or with a blank reason. Then take the ledger's lock, and bring the row up to date."""
    actor.require(*CASHIERS)
    if reason is not None:
        require_reason(reason)
    lock("ledger")
    row.refresh_from_db()


def require_second_person_if_large(actor: Actor, undone: Decimal) -> None:
    """Ask for an approver if more is undone than one person may void."""
    if undone > settings.VOID_LIMIT:
        because = (
            f"Voiding {format_money(undone)} needs an approver, as it is over {format_money(settings.VOID_LIMIT)}."
        )
        actor.require_second_person(Role.ISO_APPROVER, because=because)


def require_second_person_if_closed(actor: Actor, day: date) -> None:
    """Ask for an approver if the day is in a closed month."""
    if day < first_open_day():
        because = f"This needs an approver, as the books are closed for {day} and it changes their reconciliation."
        actor.require_second_person(Role.ISO_APPROVER, because=because)
