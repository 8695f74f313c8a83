"""Pending items whose code is not in the catalogue. They are held off statements until staff put them right."""

from datetime import datetime

from django.db import transaction
from django.db.models import ProtectedError
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.business_days.queries import business_calendar, close_of_business
from iso_core.db import lock
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import close_deadlines, set_deadline
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import local_date
from iso_core.money import format_money
from iso_core.notices.operations import Message, notify
from settlement.runs.rules.codes import require_code
from settlement.statements.models import PendingItem
from settlement.statements.queries import held_items
from settlement.statements.rules import GST_CODES

CORRECTORS = (Role.ISO_SETTLEMENT,)
_DEADLINE = "unknown_code"


@transaction.atomic
def report_held_items(*, now: datetime) -> None:
    """Tell staff once of each held item, and keep a deadline of the next business day open until it is put right."""
    lock("held items")
    held = {f"pending item {item.pk}": item for item in held_items()}
    reported = Deadline.objects.filter(key=_DEADLINE, closed_at=None)
    close_deadlines(now, reported.exclude(subject__in=held))
    for subject in sorted(held.keys() - set(reported.values_list("subject", flat=True))):
        item, url = held[subject], reverse("statements:held")
        title = f"Give a line code to {format_money(item.amount)} for {item.organisation.with_id}"
        due_at = close_of_business(business_calendar().after(local_date(now), 1))
        set_deadline(now, subject, _DEADLINE, title=title, due_at=due_at, roles=CORRECTORS, url=url)
        body = f"“{item.code}” is not a line code, so this is held off statements: {item.description}"
        notify(now, Message("pending_item.held", title, None, CORRECTORS, body, url))


def check_held(item: PendingItem) -> None:
    """Refuse unless the item is still held."""
    if not held_items().filter(pk=item.pk).exists():
        raise Conflict(f"{item} is not held: it has a line code, or has been billed or cancelled.")


@transaction.atomic
def recode_item(*, actor: Actor, now: datetime, item: PendingItem, code: str) -> None:
    """Give a held item a code from the catalogue, so that the next final statement bills it."""
    actor.require(*CORRECTORS)
    lock("statements")
    check_held(item)
    if require_code(code).name in GST_CODES:
        raise Refusal("GST is worked out from the other lines, so no item is billed under its codes.", code="tax_code")
    if PendingItem.objects.filter(organisation=item.organisation, code=code, reference=item.reference).exists():
        raise Conflict(f"{item.reference} has already raised an item under that code. If this repeats it, cancel this.")
    changes = change(item, code=code)
    record(actor, now, "statements.item_recoded", f"Gave {item.reference} the line code {code}", item, changes=changes)
    report_held_items(now=now)


@transaction.atomic
def cancel_item(*, actor: Actor, now: datetime, item: PendingItem, reason: str) -> None:
    """Delete a held item that should never be billed, once an approver agrees. The audit trail keeps its terms."""
    actor.require(*CORRECTORS)
    lock("statements")
    check_held(item)
    try:
        PendingItem.objects.filter(pk=item.pk).delete()
    except ProtectedError as error:
        raise Conflict(f"Other records depend on {item}, so give it a line code instead.") from error
    terms = f"{format_money(item.amount)} for {item.organisation.with_id} ({item}: {item.description})"
    actor.require_second_person(Role.ISO_APPROVER, because=f"This cancels {terms}, which would never be billed.")
    record(actor, now, "statements.item_cancelled", f"Cancelled {terms}: {reason}", item)
    report_held_items(now=now)
