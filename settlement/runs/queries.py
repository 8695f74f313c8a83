from collections.abc import Callable
from datetime import date

from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.intervals import Period
from iso_core.remembering import remembered
from settlement.runs.inputs import current_basis
from settlement.runs.models import PinnedBasis, Run, RunLine
from settlement.runs.rules.basis import Basis, fingerprint


def runs(actor: Actor) -> QuerySet[Run]:
    """Runs hold the whole market's figures, so only staff see them. Newest first."""
    return Run.objects.order_by("-id") if actor.is_staff else Run.objects.none()


def run_lines(actor: Actor, run: Run) -> QuerySet[RunLine]:
    rows = RunLine.objects.filter(run=run).select_related("participant__organisation", "holding__asset")
    return actor.visible(
        rows.order_by("participant__code", "holding__asset__code", "code"), "participant__organisation"
    )


def calculated_runs(period: Period) -> QuerySet[Run]:
    return Run.objects.filter(period=period, status=Run.Status.CALCULATED).order_by("-id")


def pinned_basis(run_id: int) -> Basis:
    row = PinnedBasis.objects.filter(run_id=run_id)
    return remembered(("pinned", run_id), [row], lambda: Basis.from_json(row.values_list("json", flat=True).get()))


def is_current(run: Run, gather: Callable[[date, date], Basis] = current_basis) -> bool:
    """Whether calculating the same days now would start from the same inputs."""
    return fingerprint(gather(run.first_date, run.last_date).to_json()) == run.fingerprint
