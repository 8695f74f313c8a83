"""Deciding on a payment run, taking its file to the bank, and cancelling it."""

from datetime import datetime

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.deadlines.operations import close_deadlines, open_deadlines
from iso_core.errors import Conflict, Forbidden
from iso_core.money import format_money
from iso_core.notices.operations import Message, notify
from iso_core.words import some_of
from settlement.ledger.corrections import void_payment
from settlement.ledger.following import followed
from settlement.ledger.journals import CASHIERS
from settlement.ledger.models import Payment
from settlement.ledger.offsetting import set_off_before_paying
from settlement.ledger.paying import pay
from settlement.payouts.iso_account import require_iso_account
from settlement.payouts.models import PaymentRun, Payout, PayoutItem
from settlement.payouts.preparing import check_status, require_current
from settlement.payouts.queries import items_of, payouts_of
from settlement.payouts.queueing import APPROVERS, queue_run, tell_staff
from settlement.payouts.reviewing import approved_alone_by
from settlement.payouts.sending import check_file, payouts_in_file

Status = PaymentRun.Status


@transaction.atomic
def approve_run(*, actor: Actor, now: datetime, run: PaymentRun, digest: str) -> PaymentRun:
    """Post a payment to each payee, and advise them of it. `digest` is that of the run as the approver saw it."""
    actor.require(*APPROVERS)
    _begin(run)
    check_approver(actor, run)
    found, account = require_current(run, now), require_iso_account()
    if digest != found.digest:
        raise Conflict(f"{run} or its warnings have changed since you saw it. Read it again.", code="approval_outdated")
    for payout in payouts_of(run).filter(amount__gt=0).prefetch_related("items__item__organisation"):
        amounts = {line.item: line.amount for line in payout.items.all() if line.amount}
        terms = {"reference": payout.reference, "batch": run.number}
        change(payout, payment=pay(actor, now, payout.organisation, amounts, day=run.payment_date, **terms))
        notify(now, _advice(payout))
    for payout in payouts_of(run).filter(amount=0, items__hold__in=PayoutItem.CHOSEN).distinct():
        notify(now, _why_unpaid(payout))
    for line in items_of(run).filter(hold=PayoutItem.Hold.WITHHELD):
        changes = change(line.item, withheld_because=line.reason, withheld_amount=line.held_back)
        summary = f"Withheld {format_money(line.held_back)} of {line}: {line.reason}"
        record(actor, now, "payment.withheld", summary, line.item, line.item.organisation, changes)
    change(run, approved_at=now, approved_by=actor.user, approved_by_name=actor.name)
    change(run, accepted_warnings=found.warnings, paid_from=account._asdict())
    _leave_live(actor, now, run, Status.APPROVED, " ".join(each["message"] for each in found.warnings))
    tell_staff(now, run, "approved", "is approved", CASHIERS, "Download its file, and send it to the bank.")
    return run


@transaction.atomic
def reject_run(*, actor: Actor, now: datetime, run: PaymentRun, reason: str) -> PaymentRun:
    """Turn down a run, which frees its items for another. Its set-offs stand."""
    actor.require(*APPROVERS)
    _begin(run)
    check_status(run, Status.WAITING)
    _end(actor, now, run, Status.REJECTED, reason)
    tell_staff(now, run, "rejected", "was rejected", CASHIERS, reason)
    return run


@transaction.atomic
def cancel_run(*, actor: Actor, now: datetime, run: PaymentRun, reason: str) -> PaymentRun:
    """Drop a run that has not been approved, which frees its items for another. Its set-offs stand."""
    actor.require(*CASHIERS)
    _begin(run)
    check_status(run, *PaymentRun.LIVE)
    _end(actor, now, run, Status.CANCELLED, reason)
    return run


@followed
def void_run(*, actor: Actor, now: datetime, run: PaymentRun, reason: str) -> PaymentRun:
    """Cancel an approved run that was never sent, or that the bank refused. What it paid is owed again."""
    actor.require(*CASHIERS)
    _begin(run)
    check_voidable(run)
    sent = "Its file has been downloaded, so make sure that the bank will not pay it. " if run.downloaded_at else ""
    because = f"{sent}Cancelling {run} makes {format_money(run.total)} payable again."
    actor.require_second_person(*APPROVERS, because=because)
    for payout in payouts_of(run).filter(payment__status=Payment.Status.STANDING):
        _void(actor, now, payout, reason)
    _end(actor, now, run, Status.CANCELLED, reason)
    return run


@followed
def cancel_payment(*, actor: Actor, now: datetime, payout: Payout, reason: str) -> Payout:
    """Cancel one payment of an approved run. What it paid is owed again, and is set off against what is overdue."""
    actor.require(*CASHIERS)
    lock("ledger")
    payout.refresh_from_db()
    _begin(run := payout.run)
    check_cancellable(payout)
    sent = "Its file has been downloaded, so make sure that the bank will not pay it. " if payout.was_in_file else ""
    because = f"{sent}Cancelling {payout} makes {format_money(payout.amount)} payable again to {payout.payee}."
    actor.require_second_person(*APPROVERS, because=because)
    _void(actor, now, payout, reason)
    record(actor, now, "payment_run.payment_cancelled", f"Cancelled {payout}, to {payout.payee}: {reason}", run)
    set_off_before_paying(actor, now, payout.organisation)
    if all(each.status == "cancelled" for each in payouts_of(run).exclude(payment=None)):
        _end(actor, now, run, Status.CANCELLED, reason)
    return payout


@transaction.atomic
def download_file(*, actor: Actor, now: datetime, run: PaymentRun) -> bytes:
    """Return an approved run's pain.001 file, and record who took it. It is made afresh, and never stored."""
    from settlement.payouts.payment_file import as_pain_001  # slow to import, and every command loads this module

    actor.require(*CASHIERS)
    _begin(run)
    check_sendable(run, now)
    content, in_file = as_pain_001(run), [each.pk for each in payouts_in_file(run)]
    others = run.payouts.exclude(payment=None).exclude(pk__in=in_file)
    again = " again" if run.downloaded_at else ""
    record(actor, now, "payment_run.downloaded", f"Downloaded the payment file of {run}{again}", run)
    change(run, downloaded_at=run.downloaded_at or now, not_in_file=[each.reference for each in others])
    queue_run(now, run)
    return content


def check_approver(actor: Actor, run: PaymentRun) -> None:
    """Refuse unless a run waits for approval, and the actor would be a true second person."""
    check_status(run, Status.WAITING)
    if actor.user is None or actor.is_one_of(*run.editors):
        raise Forbidden("A payment run is approved by a person who has not prepared or edited it.")
    if alone := approved_alone_by(run, actor):
        payees = some_of([each.payee for each in alone])
        raise Forbidden(f"You alone approved the new bank details of {payees}, so another approver must approve this.")


def check_voidable(run: PaymentRun) -> None:
    """Refuse unless a run is approved, and none of its money is known to have moved."""
    check_status(run, Status.APPROVED)
    if moved := [each.reference for each in payouts_of(run) if each.status in ("confirmed", "returned")]:
        raise Conflict(
            f"The bank has acted on {some_of(moved)}, so {run} was sent. Record any payment that comes back."
        )


def check_sendable(run: PaymentRun, now: datetime) -> None:
    """Refuse unless a run is approved, and its file would pay nothing that has since been paid or become wrong."""
    check_status(run, Status.APPROVED)
    check_file(run, now)


def check_cancellable(payout: Payout) -> None:
    """Refuse unless a payment is approved, and its money is not known to have moved."""
    if not payout.is_on_its_way:
        raise Conflict(f"{payout} is {payout.status}, so it cannot be cancelled.")


def _begin(run: PaymentRun) -> None:
    lock("ledger")
    run.refresh_from_db()


def _void(actor: Actor, now: datetime, payout: Payout, reason: str) -> None:
    assert payout.payment
    void_payment(actor=actor, now=now, payment=payout.payment, reason=reason)
    close_deadlines(now, open_deadlines(payout.reference), cancel=True)


def _end(actor: Actor, now: datetime, run: PaymentRun, status: str, reason: str) -> None:
    change(run, ended_at=now, ended_by_name=actor.name, ended_because=reason)
    _leave_live(actor, now, run, status, reason)


def _leave_live(actor: Actor, now: datetime, run: PaymentRun, status: str, remarks: str) -> None:
    """Give a run a status in which it no longer holds its items."""
    changes = change(run, status=status)
    items_of(run).filter(is_reserved=True).update(is_reserved=False)
    summary = f"{run}, of {format_money(run.total)} on {run.payment_date}, was {status}. {remarks}".strip()
    record(actor, now, f"payment_run.{status}", summary, run, changes=changes)
    queue_run(now, run)


def _advice(payout: Payout) -> Message:
    assert payout.details
    return Message(
        "payment.remitted",
        f"The ISO pays you {format_money(payout.amount)} on {payout.run.payment_date}",
        payout.organisation,
        [Role.SETTLEMENT],
        "\n".join([f"It goes to {payout.details.summary}, with the reference {payout}.", *_items_in_words(payout)]),
        payout.get_absolute_url(),
        payout.reference,
    )


def _why_unpaid(payout: Payout) -> Message:
    """Return the notice for a payee that gets no remittance advice, because all that it is owed was held back."""
    return Message(
        "payment.held_back",
        f"The ISO's payment run of {payout.run.payment_date} pays you nothing",
        payout.organisation,
        [Role.SETTLEMENT],
        "\n".join(_items_in_words(payout)),
        f"/ledger/accounts/{payout.organisation.reference}/",
        payout.reference,
    )


def _items_in_words(payout: Payout) -> list[str]:
    return [
        f"{line}: {format_money(line.amount)} of {format_money(line.billed)}. {line.note}".strip()
        for line in payout.items.all()
    ]
