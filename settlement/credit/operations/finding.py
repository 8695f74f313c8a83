"""What staff do about a deposit or fee that the ledger does not hold, or should not."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal, require_reason
from iso_core.intervals import local_date
from iso_core.money import ZERO, format_money
from settlement.credit.candidates import movable_receipts
from settlement.credit.collateral import collateral_postings
from settlement.credit.models import Deposit
from settlement.credit.operations import deposits
from settlement.credit.workflows import CREDIT_STAFF
from settlement.ledger.applying import allocate, apply_receipts, keep_deadlines, set_aside
from settlement.ledger.corrections import move_receipt
from settlement.ledger.following import followed
from settlement.ledger.journals import CASHIERS, Entry, post
from settlement.ledger.matching import banked_like, refuse_if_posted
from settlement.ledger.models import Account, OpenItem, Payment, subaccount
from settlement.ledger.naming import account_name
from settlement.ledger.operations import receive, reverse_match
from settlement.ledger.paying import post_bank_entry
from settlement.ledger.placing import unused_reference
from settlement.ledger.reclaiming import reclaiming_refunds

FINDERS = (*CREDIT_STAFF, *CASHIERS)


@followed
def move_in(*, actor: Actor, now: datetime, row: Deposit, receipt: Payment, reason: str) -> Deposit:
    """Move a receipt to the deposit or fee that it was really for. Any debt that it paid is owed again."""
    deposit = _begin(actor, row, reason, *CASHIERS)
    if not movable_receipts(deposit).filter(pk=receipt.pk).exists():
        raise Conflict(f"{receipt} is neither unmatched nor free on the account of {deposit.case.organisation}.")
    with _finding(actor, now, deposit, receipt.amount):
        whose = deposit.case.organisation
        move_receipt(actor=actor, now=now, payment=receipt, organisation=whose, reason=reason, pays=str(deposit))
    return _afresh(deposit)


@followed
def bring_forward(
    *, actor: Actor, now: datetime, row: Deposit, amount: Decimal, day: date, reason: str, is_other_money: bool = False
) -> Deposit:
    """Post a deposit or fee that reached the bank before the ledger began. It can be voided like any receipt."""
    deposit = _begin(actor, row, reason, *FINDERS)
    with _finding(actor, now, deposit, amount):
        reference, memo = unused_reference(str(deposit), "brought forward"), f"{deposit} brought forward"
        receipt = receive(actor, now, reference=reference, day=day, amount=amount, memo=memo)
    if not is_other_money:
        named = movable_receipts(deposit).filter(amount=amount, memo__icontains=str(deposit))
        twins = [each for each in dict.fromkeys([*banked_like(receipt), *named]) if each.kind != Payment.Kind.REALISED]
        refuse_if_posted(twins, "Move that receipt here, unless you are sure that this is other money.")
    what = f"{format_money(amount)} from {account_name(deposit.case.organisation)} for {deposit}"
    actor.require_second_person(Role.ISO_APPROVER, because=f"This adds {what} to the bank, with no bank record.")
    record(actor, now, "payment.brought_forward", f"Brought forward {what}: {reason}", deposit)
    return _afresh(deposit)


@transaction.atomic
def excuse(*, actor: Actor, now: datetime, row: Deposit, reason: str) -> Deposit:
    """Take a deposit or fee off the list, and post nothing. One that still counts as cover needs a second person."""
    deposit = _begin(actor, row, reason, *FINDERS)
    if not (missing := deposit.missing):
        raise Conflict(f"Nothing is missing for {deposit}.")
    if not deposit.is_fee and deposit.on_trust:
        because = f"{deposit} would go on counting for {format_money(deposit.on_trust)} that the ledger does not hold."
        actor.require_second_person(Role.ISO_APPROVER, because=because)
    change(deposit, excused=deposit.excused + missing, earlier=max(deposit.earlier, deposit.amount - deposit.held))
    record(actor, now, "payment.deposit_excused", f"{format_money(missing)} for {deposit} needs nothing: {reason}", row)
    deposits.keep_queue(now)
    return deposit


@transaction.atomic
def list_again(*, actor: Actor, now: datetime, row: Deposit, reason: str) -> Deposit:
    """Put back on the list a deposit or fee that was recorded as needing nothing."""
    deposit = _begin(actor, row, reason, *FINDERS)
    check_excused(deposit)
    change(deposit, excused=ZERO)
    record(actor, now, "payment.deposit_listed", f"{deposit} is to be found after all: {reason}", deposit)
    deposits.keep_queue(now)
    return deposit


def check_excused(deposit: Deposit) -> None:
    """Refuse unless a deposit or fee was recorded as needing nothing."""
    if not deposit.excused:
        raise Conflict(f"{deposit} is not recorded as needing nothing.")


@followed
def take_out(*, actor: Actor, now: datetime, row: Deposit, receipt: Payment, reason: str) -> Deposit:
    """Send a case's receipt back to the unmatched queue, even if its money has since been released or drawn.

    What the ISO has yet to pay back of it is cancelled. What was drawn is undone, so the debts that it paid are owed
    again from their own dates. The rest is billed to the payer.
    """
    deposit = _begin(actor, row, reason, *CASHIERS)
    receipt.refresh_from_db()
    if receipt.held_for != str(deposit):
        raise Conflict(f"{receipt} is not held for {deposit}.")
    gone = max(receipt.amount - deposit.held, ZERO)
    own = OpenItem.objects.filter(reference__startswith=f"{deposits.SERIES}-", url=deposit.get_absolute_url())
    for item in own.filter(outstanding__lt=0).order_by("-id"):
        if amount := min(gone, -item.outstanding):
            _cancel_repayment(now, deposit, item, amount)
            gone -= amount
    with reclaiming_refunds(actor, now, receipt):
        gone -= _undo_drawings(now, deposit, gone)
    if gone:
        deposits.bill_collateral(now, deposit.case, gone, f"Paid back or drawn from {deposit}, but never deposited")
    reverse_match(actor=actor, now=now, payment=receipt, reason=reason)
    return _afresh(deposit)


def _begin(actor: Actor, row: Deposit, reason: str, *roles: Role) -> Deposit:
    actor.require(*roles)
    require_reason(reason)
    lock("credit")
    lock("ledger")
    return _afresh(row)


def _afresh(deposit: Deposit) -> Deposit:
    return Deposit.with_figures().get(pk=deposit.pk)


@contextmanager
def _finding(actor: Actor, now: datetime, deposit: Deposit, amount: Decimal) -> Iterator[None]:
    """Have the ledger await an amount for a deposit while the block posts it, and then account for what it was.

    It goes first to what the case still calls for, then to what was realised, and then to what is owed back.
    """
    most = deposit.gap + deposit.spent
    if not 0 < amount <= most:
        raise Refusal(f"Up to {format_money(most)} is missing for {deposit}.", code="too_much")
    kept = min(amount, deposit.gap)
    drawn = min(amount - kept, deposit.spent - deposit.ended)
    deposits.work_out_gst(deposit)
    change(deposit, found=amount)
    yield
    change(
        deposit,
        found=ZERO,
        earlier=max(deposit.earlier - kept, ZERO),
        trusted=deposit.trusted and max(deposit.trusted - kept, ZERO),
        realised_found=deposit.realised_found + drawn,
        ended=deposit.ended - (amount - kept - drawn),
    )
    if drawn:
        _stop_counting_twice(actor, now, deposit, drawn)
    deposit = _afresh(deposit)
    # What has been found is no longer excused, so that it is listed if its receipt is undone.
    change(deposit, excused=min(deposit.excused, max(deposit.amount - deposit.held, ZERO) + deposit.spent))
    deposits.pay_back_excess(actor, now, deposit)
    deposits.keep_queue(now)


def _stop_counting_twice(actor: Actor, now: datetime, deposit: Deposit, amount: Decimal) -> None:
    """Charge to a security's collateral an old draw on it, which was posted as if new money had reached the bank."""
    draws = Payment.objects.filter(kind=Payment.Kind.REALISED, reference__startswith=f"{deposit}/")
    day, memo = draws.latest("date").date, f"Realised from {deposit}, and counted twice in the bank"
    reference = unused_reference(str(deposit), "realised")
    post_bank_entry(actor, now, reference=reference, day=day, amount=-amount, account=Account.OTHER_FUNDS, memo=memo)
    amounts = {subaccount(Account.COLLATERAL, str(deposit)): amount, Account.OTHER_FUNDS: -amount}
    post(now, Entry(day, str(deposit), memo, deposit.case.organisation, amounts))


def _undo_drawings(now: datetime, deposit: Deposit, most: Decimal) -> Decimal:
    """Undo up to an amount of what was drawn from a security, the newest first, and return how much that was."""
    whose, today, undone = deposit.case.organisation, local_date(now), ZERO
    drawn = collateral_postings().filter(subaccount=str(deposit), journal__payment__kind=Payment.Kind.COLLATERAL)
    for payment in Payment.objects.filter(pk__in=drawn.values("journal__payment")).order_by("-id"):
        if amount := min(most - undone, payment.amount - payment.set_aside):
            set_aside(payment, amount)
            amounts = {Account.PARTICIPANTS: amount, subaccount(Account.COLLATERAL, str(deposit)): -amount}
            post(now, Entry(today, payment.reference, f"{payment} was never deposited", whose, amounts, payment))
            undone += amount
    if undone:
        apply_receipts(now, whose, today)
    return undone


def _cancel_repayment(now: datetime, deposit: Deposit, item: OpenItem, amount: Decimal) -> None:
    day, memo = local_date(now), f"Repayment {item} cancelled"
    cancellation = Payment.objects.create(
        reference=unused_reference(item.reference, "cancelled"),
        date=day,
        amount=-amount,
        unapplied=-amount,
        memo=memo,
        organisation=item.organisation,
        kind=Payment.Kind.CANCELLATION,
    )
    allocate(cancellation, item, -amount, day)
    keep_deadlines(now, [item])
    amounts = {Account.PARTICIPANTS: amount, subaccount(Account.COLLATERAL, str(deposit)): -amount}
    post(now, Entry(day, cancellation.reference, memo, item.organisation, amounts, cancellation))
