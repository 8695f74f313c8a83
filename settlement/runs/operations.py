"""Calculating a run."""

import json
from datetime import date, datetime

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.db import copy_rows
from iso_core.errors import Refusal
from iso_core.intervals import Period
from iso_core.jobs.models import Job
from iso_core.jobs.operations import start_job
from iso_core.jobs.progress import Progress, unwatched
from markets.dispatch.queries import dispatch_records
from settlement.runs.inputs import current_basis, pinned_volumes
from settlement.runs.models import PinnedBasis, Run, RunLine
from settlement.runs.rules.basis import fingerprint
from settlement.runs.rules.calculation import calculate
from settlement.runs.rules.checks import check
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
    """
    actor.require(*SETTLERS)
    first, last = _days(period, first_date, last_date)
    progress(0.05, "Pinning holdings, instructions, prices and rates")
    basis = current_basis(first, last)
    progress(0.25, "Fetching readings")
    metered = pinned_volumes(basis)
    progress(0.45, "Checking for gaps")
    findings = check(basis, metered)
    pinned = basis.to_json()
    refused = bool(findings.blockers or (findings.gaps and not accept_gaps))
    progress(0.6, "Calculating every holding and hour")
    result = None if refused else calculate(basis, metered, dispatch_records(basis.hours, basis.dispatches_through))
    if result and result.blockers:
        findings.blockers, result = result.blockers, None
    run = Run(
        period=period,
        first_date=first,
        last_date=last,
        is_indicative=bool(first_date or last_date),
        status=Run.Status.CALCULATED if result else Run.Status.REFUSED,
        created_at=now,
        created_by=actor.name,
        arithmetic=basis.arithmetic,
        fingerprint=fingerprint(pinned),
        **vars(findings),
    )
    if result is None:
        run.save()
        record(actor, now, "run.refused", f"{run} for {period} was refused by its checks", run)
        return run

    for code in {line.code for line in result.lines}:
        require_code(code)
    run.totals = result.balance.to_dict()
    progress(0.85, "Storing the lines")
    run.save()
    PinnedBasis.objects.create(run=run, json=pinned, pots=json.dumps(result.pots))
    copy_rows(RunLine, _LINE_COLUMNS, ((run.pk, *line) for line in result.lines))
    accepted = ", accepting gaps as zero" if run.gaps else ""
    record(actor, now, "run.calculated", f"Calculated {first} to {last} as run {run.pk}{accepted}", run)
    return run


def raise_if_refused(run: Run) -> Run:
    """Return the run, or refuse with the reasons for which its checks failed."""
    if run.is_refused:
        advice = "" if run.blockers else " Load the missing readings, or accept the gaps as zero (--accept-gaps)."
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
