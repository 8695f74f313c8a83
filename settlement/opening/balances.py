"""The `balances` file: what an earlier system left unpaid, either way, with its tax."""

from collections.abc import Sequence
from datetime import date
from functools import cache
from typing import Any

from iso_core.accounts.models import Organisation
from iso_core.business_days.queries import business_calendar
from iso_core.files import Column, Layout, read_table
from iso_core.files.months import parse_month
from iso_core.installation.queries import first_period, is_before_first_period
from iso_core.intervals import Period
from iso_core.loads.kinds import Loading, Outcome
from iso_core.money import ZERO, format_money
from iso_core.words import count_of
from settlement.defaults.charges import follow_taken_out
from settlement.ledger import bringing_forward
from settlement.ledger.bringing_forward import Unpaid
from settlement.ledger.models import BroughtForward
from settlement.ledger.queries import last_due_date
from settlement.opening.owners import PARTICIPANT, read_owners
from settlement.opening.taking_out import INSTEAD_OF_BALANCES, lock_money, undo_balances
from settlement.opening.window import require_no_issue

BALANCES = Layout(
    "a file of balances brought forward",
    [
        PARTICIPANT,
        Column("reference", "invoice", "invoice number", "statement", "statement number", "document number"),
        Column("due_date", "due", "date due", "due on"),
        Column("amount", "outstanding", "amount outstanding", "amount due", "unpaid", numeric=True),
        Column("period", "settlement period", optional=True),
        Column("interest_charged_date", "interest charged to", "interest charged up to", optional=True),
    ],
    void=["paid", "settled", "cleared", "closed", "written off"],
)
_MOST = 10**12

Key = tuple[int, str]


def load_balances(loading: Loading) -> Outcome:
    """Bring each row forward, in place of any with its participant and reference. An amount of zero takes one out."""
    rows, now, outcome = _read(loading), loading.now, Outcome("balance")
    lock_money()
    every = BroughtForward.objects.select_related("item__organisation__participant")
    stored = {_key(each.item.organisation, each.reference): each for each in every}
    new = []
    old: dict[Any, BroughtForward] = {}
    for row in rows:
        key = _key(row.organisation, row.reference)
        before = _in_words(_as_loaded(stored[key], row)) if key in stored else None
        if before is None and not row.amount:
            outcome.unchanged += 1
        elif outcome.tally(f"{row.reference} of {row.organisation.known_as}", before, _in_words(row)):
            new += [row] if row.amount else []
            old |= {key: stored[key]} if key in stored else {}
    outcome.totals = _totals(rows)
    if outcome.changes_something:
        require_no_issue(INSTEAD_OF_BALANCES)
        undo_balances(now, list(old.values()))
        items, undone = bringing_forward.bring_forward(now, _with_periods(new)), [each.item for each in old.values()]
        for row, item in zip(new, items, strict=True):
            if replaced := old.get(_key(row.organisation, row.reference)):
                bringing_forward.hand_over(replaced.item, item)
        bringing_forward.apply_earlier_money(now, [*undone, *items])
        for receipt in bringing_forward.match_waiting_receipts(loading.actor, now, items):
            outcome.side_effects.append(f"The unmatched receipt {receipt} quotes one of these, and goes toward it.")
        follow_taken_out(now, undone)
        outcome.warnings += _warnings(loading, new)
    if absent := len(stored.keys() - {_key(row.organisation, row.reference) for row in rows}):
        outcome.warnings.append(f"This leaves {count_of(absent, 'stored balance')} that the file does not have.")
    return outcome


def _read(loading: Loading) -> list[Unpaid]:
    table = read_table(loading.source, loading.options, BALANCES)
    owners, references, due_dates = read_owners(table), table.texts("reference"), table.dates("due_date")
    amounts = table.decimals("amount", 2, least=-_MOST, most=_MOST)
    periods = table.parsed("period", lambda text: parse_month(text, loading.options.date_order))
    charged = table.dates("interest_charged_date")
    rows = table.records(lambda _, *cells: Unpaid(*cells), owners, references, due_dates, amounts, periods, charged)
    first: dict[Key, int] = {}
    for index, row in rows.items():
        if (earlier := first.setdefault(_key(row.organisation, row.reference), index)) != index:
            table.fault(index, "reference", f"row {table.rows[earlier]} already has this participant and reference")
        if row.interest_charged_date and row.interest_charged_date < row.due_date:
            table.fault(index, "interest_charged_date", "interest cannot have been charged before the due date")
        if row.period and row.period.first_date > row.due_date:
            table.fault(index, "period", "the period begins after the due date")
    table.refuse_if_any()
    return list(rows.values())


def _key(organisation: Organisation, reference: str) -> Key:
    return organisation.pk, " ".join(reference.upper().split())


def _as_loaded(stored: BroughtForward, row: Unpaid) -> Unpaid:
    """Return a stored balance for comparing with a row. It has a period only if the row gives one, and it could."""
    item = stored.item
    period = row.period and (item.period or row.period)
    return Unpaid(item.organisation, stored.reference, item.due_date, item.amount, period, stored.interest_charged_date)


def _in_words(row: Unpaid) -> str:
    period = f", for {row.period}" if row.period else ""
    charged = f", interest charged to {row.interest_charged_date}" if row.interest_charged_date else ""
    return f"{format_money(row.amount)} due {row.due_date}{period}{charged}" if row.amount else "taken out"


def _with_periods(rows: Sequence[Unpaid]) -> list[Unpaid]:
    """Give each pool participant's row a period: its own, or else the last whose finals were out by its due date."""
    calendar = business_calendar()

    @cache
    def billed_by(day: date) -> Period:
        period = Period.of(day).shifted(-1)
        return period if calendar.settlement_dates(period).final <= day else period.shifted(-1)

    return [
        row._replace(
            period=(row.period or billed_by(row.due_date)) if hasattr(row.organisation, "participant") else None
        )
        for row in rows
    ]


def _totals(rows: Sequence[Unpaid]) -> list[tuple[str, str]]:
    amounts = [row.amount for row in rows if row.amount]
    return [
        ("Items", f"{len(amounts):,}"),
        ("Accounts", f"{len({row.organisation for row in rows if row.amount}):,}"),
        ("Owed to the ISO", format_money(sum((each for each in amounts if each > 0), ZERO))),
        ("Owed by the ISO", format_money(sum((-each for each in amounts if each < 0), ZERO))),
        ("Net", format_money(sum(amounts, ZERO))),
    ]


def _warnings(loading: Loading, new: Sequence[Unpaid]) -> list[str]:
    warnings, first, last_due = [], first_period(), last_due_date(loading.now)
    if first is None and new:
        warnings.append("No first period is set, so these are collected and paid here from now on.")
    if first and (later := sum(1 for row in new if row.period and row.period >= first)):
        warnings.append(
            f"{first.name} and later months are billed here, yet the file has {count_of(later, 'row')} for them."
        )
    if overdue := [row for row in new if row.amount > 0 and row.due_date <= last_due]:
        when = "when the first period begins" if is_before_first_period(loading.now) else "within minutes"
        words = f"{count_of(len(overdue), 'debt')} past due will go into default {when}, unless paid on time."
        if not all(row.interest_charged_date for row in overdue):
            words += " Interest runs from each due date. If some has been charged already, give interest_charged_date."
        warnings.append(words)
    return warnings
