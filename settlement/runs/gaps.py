"""Gaps that staff have accepted as zero. Each stays accepted for its month until it is filled or withdrawn.

The record of an acceptance is the run that made it, whose pinned inputs say which hours of which holdings were missing.
"""

from dataclasses import replace

from django.db.models import Exists, OuterRef, QuerySet

from iso_core.intervals import Period
from iso_core.money import Flags, Ints
from iso_core.series import columns
from settlement.runs.inputs import pinned_volumes
from settlement.runs.models import GapWithdrawal, Run
from settlement.runs.rules.basis import Basis
from settlement.runs.rules.checks import gaps_in


def accepting_runs() -> QuerySet[Run]:
    """Return the runs of whole months in which somebody accepted gaps, newest first, without those withdrawn."""
    withdrawals = GapWithdrawal.objects.filter(period=OuterRef("period"), last_run__gte=OuterRef("pk"))
    whole = Run.objects.filter(status=Run.Status.CALCULATED, is_indicative=False, accepted_in=[])
    return whole.exclude(gaps=[]).exclude(Exists(withdrawals)).order_by("-id")


def withdrawal_of(run: Run) -> GapWithdrawal | None:
    """Return the withdrawal, if there is one, since which the run's gaps are no longer accepted."""
    if not run.gaps:
        return None
    later = GapWithdrawal.objects.filter(period=run.period, last_run__gte=min(run.accepted_in, default=run.pk))
    return later.order_by("id").first()


def unaccepted_gaps(period: Period, basis: Basis, readings: Ints) -> tuple[Flags, list[int]]:
    """Return the gaps that nobody has accepted, by holding and hour, and the IDs of the runs that accepted the rest."""
    left, relied_on = gaps_in(basis, readings), []
    rows = {pk: row for row, pk in enumerate(basis.holding_ids)}
    for run in accepting_runs().filter(period=period):
        if not left.any():
            break
        then, gapped = Basis.from_json(run.pinned.json), rows.keys() & set(run.gapped_holdings)
        then = replace(then, holdings=[each for each in then.holdings if each.id in gapped])
        accepted = gaps_in(then, pinned_volumes(then))[:, columns(basis.hours, then.hours)]
        theirs = [rows[pk] for pk in then.holding_ids]
        if (left[theirs] & accepted).any():
            left[theirs] &= ~accepted
            relied_on.append(run.pk)
    return left, relied_on
