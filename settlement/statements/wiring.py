from datetime import datetime, timedelta
from decimal import Decimal

from django.core import checks
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.db import covering
from iso_core.installation.queries import first_period
from iso_core.intervals import Period, local_date
from iso_core.jobs.operations import Done, job
from iso_core.jobs.progress import Progress
from iso_core.jobs.schedules import periodic
from registration.applications.hooks import outsider_fee_raised
from registration.participants.hooks import fee_raised, termination_blockers
from registration.participants.models import Participant, Tenure
from settlement.runs.models import Run
from settlement.statements import leavers, rate_changes  # noqa: F401
from settlement.statements.adjustments import add_pending
from settlement.statements.checks import check_line_codes
from settlement.statements.held import report_held_items
from settlement.statements.models import Issue, Kind, PendingItem
from settlement.statements.operations import issue_statements
from settlement.statements.printing import LEFT_FOR, request_missed_pdfs

periodic("print statements", every=LEFT_FOR)(request_missed_pdfs)
periodic("report held items", every=timedelta(minutes=10))(report_held_items)
checks.register(check_line_codes, "declarations")


@job("statements.issue")
def _issue(*, actor: Actor, now: datetime, progress: Progress, run_id: int, statement_kind: str) -> Done:
    run = Run.objects.get(pk=run_id)
    issued = issue_statements(
        actor=actor, now=now, period=run.period, kind=Kind(statement_kind), reviewed=run, progress=progress
    )
    url = reverse("statements:list", query={"period": str(run.period), "kind": statement_kind})
    return Done(url, " ".join([issued.message, *issued.warnings]))


@fee_raised.register
def _add_fee(
    now: datetime, participant: Participant, code: str, reference: str, description: str, amount: Decimal
) -> None:
    add_pending(now, participant.organisation, code, reference, description, amount)


@outsider_fee_raised.register
def _add_outsiders_fee(
    now: datetime, organisation: Organisation, code: str, reference: str, description: str, amount: Decimal
) -> None:
    add_pending(now, organisation, code, reference, description, amount)


@termination_blockers.register
def _still_to_bill(now: datetime, participant: Participant) -> list[str]:
    blockers = []
    if PendingItem.objects.filter(organisation=participant.organisation, statement=None).exists():
        blockers.append("Amounts are waiting for its next final statement.")
    period = Period.of(participant.last_date or local_date(now))
    held = Tenure.objects.filter(covering(period.first_date, period.last_date), holding__participant=participant)
    is_billed_here = period >= (first_period() or period)
    if is_billed_here and held.exists() and not Issue.objects.filter(period=period, kind=Kind.FINAL).exists():
        blockers.append(f"The final statement for {period.name}, its last month, has not been issued.")
    return blockers
