from collections.abc import Callable
from datetime import date

from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import for_staff, of_one_owner, owned_by
from iso_core.intervals import Period
from iso_core.remembering import remembered
from settlement.runs.inputs import current_basis
from settlement.runs.models import PinnedBasis, Run, RunLine
from settlement.runs.rules.basis import Basis, fingerprint

RUNS = for_staff()  # they hold the whole market's figures
RUN_LINES = owned_by("participant__organisation", scopes=[Role.SETTLEMENT])
WORKINGS = of_one_owner(scopes=[Role.SETTLEMENT])  # the days, hours and changes behind a line
POSITIONS = of_one_owner()


def runs(actor: Actor) -> QuerySet[Run]:
    """Return the runs that the actor may read, newest first."""
    return RUNS.visible(actor, Run.objects.order_by("-id"))


def run_lines(actor: Actor, run: Run) -> QuerySet[RunLine]:
    rows = RunLine.objects.filter(run=run).select_related("participant__organisation", "holding__asset")
    return RUN_LINES.visible(actor, rows.order_by("participant__code", "holding__asset__code", "code"))


def calculated_runs(period: Period) -> QuerySet[Run]:
    return Run.objects.filter(period=period, status=Run.Status.CALCULATED).order_by("-id")


def pinned_basis(run_id: int) -> Basis:
    row = PinnedBasis.objects.filter(run_id=run_id)
    return remembered(("pinned", run_id), [row], lambda: Basis.from_json(row.values_list("json", flat=True).get()))


def is_current(run: Run, gather: Callable[[date, date], Basis] = current_basis) -> bool:
    """Return whether calculating the same days now would start from the same inputs."""
    return fingerprint(gather(run.first_date, run.last_date).to_json()) == run.fingerprint
