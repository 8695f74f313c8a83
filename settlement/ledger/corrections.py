"""Correcting a payment. Each correction is new rows with a reason, and accounts follow as if it had been right."""

from collections.abc import Sequence
from contextlib import nullcontext
from copy import copy
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.conf import settings
from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import local_date
from iso_core.money import ZERO, format_money
from iso_core.notices.operations import Message, notify
from iso_core.words import count_of
from settlement.ledger.applying import allocate, allocations_of, apply_receipts, keep_deadlines, set_aside
from settlement.ledger.following import followed, following
from settlement.ledger.hooks import drawing_changed
from settlement.ledger.journals import CASHIERS, require_new_reference
from settlement.ledger.matching import banked_like, place_named, refuse_if_posted
from settlement.ledger.models import Account, Payment, Posting
from settlement.ledger.naming import account_name
from settlement.ledger.offsetting import drop_claim
from settlement.ledger.placing import (
    Place,
    check_not_acted_on,
    check_standing_receipt,
    day_in_books,
    divide,
    note_correction,
    post_reversal,
    put,
    take_off,
    unused_reference,
)
from settlement.ledger.queries import standing_parts
from settlement.ledger.reclaiming import reclaiming_refunds
from settlement.ledger.reinstating import reinstate

Kind, Status = Payment.Kind, Payment.Status


class Part(NamedTuple):
    """Some of a receipt, for an account. `pays` may name its debts, or an awaited deposit or fee."""

    organisation: Organisation
    amount: Decimal
    pays: str = ""


@followed
def move_receipt(
    *, actor: Actor, now: datetime, payment: Payment, organisation: Organisation, reason: str, pays: str = ""
) -> Payment:
    """Put a receipt on another account, or on the same one toward something else."""
    _begin(actor, payment)
    check_standing_receipt(payment)
    is_staying = payment.organisation == organisation and not payment.held_for
    if is_staying and not (place := place_named(now, organisation, payment.amount, pays)).awaited:
        _redirect(now, payment, organisation, place.pays)
    else:
        with reclaiming_refunds(actor, now, payment):
            if former := payment.organisation:
                take_off(now, payment, "Receipt moved")
                record(actor, now, "receipt.reversed", f"Reversed the match of {payment}", payment, former)
            put(now, payment, place_named(now, organisation, payment.amount, pays), "Receipt matched")
    record(actor, now, "receipt.matched", f"Matched {payment} to {organisation}", payment, organisation)
    toward = f", toward {pays.upper()}" if pays else ""
    note_correction(actor, now, payment, f"{payment} was moved to {account_name(organisation)}{toward}", reason)
    return payment


@followed
def split_receipt(
    *, actor: Actor, now: datetime, payment: Payment, parts: Sequence[Part], reason: str
) -> list[Payment]:
    """Divide a receipt among accounts, and return its parts. Anything that is left over waits unmatched."""
    _begin(actor, payment)
    check_splittable(payment)
    left = payment.amount - sum((part.amount for part in parts), ZERO)
    if not parts or left < 0 or any(part.amount <= 0 for part in parts):
        message = f"Each part is more than nothing, and together they are at most {format_money(payment.amount)}."
        raise Refusal(message, code="bad_parts")
    for each in (payment, *standing_parts(payment)):
        if each.organisation:
            record(actor, now, "receipt.reversed", f"Reversed the match of {each}", each, each.organisation)
    with reclaiming_refunds(actor, now, payment):
        _gather(now, payment, "Receipt split")
        places = [place_named(now, *part) for part in parts]
        if len({(place.organisation, place.awaited or place.pays) for place in places}) < len(places):
            raise Refusal("Two parts are for the same thing. Make them one.", code="bad_parts")
        made = divide(actor, now, payment, [*places, *([Place(None, left)] if left else [])])
    note_correction(actor, now, payment, f"{payment} was split into {count_of(len(made), 'part')}", reason)
    return made


@transaction.atomic
def void_payment(*, actor: Actor, now: datetime, payment: Payment, reason: str) -> Payment:
    """Undo a receipt or payment that never went through the bank, as of its own date. Its reference is free again."""
    # No default rests on a payment by the ISO, and a run that voids its own holds the ledger's lock already.
    with nullcontext() if payment.kind == Kind.PAYOUT else following(now):
        _begin(actor, payment)
        check_voidable(payment)
        reference = payment.reference
        with reclaiming_refunds(actor, now, payment):
            voiding = unused_reference(reference, "voiding")
            _undo(actor, now, payment, Status.VOIDED, day_in_books(payment), voiding, reason)
        change(payment, reference=unused_reference(reference, "void"))
    return payment


@followed
def return_payment(
    *, actor: Actor, now: datetime, payment: Payment, day: date, reason: str, reference: str = ""
) -> Payment:
    """Record that money went back through the bank on a day, and return that row. What it paid is owed as before."""
    _begin(actor, payment)
    check_undoable(payment)
    if not payment.date <= day <= local_date(now):
        raise Refusal(f"It went back on or after {payment.date}, and not in the future.", code="bad_date")
    if reference:
        require_new_reference(reference)
    reference = reference or unused_reference(payment.reference, "return")
    return _undo(actor, now, payment, Status.RETURNED, day, reference, reason)


@followed
def record_void(*, actor: Actor, now: datetime, payment: Payment, reason: str) -> Payment:
    """Void a receipt, a payment or a return on the word of staff.

    A return needs a second person, as does a large receipt or payment, or one of a run.
    """
    _begin(actor, payment)
    check_staff_may_void(payment)
    voided = copy(payment)  # a proposal names it as it still is
    if is_return(payment):
        reinstate(actor, now, voided, reason)
        because = f"Voiding a return of {format_money(abs(payment.amount))} needs an approver."
        actor.require_second_person(Role.ISO_APPROVER, because=because)
    else:
        void_payment(actor=actor, now=now, payment=voided, reason=reason)
        _require_approver_if_needed(actor, payment, "Voiding")
    payment.refresh_from_db()
    return payment


@followed
def record_return(
    *,
    actor: Actor,
    now: datetime,
    payment: Payment,
    day: date,
    reason: str,
    reference: str = "",
    is_other_money: bool = False,
) -> Payment:
    """Record a return on the word of staff, not the bank's statement. It needs a second person as a void does."""
    reversal = return_payment(actor=actor, now=now, payment=payment, day=day, reason=reason, reference=reference)
    if not is_other_money:
        refuse_if_posted(banked_like(reversal), "If that is the return, reopen its bank line and explain it as one.")
    require_approver_of_return(actor, payment)
    return reversal


def require_approver_of_return(actor: Actor, payment: Payment) -> None:
    """Refuse if the return of a payment needs a second person, and none has agreed."""
    _require_approver_if_needed(actor, payment, "Recording the return of")


def count_as_realised(
    actor: Actor, now: datetime, receipt: Payment, whose: Organisation, pays: str, security: str
) -> None:
    """Make a receipt the money that was realised from a security, from its own date. The caller has authorised it."""
    if receipt.organisation != whose:
        with reclaiming_refunds(actor, now, receipt):
            _gather(now, receipt, "Receipt moved")
            put(now, receipt, Place(whose, receipt.amount, pays), f"Realised from {security}")
        record(actor, now, "receipt.matched", f"Matched {receipt} to {whose}", receipt, whose)
    change(receipt, kind=Kind.REALISED, pays=pays)
    apply_receipts(now, whose, day_in_books(receipt))
    receipt.refresh_from_db()
    note_correction(actor, now, receipt, f"{receipt} was counted as realised security", f"It is from {security}.")


def why_approver_is_needed(payment: Payment) -> str:
    """Return why one person's word is not enough to take a payment out of the books, or "" if it is."""
    if payment.batch:
        return f"it was paid in {payment.batch} and would be paid again"
    if payment.kind == Kind.PAYOUT and payment.cleared_date:
        return "the bank has shown it and it would be paid again"
    return f"it is over {format_money(settings.VOID_LIMIT)}" if abs(payment.amount) > settings.VOID_LIMIT else ""


def check_splittable(payment: Payment) -> None:
    """Refuse unless a payment is a whole receipt. One that is already split can be split afresh."""
    if payment.kind == Kind.PART:
        raise Conflict(f"{payment} is part of {payment.origin}. Split that afresh.")
    if payment.status != Status.SPLIT:
        check_standing_receipt(payment)


def check_undoable(payment: Payment) -> None:
    """Refuse unless a payment goes through the bank, and has not been undone."""
    if payment.kind == Kind.PART:
        raise Conflict(f"{payment} is part of {payment.origin}, which is what went through the bank.")
    if payment.kind not in Payment.CASH:
        raise Conflict(f"{payment} did not go through the bank.")
    if payment.status not in (Status.STANDING, Status.SPLIT):
        raise Conflict(f"{payment} is {'a reversal' if payment.status == Status.REVERSAL else payment.status}.")


def check_voidable(payment: Payment) -> None:
    """Refuse to void what the bank's own statement shows, because that money did move."""
    check_undoable(payment)
    if payment.cleared_date:
        raise Conflict(
            f"The bank's statement shows {payment}, on {payment.cleared_date}. Move it, or record its return."
        )


def is_return(payment: Payment) -> bool:
    """Return whether a row is the one by which a receipt or a payment stands returned."""
    return payment.status == Status.REVERSAL and payment.origin is not None and payment.origin.status == Status.RETURNED


def check_staff_may_void(payment: Payment) -> None:
    """Refuse unless a row is a receipt, a payment or a return that the bank's statement does not show."""
    if not is_return(payment):
        check_voidable(payment)
    elif payment.cleared_date:
        raise Conflict(f"The bank's statement shows {payment}, on {payment.cleared_date}. Reopen its line.")


def _begin(actor: Actor, payment: Payment) -> None:
    actor.require(*CASHIERS)
    lock("ledger")
    payment.refresh_from_db()


def _require_approver_if_needed(actor: Actor, payment: Payment, doing: str) -> None:
    if why := why_approver_is_needed(payment):
        amount = format_money(abs(payment.amount))
        actor.require_second_person(Role.ISO_APPROVER, because=f"{doing} {amount} needs an approver, as {why}.")


def _redirect(now: datetime, payment: Payment, organisation: Organisation, pays: str) -> None:
    """Change what a receipt pays first. It stays on its account, so its refunds stand and no journal is needed."""
    if pays == payment.pays:
        raise Conflict(f"{payment} is already there. Choose another account, or something else for it to pay first.")
    check_not_acted_on(payment)
    change(payment, pays=pays)
    apply_receipts(now, organisation, day_in_books(payment))
    payment.refresh_from_db()


def _gather(now: datetime, payment: Payment, description: str, day: date | None = None) -> None:
    """Bring the whole of a receipt back to the unmatched queue, from its account or from its parts."""
    take_off(now, payment, description, day)
    if payment.status == Status.SPLIT:
        for part in standing_parts(payment):
            take_off(now, part, description, day)
            change(part, status=Status.VOIDED)
            set_aside(part, part.amount)
        change(payment, status=Status.STANDING)
        set_aside(payment, -payment.amount)


def _undo(
    actor: Actor, now: datetime, payment: Payment, status: str, day: date, reference: str, reason: str
) -> Payment:
    """Take a payment out of the books, by a row of the opposite sign, and return that row."""
    description = f"{payment} {status}"
    places = {each: (each.organisation, each.held_for or each.pays) for each in (payment, *standing_parts(payment))}
    paid = allocations_of(payment) if payment.kind == Kind.PAYOUT else {}
    if payment.kind == Kind.PAYOUT:
        for item, amount in paid.items():
            allocate(payment, item, -amount, day)
        keep_deadlines(now, paid)
        other_side = str(Account.PARTICIPANTS)
    elif payment.kind == Kind.BANK_ENTRY:
        other_side = Posting.objects.filter(journal__payment=payment).exclude(account=Account.BANK)[0].account
    else:
        _gather(now, payment, description, day)
        other_side = Account.UNMATCHED
    for each, (whose, pays) in places.items():  # its account still lists it, and `reinstate` can put it back
        each.refresh_from_db()
        change(each, status=status, organisation=whose, pays=pays)
    set_aside(payment, payment.unapplied)
    amounts = {Account.BANK: -payment.amount, other_side: payment.amount}
    reversal = post_reversal(now, payment, reference, day, description, amounts)
    for item in paid:
        drop_claim(actor, now, item)
    if payment.kind == Kind.REALISED:
        drawing_changed(now, payment)
    what = "receipt" if payment.amount > 0 else "payment"
    summary = f"The {what} {payment} was {status}"
    note_correction(actor, now, payment, summary, reason)
    for whose in dict.fromkeys(whose for whose, _ in places.values() if whose):
        record(actor, now, "payment.undone", summary, payment, whose)
        url = f"/ledger/accounts/{whose.reference}/"
        notify(now, Message(f"{what}.{status}", summary, whose, [Role.SETTLEMENT], "What it paid is owed again.", url))
    return reversal
