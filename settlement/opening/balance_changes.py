"""Adding and replacing balances brought forward, whether a file gives them or a person enters one."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import cache

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.business_days.queries import business_calendar
from iso_core.errors import Conflict, Refusal, require_reason
from iso_core.intervals import Period
from iso_core.money import format_money
from iso_core.notices.operations import Message, notify
from settlement.defaults.charges import follow_taken_out
from settlement.ledger import bringing_forward
from settlement.ledger.bringing_forward import Unpaid
from settlement.ledger.journals import CASHIERS
from settlement.ledger.models import BroughtForward, Payment
from settlement.ledger.rules import one_spelling
from settlement.opening.taking_out import lock_money, undo_balances
from settlement.opening.window import first_issue

Key = tuple[int, str]


@transaction.atomic
def enter_balance(
    *,
    actor: Actor,
    now: datetime,
    organisation: Organisation,
    reference: str,
    due_date: date,
    amount: Decimal,
    reason: str,
    period: Period | None = None,
    interest_charged_date: date | None = None,
) -> BroughtForward:
    """Bring one balance forward, in place of any with its account and reference. An amount of zero takes one out.

    Once statements are out, it needs an approver and the account's holder is told.
    """
    actor.require(*CASHIERS)
    require_reason(reason)
    row = Unpaid(organisation, reference, due_date, amount, period, interest_charged_date)
    if causes := [f"{cause.capitalize()}." for _, cause in faults_of(row)]:
        raise Refusal(" ".join(causes), code="bad_date")
    lock_money()
    stored, what = stored_balances(), f"{reference} of {organisation.with_id}"
    before, after = terms_before(stored, row), terms_of(row)
    if before is None and not amount:
        raise Conflict(f"{what} has not been brought forward, so there is nothing to take out.")
    if before == after:
        raise Conflict(f"{what} is already brought forward as {after}.")
    replace_balances(actor, now, [row], stored)
    entered = (stored_balances() if amount else stored)[key_of(row)]
    summary = f"The balance brought forward as {what} is " + (f"now {after}, and was {before}" if before else after)
    if first_issue():
        meaning = "A positive amount is owed to the ISO. It is not taxed again."
        actor.require_second_person(Role.ISO_APPROVER, because=f"{summary}. {meaning}")
        subject, url = (
            f"The balance brought forward as {reference} has changed",
            f"/ledger/accounts/{organisation.reference}/",
        )
        body, number = f"{summary}. {meaning}", entered.item.reference
        notify(now, Message("payment.brought_forward", subject, organisation, [Role.SETTLEMENT], body, url, number))
    record(actor, now, "books.balance_entered", f"{summary}: {reason}", entered.item)
    return entered


def replace_balances(
    actor: Actor, now: datetime, rows: Sequence[Unpaid], stored: Mapping[Key, BroughtForward]
) -> list[Payment]:
    """Store rows in place of those with their keys, and return the unmatched receipts that then found their debts.

    The caller has authorised it, and holds the locks of `lock_money`.
    """
    old = [stored[key] for key in map(key_of, rows) if key in stored]
    undo_balances(now, old)
    new = _with_periods([row for row in rows if row.amount])
    items, undone = bringing_forward.bring_forward(now, new), [each.item for each in old]
    for row, item in zip(new, items, strict=True):
        if replaced := stored.get(key_of(row)):
            bringing_forward.hand_over(replaced.item, item)
    bringing_forward.apply_earlier_money(now, [*undone, *items])
    matched = bringing_forward.match_waiting_receipts(actor, now, items)
    follow_taken_out(now, undone)
    return matched


def faults_of(row: Unpaid) -> Iterator[tuple[str, str]]:
    """Yield the field and the cause of each way in which a row's dates disagree."""
    if row.interest_charged_date and row.interest_charged_date < row.due_date:
        yield "interest_charged_date", "interest cannot have been charged before the due date"
    if row.period and row.period.first_date > row.due_date:
        yield "period", "the period begins after the due date"


def key_of(row: Unpaid) -> Key:
    """Return what a balance is known by: its account, and its reference whatever the case or spacing."""
    return row.organisation.pk, one_spelling(row.reference)


def stored_balances() -> dict[Key, BroughtForward]:
    """Return every balance that is brought forward, by its key."""
    every = BroughtForward.objects.select_related("item__organisation__participant")
    return {(each.item.organisation_id, one_spelling(each.reference)): each for each in every}


def terms_before(stored: Mapping[Key, BroughtForward], row: Unpaid) -> str | None:
    """Return the terms of the balance that a row would replace, if any. Its period counts only if both have one."""
    if (old := stored.get(key_of(row))) is None:
        return None
    item, period = old.item, row.period and (old.item.period or row.period)
    return terms_of(
        Unpaid(row.organisation, old.reference, item.due_date, item.amount, period, old.interest_charged_date)
    )


def terms_of(row: Unpaid) -> str:
    """Return a balance's amount and dates in a line."""
    period = f", for {row.period}" if row.period else ""
    charged = f", interest charged to {row.interest_charged_date}" if row.interest_charged_date else ""
    return f"{format_money(row.amount)} due {row.due_date}{period}{charged}" if row.amount else "taken out"


def _with_periods(rows: Sequence[Unpaid]) -> list[Unpaid]:
    """Give each pool participant's row a period: its own, or else the last whose finals were out by its due date."""
    calendar = business_calendar()

    @cache
    def billed_by(day: date) -> Period:
        period = Period.of(day).shifted(-1)
        return period if calendar.settlement_dates(period).final <= day else period.shifted(-1)

    return [
        row._replace(
            period=(row.period or billed_by(row.due_date)) if hasattr(row.organisation, "participant") else None
        )
        for row in rows
    ]
