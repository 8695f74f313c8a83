"""Items that an earlier system left unpaid. Their tax and revenue are in its books, so they touch neither here."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction
from django.db.models import Sum

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.audit.operations import change, next_numbers, record
from iso_core.db import lock
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import close_deadlines, open_deadlines
from iso_core.errors import Conflict
from iso_core.installation.queries import first_period, is_before_first_period
from iso_core.intervals import ONE_DAY, Period, local_date
from iso_core.money import ZERO, format_money
from settlement.ledger.applying import apply_receipts, payment_deadline, take_back_set_offs
from settlement.ledger.journals import Entry, first_open_day, post
from settlement.ledger.matching import places_for
from settlement.ledger.models import Account, Allocation, BroughtForward, OpenItem, Payment
from settlement.ledger.placing import put


class Unpaid(NamedTuple):
    """An item as the earlier system has it, with its tax. Positive is owed to the ISO."""

    organisation: Organisation
    reference: str
    due_date: date
    amount: Decimal
    period: Period | None = None
    interest_charged_date: date | None = None


def opening_day(now: datetime, otherwise: date = date.max) -> date:
    """Return the day in the books of opening data: the eve of the first period, or `otherwise` if none is named.

    It is never in the future, or in a closed month.
    """
    first = first_period()
    return max(min(local_date(now), first.first_date - ONE_DAY if first else otherwise), first_open_day())


def bring_forward(now: datetime, unpaid: Sequence[Unpaid]) -> list[OpenItem]:
    """Post some items against the opening account. The caller holds the ledger's lock, and then applies receipts."""
    if not unpaid:
        return []
    day = opening_day(now, min(each.due_date for each in unpaid))
    items = OpenItem.objects.bulk_create(
        OpenItem(
            organisation=each.organisation,
            reference=f"{BroughtForward.SERIES}-{number:06}",
            description=f"Brought forward: {each.reference}",
            period=each.period,
            billed_date=day,
            due_date=each.due_date,
            amount=each.amount,
            outstanding=each.amount,
        )
        for each, number in zip(unpaid, next_numbers(BroughtForward.SERIES, len(unpaid)), strict=True)
    )
    BroughtForward.objects.bulk_create(
        BroughtForward(item=item, reference=each.reference, interest_charged_date=each.interest_charged_date)
        for each, item in zip(unpaid, items, strict=True)
    )
    post(now, *(_entry(item, item.amount) for item in items))
    return items


def take_out(now: datetime, row: BroughtForward) -> None:
    """Undo an item as of its own day, leaving it at nothing. Money that paid it is free again.

    The caller holds the ledger's lock, and then applies the account's receipts.
    """
    item = row.item
    item.refresh_from_db()
    day, amount, what = item.billed_date or item.due_date, item.amount, f"{row} of {item.organisation.with_id}"
    if day < first_open_day():
        message = f"{what} is in the books for {Period.of(day).name}, which are closed."
        raise Conflict(f"{message} Give the difference another reference.", code="month_closed")
    if amount > 0:
        _free_payments(item)
    else:
        take_back_set_offs(now, item, -amount, day)
        if paid := item.outstanding - amount:
            advice = "Void that payment first, or give the difference another reference."
            raise Conflict(f"The ISO has paid {format_money(paid)} of {what}. {advice}", code="acted_on")
    change(item, amount=ZERO, outstanding=ZERO, description=f"{item.description} (taken out)")
    post(now, _entry(item, -amount))
    close_deadlines(now, open_deadlines(item.reference), cancel=True)
    Deadline.objects.filter(subject=item.reference).update(missed_at=None)
    BroughtForward.objects.filter(pk=row.pk).delete()


def hand_over(old: OpenItem, new: OpenItem) -> None:
    """Give a corrected item the receipts that were meant for the one that it replaces, and any withholding."""
    for payment in Payment.objects.filter(kind__in=Payment.RECEIPTS, pays__contains=old.reference):
        change(payment, pays=payment.pays.replace(old.reference, new.reference))
    if new.amount < 0:
        change(new, withheld_because=old.withheld_because, withheld_amount=old.withheld_amount)


def apply_earlier_money(now: datetime, items: Iterable[OpenItem]) -> None:
    """Apply afresh the money on the accounts of some items that have just been brought forward or taken out."""
    money = Payment.objects.filter(organisation__in={item.organisation_id for item in items}, amount__gt=0)
    for organisation in Organisation.objects.filter(pk__in=money.values("organisation")).order_by("pk"):
        apply_receipts(now, organisation, date.min)


def match_waiting_receipts(actor: Actor, now: datetime, items: Iterable[OpenItem]) -> list[Payment]:
    """Match and return the unmatched receipts that would have gone to some new items, had those come first."""
    numbers, matched = {item.reference for item in items}, []
    waiting = Payment.objects.filter(
        organisation=None, kind=Payment.Kind.RECEIPT, status=Payment.Status.STANDING, corrections=None
    )
    for receipt in waiting.exclude(memo="").order_by("date", "id") if numbers else ():
        places = places_for(now, receipt)
        if len(places) == 1 and numbers.intersection(places[0].pays.split()):
            whose = places[0].organisation
            put(now, receipt, places[0], "Receipt matched")
            record(actor, now, "receipt.matched", f"Matched {receipt} to {whose}", receipt, whose)
            matched.append(receipt)
    return matched


@transaction.atomic
def watch_brought_forward(*, now: datetime) -> None:
    """Keep a deadline for each unpaid item once the first period has begun, and none before.

    One that is already past is not announced. A debtor hears of its default instead.
    """
    running = Deadline.objects.filter(key="pay", closed_at=None, subject__startswith=f"{BroughtForward.SERIES}-")
    if is_before_first_period(now):
        close_deadlines(now, running, cancel=True)
        return
    unpaid = OpenItem.objects.filter(brought_forward__isnull=False).exclude(outstanding=0)
    unwatched = unpaid.exclude(reference__in=running.values("subject"))
    if unwatched.exists():
        lock("ledger")
        deadlines = [payment_deadline(now, item) for item in unwatched.select_related("organisation__participant")]
        for each in deadlines:
            if each.due_at < now:
                each.missed_at, each.reminded_at = each.due_at, now
        Deadline.objects.bulk_create(deadlines)


def _entry(item: OpenItem, amount: Decimal) -> Entry:
    amounts: dict[str, Decimal] = {Account.PARTICIPANTS: amount, Account.OPENING: -amount}
    return Entry(item.billed_date or item.due_date, item.reference, item.description, item.organisation, amounts)


def _free_payments(debt: OpenItem) -> None:
    """Reverse a debt's allocations, each on its own day."""
    nets = list(debt.allocations.values_list("payment", "date").annotate(net=Sum("amount")).exclude(net=0))
    Allocation.objects.bulk_create(Allocation(payment_id=pk, item=debt, amount=-net, date=day) for pk, day, net in nets)
    freed: dict[int, Decimal] = defaultdict(Decimal)
    for pk, _, net in nets:
        freed[pk] += net
    for payment in Payment.objects.filter(pk__in=freed):
        change(payment, unapplied=payment.unapplied + freed[payment.pk])
