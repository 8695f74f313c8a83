"""Taking back a dispute's credit as corrections move the line that it was an advance on.

Each statement works it out afresh from totals, so the order of decisions and corrections does not matter.
"""

import json
from collections import defaultdict
from collections.abc import Hashable, Iterator
from decimal import Decimal
from typing import cast

from django.db.models import QuerySet, Subquery, Sum

from iso_core.installation.models import Installation
from iso_core.intervals import Period
from iso_core.money import ZERO, format_money
from settlement.runs.rules.codes import describe_code
from settlement.statements.earlier_figures import EarlierFigure
from settlement.statements.models import Advance, Kind, StatementLine
from settlement.statements.reworking import Figures, figures_of
from settlement.statements.rules import DISPUTE_ADJUSTMENT, taken_back
from settlement.statements.taxing import tax_like_earlier

# What a calculated line bills on each of its bases: the month, the code, the holding, and a tariff's point and row.
Subject = tuple[Period, str, int | None, str, str]


def _subject(line: StatementLine) -> Subject:
    return line.period, line.code, line.holding_id, line.asset_code if line.row else "", line.row


def _billed_with(line: StatementLine) -> Decimal:
    """Return all that is billed for a line's subject once the line is. An old difference may be left unbilled."""
    return line.calculated_amount - (line.left_unbilled or ZERO)


def can_be_corrected(line: StatementLine) -> bool:
    """Return whether the product can work an issued line out again, by a later basis or otherwise."""
    return bool(line.basis) or figures_of(line) is not None


def keep_advance(line: StatementLine, reference: str, amount: Decimal) -> None:
    """Record how much of a dispute's credit is now an advance on a calculated line. The caller locks statements."""
    Advance.objects.update_or_create(reference=reference, defaults={"line": line, "amount": amount})


def keep_earlier_advance(
    figure: EarlierFigure, reference: str, amount: Decimal, *, disputed: Decimal | None, taken_elsewhere: Decimal
) -> None:
    """Record how much of a dispute's credit is now an advance on what an earlier system billed.

    `disputed` is that figure as it stood when it was disputed, if that system has since moved it. The caller locks
    statements.
    """
    terms = {"amount": amount, "disputed": disputed, "taken_elsewhere": taken_elsewhere}
    Advance.objects.update_or_create(reference=reference, defaults=figure._asdict() | terms)


def billed_takings_back() -> QuerySet[StatementLine]:
    """Return the lines of final statements, and statements of account, that take an advance back or reverse that."""
    return StatementLine.objects.filter(advance__isnull=False).exclude(statement__issue__kind=Kind.PRELIMINARY)


def taking_back_faults() -> Iterator[str]:
    """Yield a sentence for each billed taking back that does not follow from its figures and from those before it."""
    before: defaultdict[int | None, Decimal] = defaultdict(Decimal)
    before.update(Advance.objects.filter(line=None).values_list("pk", "taken_elsewhere"))
    for line in billed_takings_back().select_related("statement"):
        working = line.taking_back or {}
        terms = [(each["disputed"], each["credit"]) for each in working.get("advances", ())]
        if not terms or taken_back(terms, working["figure"])[-1] - before[line.advance_id] != line.amount:
            yield f"{line.statement}, line {line.position}, is not what {line.reference}'s advance gives."
        before[line.advance_id] += line.amount


class Advances:
    """The advances on the lines of one kind of statement: final, or tariff.

    Those on what an earlier system billed are taken back on final statements.
    """

    def __init__(self, kind: Kind) -> None:
        self._kind = kind
        self._by_owner: defaultdict[int, list[Advance]] = defaultdict(list)
        found = Advance.objects.filter(line__statement__issue__kind=kind).select_related("line__statement")
        earlier = _on_earlier_figures() if kind == Kind.FINAL else []
        for advance in sorted([*found, *earlier], key=lambda each: each.pk):
            self._by_owner[_owner_id(advance)].append(advance)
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

        def figure_now(subject: Subject) -> Decimal | None:
            position = positions.get(subject)
            return _billed_with(lines[position - 1]) if position else self._billed(organisation_id, subject)

        for advance in self._by_owner.get(organisation_id, []):
            if (disputed := advance.line) is None:
                subject = (cast(Period, advance.period), advance.code, advance.holding_id, "", "")
                figures = _earlier_figures(advance, subject, figure_now(subject))
            elif disputed.basis:
                subject = _subject(disputed)
                figures = Figures(subject, _billed_with(disputed), figure_now(subject) or ZERO)
            else:
                figures = figures_of(disputed)
            if figures:
                by_subject[figures.subject][advance] = figures
        at_figure = {subject: at for subject, at in positions.items() if not lines[at - 1].left_unbilled}
        return [
            line
            for subject, advances in by_subject.items()
            for line in self._take_back(period, advances, at_figure.get(subject))
        ]

    def _take_back(
        self, period: Period, advances: dict[Advance, Figures], position: int | None
    ) -> Iterator[StatementLine]:
        """Yield what changes for the advances on one subject. `position` is that of a line that gives its figure."""
        figure = next(iter(advances.values())).now
        terms = [(figures.then, advance.amount) for advance, figures in advances.items()]
        for count, (advance, in_all) in enumerate(zip(advances, taken_back(terms, figure), strict=True), 1):
            if in_all == (before := advance.taken_elsewhere + self._taken.get(advance.pk, ZERO)):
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
            _tax_as_the_credit(line, advance)
            yield line

    def _billed(self, organisation_id: int, subject: Subject) -> Decimal | None:
        """Return what has been billed for a subject, here and elsewhere, if any of its bases was billed here."""
        month, code, holding_id, point, row = subject
        own = StatementLine.objects.filter(statement__organisation=organisation_id, statement__issue__kind=self._kind)
        same = own.filter(period=month, code=code, holding=holding_id, row=row).exclude(basis="")
        found = list((same.filter(asset_code=point) if row else same).values_list("amount", "billed_elsewhere"))
        return sum((amount for amount, _ in found), found[0][1] or ZERO) if found else None


def _on_earlier_figures() -> list[Advance]:
    """Return the advances on an earlier system's figures. Those count only for months before the first period."""
    earlier = Advance.objects.filter(line=None, period__lt=Subquery(Installation.objects.values("first_period")))
    return list(earlier.select_related("organisation", "holding__asset"))


def _owner_id(advance: Advance) -> int:
    return advance.line.statement.organisation_id if advance.line else cast(int, advance.organisation_id)


def _earlier_figures(advance: Advance, subject: Subject, billed_here: Decimal | None) -> Figures | None:
    """Return the figures of an advance on what an earlier system billed, unless nothing is known of that figure."""
    elsewhere = EarlierFigure(_owner_id(advance), subject[0], advance.holding_id, advance.code).billed()
    if (now := elsewhere if billed_here is None else billed_here) is None:
        return None
    return Figures(subject, (elsewhere or ZERO) if advance.disputed is None else advance.disputed, now)


def _tax_as_the_credit(line: StatementLine, advance: Advance) -> None:
    """Tax a taking back as the line that first paid the credit or, failing that, as what was disputed.

    The first release did not tax a credit as the disputed line.
    """
    own = StatementLine.objects.filter(statement__organisation=_owner_id(advance), advance=None)
    awards = own.filter(code=DISPUTE_ADJUSTMENT, reference=advance.reference)
    if like := awards.exclude(statement__issue__kind=Kind.PRELIMINARY).first() or advance.line:
        line.tax_like(like)
    elif advance.organisation and advance.period:
        tax_like_earlier(line, advance.organisation, advance.period, advance.code)


def _what(advance: Advance) -> str:
    """Return the line or figure that an advance is on, in words."""
    if line := advance.line:
        words = [line.title, line.asset_code, f"for {line.period}" if line.basis else f"on {line.statement}"]
    else:
        asset = advance.holding.asset.code if advance.holding else ""
        words = [describe_code(advance.code).title, asset, f"for {advance.period}"]
    return " ".join(filter(None, words))


def _description(advance: Advance, figures: Figures, *, is_reversal: bool) -> str:
    what = _what(advance)
    if not advance.amount:
        return f"{advance.reference}: taking back reversed. No credit is now an advance on {what}"
    moved = f"was {format_money(figures.then)} when disputed, and is now {format_money(figures.now)}"
    return f"{advance.reference}: {'taking back reversed' if is_reversal else 'advance taken back'}. {what} {moved}"
