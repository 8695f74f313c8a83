"""Putting a receipt on an account, and taking it off again. The caller has authorised it, and holds the lock."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Sum

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.audit.operations import change, record
from iso_core.errors import Conflict, Refusal, require_reason
from iso_core.money import ZERO, format_money, round_cents
from registration.participants.hooks import refuse_if_blocked
from settlement.ledger.applying import allocations_of, apply_receipts, set_aside
from settlement.ledger.hooks import Awaited, deposit_undone, reversal_blockers
from settlement.ledger.journals import Entry, post
from settlement.ledger.models import Account, Correction, Payment, Posting
from settlement.ledger.queries import collateral_held, journals_of
from settlement.ledger.refunds import undo_refunds_of


@dataclass(frozen=True)
class Place:
    """Where an amount goes: to an account, where it `pays` some items first, or else to what is `awaited` of it."""

    organisation: Organisation | None
    amount: Decimal
    pays: str = ""
    awaited: Awaited | None = None


def check_standing_receipt(payment: Payment) -> None:
    """Refuse unless a payment is a receipt that staff can still put on one account or another."""
    if payment.status != Payment.Status.STANDING:
        raise Conflict(f"{payment} is {'a reversal' if payment.status == 'reversal' else payment.status}.")
    if not payment.is_standing_receipt:
        cause = (
            "It was drawn from the security held."
            if payment.kind in ("realised", "collateral")
            else "It is not a receipt."
        )
        raise Refusal(f"{payment} has been acted on.", code="acted_on", details=[cause])


def check_not_acted_on(payment: Payment) -> None:
    """Refuse if something that relied on a receipt would not be undone by taking it off its account."""
    blockers = reversal_blockers(payment, list(allocations_of(payment)))
    refuse_if_blocked(blockers, f"{payment} has been acted on.", code="acted_on", rule="")


def put(now: datetime, payment: Payment, place: Place, description: str, source: str = Account.UNMATCHED) -> None:
    """Move an unmatched receipt, or one that is fresh from the bank, to a place."""
    assert place.organisation
    day = payment.date if source == Account.BANK else day_in_books(payment)
    credits: dict[str, Decimal] = {Account.PARTICIPANTS: payment.amount}
    change(payment, organisation=place.organisation, pays=place.pays)
    if awaited := place.awaited:
        tax = round_cents(payment.amount * awaited.gst_share)
        credits = {awaited.account: payment.amount - tax, Account.GST: tax}
        change(payment, held_for=awaited.number)
        set_aside(payment, payment.amount)
    amounts = {source: payment.amount, **{account: -amount for account, amount in credits.items()}}
    post(now, Entry(day, payment.reference, description, place.organisation, amounts, payment))
    apply_receipts(now, place.organisation, day)
    payment.refresh_from_db()


def take_off(now: datetime, payment: Payment, description: str, day: date | None = None) -> None:
    """Move a receipt back to the unmatched queue, if it is not there. What it paid is owed again."""
    if (organisation := payment.organisation) is None:
        return
    check_not_acted_on(payment)
    day, held_for = max(day or date.min, day_in_books(payment)), payment.held_for
    debits = _undo_holding(payment) if held_for else {str(Account.PARTICIPANTS): payment.amount}
    undo_refunds_of(now, payment)
    change(payment, organisation=None, pays="")
    amounts: dict[str, Decimal] = {**debits, Account.UNMATCHED: -payment.amount}
    post(now, Entry(day, payment.reference, description, organisation, amounts, payment))
    apply_receipts(now, organisation, day)
    payment.refresh_from_db()
    if held_for:
        deposit_undone(now, payment, held_for)


def divide(actor: Actor, now: datetime, payment: Payment, places: Sequence[Place]) -> list[Payment]:
    """Replace an unmatched receipt by a part for each place. A part with no organisation waits unmatched."""
    change(payment, status=Payment.Status.SPLIT)
    set_aside(payment, payment.amount)
    parts = []
    for number, place in enumerate(places, payment.followers.count() + 1):
        # The whole memo may name other participants' statements, so a part has only what concerns its own account.
        part = Payment.objects.create(
            reference=unused_reference(payment.reference, f"part {number}"),
            date=payment.date,
            amount=place.amount,
            unapplied=place.amount,
            payer=payment.payer,
            memo=place.pays[:200],
            kind=Payment.Kind.PART,
            origin=payment,
        )
        if place.organisation:
            put(now, part, place, "Part of a receipt")
        summary = f"Received {format_money(part.amount)} as {part}"
        record(actor, now, "receipt.posted", summary, part, place.organisation)
        parts.append(part)
    return parts


def note_correction(actor: Actor, now: datetime, payment: Payment, summary: str, reason: str) -> None:
    """Keep why a payment was corrected. The reason may well name the true payer, so it is for staff alone."""
    require_reason(reason)
    Correction.objects.create(payment=payment, at=now, actor_name=actor.name, summary=summary, reason=reason)
    record(actor, now, "receipt.reversal_reason", f"{summary} because: {reason}", payment)


def post_reversal(
    now: datetime, payment: Payment, reference: str, day: date, description: str, amounts: Mapping[str, Decimal]
) -> Payment:
    """Store and return the row of the opposite sign that undoes a payment, with a journal of `amounts`."""
    reversal = Payment.objects.create(
        reference=reference,
        date=day,
        amount=-payment.amount,
        set_aside=-payment.amount,
        unapplied=ZERO,
        memo=description[:200],
        organisation=payment.organisation,
        kind=payment.kind,
        status=Payment.Status.REVERSAL,
        origin=payment,
    )
    post(now, Entry(max(day, day_in_books(payment)), reference, description, payment.organisation, amounts, reversal))
    return reversal


def unused_reference(reference: str, note: str) -> str:
    """Return a reference for a row that follows from another, such as "W3 (part 2)"."""
    found, number = f"{reference[:75]} ({note})", 1
    while Payment.objects.filter(reference=found).exists():
        number += 1
        found = f"{reference[:75]} ({note}, {number})"
    return found


def day_in_books(payment: Payment) -> date:
    """Return the day on which a correction of a payment is posted: its own, unless a journal of it is dated later."""
    days = [payment.date, *journals_of(payment).values_list("date", flat=True)]
    if payment.kind == Payment.Kind.PART and payment.origin:  # it cannot arrive before the whole has left its account
        days.append(day_in_books(payment.origin))
    return max(days)


def _undo_holding(payment: Payment) -> dict[str, Decimal]:
    """Free a receipt that is held for a security or an application, and return the debits that undo its credits."""
    own = Posting.objects.filter(
        journal__payment=payment, account__in=[Account.COLLATERAL, Account.REVENUE, Account.GST]
    )
    debits: dict[str, Decimal] = defaultdict(Decimal)
    for account, part, amount in own.values_list("account", "subaccount").annotate(Sum("amount")):
        if account == Account.COLLATERAL and collateral_held(part) + amount < 0:
            details = [
                f"Some of the deposit for {part} has been drawn on or released.",
                "Use “Take a receipt out” in Deposits.",
            ]
            raise Refusal(f"{payment} has been acted on.", code="acted_on", details=details)
        debits[f"{account}:{part}"] -= amount
    change(payment, held_for="")
    set_aside(payment, -payment.amount)
    return debits
