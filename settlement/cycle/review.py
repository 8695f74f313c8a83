"""What an approver reads before agreeing to a period's finals."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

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
from settlement.statements.models import Issue, Kind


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


def review_of(preparation: Preparation) -> Review:
    """Return the review of a period's prepared finals."""
    finals = list(Issue.objects.filter(kind=Kind.FINAL).order_by("id").values_list("period", "runs"))
    place = next((index for index, (period, _) in enumerate(finals) if period == preparation.period), None)
    issue = queries.final_issue(preparation.period)
    billed = {month: run_id for _, used in finals[:place] for month, run_id in used.items()}
    months = [_carried(basis, run, billed, issue is not None) for basis, run in queries.runs_of(preparation)]
    moved = [each for month in months for each in _unusual_movements(month)]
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
    )


def _explained(totals: list[queries.DraftedTotal], others: list[OtherAmount] | None) -> list[queries.DraftedTotal]:
    """Return the net amounts, each with how much its other amounts have changed since the preliminary."""
    changes: defaultdict[str, Decimal] = defaultdict(lambda: ZERO)
    for each in others or ():
        changes[each.participant] += each.change
    return [
        {**row, "other_since_preliminary": None if others is None else changes[row["participant"]]} for row in totals
    ]


def _carried(basis: str, run: Run, billed: dict[str, int], is_issued: bool) -> CarriedMonth:
    """Return what is known of a run, given the ID of the run that last billed each month."""
    earlier = run.period.shifted(-1) if basis == "initial" else run.period
    before = Run.objects.filter(pk=billed[str(earlier)]) if str(earlier) in billed else calculated_runs(earlier)
    accepting = Run.objects.filter(pk__in=run.accepted_in or [run.pk]) if run.gaps else Run.objects.none()
    is_waiting = not is_issued and queries.waiting_imbalances().filter(period=run.period).exists()
    return CarriedMonth(
        basis=basis,
        run=run,
        compared_with=before.filter(is_indicative=False).first(),
        gaps_accepted_by=sorted(set(accepting.values_list("created_by", flat=True))),
        gaps_withdrawal=withdrawal_of(run),
        is_waiting=is_waiting,
        acceptance=queries.accepted_imbalances().filter(period=run.period).last() if run.imbalance_warning else None,
    )


def _energy(run: Run) -> dict[int, tuple[Decimal, Decimal]]:
    lines = RunLine.objects.filter(run=run, code__in=(ENERGY_SUPPLIED, ENERGY_PURCHASED))
    return {holding: (mwh, amount) for holding, mwh, amount in lines.values_list("holding", "mwh", "amount")}


def _unusual_movements(month: CarriedMonth) -> list[AssetMovement]:
    """Return the holdings that have moved by more than the settings allow.

    Between two months only energy per hour counts, since prices and lengths differ. In a correction, amounts do too.
    """
    run, earlier = month.run, month.compared_with
    if earlier is None or earlier == run:
        return []
    energy, energy_before, nothing = _energy(run), _energy(earlier), (ZERO, ZERO)

    def is_unusual(holding: int) -> bool:
        (mwh, amount), (mwh_before, amount_before) = energy.get(holding, nothing), energy_before.get(holding, nothing)
        if month.basis == "initial":
            hours, hours_before = len(run.period.hours), len(earlier.period.hours)
            return _has_moved(mwh_before * hours, mwh * hours_before, settings.UNUSUAL_MOVEMENT_PERCENT)
        percent = settings.UNUSUAL_CORRECTION_PERCENT
        return _has_moved(mwh_before, mwh, percent) or _has_moved(amount_before, amount, percent)

    holdings = Holding.objects.filter(pk__in=list(filter(is_unusual, energy.keys() | energy_before.keys())))
    return [
        AssetMovement(
            period=run.period,
            basis=month.basis,
            asset=each.asset.code,
            asset_name=each.asset.name,
            participant=each.participant.code,
            participant_name=each.participant.organisation.name,
            mwh_before=energy_before.get(each.pk, nothing)[0],
            mwh=energy.get(each.pk, nothing)[0],
            amount_before=energy_before.get(each.pk, nothing)[1],
            amount=energy.get(each.pk, nothing)[1],
        )
        for each in holdings.select_related("asset", "participant__organisation")
    ]


def _has_moved(before: Decimal, after: Decimal, percent: Decimal) -> bool:
    return abs(after - before) * 100 > percent * abs(before)
