"""Undoing a return that never happened. The caller has authorised it, and holds the ledger's lock."""

from datetime import datetime

from iso_core.accounts.actors import Actor
from iso_core.audit.operations import change, record
from iso_core.errors import Conflict
from settlement.ledger.applying import allocate, apply_receipts, keep_deadlines, set_aside, take_back_set_offs
from settlement.ledger.hooks import drawing_changed
from settlement.ledger.matching import all_awaited
from settlement.ledger.models import Account, OpenItem, Payment, Posting
from settlement.ledger.paying import first_paid
from settlement.ledger.placing import Place, note_correction, post_reversal, put, unused_reference


def reinstate(actor: Actor, now: datetime, reversal: Payment, reason: str) -> None:
    """Void the row that returned a payment, so that the payment stands again as of its own date."""
    payment = reversal.origin
    assert payment
    _void(now, reversal)
    change(payment, status=Payment.Status.STANDING)
    if payment.kind == Payment.Kind.PAYOUT:
        _pay_again(now, payment, reversal)
    elif payment.kind != Payment.Kind.BANK_ENTRY:
        _receive_again(now, payment)
    if payment.kind == Payment.Kind.REALISED:
        drawing_changed(now, payment)
    summary = f"{payment} was not returned after all"
    note_correction(actor, now, payment, summary, reason)
    record(actor, now, "payment.undone", summary, payment, payment.organisation)


def _void(now: datetime, reversal: Payment) -> None:
    description, reference = f"{reversal} voided", unused_reference(reversal.reference, "voiding")
    amounts = {each.account: -each.amount for each in Posting.objects.filter(journal__payment=reversal)}
    post_reversal(now, reversal, reference, reversal.date, description, amounts)
    change(reversal, status=Payment.Status.VOIDED, reference=unused_reference(reversal.reference, "void"))


def _pay_again(now: datetime, payment: Payment, reversal: Payment) -> None:
    paid = first_paid(payment)
    items = list(OpenItem.objects.filter(pk__in=paid))
    set_aside(payment, -payment.amount)
    for item in items:
        take_back_set_offs(now, item, item.outstanding - paid[item.pk], reversal.date)
        apply_receipts(now, item.organisation, reversal.date)
        item.refresh_from_db()
        if item.outstanding > paid[item.pk]:
            raise Conflict(f"{item} has been paid since {payment} was returned. Undo that first.")
        allocate(payment, item, paid[item.pk], reversal.date)
    keep_deadlines(now, items)


def _receive_again(now: datetime, payment: Payment) -> None:
    """Put a receipt, or each of the parts that were returned with it, back where it was."""
    parts = list(payment.followers.filter(kind=Payment.Kind.PART, status=Payment.Status.RETURNED).order_by("id"))
    if parts:
        change(payment, status=Payment.Status.SPLIT)
    for each in parts or [payment]:
        place = _former_place(now, each)
        change(each, status=Payment.Status.STANDING, organisation=None, pays="")
        set_aside(each, -each.amount)
        if place:
            put(now, each, place, "Return undone")


def _former_place(now: datetime, payment: Payment) -> Place | None:
    """Return where a returned receipt was. There is none if it was unmatched, or its deposit has been replaced."""
    if (whose := payment.organisation) is None:
        return None
    taken_off = payment.journals.latest("id")
    if taken_off.postings.filter(account=Account.PARTICIPANTS).exists():
        return Place(whose, payment.amount, payment.pays)
    for each in all_awaited(now):
        if each.number == payment.pays and payment.amount <= each.amount:
            return Place(whose, payment.amount, awaited=each)
    return None
