"""Settling a debt without the debtor's money: by set-off, from collateral, or by writing it off.

The caller has authorised each.
"""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal

from django.db.models import F, Sum

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.audit.operations import next_numbers, record
from iso_core.db import lock
from iso_core.errors import Conflict
from iso_core.intervals import ONE_DAY, local_date
from iso_core.money import format_money
from iso_core.notices.operations import Message, notify
from settlement.ledger import refunds
from settlement.ledger.applying import allocate, apply_receipts, keep_deadlines, take_back
from settlement.ledger.hooks import recover_write_offs
from settlement.ledger.journals import Entry, post
from settlement.ledger.models import Account, OpenItem, Payment, subaccount
from settlement.ledger.queries import collateral_held, last_due_date, standing_write_offs


def set_off(actor: Actor, now: datetime, organisation: Organisation, *, overdue_by: date) -> list[Payment]:
    """Set what the ISO owes or withholds from an account against its debts that fell due before a day, and tell it.

    Each set-off counts from the debt's due date, or from when the ISO had the credit's money if that is later.
    What the ISO has reclaimed or paid in error goes first, due or not, so that it is not paid a second time.
    """
    lock("ledger")
    items = OpenItem.objects.filter(organisation=organisation).select_related("organisation").order_by("due_date", "id")
    made, today = [], local_date(now)
    debts, credits = items.filter(outstanding__gt=0), items.filter(outstanding__lt=0)
    is_repayment = refunds.is_repayment()
    while (debt := debts.filter(is_repayment).first()) and (credit := credits.filter(is_repayment).first()):
        made.append(_set_one_off(actor, now, debt, credit, min(debt.due_date, today)))
    while (debt := debts.filter(refunds.is_paid_in_error()).first()) and (credit := credits.first()):
        made.append(_set_one_off(actor, now, debt, credit, min(debt.due_date, today)))
    while (debt := debts.filter(due_date__lt=overdue_by).first()) and (credit := credits.first()):
        made.append(_set_one_off(actor, now, debt, credit, debt.due_date))
    return made


def set_off_before_paying(actor: Actor, now: datetime, organisation: Organisation) -> list[Payment]:
    """Set what the ISO owes an account against what is overdue on it, and then against what is written off."""
    made = set_off(actor, now, organisation, overdue_by=last_due_date(now) + ONE_DAY)
    if standing_write_offs().filter(organisation=organisation).exists():
        made += [each for answer in recover_write_offs(actor, now, organisation) for each in answer]
    return made


def drop_claim(actor: Actor, now: datetime, credit: OpenItem) -> None:
    """Stop claiming back a payment that was made in error and is now undone. `credit` is an item that it paid.

    Whatever was set off against the claim is owed by the ISO again.
    """
    if debt := refunds.billed_with(credit):
        today = local_date(now)
        for given in Payment.objects.filter(kind=Payment.Kind.SET_OFF, pays=debt.reference, amount__gt=F("set_aside")):
            take_back(now, given, given.amount - given.set_aside, today)
        credit.refresh_from_db()
        post_set_off(actor, now, debt, credit, -credit.outstanding, day=debt.billed_date or today, booked_date=today)


def draw_collateral(
    actor: Actor, now: datetime, organisation: Organisation, security: str, amount: Decimal, *, pays: Sequence[OpenItem]
) -> Payment:
    """Move cash that is held for a security on to the organisation's account, toward some debts first."""
    lock("ledger")
    if not 0 < amount <= collateral_held(security):
        raise Conflict(f"Only {format_money(collateral_held(security))} is held for {security}.")
    account = subaccount(Account.COLLATERAL, security)
    payment = _settle(now, organisation, Payment.Kind.COLLATERAL, "CD", amount, pays, account, f"Drawn from {security}")
    summary = f"Drew {format_money(amount)} of the cash held for {security}"
    record(actor, now, "payment.collateral_drawn", summary, payment, organisation)
    return payment


def write_off(
    actor: Actor, now: datetime, item: OpenItem, amount: Decimal, account: str = Account.BAD_DEBTS
) -> Payment:
    """Charge some of a debt to an account of the ISO's. Money that is later left over still recovers it."""
    lock("ledger")
    item.refresh_from_db()
    if not 0 < amount <= item.outstanding:
        raise Conflict(f"Only {format_money(item.outstanding)} is outstanding on {item}.")
    payment = _settle(
        now, item.organisation, Payment.Kind.WRITE_OFF, "WO", amount, [item], account, f"{item} written off"
    )
    record(actor, now, "payment.written_off", f"Wrote off {format_money(amount)} of {item}", payment, item.organisation)
    item.refresh_from_db()
    return payment


def undo_write_off(actor: Actor, now: datetime, payment: Payment) -> None:
    """Make what is still written off a debt again."""
    lock("ledger")
    payment.refresh_from_db()
    amount = payment.amount - payment.set_aside
    if payment.kind != Payment.Kind.WRITE_OFF or not amount or payment.organisation is None:
        raise Conflict(f"Nothing is written off under {payment}.")
    take_back(now, payment, amount, local_date(now))
    apply_receipts(now, payment.organisation, local_date(now))
    summary = f"{format_money(amount)} of {payment.pays} is no longer written off"
    record(actor, now, "payment.write_off_undone", summary, payment, payment.organisation)


def _settle(
    now: datetime,
    organisation: Organisation,
    kind: str,
    series: str,
    amount: Decimal,
    pays: Sequence[OpenItem],
    account: str,
    description: str,
) -> Payment:
    payment = Payment.objects.create(
        reference=_next_reference(series),
        date=local_date(now),
        amount=amount,
        unapplied=amount,
        memo=description,
        pays=" ".join(map(str, pays)),
        organisation=organisation,
        kind=kind,
    )
    amounts = {account: amount, Account.PARTICIPANTS: -amount}
    post(now, Entry(payment.date, payment.reference, description, organisation, amounts, payment))
    apply_receipts(now, organisation, payment.date)
    payment.refresh_from_db()
    return payment


def _set_one_off(actor: Actor, now: datetime, debt: OpenItem, credit: OpenItem, since: date) -> Payment:
    amount, day = min(debt.outstanding, -credit.outstanding), max(since, refunds.owed_since(credit))
    return post_set_off(actor, now, debt, credit, amount, day=day, booked_date=day)


def post_set_off(
    actor: Actor, now: datetime, debt: OpenItem, credit: OpenItem, amount: Decimal, *, day: date, booked_date: date
) -> Payment:
    """Store a set-off as two rows that add up to nothing: one settles the credit, and the other pays the debt.

    The debt counts as paid on `day`, and the books show it from `booked_date`, or from when they showed both items as
    owed if that is later. The caller holds the ledger's lock.
    """
    booked_date = max(booked_date, _open_in_books_since(debt), _open_in_books_since(credit))
    organisation, reference = debt.organisation, _next_reference("SO")
    terms = {"date": day, "memo": f"{credit} set off against {debt}", "organisation": organisation, "kind": "set_off"}
    taken = Payment.objects.create(reference=f"{reference}/{credit}", amount=-amount, unapplied=-amount, **terms)
    allocate(taken, credit, -amount, booked_date)
    keep_deadlines(now, [credit])
    given = Payment.objects.create(
        reference=reference, amount=amount, unapplied=amount, pays=debt.reference, origin=taken, **terms
    )
    apply_receipts(now, organisation, booked_date)
    summary = f"{format_money(amount)} that the ISO owed on {credit} is set off against {debt}"
    record(actor, now, "payment.set_off", summary, given, organisation)
    body = f"The due date of {debt} is {debt.due_date}. This much of it counts as paid on {day}."
    url = f"/ledger/accounts/{organisation.reference}/"
    notify(now, Message("payment.set_off", summary, organisation, [Role.SETTLEMENT], body, url, debt.reference))
    return given


def _open_in_books_since(item: OpenItem) -> date:
    """Return the last day on which the books added to what is owed on an item, by billing it or undoing a payment."""
    by_day = item.allocations.values_list("date").annotate(Sum("amount"))
    return max([item.billed_date or date.min, *(day for day, net in by_day if day and net * item.amount < 0)])


def _next_reference(series: str) -> str:
    while Payment.objects.filter(reference=(reference := f"{series}-{next_numbers(series)[0]:06}")).exists():
        pass  # a bank happens to have used it
    return reference
