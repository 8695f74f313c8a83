"""The `balances` file: what an earlier system left unpaid, either way, with its tax."""

from collections.abc import Sequence

from iso_core.files import Column, Layout, read_table
from iso_core.files.coded import merged
from iso_core.files.months import parse_month
from iso_core.installation.queries import first_period, is_before_first_period
from iso_core.loads.kinds import Loading, Outcome
from iso_core.money import ZERO, format_money
from iso_core.words import count_of
from settlement.ledger.bringing_forward import Unpaid
from settlement.ledger.queries import last_due_date
from settlement.ledger.rules import one_spelling
from settlement.opening.balance_changes import (
    faults_of,
    key_of,
    replace_balances,
    stored_balances,
    terms_before,
    terms_of,
)
from settlement.opening.parties import PARTICIPANT, read_owners
from settlement.opening.taking_out import INSTEAD_OF_BALANCES, lock_money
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


def load_balances(loading: Loading) -> Outcome:
    """Bring each row forward, in place of any with its participant and reference. An amount of zero takes one out."""
    rows, outcome = _read(loading), Outcome("balance")
    lock_money()
    stored, changed = stored_balances(), []
    for row in rows:
        before = terms_before(stored, row)
        if before is None and not row.amount:
            outcome.unchanged += 1
        elif outcome.tally(f"{row.reference} of {row.organisation.known_as}", before, terms_of(row)):
            changed.append(row)
    outcome.totals = _totals(rows)
    if changed:
        require_no_issue(INSTEAD_OF_BALANCES)
        for receipt in replace_balances(loading.actor, loading.now, changed, stored):
            outcome.side_effects.append(f"The unmatched receipt {receipt} quotes one of these, and goes toward it.")
        outcome.warnings += _warnings(loading, [row for row in changed if row.amount])
    if absent := len(stored.keys() - set(map(key_of, rows))):
        outcome.warnings.append(f"This leaves {count_of(absent, 'stored balance')} that the file does not have.")
    return outcome


def _read(loading: Loading) -> list[Unpaid]:
    table = read_table(loading.source, loading.options, BALANCES)
    owners, references, due_dates = read_owners(table), table.texts("reference"), table.dates("due_date")
    amounts = table.decimals("amount", 2, least=-_MOST, most=_MOST)
    periods = table.parsed("period", lambda text: parse_month(text, loading.options.date_order))
    charged = table.dates("interest_charged_date")
    rows = table.records(lambda _, *cells: Unpaid(*cells), owners, references, due_dates, amounts, periods, charged)
    spelled_alike = merged([each and one_spelling(each) for each in references.values], references.codes)
    table.unique("reference", "this participant and reference", owners, spelled_alike)
    for index, row in rows.items():
        for column, cause in faults_of(row):
            table.fault(index, column, cause)
    table.refuse_if_any()
    return list(rows.values())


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
