"""Setting off and writing off a debtor's debts in the ledger. The caller holds its lock."""

from datetime import date, datetime
from decimal import Decimal

from django.db.models import F

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.audit.operations import change
from iso_core.intervals import ONE_DAY, local_date
from iso_core.jobs.operations import SCHEDULER
from settlement.defaults.models import DefaultedDebt
from settlement.defaults.queries import money_toward, unpaid
from settlement.ledger import offsetting
from settlement.ledger.applying import apply_receipts
from settlement.ledger.models import Account, OpenItem, Payment
from settlement.ledger.queries import last_due_date, total_of
from settlement.ledger.refunds import owed_since


def set_off_account(actor: Actor, now: datetime, organisation: Organisation) -> list[Payment]:
    """Set what the ISO owes an account against what is overdue on it, and then against what is written off."""
    overdue_by = last_due_date(now) + ONE_DAY
    made = offsetting.set_off(actor, now, organisation, overdue_by=overdue_by)
    for debt in DefaultedDebt.objects.filter(item__organisation=organisation, written_off__gt=0):
        if OpenItem.objects.filter(organisation=organisation, outstanding__lt=0).exists():
            lift_write_off(actor, now, debt)
            by = max(overdue_by, debt.item.due_date + ONE_DAY)  # an invoice can be written off on its due date
            made += offsetting.set_off(actor, now, organisation, overdue_by=by)
            keep_written_off(actor, now, debt)
    return made


def set_off_before_late_money(now: datetime, debt: OpenItem) -> None:
    """Set off what the ISO already owed when a debt was paid late, as it would have had the debt been seen unpaid."""
    for credit in OpenItem.objects.filter(organisation=debt.organisation, outstanding__lt=0).order_by("due_date", "id"):
        day = max(debt.due_date, owed_since(credit))
        late = money_toward(debt).filter(payment__date__gt=day, payment__kind__in=Payment.RECEIPTS)
        set_off_as_of(now, debt, credit, total_of(late), day)


def set_off_as_of(now: datetime, debt: OpenItem, credit: OpenItem, most: Decimal, day: date) -> None:
    """Set up to `most` of a credit against one debt, ahead of any later money or write-off. It is booked today."""
    credit.refresh_from_db()
    if (amount := min(most, -credit.outstanding)) > 0:
        offsetting.post_set_off(SCHEDULER, now, debt, credit, amount, day=day, booked_date=local_date(now))


def keep_written_off(actor: Actor, now: datetime, debt: DefaultedDebt) -> None:
    """Write off what is outstanding on a debt, as far as was approved. So a recovery that bounces is written off again.

    What was levied has been paid by other participants, so it is no loss of the ISO's.
    """
    item = debt.item
    item.refresh_from_db()
    if (amount := min(item.outstanding, debt.write_off_approved - (unpaid(item) - item.outstanding))) > 0:
        offsetting.write_off(actor, now, item, amount, Account.DEFAULTS if debt.levied_date else Account.BAD_DEBTS)
    change(debt, written_off=unpaid(item) - item.outstanding)


def lift_write_off(actor: Actor, now: datetime, debt: DefaultedDebt) -> None:
    """Make all that is written off of a debt outstanding again."""
    standing = Payment.objects.filter(kind=Payment.Kind.WRITE_OFF, pays=debt.item.reference, amount__gt=F("set_aside"))
    while payment := standing.order_by("id").last():
        offsetting.undo_write_off(actor, now, payment)


def void_write_offs(actor: Actor, now: datetime, debt: DefaultedDebt) -> None:
    """Treat a debt as never written off, so that money pays it in its turn again."""
    lift_write_off(actor, now, debt)
    for payment in Payment.objects.filter(kind=Payment.Kind.WRITE_OFF, pays=debt.item.reference):
        change(payment, status=Payment.Status.VOIDED)
    apply_receipts(now, debt.item.organisation, local_date(now))
