from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby

from django.db.models import QuerySet, Sum

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import for_staff, owned_by
from iso_core.errors import Refusal
from iso_core.intervals import Period
from iso_core.money import ZERO
from settlement.runs.comparison import Movement, compare_runs
from settlement.runs.detail import HourDetail, hourly_detail
from settlement.runs.rules.codes import CODES
from settlement.runs.workings import Working, workings
from settlement.statements.models import Issue, Kind, PendingItem, Statement, StatementLine
from settlement.statements.taxing import other_tax_note

STATEMENTS = owned_by("organisation", scopes=[Role.SETTLEMENT])
STATEMENT_LINES = owned_by("statement__organisation", scopes=[Role.SETTLEMENT])
HELD_ITEMS = for_staff()


def statements(actor: Actor) -> QuerySet[Statement]:
    """Return the statements that the actor may read: newest period first, and a final before its preliminary."""
    rows = Statement.objects.select_related("issue").order_by("-issue__period", "issue__kind", "participant_code")
    return STATEMENTS.visible(actor, rows)


def statement_lines(actor: Actor) -> QuerySet[StatementLine]:
    """Return the lines of the statements that the actor may read."""
    return STATEMENT_LINES.visible(actor, StatementLine.objects.select_related("statement__issue"))


def held_items() -> QuerySet[PendingItem]:
    """Return the pending items that no statement can bill, because their code is not in the catalogue."""
    unbilled = PendingItem.objects.filter(statement=None).select_related("organisation").order_by("id")
    return unbilled.exclude(code__in=list(CODES))


def issues(actor: Actor) -> QuerySet[Issue]:
    return Issue.objects.order_by("-period", "kind") if actor.is_staff else Issue.objects.none()


def pool_issues(period: Period) -> QuerySet[Issue]:
    """Return the period's preliminary and final issues, without the tariff's."""
    return Issue.objects.filter(period=period).exclude(kind=Kind.TARIFF)


def line_hours(line: StatementLine) -> list[HourDetail]:
    """Return the hours that add up to `line.calculated_amount`. A line that is not a holding's has none."""
    return hourly_detail(line.run_id, line.holding_id, line.code) if line.run_id and line.holding_id else []


def line_workings(line: StatementLine) -> list[Working]:
    """Return the amounts that add up to a line that comes from dispatches."""
    return workings(line.run_id, line.statement.participant_code, line.holding_id, line.code) if line.run_id else []


def compare_statements(earlier: Statement, later: Statement) -> list[Movement]:
    """Return what changed: in the months that both carry, or else in their own months, and in their other lines."""
    if earlier.is_tariff != later.is_tariff:
        raise Refusal("A pool statement cannot be compared with a statement of account.", code="not_comparable")
    old, new = earlier.issue.runs, later.issue.runs
    pairs = [(old[month], new[month]) for month in new if month in old] or [(earlier.issue.run_id, later.issue.run_id)]
    found = [
        each
        for before, after in ([] if later.is_tariff else pairs)
        for each in compare_runs(before, after, later.organisation.participant.pk)
    ]
    was, is_now = (
        dict(each.lines.filter(run=None).values_list("code").order_by().annotate(Sum("amount")))
        for each in (earlier, later)
    )
    # Next to one month that both carry, the tax and fees of two different statements would explain nothing.
    is_whole = later.is_tariff or earlier.issue.period == later.issue.period or not old.keys() & new.keys()
    for code in sorted(was.keys() | is_now.keys()) if is_whole else ():
        if was.get(code) != is_now.get(code):
            found.append(
                Movement(
                    later.issue.period, later.participant_code, "", code, was.get(code, ZERO), is_now.get(code, ZERO)
                )
            )
    titles = {code: title for each in (earlier, later) for code, title in each.lines.values_list("code", "title")}
    for movement in found:
        movement.billed_title = titles.get(movement.code, "")
    return sorted(found, key=lambda each: -abs(each.difference))


def billed_before(line: StatementLine) -> QuerySet[StatementLine]:
    """Return the lines of earlier final statements that make up `line.billed_amount`."""
    statement = line.statement
    same = StatementLine.objects.filter(period=line.period, code=line.code, holding=line.holding_id, row=line.row)
    same = same.filter(asset_code=line.asset_code).exclude(basis="")
    earlier = same.filter(statement__organisation=statement.organisation_id, statement__lt=statement.pk)
    finals = earlier.exclude(statement__issue__kind=Kind.PRELIMINARY).exclude(
        statement__issue__period=statement.issue.period
    )
    return finals.select_related("statement")


@dataclass(frozen=True)
class Section:
    """Lines of one month and basis; with no basis, the statement's other items."""

    period: Period
    basis: str
    lines: list[StatementLine]

    @property
    def title(self) -> str:
        if not self.basis:
            return "Fees and other items"
        return f"{self.period.name}, {StatementLine.Basis(self.basis).label.lower()} basis"

    @property
    def is_difference(self) -> bool:
        return self.basis not in ("", StatementLine.Basis.INITIAL)

    @property
    def total(self) -> Decimal:
        return sum((line.amount for line in self.lines), ZERO)


def sections(lines: list[StatementLine]) -> list[Section]:
    """Return a statement's lines before tax, under their headings."""
    grouped = groupby(
        (line for line in lines if not line.is_tax), key=lambda line: (line.basis and line.period, line.basis)
    )
    return [Section((found := list(group))[0].period, basis, found) for (_, basis), group in grouped]


def notes(statement: Statement, parts: list[Section]) -> list[str]:
    """Return what a reader needs to know about a statement, in every form that it takes."""
    other_tax = other_tax_note(line for part in parts for line in part.lines)
    elsewhere = ", ".join(part.period.name for part in parts if part.lines[0].billed_elsewhere is not None)
    applicable = {
        "Amounts are Canadian dollars, owed to the ISO if positive and to the participant if negative.": True,
        "This statement is preliminary and creates no debt. The final statement gives the amount to settle.": (
            not statement.is_final
        ),
        f"The net amount is due by {statement.due_date}, even if part of it is disputed (103.4(20)).": (
            statement.is_final and statement.total > 0
        ),
        f"The ISO pays the net amount by {statement.due_date} (103.4(20)).": statement.is_final and statement.total < 0,
        "Lines for earlier months are the difference from what final statements have already billed for them.": any(
            part.is_difference for part in parts
        ),
        f"The ISO's earlier system billed {elsewhere}. What it billed counts as already billed.": bool(elsewhere),
        "This statement is estimated: it was made without some readings or costs, and a later basis corrects it.": (
            statement.is_estimated
        ),
        "The participant is exempt from GST.": statement.gst_exempt,
        other_tax: bool(other_tax),
    }
    return [note for note, applies in applicable.items() if applies]
