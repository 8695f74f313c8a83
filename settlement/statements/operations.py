"""Issuing statements."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.models import AuditEntry
from iso_core.audit.operations import next_numbers, record
from iso_core.db import copy_objects, lock
from iso_core.deadlines.operations import close_deadlines, open_deadlines
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.hooks import Hook
from iso_core.installation.queries import first_period, iso_details
from iso_core.intervals import Period, local_date
from iso_core.jobs.models import Job
from iso_core.jobs.operations import start_job
from iso_core.jobs.progress import Progress, part_of, unwatched
from iso_core.money import format_money
from iso_core.notices.operations import Message, notify
from iso_core.words import count_of
from registration.participants.renewal import renew_registrations
from settlement.ledger.models import Account, OpenItem, Revenue, subaccount
from settlement.ledger.operations import Debt, bill_all
from settlement.metering.queries import last_load
from settlement.runs.changes import current_fingerprint, outdated
from settlement.runs.gaps import withdrawal_of
from settlement.runs.models import Run
from settlement.runs.operations import SETTLERS, raise_if_refused, settle, trial_run
from settlement.runs.queries import calculated_runs, is_current
from settlement.runs.rules.codes import OUTAGE_ANCILLARY_PAYMENT, RESERVE_PAYMENT, TCR_PAYMENT, TRADING_CHARGE
from settlement.statements.drafting import Draft, digest, draft_statements, require_definitions
from settlement.statements.elsewhere import (
    is_closed,
    later_bases,
    months_billed_elsewhere,
    require_billed_here,
)
from settlement.statements.elsewhere_checks import takeover_warnings
from settlement.statements.held import report_held_items
from settlement.statements.instructions import bank_to_print, warn_if_no_bank, warn_if_no_details
from settlement.statements.models import Issue, Kind, PendingItem, Statement, StatementLine, TakeoverRun
from settlement.statements.printing import request_pdfs
from settlement.statements.queries import held_items
from settlement.statements.rules import DEFAULT_CHARGE, DEFAULT_REFUND, GST_CODES, INTEREST, LATE_CHARGE, bases

ISSUERS = {Kind.PRELIMINARY: (Role.ISO_SETTLEMENT, Role.ISO_APPROVER), Kind.FINAL: (Role.ISO_APPROVER,)}
PREFIXES = {Kind.PRELIMINARY: "PS", Kind.FINAL: "FS", Kind.TARIFF: "TS"}
# Given a period, the ID of the user who last prepared its final statements for approval, if anyone has.
last_preparer: Hook[[Period], int | None] = Hook("last_preparer")
# A period's final pool statements have just been issued.
finals_issued: Hook[[datetime, Issue], None] = Hook("finals_issued")
_NOT_THE_PREPARER = (
    "Final statements are approved by someone other than the person who prepared them or made their run."
)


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
        held = held_items().count()
        warning = f" Held back for want of a line code: {count_of(held, 'pending item')}." if held else ""
        return f"Issued {statements} for {self.issue.period}.{warning}"

    @property
    def warnings(self) -> list[str]:
        """A sentence for each month of new pool statements that is out of balance, or taken over and lacks data."""
        if self.is_repeat or self.issue.kind == Kind.TARIFF:
            return []
        runs = Run.objects.filter(pk__in=self.issue.runs.values()).order_by("-period")
        apart = [run.imbalance_warning for run in runs if run.imbalance_warning]
        return apart + takeover_warnings(self.issue.period, runs)


@transaction.atomic
def issue_statements(
    *,
    actor: Actor,
    now: datetime,
    period: Period,
    kind: Kind,
    reviewed: Run | None = None,
    approved_digest: str = "",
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

    if kind == Kind.FINAL and not (override or approved_digest):
        _require_reviewed_by_another(actor, period, reviewed)
    runs, drafts = prepare(
        actor=actor, now=now, period=period, reviewed=reviewed, accept_gaps=accept_gaps, progress=progress
    )
    if kind == Kind.FINAL and not override:
        require_another_approver(actor, period, [run for _, run in runs if run.gaps])
    if approved_digest and digest(drafts) != approved_digest:
        raise Conflict(f"The statements for {period} have changed since they were approved.", code="approval_outdated")

    progress(0.85, "Numbering and storing the statements")
    return issue_prepared(actor, now, Issue(period=period, kind=kind, is_override=override), runs, drafts)


def issue_prepared(
    actor: Actor, now: datetime, issue: Issue, runs: list[tuple[str, Run]], drafts: list[Draft]
) -> Issued:
    """Issue what `prepare` has just returned, in the same transaction. The caller has authorised it."""
    keys = ["preliminary", "data", *(["approval", "final"] if issue.kind == Kind.FINAL else [])]
    close_deadlines(now, open_deadlines(str(issue.period)).filter(key__in=keys))
    issue.run, issue.runs = runs[0][1], {str(run.period): run.pk for _, run in runs}
    _pin_closed_months(actor, now)
    issued = publish(actor, now, issue, drafts)
    if issue.kind == Kind.FINAL:
        finals_issued(now, issue)
    return issued


def publish(actor: Actor, now: datetime, issue: Issue, drafts: list[Draft]) -> Issued:
    """Number, store, post and announce statements. The caller has authorised it, and holds the lock on statements."""
    require_billed_here(issue.period)
    issue.issued_at, issue.issued_by, override = now, actor.name, issue.is_override
    iso = iso_details()
    issue.issuer_name, issue.issuer_address, issue.issuer_gst_number = iso.name, iso.address, iso.gst_number
    issue.issuer_bank = None if issue.kind == Kind.PRELIMINARY else bank_to_print()
    issue.save()
    warn_if_no_bank(now, issue)
    warn_if_no_details(now, issue)
    _store(issue, drafts)
    if issue.kind != Kind.PRELIMINARY:
        bill_all(now, [_debt(draft) for draft in drafts])
    notify(now, *(_announcement(draft.statement) for draft in drafts))
    report_held_items(now=now)
    transaction.on_commit(lambda: request_pdfs(issue.statements.all()))
    issued = Issued(issue, is_repeat=False)
    how = " An administrator overrode the calendar and the second approver." if override else ""
    summary = " ".join([issued.message + how, *issued.warnings])
    record(actor, now, "statements.overridden" if override else "statements.issued", summary, issue)
    return issued


@transaction.atomic
def prepare(
    *,
    actor: Actor,
    now: datetime,
    period: Period,
    reviewed: Run | None = None,
    accept_gaps: bool = False,
    progress: Progress = unwatched,
    trust_stamps: bool = False,
) -> tuple[list[tuple[str, Run]], list[Draft]]:
    """Settle what a period's statements need, and draft them. It returns each run with its basis, the initial first.

    `trust_stamps` is the quick way of finding the old months that have changed (see `outdated`). Finals are never
    issued with it.
    """
    actor.require(*SETTLERS)
    lock("statements")
    if reviewed and not is_current(reviewed):
        raise Conflict(f"The data for {period} has changed since {reviewed}. Settle it again, and issue that run.")
    _require_gaps_still_accepted(reviewed)
    billed = dict(Issue.objects.filter(kind=Kind.FINAL).values_list("period", "runs"))
    runs = []
    for index, (basis, month) in enumerate(bases(period)):
        if basis == "interim" and month.shifted(4) in billed:
            continue  # issued out of order: that month has had its final basis
        if month == period and reviewed:
            runs.append((basis, reviewed))
        elif month == period or month in billed:
            step = part_of(progress, index / 4, (index + 1) / 4)
            runs.append((basis, raise_if_refused(current_run(actor, now, month, accept_gaps, step))))
    for basis, month in later_bases(period, billed):
        if taken_over := _run_if_complete(actor, now, month):
            runs.append((basis, taken_over))
    elsewhere = months_billed_elsewhere()
    for before in outdated(past_final_basis(period), trust_stamps=trust_stamps):
        run = current_run(actor, now, before.period, accept_gaps and before.period not in elsewhere)
        if not run.is_refused:  # 103.4(16): a post-final change whose data is not all in waits for a later statement
            runs.append(("post_final", run))
    runs.sort(key=lambda each: each[1].period, reverse=True)
    progress(0.75, "Drawing up the statements")
    if period.month == 12:
        renew_registrations(now=now, year=period.year + 1)
    drafts = draft_statements(period, runs, local_date(now))
    if not drafts:
        raise Refusal(
            f"Nobody held an asset in {period}, so there are no statements to issue.", code="nothing_to_issue"
        )
    return runs, drafts


def _run_if_complete(actor: Actor, now: datetime, month: Period) -> Run | None:
    """Return the current run of a month billed elsewhere, unless data is missing. Only a run of it accepts gaps."""
    run = current_run(actor, now, month) if last_load(month.hours) else None
    return None if run is None or run.is_refused else run


def _pin_closed_months(actor: Actor, now: datetime) -> None:
    """Keep a run of each month that had its final basis elsewhere, the first time that it can be settled."""
    if months := months_billed_elsewhere():
        first, pinned = first_period(), set(TakeoverRun.objects.values_list("period", flat=True))
        for month in months:
            if is_closed(month, first) and month not in pinned and (run := _run_if_complete(actor, now, month)):
                TakeoverRun.objects.create(period=month, run=run)


def past_final_basis(period: Period) -> list[Run]:
    """Return the run that last billed each month whose final basis comes before a period's statements, newest first.

    A month that had its final basis elsewhere has, until it is corrected here, the run with which it was taken over.
    """
    finals = Issue.objects.filter(kind=Kind.FINAL).order_by("id").values_list("runs", flat=True)
    last_billed = {str(month): run_id for month, run_id in TakeoverRun.objects.values_list("period", "run")}
    last_billed |= {month: run_id for used in finals for month, run_id in used.items()}
    return list(Run.objects.filter(pk__in=last_billed.values(), period__lt=period.shifted(-4)).order_by("-period"))


def require_another_approver(actor: Actor, period: Period, runs: Iterable[Run]) -> None:
    """Refuse a period's finals to the person who last prepared them, or who made a run or accepted its gaps."""
    if actor.user is None:
        return
    ids = [str(pk) for run in runs for pk in (run.pk, *run.accepted_in)]
    made = AuditEntry.objects.filter(subject_type="runs.run", subject_id__in=ids)
    if actor.is_one_of(*last_preparer(period), *made.values_list("user", flat=True)):
        raise Forbidden(_NOT_THE_PREPARER)


def _require_reviewed_by_another(actor: Actor, period: Period, reviewed: Run | None) -> None:
    if actor.user and reviewed is None:
        raise Forbidden(_NOT_THE_PREPARER)
    require_another_approver(actor, period, [reviewed] if reviewed else [])


@transaction.atomic
def request_issue(*, actor: Actor, now: datetime, run: Run, kind: Kind) -> Job:
    """Have a worker issue statements from a run that the actor has looked at."""
    actor.require(*ISSUERS[kind])
    _check_issuable(now, run.period, kind, run, override=False)
    if kind == Kind.FINAL:
        _require_reviewed_by_another(actor, run.period, run)
    title = f"Issuing {kind} statements for {run.period.name}"
    return start_job(actor=actor, now=now, kind="statements.issue", title=title, run_id=run.pk, statement_kind=kind)


def require_ended(now: datetime, period: Period, rule: str) -> None:
    """Refuse unless the period is over."""
    if local_date(now) <= period.last_date:
        raise Refusal(f"{period} has not ended, so its statements cannot be issued.", code="period_open", rule=rule)


def check_run(now: datetime, period: Period, run: Run | None) -> None:
    """Refuse unless the period is billed here and is over, and the run, if there is one, calculated all of it."""
    require_billed_here(period)
    require_ended(now, period, "103.4(19)")
    if run and (run.is_indicative or run.is_refused or run.period != period):
        raise Refusal(
            f"{run} is not a calculation of the whole of {period}, so it cannot be issued.", code="not_issuable"
        )
    _require_gaps_still_accepted(run)


def _require_gaps_still_accepted(run: Run | None) -> None:
    if run and withdrawal_of(run):
        raise Conflict(f"The gaps in {run} are no longer accepted. Load the readings, or accept them in a new run.")


def _check_issuable(now: datetime, period: Period, kind: Kind, run: Run | None, override: bool) -> None:
    check_run(now, period, run)
    if kind == Kind.PRELIMINARY and not override and Issue.objects.filter(period=period, kind=Kind.FINAL).exists():
        raise Conflict(f"The final statements for {period} are out, so it is too late for preliminary ones.")


def current_run(
    actor: Actor, now: datetime, month: Period, accept_gaps: bool = False, progress: Progress = unwatched
) -> Run:
    """Return the month's latest whole run if settling it again would give the same, or else a new one."""
    if latest := Run.objects.filter(period=month, is_indicative=False).order_by("id").last():
        inputs = current_fingerprint(month)
        calculated = calculated_runs(month).filter(is_indicative=False).first() if latest.is_refused else latest
        if calculated and calculated.fingerprint == inputs and not withdrawal_of(calculated):
            return calculated
        if latest.is_refused and latest.fingerprint == inputs and (latest.blockers or not accept_gaps):
            again = trial_run(month)  # its inputs are the same, but what stands accepted may not be
            if again.is_refused and (again.blockers, again.gaps) == (latest.blockers, latest.gaps):
                return latest
    return settle(actor=actor, now=now, period=month, accept_gaps=accept_gaps, progress=progress)


def _store(issue: Issue, drafts: list[Draft]) -> None:
    require_definitions(line for draft in drafts for line in draft.lines)
    prefix = PREFIXES[Kind(issue.kind)]
    for draft, number in zip(drafts, next_numbers(prefix, len(drafts)), strict=True):
        draft.statement.issue, draft.statement.number = issue, f"{prefix}-{number:06}"
    Statement.objects.bulk_create(draft.statement for draft in drafts)
    for draft in drafts:
        for position, line in enumerate(draft.lines, start=1):
            line.statement_id, line.position = draft.statement.pk, position
            if issue.kind == Kind.PRELIMINARY:
                line.item = None  # it still waits, and may yet be cancelled
    copy_objects(line for draft in drafts for line in draft.lines)
    for draft in drafts:
        if draft.pending_ids and issue.kind != Kind.PRELIMINARY:
            PendingItem.objects.filter(pk__in=draft.pending_ids).update(statement=draft.statement)


def _account(line: StatementLine) -> str:
    recovered = (TCR_PAYMENT, RESERVE_PAYMENT, OUTAGE_ANCILLARY_PAYMENT)  # by the tariff
    accounts = {
        Account.GST: line.code in GST_CODES,
        Account.POOL: line.is_pool,
        Account.TARIFF: line.is_tariff or line.code in recovered,
        Account.DEFAULTS: line.code in (DEFAULT_CHARGE, DEFAULT_REFUND),
    }
    return next((account for account, applies in accounts.items() if applies), _revenue(line.code))


def _revenue(code: str) -> str:
    kinds = {
        Revenue.TRADING_CHARGE: code == TRADING_CHARGE,
        Revenue.FEES: code.endswith("_fee"),
        Revenue.INTEREST: code in (INTEREST, LATE_CHARGE),
    }
    return subaccount(Account.REVENUE, next((kind for kind, applies in kinds.items() if applies), Revenue.OTHER))


def _debt(draft: Draft) -> Debt:
    statement = draft.statement
    credits: defaultdict[str, Decimal] = defaultdict(Decimal)
    for line in draft.lines:
        credits[_account(line)] += line.amount
    item = OpenItem(
        organisation=statement.organisation,
        reference=statement.number,
        description=statement.title,
        period=statement.issue.period,
        due_date=statement.due_date,
        url=statement.get_absolute_url(),
    )
    return item, credits


def _announcement(statement: Statement) -> Message:
    return Message(
        event="statement.issued",
        subject=statement.title,
        body=f"{statement.owed}: {format_money(abs(statement.total))}. The settlement date is {statement.due_date}.",
        organisation=statement.organisation,
        url=statement.get_absolute_url(),
        reference=statement.number,
    )
