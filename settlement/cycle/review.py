"""What an approver reads before agreeing to a period's finals."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

from django.conf import settings

from iso_core.intervals import Period
from iso_core.money import ZERO
from registration.participants.models import Holding
from settlement.cycle import queries
from settlement.cycle.models import Imbalance, Preparation, WaitingCorrection
from settlement.cycle.other_amounts import OtherAmount, other_amounts
from settlement.runs.gaps import withdrawal_of
from settlement.runs.models import GapWithdrawal, Run, RunLine
from settlement.runs.queries import calculated_runs
from settlement.runs.rules.codes import ENERGY_PURCHASED, ENERGY_SUPPLIED
from settlement.statements.elsewhere import Opening, months_billed_elsewhere, openings
from settlement.statements.elsewhere_checks import takeover_warnings
from settlement.statements.models import Issue, Kind


class _Energy(NamedTuple):
    mwh: Decimal
    amount: Decimal


_NOTHING = _Energy(ZERO, ZERO)


@dataclass(frozen=True)
class CarriedMonth:
    """A month on the statements, with its run. `compared_with` is the run that its movements are measured from."""

    basis: str
    run: Run
    compared_with: Run | None
    gaps_accepted_by: list[str]
    gaps_withdrawal: GapWithdrawal | None
    is_waiting: bool
    acceptance: Imbalance | None

    @property
    def basis_name(self) -> str:
        return self.basis.replace("_", "-").capitalize()


@dataclass(frozen=True)
class AssetMovement:
    """A holding's energy, net of instructions, beside that of the month before or what was billed."""

    period: Period
    basis: str
    asset: str
    asset_name: str
    participant: str
    participant_name: str
    mwh_before: Decimal
    mwh: Decimal
    amount_before: Decimal
    amount: Decimal

    @property
    def change(self) -> Decimal:
        return self.amount - self.amount_before

    @property
    def against(self) -> str:
        return "The month before" if self.basis == "initial" else "What was billed"


@dataclass(frozen=True)
class Review:
    """Prepared finals, with all that might make an approver doubt them. Once they are out, it is of their `issue`."""

    preparation: Preparation
    issue: Issue | None
    blockers: list[str]
    months: list[CarriedMonth]
    corrections: list[WaitingCorrection]
    unusual_movements: list[AssetMovement]
    other_amounts: list[OtherAmount] | None
    totals: list[queries.DraftedTotal]
    takeover_warnings: list[str] = field(default_factory=list)


def review_of(preparation: Preparation) -> Review:
    """Return the review of a period's prepared finals."""
    finals = list(Issue.objects.filter(kind=Kind.FINAL).order_by("id").values_list("period", "runs"))
    place = next((index for index, (period, _) in enumerate(finals) if period == preparation.period), None)
    issue = queries.final_issue(preparation.period)
    billed = {month: run_id for _, used in finals[:place] for month, run_id in used.items()}
    months = _carried(queries.runs_of(preparation), billed, issue is not None)
    moved = _unusual_movements(months, billed)
    others = other_amounts(preparation, issue)
    left_out = queries.waiting_corrections().filter(period__lt=preparation.period.shifted(-4))
    return Review(
        preparation=preparation,
        issue=issue,
        blockers=[] if issue else queries.blockers_of(preparation.period),
        months=months,
        corrections=[] if issue else list(left_out),
        unusual_movements=sorted(moved, key=lambda each: (-abs(each.change), each.asset, each.participant)),
        other_amounts=others,
        totals=_explained(queries.movements(preparation), others),
        takeover_warnings=takeover_warnings(preparation.period, [each.run for each in months]),
    )


def _explained(totals: list[queries.DraftedTotal], others: list[OtherAmount] | None) -> list[queries.DraftedTotal]:
    """Return the net amounts, each with how much its other amounts have changed since the preliminary."""
    changes: defaultdict[str, Decimal] = defaultdict(lambda: ZERO)
    for each in others or ():
        changes[each.participant] += each.change
    return [
        {**row, "other_since_preliminary": None if others is None else changes[row["participant"]]} for row in totals
    ]


def _carried(runs: list[tuple[str, Run]], billed: dict[str, int], is_issued: bool) -> list[CarriedMonth]:
    """Return what is known of each basis's run, given the ID of the run that last billed each month."""
    earlier = {run: run.period.shifted(-1) if basis == "initial" else run.period for basis, run in runs}
    accepting = {run: run.accepted_in or [run.pk] for _, run in runs if run.gaps}
    last_billed = {run: billed[str(month)] for run, month in earlier.items() if str(month) in billed}
    known = Run.objects.in_bulk([*last_billed.values(), *chain(*accepting.values())])
    waiting = set() if is_issued else {each.period for each in queries.waiting_imbalances()}
    accepted = {each.period: each for each in queries.accepted_imbalances()}

    def compared_with(run: Run) -> Run | None:
        if run in last_billed:
            return known[last_billed[run]]
        return calculated_runs(earlier[run]).filter(is_indicative=False).first()

    return [
        CarriedMonth(
            basis=basis,
            run=run,
            compared_with=compared_with(run),
            gaps_accepted_by=sorted({known[pk].created_by for pk in accepting.get(run, ())}),
            gaps_withdrawal=withdrawal_of(run),
            is_waiting=run.period in waiting,
            acceptance=accepted.get(run.period) if run.imbalance_warning else None,
        )
        for basis, run in runs
    ]


def _unusual_movements(months: list[CarriedMonth], billed: dict[str, int]) -> list[AssetMovement]:
    """Return the holdings that have moved by more than the settings allow, given each month's last billed run."""
    pairs = [(each.basis, each.run, each.compared_with) for each in months if each.compared_with]
    lines = RunLine.objects.filter(
        run__in=[run for _, *both in pairs for run in both], code__in=(ENERGY_SUPPLIED, ENERGY_PURCHASED)
    )
    energy: defaultdict[int, dict[int, _Energy]] = defaultdict(dict)
    for run_id, holding, mwh, amount in lines.values_list("run", "holding", "mwh", "amount"):
        energy[run_id][holding] = _Energy(mwh, amount)
    moved, elsewhere = [], months_billed_elsewhere()
    for basis, run, earlier in pairs:
        was = energy[earlier.pk]
        if run.period in elsewhere:
            was = _as_taken_over(run, energy[run.pk], earlier if str(run.period) in billed else None, was)
        for holding in energy[run.pk].keys() | was.keys():
            before, after = (each.get(holding, _NOTHING) for each in (was, energy[run.pk]))
            if _is_unusual(earlier.period, before, run.period, after):
                moved.append((basis, run.period, holding, before, after))
    holdings = Holding.objects.select_related("asset", "participant__organisation").in_bulk([each[2] for each in moved])
    return [
        AssetMovement(
            period=period,
            basis=basis,
            asset=holdings[pk].asset.code,
            asset_name=holdings[pk].asset.name,
            participant=holdings[pk].participant.code,
            participant_name=holdings[pk].participant.organisation.name,
            mwh_before=before.mwh,
            mwh=after.mwh,
            amount_before=before.amount,
            amount=after.amount,
        )
        for basis, period, pk, before, after in moved
    ]


def _as_taken_over(
    run: Run, now: dict[int, _Energy], last_billed: Run | None, then: dict[int, _Energy]
) -> dict[int, _Energy]:
    """Return what each holding's energy moves from in a month billed elsewhere. `then` is that of `last_billed`.

    Where no quantity was billed, today's stands in for it.
    """
    opened, opened_then = _energy_openings(run), _energy_openings(last_billed) if last_billed else {}
    found = {}
    for holding in opened.keys() | opened_then.keys():
        opening, earlier = opened.get(holding, Opening(ZERO, ZERO, ZERO)), opened_then.get(holding)
        last = then.get(holding, _NOTHING)
        billed_here = last.amount - earlier.total if earlier else ZERO
        mwh = last.mwh if earlier and not earlier.left_unbilled else opening.mwh
        found[holding] = _Energy(now.get(holding, _NOTHING).mwh if mwh is None else mwh, opening.total + billed_here)
    return found


def _energy_openings(run: Run) -> dict[int, Opening]:
    """Return each holding's opening, of energy supplied and purchased together."""
    found: dict[int, Opening] = {}
    for (_, holding, code), each in openings(run).items():
        if holding and code in (ENERGY_SUPPLIED, ENERGY_PURCHASED):
            amount, left, mwh = found.get(holding, (ZERO, ZERO, ZERO))
            both = None if mwh is None or each.mwh is None else mwh + each.mwh
            found[holding] = Opening(amount + each.amount, left + each.left_unbilled, both)
    return found


def _is_unusual(earlier: Period, before: _Energy, period: Period, after: _Energy) -> bool:
    """Compare two months by energy per hour alone, since prices and lengths differ, and a correction by amount too."""
    if earlier != period:
        hours, hours_before = len(period.hours), len(earlier.hours)
        return _has_moved(before.mwh * hours, after.mwh * hours_before, settings.UNUSUAL_MOVEMENT_PERCENT)
    percent = settings.UNUSUAL_CORRECTION_PERCENT
    return _has_moved(before.mwh, after.mwh, percent) or _has_moved(before.amount, after.amount, percent)


def _has_moved(before: Decimal, after: Decimal, percent: Decimal) -> bool:
    return abs(after - before) * 100 > percent * abs(before)
