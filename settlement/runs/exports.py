from collections.abc import Iterator

from iso_core.accounts.actors import Actor
from iso_core.errors import Refusal
from iso_core.intervals import Period
from settlement.runs.queries import calculated_runs, run_lines


def line_rows(actor: Actor, period: Period) -> Iterator[tuple[object, ...]]:
    """The lines of the period's latest run, indicative or not."""
    run = calculated_runs(period).first()
    if run is None:
        raise Refusal(f"{period} has no run. Settle it first.", code="no_run")
    yield "participant", "asset", "code", "mwh", "amount"
    yield from run_lines(actor, run).values_list("participant__code", "holding__asset__code", "code", "mwh", "amount")
