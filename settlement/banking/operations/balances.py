"""Entering and withdrawing the bank's balances, and setting the opening funds."""

from datetime import date, datetime
from decimal import Decimal

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import ONE_DAY, local_date
from iso_core.money import format_money
from settlement.banking.models import BankBalance
from settlement.banking.operations.shared import begin, require_second_person_if_closed, require_second_person_if_large
from settlement.banking.queries import (
    OPENING_FUNDS,
    standing_balances,
)
from settlement.banking.reconciling import first_day_of_lines
from settlement.ledger.corrections import void_payment
from settlement.ledger.following import followed
from settlement.ledger.journals import CASHIERS
from settlement.ledger.models import Account, Payment
from settlement.ledger.paying import post_bank_entry


def check_not_withdrawn(balance: BankBalance) -> None:
    """Refuse if a balance is withdrawn."""
    if balance.withdrawn_because:
        raise Conflict("That balance is already withdrawn.")


@transaction.atomic
def enter_balance(*, actor: Actor, now: datetime, day: date, amount: Decimal, is_opening: bool = False) -> BankBalance:
    """Record the bank's balance at the end of a day. It replaces any that the day had."""
    actor.require(*CASHIERS)
    lock("ledger")
    if day > local_date(now):
        raise Refusal("A balance is not dated in the future.", code="bad_date")
    require_second_person_if_closed(actor, day)
    before = standing_balances().filter(date=day).first()
    balance = BankBalance.objects.create(date=day, amount=amount, is_opening=is_opening, source=actor.name)
    changes = {"amount": [str(before.amount) if before else "", str(amount)]}
    record(actor, now, "bank.balance_entered", f"Entered {balance} as {format_money(amount)}", balance, None, changes)
    return balance


@transaction.atomic
def withdraw_balance(*, actor: Actor, now: datetime, row: BankBalance, reason: str) -> BankBalance:
    """Withdraw a balance, so that any earlier one for its day holds again."""
    begin(actor, row, reason)
    check_not_withdrawn(row)
    require_second_person_if_closed(actor, row.date)
    change(row, withdrawn_because=reason)
    record(actor, now, "bank.balance_withdrawn", f"Withdrew {row}: {reason}", row)
    return row


@followed
def set_opening_funds(*, actor: Actor, now: datetime, amount: Decimal, reason: str) -> BankBalance:
    """Post what the account held, beyond the ledger's payments, before its first line. Return the first balance.

    It replaces any earlier such entry, and zero leaves none.
    """
    actor.require(*CASHIERS)
    lock("ledger")
    first, start = standing_balances().order_by("date", "-id").first(), first_day_of_lines()
    if first is None or start is None:
        raise Conflict("Load a statement, or enter a balance, first.")
    if earlier := Payment.objects.filter(reference=OPENING_FUNDS).first():
        void_payment(actor=actor, now=now, payment=earlier, reason=reason)
        require_second_person_if_large(actor, abs(earlier.amount))
    require_second_person_if_closed(actor, min(start - ONE_DAY, earlier.date if earlier else date.max))
    if amount:
        day, account = start - ONE_DAY, Account.OTHER_FUNDS
        post_bank_entry(actor, now, reference=OPENING_FUNDS, day=day, amount=amount, account=account, memo=reason)
    record(actor, now, "bank.opening_funds_set", f"Set the opening funds to {format_money(amount)}: {reason}", first)
    return first
