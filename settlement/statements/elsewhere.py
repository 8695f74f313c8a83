"""The months that an earlier system billed, and what our statements measure their later bases from.

The four months before the first period get their interim and final bases here. Older ones are closed: they have had
their final basis, so only a later correction of their data is billed.
"""

from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet, Subquery

from iso_core.errors import Refusal
from iso_core.installation.models import Installation
from iso_core.installation.queries import first_period
from iso_core.intervals import Period
from iso_core.money import ZERO
from settlement.metering.models import ReadingSeries
from settlement.runs.models import Run
from settlement.runs.queries import pinned_basis
from settlement.statements.models import BilledElsewhere, Issue, Kind, TakeoverRun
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
    calculated, then = amounts_of(run), None
    if closed := TakeoverRun.objects.filter(period=run.period).select_related("run").first():
        then = amounts_of(closed.run)
        as_billed = _with_buyers(closed.run, unread_holdings(closed.run, then, billed))  # no figure to measure from
    else:
        as_billed = kept_as_billed(run, unread_holdings(run, calculated, billed))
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


def amounts_of(run: Run) -> Amounts:
    """Return the amount of each line that a run calculates."""
    return {row[:3]: row[3] for row in run.lines.values_list("participant", "holding", "code", "amount")}


def billed_amounts(month: Period) -> Amounts:
    """Return the amount of each line that the earlier system billed for a month before the first period."""
    rows = counted_rows().filter(period=month)
    return {row[:3]: row[3] for row in rows.values_list("participant", "holding", "code", "amount")}


def unread_holdings(run: Run, calculated: Amounts, billed: Amounts) -> set[int]:
    """Return a run's metered holdings that it has no volumes for, and that were billed otherwise than it has them."""
    differing = {key[1] for key, amount in billed.items() if key[1] and amount and amount != calculated.get(key, ZERO)}
    if not differing:
        return set()
    metered = {each.id for each in pinned_basis(run.pk).holdings if each.kind != "forward"}
    return (metered & differing) - _with_volumes(run)


def kept_as_billed(run: Run, unread: set[int]) -> set[int | None]:
    """Return the holdings whose figures in a run mean nothing yet. If there are any, None stands for all shares.

    An `unread` holding counts as zero, as in any month, unless no source or no sink has volumes at all.
    """
    if not unread:
        return set()
    holdings, read = pinned_basis(run.pk).holdings, _with_volumes(run)
    sides_read = {each.direction for each in holdings if each.id in read and each.held}
    kept = {each.id for each in holdings if each.id in unread and each.direction not in sides_read}
    return _with_buyers(run, kept) | {None} if kept else set()


def _with_volumes(run: Run) -> set[int]:
    """Return the holdings for which a run has readings or an interchange schedule."""
    basis = pinned_basis(run.pk)
    series = ReadingSeries.objects.filter(period=run.period, load_id__lte=basis.readings_through)
    return {*series.values_list("holding", flat=True).distinct(), *(pk for pk, _ in basis.schedules)}


def _with_buyers(run: Run, holding_ids: set[int]) -> set[int | None]:
    """Return some holdings, with those that buy a percentage of one."""
    instructions = pinned_basis(run.pk).instructions if holding_ids else []
    return {*holding_ids, *(each.sink for each in instructions if each.percent and each.source in holding_ids)}
