"""Undoing a return that never happened. The caller has authorised it, and holds the ledger's lock."""

from datetime import datetime

from iso_core.accounts.actors import Actor
from iso_core.audit.operations import change, record
from iso_core.errors import Conflict
from iso_core.money import ZERO
from settlement.ledger.applying import allocate, apply_receipts, keep_deadlines, set_aside, take_back_set_offs
from settlement.ledger.hooks import drawing_changed
from settlement.ledger.journals import Entry, post
from settlement.ledger.matching import places_for
from settlement.ledger.models import Account, OpenItem, Payment, Posting
from settlement.ledger.placing import Place, day_in_books, note_correction, put, unused_reference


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
    opposite = Payment.objects.create(
        reference=reference,
        date=reversal.date,
        amount=-reversal.amount,
        set_aside=-reversal.amount,
        unapplied=ZERO,
        memo=description[:200],
        organisation=reversal.organisation,
        kind=reversal.kind,
        status=Payment.Status.REVERSAL,
        origin=reversal,
    )
    amounts = {each.account: -each.amount for each in Posting.objects.filter(journal__payment=reversal)}
    post(now, Entry(day_in_books(reversal), reference, description, reversal.organisation, amounts, opposite))
    change(reversal, status=Payment.Status.VOIDED, reference=unused_reference(reversal.reference, "void"))


def _pay_again(now: datetime, payment: Payment, reversal: Payment) -> None:
    # Each return is undone in full, so the first allocation to an item is what the payment pays on it.
    paid = dict(payment.allocations.filter(amount__lt=0).order_by("-id").values_list("item", "amount"))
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
    """Put a receipt back on its account. One that was split or held apart is matched afresh, or waits unmatched."""
    whose = payment.organisation
    change(payment, organisation=None)
    set_aside(payment, -payment.amount)
    apart = Posting.objects.filter(journal__payment=payment, account__in=[Account.COLLATERAL, Account.REVENUE])
    places = [Place(whose, payment.amount)] if whose and not apart.exists() else places_for(now, payment)
    if len(places) == 1:
        put(now, payment, places[0], "Return undone")
