"""The months that an earlier system billed, and what our statements measure their later bases from.

The four months before the first period get their interim and final bases here. Older ones are closed: they have had
their final basis, so only a later correction of their data is billed.
"""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet, Subquery

from iso_core.errors import Refusal
from iso_core.installation.models import Installation
from iso_core.installation.queries import first_period
from iso_core.intervals import Period
from iso_core.money import ZERO
from iso_core.words import count_of, some_of
from registration.participants.models import Holding
from settlement.metering.models import ReadingSeries
from settlement.runs.models import Run
from settlement.runs.queries import pinned_basis
from settlement.statements.models import BilledElsewhere, ClosedMonth, Issue, Kind
from settlement.statements.rules import bases, correction_to_bill

# A participant's ID, a holding's ID (None on a share of an allocation) and a code.
Key = tuple[int, int | None, str]
Amounts = dict[Key, Decimal]


class Opening(NamedTuple):
    """What the earlier system billed for a line, and the part of a run's difference from it that is left unbilled.

    `mwh` is None if there is no quantity to measure a difference from.
    """

    amount: Decimal
    left_unbilled: Decimal
    mwh: Decimal | None

    @property
    def total(self) -> Decimal:
        """The part of the run's figure that our statements do not bill."""
        return self.amount + self.left_unbilled


def require_billed_here(period: Period) -> None:
    """Refuse a period that comes before the first that is billed here."""
    if (first := first_period()) and period < first:
        raise Refusal(
            f"{period} is before the first period that is billed here, {first}. It can be loaded and settled, but its "
            "statements can never be issued.",
            code="before_first_period",
        )


def counted_rows() -> QuerySet[BilledElsewhere]:
    """Return the rows that count toward billing: those of months before the first period."""
    rows = BilledElsewhere.objects.filter(period__lt=Subquery(Installation.objects.values("first_period")))
    return rows.exclude(period__in=Issue.objects.filter(kind=Kind.FINAL).values("period"))


def months_billed_elsewhere() -> list[Period]:
    """Return the months whose later bases are differences from an earlier system's bills, oldest first."""
    return list(counted_rows().order_by("period").values_list("period", flat=True).distinct())


def is_closed(month: Period, first: Period | None) -> bool:
    """Return whether a month's final basis was due on a statement before the first period's."""
    return first is not None and month.shifted(4) < first


def later_bases(period: Period, finals: dict[Period, dict[str, int]]) -> list[tuple[str, Period]]:
    """Return the months billed elsewhere that are due on a period's statements, given the runs of each final issue.

    One that has missed both of its bases is post-final. Once it has been carried, it is corrected as any month is.
    """
    if not (months := months_billed_elsewhere()):
        return []
    due = [
        (basis, month)
        for basis, month in bases(period)
        if month in months and not (basis == "interim" and month.shifted(4) in finals)
    ]
    carried = {month for runs in finals.values() for month in runs}
    first, passed = first_period(), [each for each in months if each.shifted(4) in finals and each.shifted(4) < period]
    return due + [("post_final", each) for each in passed if str(each) not in carried and not is_closed(each, first)]


def openings(run: Run) -> dict[Key, Opening]:
    """Return the opening of each line that a run calculates or was billed, or nothing if we billed its month."""
    rows = counted_rows().filter(period=run.period).values_list("participant", "holding", "code", "mwh", "amount")
    given: dict[Key, tuple[Decimal | None, Decimal]] = {row[:3]: row[3:] for row in rows}
    if not given:
        return {}
    billed: Amounts = {key: amount for key, (_, amount) in given.items()}
    calculated = _amounts(run)
    as_billed, then = _kept_as_billed(run, calculated, billed), None
    if closed := ClosedMonth.objects.filter(period=run.period).select_related("run").first():
        then = _amounts(closed.run)
        as_billed |= _kept_as_billed(closed.run, then, billed)
    found = {}
    for key in billed.keys() | calculated.keys():
        (mwh, amount), figure = given.get(key, (ZERO, ZERO)), calculated.get(key, ZERO)
        if key[1] in as_billed:
            found[key] = Opening(amount, figure - amount, None)
        elif then is not None:
            due = correction_to_bill(billed=amount, then=then.get(key, ZERO), now=figure)
            found[key] = Opening(amount, figure - amount - due, None)
        else:
            found[key] = Opening(amount, ZERO, mwh)
    return found


def _amounts(run: Run) -> Amounts:
    return {row[:3]: row[3] for row in run.lines.values_list("participant", "holding", "code", "amount")}


def _billed_amounts(month: Period) -> Amounts:
    rows = counted_rows().filter(period=month)
    return {row[:3]: row[3] for row in rows.values_list("participant", "holding", "code", "amount")}


def _unread(run: Run, calculated: Amounts, billed: Amounts) -> set[int]:
    """Return the metered holdings that were billed otherwise than a run has them, and that it has no readings for.

    One whose asset turns out to have been another's all month needs none, if the other has them.
    """
    differing = {key[1] for key, amount in billed.items() if key[1] and amount and amount != calculated.get(key, ZERO)}
    if not differing:
        return set()
    basis = pinned_basis(run.pk)
    series = ReadingSeries.objects.filter(period=run.period, load_id__lte=basis.readings_through)
    has_volumes = {*series.values_list("holding", flat=True).distinct(), *(pk for pk, _ in basis.schedules)}
    read = {each.id: each for each in basis.holdings if each.id in has_volumes}
    terms, read_assets = {each.id: each for each in basis.holdings}, {each.asset for each in read.values() if each.held}
    unheld = Holding.objects.filter(pk__in=differing - terms.keys()).values_list("pk", "asset__code", "asset__kind")
    return {
        *(pk for pk in (differing & terms.keys()) - read.keys() if terms[pk].kind != "forward"),
        *(pk for pk, asset, kind in unheld if kind != "forward" and asset not in read_assets),
    }


def _kept_as_billed(run: Run, calculated: Amounts, billed: Amounts) -> set[int]:
    """Return the holdings with no readings, and those that buy a percentage of one. Their figures mean nothing yet."""
    unread = _unread(run, calculated, billed)
    instructions = pinned_basis(run.pk).instructions if unread else []
    return unread | {each.sink for each in instructions if each.percent and each.source in unread}


def _labels(holding_ids: Iterable[int]) -> list[str]:
    rows = Holding.objects.filter(pk__in=holding_ids).values_list("participant__code", "asset__code")
    return sorted("/".join(each) for each in rows)


def missing_readings(run: Run) -> list[str]:
    """Return a sentence if holdings of a month billed elsewhere stay as billed for want of readings."""
    if not (labels := _labels(_unread(run, _amounts(run), _billed_amounts(run.period)))):
        return []
    return [
        f"{run.period.name} has no readings here for {count_of(len(labels), 'holding')} that the earlier system "
        f"billed: {some_of(labels)}. Each stays as billed until its readings are loaded, as zeros if it had none."
    ]


def doubts(run: Run) -> Iterator[str]:
    """Yield a sentence for each sign that data other than readings is missing from a month billed elsewhere."""
    billed, calculated = _billed_amounts(run.period), _amounts(run)
    kept = _kept_as_billed(run, calculated, billed)
    gone = [key for key, amount in billed.items() if amount and key not in calculated and key[1] not in kept]
    if codes := sorted({code for _, _, code in gone} - {code for _, _, code in calculated}):
        yield (
            f"Nothing is calculated for {run.period.name} under {some_of(codes)}, so "
            "all that was billed for that is reversed. Check that the month's dispatches and reserves are loaded."
        )
    if labels := _labels({pk for _, pk, _ in gone if pk} - {pk for _, pk, _ in calculated if pk}):
        yield (
            f"Nothing is calculated for {run.period.name} at {some_of(labels)}, so all that was billed there is "
            "reversed. Check that the month's instructions and holdings are loaded."
        )


def takeover_warnings(period: Period, runs: Iterable[Run]) -> list[str]:
    """Return a sentence for each thing that a period's statements, with these runs, lack of months billed elsewhere."""
    if not (months := months_billed_elsewhere()):
        return []
    carried, first = {run.period: run for run in runs}, first_period()
    earlier = dict(Issue.objects.filter(kind=Kind.FINAL).exclude(period=period).values_list("period", "runs"))
    found = [
        f"{month.name} is left out, because it cannot be settled here. It stays as the earlier system billed it until "
        "its data is loaded."
        for _, month in later_bases(period, earlier)
        if month not in carried
    ]
    for month in months:
        if month in carried and not is_closed(month, first):
            found += [*missing_readings(carried[month]), *doubts(carried[month])]
    return found
