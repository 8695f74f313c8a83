"""Calculating a run."""

import json
from datetime import date, datetime

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.db import copy_rows, lock
from iso_core.errors import Conflict, Refusal, require_reason
from iso_core.intervals import Period
from iso_core.jobs.models import Job
from iso_core.jobs.operations import start_job
from iso_core.jobs.progress import Progress, unwatched
from markets.dispatch.queries import dispatch_records
from settlement.runs.gaps import accepting_runs, unaccepted_gaps
from settlement.runs.inputs import current_basis, pinned_volumes
from settlement.runs.models import GapWithdrawal, PinnedBasis, Run, RunLine
from settlement.runs.rules.basis import fingerprint
from settlement.runs.rules.calculation import Calculation, calculate
from settlement.runs.rules.checks import check, describe_gaps
from settlement.runs.rules.codes import require_code

SETTLERS = (Role.ISO_SETTLEMENT, Role.ISO_APPROVER, Role.ISO_ADMINISTRATOR)
_LINE_COLUMNS = {
    "run_id": "int8",
    "participant_id": "int8",
    "holding_id": "int8",
    "code": "varchar",
    "mwh": "numeric",
    "amount": "numeric",
}


@transaction.atomic
def settle(
    *,
    actor: Actor,
    now: datetime,
    period: Period,
    first_date: date | None = None,
    last_date: date | None = None,
    accept_gaps: bool = False,
    progress: Progress = unwatched,
) -> Run:
    """Check a period's data and calculate it. With either date the run is indicative and can never be issued.

    A run that fails its checks is stored and returned as refused, so that staff can see why; see `raise_if_refused`.
    Gaps that a calculated run of the whole month accepts stay accepted for later runs.
    """
    actor.require(*SETTLERS)
    run, pinned, result = _work_out(period, *_days(period, first_date, last_date), accept_gaps, progress)
    run.is_indicative, run.created_at, run.created_by = bool(first_date or last_date), now, actor.name
    if result is None:
        run.save()
        record(actor, now, "run.refused", f"{run} for {period} was refused by its checks", run)
        return run

    for code in {line.code for line in result.lines}:
        require_code(code)
    progress(0.85, "Storing the lines")
    run.save()
    PinnedBasis.objects.create(run=run, json=pinned, pots=json.dumps(result.pots))
    copy_rows(RunLine, _LINE_COLUMNS, ((run.pk, *line) for line in result.lines))
    summary = f"Calculated {run.first_date} to {run.last_date} as run {run.pk}"
    if run.accepted_in:
        summary += f", with the gaps that were accepted in run {', '.join(map(str, run.accepted_in))}"
    elif run.gaps:
        summary += ", accepting gaps as zero"
    record(actor, now, "run.calculated", summary, run)
    return run


def trial_run(period: Period) -> Run:
    """Return the run that settling a whole month would now give, without storing anything."""
    return _work_out(period, period.first_date, period.last_date, False, unwatched)[0]


def _work_out(
    period: Period, first: date, last: date, accept_gaps: bool, progress: Progress
) -> tuple[Run, str, Calculation | None]:
    """Return an unsaved run of some days, its basis as JSON, and its calculation unless its checks refuse it."""
    progress(0.05, "Pinning holdings, instructions, prices and rates")
    basis = current_basis(first, last)
    progress(0.25, "Fetching readings")
    metered = pinned_volumes(basis)
    progress(0.45, "Checking for gaps")
    findings = check(basis, metered)
    pinned = basis.to_json()
    refused, accepted_in = bool(findings.blockers), list[int]()
    if findings.gaps and not accept_gaps:
        new_gaps, accepted_in = unaccepted_gaps(period, basis, metered)
        refused |= bool(new_gaps.any())
        if refused:  # it then names only what stands in its way
            findings.gaps = describe_gaps(basis, new_gaps)
    progress(0.6, "Calculating every holding and hour")
    result = None if refused else calculate(basis, metered, dispatch_records(basis.hours, basis.dispatches_through))
    if result and result.blockers:
        findings.blockers, result = result.blockers, None
    run = Run(
        period=period,
        first_date=first,
        last_date=last,
        status=Run.Status.CALCULATED if result else Run.Status.REFUSED,
        arithmetic=basis.arithmetic,
        fingerprint=fingerprint(pinned),
        accepted_in=accepted_in,
        totals=result.balance.to_dict() if result else {},
        **vars(findings),
    )
    return run, pinned, result


def check_gaps_accepted(period: Period) -> None:
    """Refuse unless an acceptance of gaps stands for the month."""
    if not accepting_runs().filter(period=period).exists():
        raise Conflict(f"No gaps stand accepted for {period.name}.")


@transaction.atomic
def withdraw_gaps(*, actor: Actor, now: datetime, period: Period, reason: str) -> GapWithdrawal:
    """Take back every gap accepted for a month. Nothing more is issued for it until they are filled or accepted again.

    Statements that are already out stay as they are.
    """
    actor.require(*SETTLERS)
    require_reason(reason)
    lock("statements")
    check_gaps_accepted(period)
    last_run = Run.objects.filter(period=period).latest("id")
    withdrawal = GapWithdrawal.objects.create(
        period=period, last_run=last_run, withdrawn_at=now, withdrawn_by=actor.name, reason=reason
    )
    record(actor, now, "run.gaps_withdrawn", f"Withdrew the gaps accepted for {period}: {reason}", withdrawal)
    return withdrawal


def raise_if_refused(run: Run) -> Run:
    """Return the run, or refuse with the reasons for which its checks failed."""
    if run.is_refused:
        advice = (
            ""
            if run.blockers
            else " Load the missing readings, or accept the gaps as zero (by command, --accept-gaps)."
        )
        raise Refusal(
            f"{run.period} cannot be settled from {run.first_date} to {run.last_date}: its data has gaps.{advice}",
            code="incomplete_data",
            details=[*run.blockers, *run.gaps],
        )
    return run


@transaction.atomic
def request_run(
    *,
    actor: Actor,
    now: datetime,
    period: Period,
    first_date: date | None = None,
    last_date: date | None = None,
    accept_gaps: bool = False,
) -> Job:
    """Start a job in which a worker calls `settle`, and return it."""
    actor.require(*SETTLERS)
    _days(period, first_date, last_date)
    return start_job(
        actor=actor,
        now=now,
        kind="runs.settle",
        title=f"Settling {period.name}",
        period=str(period),
        days=[day and day.isoformat() for day in (first_date, last_date)],
        accept_gaps=accept_gaps,
    )


def _days(period: Period, first_date: date | None, last_date: date | None) -> tuple[date, date]:
    first, last = first_date or period.first_date, last_date or period.last_date
    for day in (first, last):
        if Period.of(day) != period:
            raise Refusal(f"{day} is not in {period}. A run stays within its period.", code="bad_range")
    if last < first:
        raise Refusal(f"The range ends on {last}, before it starts on {first}.", code="bad_range")
    return first, last
