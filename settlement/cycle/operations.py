"""Running the settlement calendar (103.4(19)). It does whatever is outstanding, so it catches up after downtime."""

from datetime import datetime
from typing import NamedTuple

from django.db import transaction
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.models import AuditEntry
from iso_core.audit.operations import change, record
from iso_core.business_days.queries import business_calendar, close_of_business
from iso_core.business_days.rules import BusinessCalendar
from iso_core.db import lock
from iso_core.deadlines.operations import close_deadlines, open_deadlines, set_deadline
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.installation.queries import first_period
from iso_core.intervals import Period, at_local, local_date
from iso_core.jobs.operations import SCHEDULER
from iso_core.notices.operations import Message, notify
from settlement.cycle.corrections import watch_corrections
from settlement.cycle.imbalances import accept_imbalance as accept_imbalance
from settlement.cycle.imbalances import hold_imbalances, let_go_of_billed
from settlement.cycle.imbalances import withdraw_imbalance as withdraw_imbalance
from settlement.cycle.looks import drafting_rows, forget_look, note_look, stamp_if_new
from settlement.cycle.models import Blockage, Preparation
from settlement.cycle.other_amounts import other_lines
from settlement.cycle.queries import (
    accepted_imbalances,
    billed_span,
    final_issue,
    months_to_issue,
    runs_of,
    waiting_imbalances,
)
from settlement.cycle.takeover import follow_takeover, opening_blockers
from settlement.metering.queries import last_load
from settlement.runs.gaps import withdrawal_of
from settlement.runs.models import Run
from settlement.statements.drafting import Draft, digest
from settlement.statements.elsewhere import months_billed_elsewhere, require_billed_here
from settlement.statements.models import Issue, Kind
from settlement.statements.operations import issue_prepared, issue_statements, prepare, require_another_approver
from settlement.statements.queries import pool_issues
from settlement.statements.rules import ISSUING_TIME, PREPARATION_DAY
from settlement.statements.unheard import warn_of_unheard

PREPARERS, APPROVERS = (Role.ISO_SETTLEMENT,), (Role.ISO_APPROVER,)
_OUTDATED = "These statements have been prepared again, or approved, since you opened the page."


class _Due(NamedTuple):
    """What the calendar asks of a period just now."""

    is_begun: bool  # its preliminary statements are out
    preliminary: bool
    preparation: bool
    final: bool  # they are approved, and their time has come


def run_calendar(*, now: datetime) -> None:
    """Take each unissued month as far as it can go, and tell staff what blocks it.

    A month is left alone if neither its data nor what is due has changed since the last tick.
    """
    today, first, (oldest, newest) = local_date(now), first_period(), billed_span()
    elsewhere = months_billed_elsewhere() if first else []
    awaited = opening_blockers() if first and not oldest else []
    for period in months_to_issue(today, first, newest):
        calendar = business_calendar()
        due = _what_is_due(now, period, calendar)
        # What is late is tried at least daily, because its due date, and so any interest, moves with the day.
        is_late = due.preliminary or today >= calendar.settlement_dates(period).final
        rows = drafting_rows(min([period, oldest or period, *elsewhere]), period)
        if stamp := stamp_if_new(period, rows, due, is_late and today, awaited):
            _set_deadlines(now, period)
            try:
                _advance(now, period, calendar, stamp)
            except Refusal as refusal:  # issuing reads more than the stamp covers, so the next tick tries again
                _report(now, period, [refusal.message, *refusal.details])
    if first:
        follow_takeover(now, first, elsewhere)
    watch_corrections(now=now)


def _what_is_due(now: datetime, period: Period, calendar: BusinessCalendar) -> _Due:
    dates, is_begun = calendar.settlement_dates(period), pool_issues(period).exists()
    approved = Preparation.objects.filter(period=period).exclude(approved_at=None)
    return _Due(
        is_begun=is_begun,
        preliminary=not is_begun and now >= at_local(dates.preliminary, ISSUING_TIME),
        preparation=now >= at_local(calendar.after(period.last_date, PREPARATION_DAY), ISSUING_TIME),
        final=now >= at_local(dates.final, ISSUING_TIME) and approved.exists(),
    )


@transaction.atomic
def _advance(now: datetime, period: Period, calendar: BusinessCalendar, stamp: str) -> None:
    """Draft a period's statements, which finds what is missing while there is time to get it, and issue what is due."""
    lock("statements")
    if pool_issues(period).filter(kind=Kind.FINAL).exists() or period < (first_period() or period):
        return  # somebody issued them, or named a later first period, while this waited for the lock
    due = _what_is_due(now, period, calendar)
    note_look(period, stamp)
    try:
        if not last_load(period.hours):
            raise Refusal(f"No readings have been loaded for {period}.")
        is_resting = due.is_begun and not due.preparation and not waiting_imbalances().filter(statement=period).exists()
        prepared = None if is_resting else prepare(actor=SCHEDULER, now=now, period=period, trust_stamps=not due.final)
    except Refusal as refusal:
        _report(now, period, [refusal.message, *refusal.details])
        return
    if awaited := opening_blockers():
        _report(now, period, awaited)
    else:
        Blockage.objects.filter(period=period).delete()
    if prepared is None:
        return
    runs, drafts = prepared
    preparation = _keep_for_approval(SCHEDULER, now, period, runs, drafts) if due.preparation else None
    if due.preparation or not due.is_begun:
        coming = Kind.FINAL if due.preparation else Kind.PRELIMINARY
        warn_of_unheard(now, period, coming, [each.statement.organisation_id for each in drafts])
    if hold_imbalances(now, period, [run for _, run in runs]) or awaited:
        return
    if due.preliminary:
        issue_prepared(SCHEDULER, now, Issue(period=period, kind=Kind.PRELIMINARY, is_override=False), runs, drafts)
    if due.final and preparation and preparation.approved_at:
        if due.preliminary:  # which has used up the drafts
            issue_statements(
                actor=SCHEDULER, now=now, period=period, kind=Kind.FINAL, approved_digest=preparation.digest
            )
        else:
            issue_prepared(SCHEDULER, now, Issue(period=period, kind=Kind.FINAL, is_override=False), runs, drafts)


def after_finals(now: datetime, issue: Issue) -> None:
    """Take what final statements have billed out of staff's queue, and put in what they have left out."""
    forget_look(issue.period)
    let_go_of_billed(now, issue)
    watch_corrections(now=now)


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
    """Refuse unless the period is billed here and has ended, and its finals are still to be issued."""
    require_billed_here(period)
    if local_date(now) <= period.last_date or Issue.objects.filter(period=period, kind=Kind.FINAL).exists():
        raise Conflict(f"{period.name} has not ended, or its final statements are already out.")


@transaction.atomic
def prepare_finals(*, actor: Actor, now: datetime, period: Period) -> Preparation:
    """Draft the finals for approval. If the figures are as they were, so is any approval."""
    actor.require(*PREPARERS)
    lock("statements")
    check_preparable(now, period)
    runs, drafts = prepare(actor=actor, now=now, period=period)
    preparation = _keep_for_approval(actor, now, period, runs, drafts)
    hold_imbalances(now, period, [run for _, run in runs])
    watch_corrections(now=now)
    forget_look(period)
    return preparation


def _keep_for_approval(
    actor: Actor, now: datetime, period: Period, runs: list[tuple[str, Run]], drafts: list[Draft]
) -> Preparation:
    """Store what an approver is to agree to, and ask for one if the figures are new."""
    estimated_runs, used = [run.pk for _, run in runs if run.gaps], [[basis, run.pk] for basis, run in runs]
    same = Preparation.objects.filter(period=period, digest=digest(drafts)).first()
    if same and not _rests_on_its_approver(same, [run for _, run in runs]):
        change(same, runs=used, other_lines=other_lines(drafts))
        if actor.user and not same.approved_at:  # so that another person's run frees an approver who made the first
            change(same, run=runs[0][1], estimated_runs=estimated_runs)
        return same
    totals = {each.statement.participant_code: str(each.statement.total) for each in drafts}
    values = {
        "run": runs[0][1],
        "estimated_runs": estimated_runs,
        "runs": used,
        "digest": digest(drafts),
        "totals": totals,
        "other_lines": other_lines(drafts),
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
    if same:
        body = "Their approver has since accepted gaps in them, so somebody else must approve them."
    notify(now, Message("cycle.prepared", subject, None, APPROVERS, body, url, str(period)))
    record(actor, now, "statements.prepared", f"Prepared the final statements for {period}", preparation)
    return preparation


def _rests_on_its_approver(preparation: Preparation, runs: list[Run]) -> bool:
    """Return whether approved finals now have gaps that stand only because their approver has accepted them."""
    if preparation.approved_by is None or not (gapped := [run for run in runs if run.gaps]):
        return False
    approved = Run.objects.filter(pk__in=preparation.estimated_runs)
    agreed = [(run.period, run.gaps) for run in approved if not withdrawal_of(run)]
    ids = [str(pk) for run in gapped if (run.period, run.gaps) not in agreed for pk in run.accepted_in or [run.pk]]
    accepted = AuditEntry.objects.filter(subject_type="runs.run", subject_id__in=ids)
    return Actor.of(preparation.approved_by).is_one_of(*accepted.values_list("user", flat=True))


def awaiting_approval(actor: Actor, period: Period) -> Preparation:
    """Return the finals that wait for approval, or refuse if there are none or the actor had a hand in them."""
    require_billed_here(period)
    preparation = Preparation.objects.filter(period=period, approved_at=None).first()
    if preparation is None:
        raise Conflict(_OUTDATED)
    if final_issue(period):
        raise Conflict(f"The final statements for {period.name} are already out.")
    if actor.user is None or actor.is_one_of(preparation.prepared_by_id):
        raise Forbidden("Final statements are approved by someone other than the person who prepared them.")
    carried = [run for _, run in runs_of(preparation)]
    first_used = Run.objects.filter(pk__in=[preparation.run_id, *preparation.estimated_runs])
    require_another_approver(actor, period, [*first_used, *(run for run in carried if run.gaps)])
    out_of_balance = [run.period for run in carried if run.imbalance_warning]
    if actor.is_one_of(
        *accepted_imbalances().filter(period__in=out_of_balance).values_list("accepting_user", flat=True)
    ):
        raise Forbidden("Final statements are approved by someone other than the person who accepted their imbalance.")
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
    forget_look(period)
    close_deadlines(now, open_deadlines(str(period)).filter(key="approval"))
    record(actor, now, "statements.approved", f"Approved the final statements for {period}", preparation)
