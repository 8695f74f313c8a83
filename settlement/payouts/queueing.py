"""Keeping each run, and each payment that the bank has not shown, in the right work queue."""

from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Q, QuerySet

from iso_core.accounts.roles import Role
from iso_core.audit.operations import change
from iso_core.business_days.queries import business_calendar, close_of_business, due_in_business_days
from iso_core.db import lock
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import close_deadlines, open_deadlines, set_deadline
from iso_core.intervals import local_date
from iso_core.money import format_money
from iso_core.notices.operations import Message, notify
from settlement.ledger.journals import CASHIERS
from settlement.ledger.models import Payment
from settlement.payouts.models import PaymentRun, Payout
from settlement.payouts.reviewing import review
from settlement.payouts.sending import objections

Status = PaymentRun.Status
APPROVERS = (Role.ISO_APPROVER,)
BUSINESS_DAYS_TO_CLEAR = 2
_LEAST_TIME = timedelta(hours=1)  # for stopping a payment, so that the deadline is never born late
_UNCONFIRMED, _SEND, _STOP = "confirm_payment", "send_run", "stop_payment"
# What a run waits for in each status: the deadline's key, its title, and whose queue it is in.
_STEPS: dict[str, tuple[str, str, tuple[Role, ...]]] = {
    Status.DRAFT: ("prepare_run", "Finish the payment run, and send it for approval", CASHIERS),
    Status.WAITING: ("approve_run", "Approve or reject the payment run", APPROVERS),
    Status.APPROVED: (_SEND, "Download the payment file, and send it to the bank", CASHIERS),
}


def queue_run(now: datetime, run: PaymentRun) -> None:
    """Put a run in the queue of whoever acts next, and take it out of the others."""
    running = open_deadlines(run.number)
    if run.status not in _STEPS or run.downloaded_at:
        close_deadlines(now, running, cancel=run.status == Status.CANCELLED)
        return
    key, title, roles = _STEPS[run.status]
    close_deadlines(now, running.exclude(key=key), cancel=run.status == Status.DRAFT)
    due_at = close_of_business(run.payment_date)
    set_deadline(now, run.number, key, title=title, due_at=due_at, roles=roles, url=run.get_absolute_url())


def tell_staff(now: datetime, run: PaymentRun, event: str, what: str, roles: tuple[Role, ...], body: str = "") -> None:
    """Send staff a notice about a run. `what` ends the sentence that names it."""
    subject = f"Payment run {run}, of {format_money(run.total)}, {what}"
    notify(now, Message(f"payment_run.{event}", subject, None, roles, body, run.get_absolute_url(), run.number))


@transaction.atomic
def watch_payouts(*, now: datetime) -> None:
    """Hand back each run that can no longer be approved, and queue each payment that is wrong or slow to be shown."""
    lock("ledger")
    for run in PaymentRun.objects.filter(status=Status.WAITING):
        if changes := review(run, now).changes:
            change(run, status=Status.DRAFT)
            queue_run(now, run)
            tell_staff(now, run, "outdated", "has to be prepared again", CASHIERS, "\n".join(changes))
    unconfirmed = Payout.objects.filter(payment__status=Payment.Status.STANDING, payment__cleared_date=None)
    running = Deadline.objects.filter(closed_at=None)
    close_deadlines(now, running.filter(key=_UNCONFIRMED).exclude(subject__in=unconfirmed.values("reference")))
    close_deadlines(now, running.filter(key=_SEND).exclude(subject__in=unconfirmed.values("run__number")))
    _queue_wrong_payments(now, unconfirmed)
    calendar, queued = business_calendar(), running.filter(key=_UNCONFIRMED).values("subject")
    for payout in unconfirmed.exclude(reference__in=queued).select_related("run"):
        if now > close_of_business(calendar.after(payout.run.payment_date, BUSINESS_DAYS_TO_CLEAR)):
            set_deadline(
                now,
                payout.reference,
                _UNCONFIRMED,
                title=f"The bank has not shown the payment of {format_money(payout.amount)} to {payout.payee}",
                due_at=due_in_business_days(now, 1),
                roles=CASHIERS,
                url=payout.run.get_absolute_url(),
            )


def _queue_wrong_payments(now: datetime, unconfirmed: QuerySet[Payout]) -> None:
    """Tell staff once of each payment that has become wrong since its approval, while it can still be stopped."""
    today = local_date(now)
    in_time = unconfirmed.filter(Q(run__downloaded_at=None) | Q(run__payment_date__gte=today))
    wrong = objections(in_time.select_related("run", "details"), now)
    running = Deadline.objects.filter(closed_at=None, key=_STOP)
    close_deadlines(now, running.exclude(subject__in=[each.reference for each in wrong]), cancel=True)
    for payout, why in wrong.items():
        if not running.filter(subject=payout.reference).exists():
            verb = "Ask the bank to stop" if payout.was_in_file else "Cancel"
            title = f"{verb} the payment of {format_money(payout.amount)} to {payout.payee}"
            due_at, url = (
                max(close_of_business(payout.run.payment_date), now + _LEAST_TIME),
                payout.run.get_absolute_url(),
            )
            set_deadline(now, payout.reference, _STOP, title=title, due_at=due_at, roles=CASHIERS, url=url)
            notify(now, Message("payment_run.payment_wrong", title, None, CASHIERS, why, url, payout.reference))
