"""The amounts on a period's finals that come from no run: awards, adjustments, shared costs, interest and fees."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from iso_core.intervals import Period
from iso_core.money import ZERO
from registration.participants.models import Participant
from settlement.cycle.models import Preparation
from settlement.statements.drafting import Draft
from settlement.statements.models import Issue, Kind, StatementLine
from settlement.statements.rules import TAX_CODES

# A line is kept as its participant's ID, these fields, and its amount.
_FIELDS = ("code", "title", "reference", "description")


@dataclass(frozen=True)
class OtherAmount:
    """An amount before GST, on the preliminary statement and on the final. It is zero on one that does not have it."""

    participant: str
    participant_name: str
    code: str
    title: str
    reference: str
    description: str
    preliminary: Decimal
    amount: Decimal

    @property
    def change(self) -> Decimal:
        return self.amount - self.preliminary


def other_lines(drafts: Iterable[Draft]) -> list[list[str]]:
    """Return the drafts' lines that are neither from a run nor GST, as a preparation keeps them."""
    return [
        [draft.statement.participant_code, *(getattr(line, name) for name in _FIELDS), str(line.amount)]
        for draft in drafts
        for line in draft.lines
        if not (line.basis or line.is_tax)
    ]


def other_amounts(preparation: Preparation, issue: Issue | None) -> list[OtherAmount] | None:
    """Return the amounts as prepared, or as issued, the largest change first. It is None if they were not kept."""
    final = _issued_lines(preparation.period, Kind.FINAL) if issue else preparation.other_lines
    if final is None:
        return None
    before, after = _totals(_issued_lines(preparation.period, Kind.PRELIMINARY)), _totals(final)
    names = dict(Participant.objects.values_list("code", "organisation__name"))
    found = [
        OtherAmount(key[0], names.get(key[0], ""), key[1], key[2], key[3], key[4], before[key], after[key])
        for key in sorted(before.keys() | after.keys())
    ]
    return sorted(found, key=lambda each: (-abs(each.change), -abs(each.amount)))


def _issued_lines(period: Period, kind: Kind) -> list[list[str]]:
    lines = StatementLine.objects.filter(statement__issue__period=period, statement__issue__kind=kind, basis="")
    rows = lines.exclude(code__in=TAX_CODES).values_list("statement__participant_code", *_FIELDS, "amount")
    return [list(map(str, row)) for row in rows]


def _totals(lines: list[list[str]]) -> defaultdict[tuple[str, ...], Decimal]:
    totals: defaultdict[tuple[str, ...], Decimal] = defaultdict(lambda: ZERO)
    for *key, amount in lines:
        totals[tuple(key)] += Decimal(amount)
    return totals
