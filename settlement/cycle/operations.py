"""Running the settlement calendar (103.4(19)). It does whatever is outstanding, so it catches up after downtime."""

from datetime import datetime

from django.db import transaction
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.business_days.queries import business_calendar, close_of_business
from iso_core.db import lock
from iso_core.deadlines.operations import close_deadlines, open_deadlines, set_deadline
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.intervals import Period, at_local, local_date
from iso_core.jobs.operations import SCHEDULER
from iso_core.notices.operations import Message, notify
from settlement.cycle.models import Blockage, Preparation
from settlement.cycle.queries import unissued_periods
from settlement.metering.queries import last_load
from settlement.runs.models import Run
from settlement.statements.drafting import digest
from settlement.statements.models import Issue, Kind
from settlement.statements.operations import issue_statements, prepare, require_another_approver
from settlement.statements.queries import pool_issues
from settlement.statements.rules import ISSUING_TIME, PREPARATION_DAY

PREPARERS, APPROVERS = (Role.ISO_SETTLEMENT,), (Role.ISO_APPROVER,)
_OUTDATED = "These statements have been prepared again, or approved, since you opened the page."


def run_calendar(*, now: datetime) -> None:
    """Take each unissued month as far as it can go, and tell staff what blocks it."""
    for period in unissued_periods(local_date(now)):
        _set_deadlines(now, period)
        try:
            with transaction.atomic():
                _advance(now, period)
                Blockage.objects.filter(period=period).delete()
        except Refusal as refusal:
            _report(now, period, [refusal.message, *refusal.details])


def _advance(now: datetime, period: Period) -> None:
    calendar = business_calendar()
    dates = calendar.settlement_dates(period)
    if not last_load(period.hours):
        raise Refusal(f"No readings have been loaded for {period}.")
    if now < at_local(calendar.after(period.last_date, PREPARATION_DAY), ISSUING_TIME):
        if not pool_issues(period).exists():
            prepare(actor=SCHEDULER, now=now, period=period)  # finds what is missing while there is time to get it
        preparation = None
    else:
        preparation = prepare_finals(actor=SCHEDULER, now=now, period=period)
    if now >= at_local(dates.preliminary, ISSUING_TIME):
        issue_statements(actor=SCHEDULER, now=now, period=period, kind=Kind.PRELIMINARY)
    if preparation and preparation.approved_at and now >= at_local(dates.final, ISSUING_TIME):
        issue_statements(actor=SCHEDULER, now=now, period=period, kind=Kind.FINAL, approved_digest=preparation.digest)


@transaction.atomic
def _set_deadlines(now: datetime, period: Period) -> None:
    lock("statements")
    dates = business_calendar().settlement_dates(period)
    issued = set(pool_issues(period).values_list("kind", flat=True))
    for kind, day, is_done in (
        (Kind.PRELIMINARY, dates.preliminary, issued),
        (Kind.FINAL, dates.final, Kind.FINAL in issued),
    ):
        if not is_done:
            title, url = f"Issue the {kind} statements for {period.name}", reverse("cycle:periods")
            set_deadline(
                now,
                str(period),
                kind,
                title=title,
                rule="103.4(19)",
                due_at=close_of_business(day),
                roles=PREPARERS,
                url=url,
            )


@transaction.atomic
def _report(now: datetime, period: Period, reasons: list[str]) -> None:
    blockage, is_new = Blockage.objects.get_or_create(period=period, defaults={"reasons": reasons})
    if is_new or change(blockage, reasons=reasons):
        subject = f"The statements for {period.name} are blocked"
        notify(
            now,
            Message(
                "cycle.blocked", subject, None, PREPARERS, "\n".join(reasons), reverse("cycle:periods"), str(period)
            ),
        )


def check_preparable(now: datetime, period: Period) -> None:
    """Refuse unless the period has ended and its finals are still to be issued."""
    if local_date(now) <= period.last_date or Issue.objects.filter(period=period, kind=Kind.FINAL).exists():
        raise Conflict(f"{period.name} has not ended, or its final statements are already out.")


@transaction.atomic
def prepare_finals(*, actor: Actor, now: datetime, period: Period) -> Preparation:
    """Draft the finals for approval. If the figures are as they were, so is any approval."""
    actor.require(*PREPARERS)
    lock("statements")
    check_preparable(now, period)
    runs, drafts = prepare(actor=actor, now=now, period=period)
    estimated_runs = [run.pk for _, run in runs if run.gaps]
    if same := Preparation.objects.filter(period=period, digest=digest(drafts)).first():
        if actor.user and not same.approved_at:  # so that another person's run frees an approver who made the first
            change(same, run=runs[0][1], estimated_runs=estimated_runs)
        return same
    totals = {each.statement.participant_code: str(each.statement.total) for each in drafts}
    values = {
        "run": runs[0][1],
        "estimated_runs": estimated_runs,
        "digest": digest(drafts),
        "totals": totals,
        "prepared_at": now,
        "prepared_by": actor.user,
    }
    preparation, is_first = Preparation.objects.update_or_create(
        period=period, defaults={**values, "approved_at": None, "approved_by": None}
    )
    subject = f"Approve the final statements for {period.name}"
    url = reverse("cycle:approval", args=[period])
    due_at = close_of_business(business_calendar().settlement_dates(period).final)
    set_deadline(
        now,
        str(period),
        "approval",
        title=subject,
        rule="103.4(19)",
        due_at=due_at,
        roles=APPROVERS,
        url=url,
        watchers=PREPARERS,
    )
    body = "" if is_first else "The figures have changed, so any earlier approval no longer stands."
    notify(now, Message("cycle.prepared", subject, None, APPROVERS, body, url, str(period)))
    record(actor, now, "statements.prepared", f"Prepared the final statements for {period}", preparation)
    return preparation


def awaiting_approval(actor: Actor, period: Period) -> Preparation:
    """Return the finals that wait for approval, or refuse if there are none or the actor had a hand in them."""
    preparation = Preparation.objects.filter(period=period, approved_at=None).first()
    if preparation is None:
        raise Conflict(_OUTDATED)
    if actor.user is None or actor.is_one_of(preparation.prepared_by_id):
        raise Forbidden("Final statements are approved by someone other than the person who prepared them.")
    require_another_approver(
        actor, period, Run.objects.filter(pk__in=[preparation.run_id, *preparation.estimated_runs])
    )
    return preparation


@transaction.atomic
def approve_finals(*, actor: Actor, now: datetime, period: Period, seen_digest: str) -> None:
    """Approve the figures that the actor was shown. The scheduler issues them on business day 15."""
    actor.require(*APPROVERS)
    lock("statements")
    if not Preparation.objects.filter(period=period, digest=seen_digest).exists():
        raise Conflict(_OUTDATED)
    preparation = awaiting_approval(actor, period)
    change(preparation, approved_at=now, approved_by=actor.user)
    close_deadlines(now, open_deadlines(str(period)).filter(key="approval"))
    record(actor, now, "statements.approved", f"Approved the final statements for {period}", preparation)
