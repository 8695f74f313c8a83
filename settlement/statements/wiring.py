from datetime import datetime

from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.jobs.operations import Done, job
from iso_core.jobs.progress import Progress
from settlement.runs.models import Run
from settlement.statements.models import Kind
from settlement.statements.operations import issue_statements


@job("statements.issue")
def _issue(*, actor: Actor, now: datetime, progress: Progress, run_id: int, statement_kind: str) -> Done:
    run = Run.objects.get(pk=run_id)
    issued = issue_statements(
        actor=actor, now=now, period=run.period, kind=Kind(statement_kind), reviewed=run, progress=progress
    )
    return Done(reverse("statements:list", query={"period": str(run.period), "kind": statement_kind}), issued.message)
