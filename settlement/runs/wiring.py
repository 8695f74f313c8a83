from datetime import date, datetime

from iso_core.accounts.actors import Actor
from iso_core.intervals import Period
from iso_core.jobs.operations import Done, job
from iso_core.jobs.progress import Progress
from settlement.runs.operations import settle


@job("runs.settle")
def _settle(
    *, actor: Actor, now: datetime, progress: Progress, period: str, days: list[str | None], accept_gaps: bool
) -> Done:
    first_date, last_date = (date.fromisoformat(day) if day else None for day in days)
    run = settle(
        actor=actor,
        now=now,
        period=Period.parse(period),
        first_date=first_date,
        last_date=last_date,
        accept_gaps=accept_gaps,
        progress=progress,
    )
    return Done(run.get_absolute_url(), "" if run.is_refused else f"{run} is calculated.")
