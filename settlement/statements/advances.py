"""Taking back a dispute's credit as corrections move the line that it was an advance on.

Each statement works it out afresh from totals, so the order of decisions and corrections does not matter.
"""

import json
from collections import defaultdict
from collections.abc import Hashable, Iterator
from decimal import Decimal

from django.db.models import QuerySet, Sum

from iso_core.intervals import Period
from iso_core.money import ZERO, format_money
from settlement.statements.models import Advance, Kind, StatementLine
from settlement.statements.reworking import Figures, figures_of
from settlement.statements.rules import DISPUTE_ADJUSTMENT, taken_back

# What a calculated line bills on each of its bases: the month, the code, the holding, and a tariff's point and row.
Subject = tuple[Period, str, int | None, str, str]


def _subject(line: StatementLine) -> Subject:
    return line.period, line.code, line.holding_id, line.asset_code if line.row else "", line.row


def can_be_corrected(line: StatementLine) -> bool:
    """Return whether the product can work an issued line out again, by a later basis or otherwise."""
    return bool(line.basis) or figures_of(line) is not None


def keep_advance(line: StatementLine, reference: str, amount: Decimal) -> None:
    """Record how much of a dispute's credit is now an advance on a calculated line. The caller locks statements."""
    Advance.objects.update_or_create(reference=reference, defaults={"line": line, "amount": amount})


def billed_takings_back() -> QuerySet[StatementLine]:
    """Return the lines of final statements, and statements of account, that take an advance back or reverse that."""
    return StatementLine.objects.filter(advance__isnull=False).exclude(statement__issue__kind=Kind.PRELIMINARY)


def taking_back_faults() -> Iterator[str]:
    """Yield a sentence for each billed taking back that does not follow from its figures and from those before it."""
    before: defaultdict[int | None, Decimal] = defaultdict(Decimal)
    for line in billed_takings_back().select_related("statement"):
        working = line.taking_back or {}
        terms = [(each["disputed"], each["credit"]) for each in working.get("advances", ())]
        if not terms or taken_back(terms, working["figure"])[-1] - before[line.advance_id] != line.amount:
            yield f"{line.statement}, line {line.position}, is not what {line.reference}'s advance gives."
        before[line.advance_id] += line.amount


class Advances:
    """The advances on the lines of one kind of statement: final, or tariff."""

    def __init__(self, kind: Kind) -> None:
        self._kind = kind
        self._by_owner: defaultdict[int, list[Advance]] = defaultdict(list)
        found = Advance.objects.filter(line__statement__issue__kind=kind).select_related("line__statement")
        for advance in found.order_by("id"):
            self._by_owner[advance.line.statement.organisation_id].append(advance)
        totals = billed_takings_back().order_by().values_list("advance").annotate(Sum("amount"))
        self._taken: dict[int, Decimal] = dict(totals) if self._by_owner else {}

    @property
    def owners(self) -> list[int]:
        """The IDs of the organisations that have had an advance."""
        return list(self._by_owner)

    def lines_for(self, period: Period, organisation_id: int, lines: list[StatementLine]) -> list[StatementLine]:
        """Return what a statement takes back, or gives again. `lines` are its calculated lines, in their places."""
        by_subject: defaultdict[Hashable, dict[Advance, Figures]] = defaultdict(dict)
        positions: dict[Hashable, int] = {
            _subject(line): position for position, line in enumerate(lines, 1) if line.basis
        }
        for advance in self._by_owner.get(organisation_id, []):
            disputed = advance.line
            if disputed.basis:
                position = positions.get(subject := _subject(disputed))
                now = lines[position - 1].calculated_amount if position else self._billed(disputed)
                by_subject[subject][advance] = Figures(subject, disputed.calculated_amount, now)
            elif figures := figures_of(disputed):
                by_subject[figures.subject][advance] = figures
        return [
            line
            for subject, advances in by_subject.items()
            for line in self._take_back(period, advances, positions.get(subject))
        ]

    def _take_back(
        self, period: Period, advances: dict[Advance, Figures], position: int | None
    ) -> Iterator[StatementLine]:
        """Yield what changes for the advances on one subject. `position` is that of its line on this statement."""
        figure = next(iter(advances.values())).now
        terms = [(figures.then, advance.amount) for advance, figures in advances.items()]
        for count, (advance, in_all) in enumerate(zip(advances, taken_back(terms, figure), strict=True), 1):
            if in_all == (before := self._taken.get(advance.pk, ZERO)):
                continue
            working = {
                "figure": figure,
                "figure_line": position,
                "advances": [
                    {"dispute": each.reference, "disputed": advances[each].then, "credit": each.amount}
                    for each in list(advances)[:count]
                ],
            }
            line = StatementLine(
                period=period,
                code=DISPUTE_ADJUSTMENT,
                reference=advance.reference,
                description=_description(advance, advances[advance], is_reversal=in_all < before)[:300],
                amount=in_all - before,
                billed_amount=before,
                advance=advance,
                working=json.dumps(working, default=str),
            )
            line.tax_like(_first_award(advance) or advance.line)
            yield line

    def _billed(self, disputed: StatementLine) -> Decimal:
        """Return what has been billed for the disputed line's subject, on all of its bases."""
        month, code, holding_id, point, row = _subject(disputed)
        own = StatementLine.objects.filter(
            statement__organisation=disputed.statement.organisation_id, statement__issue__kind=self._kind
        )
        same = own.filter(period=month, code=code, holding=holding_id, row=row).exclude(basis="")
        total: Decimal = (same.filter(asset_code=point) if row else same).aggregate(all=Sum("amount"))["all"]
        return total


def _first_award(advance: Advance) -> StatementLine | None:
    """Return the line that first paid the credit. The first release did not tax that as the disputed line."""
    own = StatementLine.objects.filter(statement__organisation=advance.line.statement.organisation_id, advance=None)
    awards = own.filter(code=DISPUTE_ADJUSTMENT, reference=advance.reference)
    return awards.exclude(statement__issue__kind=Kind.PRELIMINARY).first()


def _description(advance: Advance, figures: Figures, *, is_reversal: bool) -> str:
    line = advance.line
    what = " ".join(
        filter(None, [line.title, line.asset_code, f"for {line.period}" if line.basis else f"on {line.statement}"])
    )
    if not advance.amount:
        return f"{advance.reference}: taking back reversed. No credit is now an advance on {what}"
    moved = f"was {format_money(figures.then)} when disputed, and is now {format_money(figures.now)}"
    return f"{advance.reference}: {'taking back reversed' if is_reversal else 'advance taken back'}. {what} {moved}"
