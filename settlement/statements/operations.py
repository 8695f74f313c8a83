"""Issuing statements."""

from dataclasses import dataclass
from datetime import datetime

from django.conf import settings
from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import next_numbers, record
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import Period, local_date
from iso_core.jobs.models import Job
from iso_core.jobs.operations import start_job
from iso_core.jobs.progress import Progress, part_of, unwatched
from iso_core.money import format_money
from iso_core.notices.operations import Message, notify
from iso_core.words import count_of
from registration.participants.renewal import renew_registrations
from settlement.runs.models import Run
from settlement.runs.operations import raise_if_refused, settle
from settlement.runs.queries import calculated_runs, is_current
from settlement.statements.drafting import Draft, draft_statements
from settlement.statements.models import Issue, Kind, PendingItem, Statement, StatementLine
from settlement.statements.rules import bases

ISSUERS = {Kind.PRELIMINARY: (Role.ISO_SETTLEMENT, Role.ISO_APPROVER), Kind.FINAL: (Role.ISO_APPROVER,)}
_PREFIXES = {Kind.PRELIMINARY: "PS", Kind.FINAL: "FS"}


@dataclass(frozen=True)
class Issued:
    issue: Issue
    is_repeat: bool

    @property
    def message(self) -> str:
        statements = count_of(self.issue.statements.count(), f"{self.issue.kind} statement")
        if self.is_repeat:
            day = local_date(self.issue.issued_at)
            return f"{self.issue.period} was already issued on {day}, as {statements}. Nothing changed."
        return f"Issued {statements} for {self.issue.period}."


@transaction.atomic
def issue_statements(
    *,
    actor: Actor,
    now: datetime,
    period: Period,
    kind: Kind,
    reviewed: Run | None = None,
    override: bool = False,
    accept_gaps: bool = False,
    progress: Progress = unwatched,
) -> Issued:
    """Settle what a period's statements need, and issue them. A repeat changes nothing.

    `reviewed` is the run that the actor looked at, and must still be current. `override` is an administrator's way
    past the usual roles and order.
    """
    actor.require(*((Role.ISO_ADMINISTRATOR,) if override else ISSUERS[kind]))
    lock("statements")  # one period's differences depend on what another's finals have billed
    if earlier := Issue.objects.filter(period=period, kind=kind).first():
        return Issued(earlier, is_repeat=True)
    _check_issuable(now, period, kind, reviewed, override)

    runs = {}
    billed_months = set(Issue.objects.filter(kind=Kind.FINAL).values_list("period", flat=True))
    for index, (basis, month) in enumerate(bases(period)):
        if month == period and reviewed:
            if not is_current(reviewed):
                raise Conflict(
                    f"The data for {period} has changed since {reviewed}. Settle it again, and issue that run."
                )
            runs[basis] = reviewed
        elif basis == "interim" and month.shifted(4) in billed_months:
            continue  # issued out of order: that month has had its final basis
        elif month == period or month in billed_months:
            runs[basis] = _current_run(actor, now, month, accept_gaps, part_of(progress, index / 4, (index + 1) / 4))
    progress(0.75, "Drawing up the statements")
    if period.month == 12:
        renew_registrations(now=now, year=period.year + 1)
    drafts = draft_statements(period, runs)
    if not drafts:
        raise Refusal(
            f"Nobody held an asset in {period}, so there are no statements to issue.", code="nothing_to_issue"
        )

    progress(0.85, "Numbering and storing the statements")
    issue = Issue.objects.create(
        period=period,
        kind=kind,
        run=runs["initial"],
        issued_at=now,
        issued_by=actor.name,
        is_override=override,
        issuer_name=settings.ISO_NAME,
        issuer_address=settings.ISO_ADDRESS,
        issuer_gst_number=settings.ISO_GST_NUMBER,
    )
    _store(issue, drafts)
    notify(now, *(_announcement(draft.statement) for draft in drafts))
    issued = Issued(issue, is_repeat=False)
    how = " An administrator overrode the calendar and the second approver." if override else ""
    record(actor, now, "statements.overridden" if override else "statements.issued", issued.message + how, issue)
    return issued


@transaction.atomic
def request_issue(*, actor: Actor, now: datetime, run: Run, kind: Kind) -> Job:
    """Have a worker issue statements from a run that the actor has looked at."""
    actor.require(*ISSUERS[kind])
    _check_issuable(now, run.period, kind, run, override=False)
    title = f"Issuing {kind} statements for {run.period.name}"
    return start_job(actor=actor, now=now, kind="statements.issue", title=title, run_id=run.pk, statement_kind=kind)


def _check_issuable(now: datetime, period: Period, kind: Kind, run: Run | None, override: bool) -> None:
    if local_date(now) <= period.last_date:
        raise Refusal(
            f"{period} has not ended, so its statements cannot be issued.", code="period_open", rule="103.4(19)"
        )
    if run and (run.is_indicative or run.is_refused or run.period != period):
        raise Refusal(
            f"{run} is not a calculation of the whole of {period}, so it cannot be issued.", code="not_issuable"
        )
    if kind == Kind.PRELIMINARY and not override and Issue.objects.filter(period=period, kind=Kind.FINAL).exists():
        raise Conflict(f"The final statements for {period} are out, so it is too late for preliminary ones.")


def _current_run(actor: Actor, now: datetime, month: Period, accept_gaps: bool, progress: Progress) -> Run:
    """The month's latest whole run if nothing has changed since, so that gaps accepted on it stay accepted."""
    latest = calculated_runs(month).filter(is_indicative=False).first()
    if latest and is_current(latest):
        return latest
    return raise_if_refused(settle(actor=actor, now=now, period=month, accept_gaps=accept_gaps, progress=progress))


def _store(issue: Issue, drafts: list[Draft]) -> None:
    prefix = _PREFIXES[Kind(issue.kind)]
    for draft, number in zip(drafts, next_numbers(prefix, len(drafts)), strict=True):
        draft.statement.issue, draft.statement.number = issue, f"{prefix}-{number:06}"
    Statement.objects.bulk_create(draft.statement for draft in drafts)
    for draft in drafts:
        for position, line in enumerate(draft.lines, start=1):
            line.statement, line.position = draft.statement, position
    StatementLine.objects.bulk_create((line for draft in drafts for line in draft.lines), batch_size=2000)
    for draft in drafts:
        if draft.pending_ids and issue.kind == Kind.FINAL:
            PendingItem.objects.filter(pk__in=draft.pending_ids).update(statement=draft.statement)


def _announcement(statement: Statement) -> Message:
    return Message(
        event="statement.issued",
        subject=statement.title,
        body=f"{statement.owed}: {format_money(abs(statement.total))}. The settlement date is {statement.due_date}.",
        organisation=statement.organisation,
        url=statement.get_absolute_url(),
        reference=statement.number,
    )
