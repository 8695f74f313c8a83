"""Naming the first month that is billed here. Earlier months can be loaded and settled, but never issued."""

from datetime import datetime

from django.db import transaction
from django.db.models import Min

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.errors import Conflict
from iso_core.intervals import Period
from settlement.cycle.models import Look
from settlement.cycle.takeover import forget_checks, forget_earlier_months
from settlement.opening.setup.storing import locked_installation
from settlement.statements.models import BilledElsewhere, Issue


@transaction.atomic
def set_first_period(*, actor: Actor, now: datetime, period: Period | None) -> bool:
    """Name the first period, or with None clear it, and return whether that changed anything.

    Once statements are out, it can only become the earliest month that has them.
    """
    actor.require(Role.ISO_ADMINISTRATOR)
    lock("credit")
    lock("statements")
    row = locked_installation()
    if row.first_period == period:
        return False
    _check_change(row.first_period, period)
    changes = change(row, first_period=period)
    forget_checks(now)
    if period:
        forget_earlier_months(now, period)
    Look.objects.all().delete()  # so that the next tick takes up any month that is now billed here
    summary = f"Named {period.name} as the first period" if period else "Cleared the first period"
    record(actor, now, "setup.first_period", summary, row, changes=changes)
    return True


def clear_first_period(*, actor: Actor, now: datetime) -> bool:
    """Go back to having no first period, so that the scheduler bills each month as it ends."""
    return set_first_period(actor=actor, now=now, period=None)


def earliest_issued() -> Period | None:
    """Return the earliest month that has statements of any kind."""
    found: Period | None = Issue.objects.aggregate(first=Min("period"))["first"]
    return found


def _check_change(before: Period | None, period: Period | None) -> None:
    if (issued := earliest_issued()) is None:
        return
    if period != issued:
        raise Conflict(
            f"Statements have been issued here for {issued.name}, so no other month can be the first period.",
            code="first_period_fixed",
        )
    # What was billed elsewhere counts only for months before the first period. The rest serves a parallel run.
    newly_counted = BilledElsewhere.objects.filter(period__lt=period, **({"period__gte": before} if before else {}))
    if row := newly_counted.order_by("period").first():
        raise Conflict(
            f"What was billed elsewhere for {row.period.name} would become opening data, which cannot change once "
            "statements are out. Take it out first.",
            code="opening_closed",
        )
