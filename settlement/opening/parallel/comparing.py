"""Setting a month's latest run against what was billed elsewhere, line by line."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from django.urls import reverse

from iso_core.accounts.whose import for_staff
from iso_core.errors import Refusal
from iso_core.intervals import Period
from iso_core.money import ZERO, format_number
from settlement.runs.models import Run
from settlement.runs.queries import calculated_runs
from settlement.runs.rules.codes import describe_code
from settlement.statements.models import BilledElsewhere

PARALLEL_RUNS = for_staff()  # they hold the whole market's figures
_KEY = ("participant__code", "holding__asset__code", "code", "participant__organisation__name")


@dataclass
class ComparedLine:
    """One line on both systems, before tax. A system that does not have the line counts it as zero."""

    run: Run
    participant: str
    asset: str
    code: str
    name: str
    is_billed: bool
    billed: Decimal = ZERO
    billed_mwh: Decimal | None = None
    holding_id: int | None = None
    calculated: Decimal = ZERO
    mwh: Decimal | None = None
    line_id: int | None = None

    def get_absolute_url(self) -> str:
        """Return the address of our working or, where we have no such line, of the readings or the run."""
        if self.line_id:
            return reverse("opening:parallel-line", args=[self.run.pk, self.line_id])
        if self.holding_id:
            return reverse("metering:holding", args=[self.holding_id, self.run.period])
        return self.run.get_absolute_url()

    @property
    def difference(self) -> Decimal:
        return self.calculated - self.billed

    @property
    def title(self) -> str:
        return describe_code(self.code).title

    @property
    def finding(self) -> str:
        """What the two sides' figures alone say about a difference."""
        if not self.difference:
            return ""
        if not self.is_billed:
            return "Not billed there"
        if self.mwh is None:
            return "No such line here"
        if self.billed == -self.calculated:
            return "The signs are opposite"
        if self.billed_mwh is None:
            return ""
        if more := abs(self.mwh) - abs(self.billed_mwh):
            return f"{format_number(abs(more), 4)} MWh {'more' if more > 0 else 'less'} here"
        return "The MWh agree"


@dataclass(frozen=True)
class Subtotal:
    """Some compared lines, added up. `apart` counts every difference as positive, so that none hides another."""

    name: str
    lines: int
    differing: int
    billed: Decimal
    calculated: Decimal
    apart: Decimal

    @classmethod
    def of(cls, name: str, lines: list[ComparedLine]) -> "Subtotal":
        return cls(
            name,
            len(lines),
            sum(bool(each.difference) for each in lines),
            sum((each.billed for each in lines), ZERO),
            sum((each.calculated for each in lines), ZERO),
            sum((abs(each.difference) for each in lines), ZERO),
        )

    @property
    def difference(self) -> Decimal:
        return self.calculated - self.billed

    @property
    def agreeing(self) -> int:
        return self.lines - self.differing


@dataclass(frozen=True)
class ParallelRun:
    """A run and its lines, the largest difference first."""

    run: Run
    lines: list[ComparedLine]

    @property
    def total(self) -> Subtotal:
        return Subtotal.of("All", self.lines)

    @property
    def by_code(self) -> list[Subtotal]:
        return self._subtotals(lambda line: line.title)

    @property
    def by_participant(self) -> list[Subtotal]:
        return self._subtotals(lambda line: f"{line.name} ({line.participant})")

    def _subtotals(self, name_of: Callable[[ComparedLine], str]) -> list[Subtotal]:
        groups = defaultdict(list)
        for line in self.lines:
            groups[name_of(line)].append(line)
        return sorted((Subtotal.of(*group) for group in groups.items()), key=lambda each: (-each.apart, each.name))

    @property
    def warnings(self) -> list[str]:
        """A sentence for each reason why the run may not be a fair comparison."""
        run, found = self.run, []
        if run.is_indicative:
            found.append(f"{run} covers only {run.first_date} to {run.last_date}, and not the whole month.")
        if run.gaps:
            found.append(f"{run} counts missing readings as zero.")
        if refused := Run.objects.filter(period=run.period, pk__gt=run.pk).order_by("id").last():
            found.append(f"{refused} is newer, but its checks refused it, so this compares {run}.")
        return found


def billed_months() -> list[Period]:
    """Return the months for which another system's billing is loaded, newest first."""
    return list(BilledElsewhere.objects.order_by("-period").values_list("period", flat=True).distinct())


def parallel_run(period: Period) -> ParallelRun:
    """Compare a month's latest run with what was billed elsewhere, or refuse if either is missing."""
    elsewhere = BilledElsewhere.objects.filter(period=period)
    if not elsewhere.exists():
        raise Refusal(f"Nothing has been loaded as billed for {period}. Load a `billed` file first.", code="not_billed")
    if (run := calculated_runs(period).first()) is None:
        raise Refusal(f"{period} has no run. Settle it first.", code="no_run")
    billed = {row[:4]: row[4:] for row in elsewhere.values_list(*_KEY, "amount", "mwh", "holding")}
    calculated = {row[:4]: row[4:] for row in run.lines.values_list(*_KEY, "amount", "mwh", "pk")}
    lines = []
    for key in billed.keys() | calculated.keys():
        participant, asset, code, name = key
        line = ComparedLine(run, participant, asset or "", code, name, is_billed=key in billed)
        line.billed, line.billed_mwh, line.holding_id = billed.get(key, (ZERO, None, None))
        line.calculated, line.mwh, line.line_id = calculated.get(key, (ZERO, None, None))
        lines.append(line)
    lines.sort(key=lambda line: (-abs(line.difference), line.participant, line.asset, line.code))
    return ParallelRun(run, lines)


def parallel_rows(period: Period, warn: Callable[[Iterable[str]], None]) -> Iterator[tuple[object, ...]]:
    """Yield a header and every compared line, for `iso-portal export parallel-run`."""
    compared = parallel_run(period)
    warn(compared.warnings)
    yield "participant", "asset", "code", "billed", "calculated", "difference"
    for line in compared.lines:
        amounts = (f"{amount:.2f}" for amount in (line.billed, line.calculated, line.difference))
        yield line.participant, line.asset, line.code, *amounts
