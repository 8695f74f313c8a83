"""Keeping post-final corrections that cannot be settled (103.4(16)) in front of staff until they are billed."""

from datetime import datetime

from django.db import transaction
from django.db.models import Max
from django.urls import reverse

from iso_core.accounts.roles import Role
from iso_core.audit.operations import change
from iso_core.business_days.queries import business_calendar, close_of_business
from iso_core.db import lock
from iso_core.deadlines.operations import close_deadlines, open_deadlines, set_deadline
from iso_core.errors import Refusal
from iso_core.intervals import Period, local_date
from iso_core.notices.operations import Message, notify
from settlement.cycle.looks import note_look, settling_rows, stamp_if_new
from settlement.cycle.models import Preparation, WaitingCorrection
from settlement.cycle.queries import billed_span
from settlement.runs.changes import outdated
from settlement.runs.operations import trial_run
from settlement.statements.operations import past_final_basis

_KEY, _ROLES = "correction", (Role.ISO_SETTLEMENT,)


def watch_corrections(*, now: datetime) -> None:
    """Put each post-final change that cannot be settled in staff's queue, and take out those that are billed."""
    first, newest = billed_span()
    if first is None or newest is None:
        return
    prepared = Preparation.objects.aggregate(last=Max("period"))["last"] or newest
    coming = max(newest.shifted(1), prepared)
    last = coming.shifted(-5)
    if last < first or not (stamp := stamp_if_new(_KEY, settling_rows(first, last), coming)):
        return
    with transaction.atomic():
        lock("statements")
        changed = [run.period for run in outdated(past_final_basis(coming), trust_stamps=True)]
        for done in WaitingCorrection.objects.exclude(period__in=changed):
            close_deadlines(now, open_deadlines(str(done.period)).filter(key=_KEY))
            done.delete()
        for month in changed:
            if reasons := _obstacles(month):
                _report(now, month, reasons, coming)
            else:
                WaitingCorrection.objects.filter(period=month).update(reasons=[])
        note_look(_KEY, stamp)


def _obstacles(month: Period) -> list[str]:
    """Return the reasons for which a run of the month would be refused."""
    try:
        run = trial_run(month)
    except Refusal as refusal:
        return [refusal.message]
    return [*run.blockers, *run.gaps] if run.is_refused else []


def _report(now: datetime, month: Period, reasons: list[str], coming: Period) -> None:
    """Tell staff of new reasons. The correction is due with the next final statements that are not already late."""
    waiting, is_new = WaitingCorrection.objects.get_or_create(period=month, defaults={"reasons": reasons})
    url = reverse("cycle:periods")
    if is_new:
        calendar = business_calendar()
        while (day := calendar.settlement_dates(coming).final) < local_date(now):
            coming = coming.shifted(1)
        title = f"Settle the correction to {month.name}, so that it is billed"
        set_deadline(now, str(month), _KEY, title=title, due_at=close_of_business(day), roles=_ROLES, url=url)
    if is_new or change(waiting, reasons=reasons):
        subject, body = f"{waiting} cannot be settled", "\n".join(reasons)
        notify(now, Message("cycle.correction_waits", subject, None, _ROLES, body, url, str(month)))
