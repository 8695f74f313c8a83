"""What the opening files of cases share: their first columns, and how a row is set against the one that is stored."""

import json
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date, time
from typing import Any, TypeAlias

from iso_core.cases.operations import bring_in_case
from iso_core.cases.workflows import Workflow
from iso_core.deadlines.models import Deadline
from iso_core.files import BadValue, Coded, Column, Table
from iso_core.files.problems import shown
from iso_core.intervals import at_local, local_date
from iso_core.loads.kinds import Loading, Outcome
from settlement.opening.cases import INSTEAD, take_out
from settlement.opening.parties import organisations_by_id, read_known_ids
from settlement.opening.window import require_no_issue

Row: TypeAlias = dict[str, Any]  # by column; an empty cell is None
Fault: TypeAlias = tuple[str, str]  # a column and a cause

MAX_LONG_TEXT = 10_000
COLUMNS = (
    Column("reference", "old reference", "number"),
    Column("participant", "participant id", "pool participant id"),
    Column("state", "status"),
    Column("opened_date", "opened", "date opened"),
    Column("state_date", "status date", optional=True),
)
_NEEDS_NO_STATE_DATE = ("submitted", "late", "granted")


def long_text(text: str) -> str:
    """Read a cell of prose, keeping its lines."""
    text = "\n".join(unicodedata.normalize("NFC", text).replace("\t", " ").replace("\xa0", " ").splitlines())
    if len(text) > MAX_LONG_TEXT:
        raise BadValue(f"it has {len(text):,} characters, and the limit is {MAX_LONG_TEXT:,}")
    if any(unicodedata.category(char) in ("Cc", "Cs") for char in text.replace("\n", "")):
        raise BadValue("it holds a control character")
    return text


def spellings(choices: Iterable[tuple[str, Any]]) -> dict[str, str]:
    """Return each choice by its stored name, and by the words in which pages show it."""
    return {str(words).casefold(): name for name, label in choices for words in (name, label)}


class CaseFile:
    """A file of one workflow's cases, each of which is in one of `states`."""

    def __init__(self, loading: Loading, workflow: Workflow, table: Table, states: Sequence[str]) -> None:
        self.loading, self.workflow, self.table, self._states = loading, workflow, table, states
        self.outcome = Outcome(workflow.kind)
        self.rows: dict[int, Row] = {}
        self.organisations = organisations_by_id()

    def read(self, columns: Mapping[str, Coded[Any]], faults_of: Callable[[Row], Iterable[Fault]]) -> None:
        """Read the rows, given the workflow's own columns and checks, or refuse the file with all of its faults."""
        table, labels = self.table, [(name, self.workflow.states[name].label) for name in self._states]
        every: dict[str, Coded[Any]] = {
            "reference": table.texts("reference"),
            "participant": self.organisation_ids("participant"),
            "state": table.choices("state", spellings(labels)),
            "opened_date": table.days("opened_date"),
            "state_date": table.days("state_date"),
            **columns,
        }
        table.unique("reference", "this reference", every["reference"])
        self.rows = table.records(lambda _, *values: dict(zip(every, values, strict=True)), *every.values())
        for index, row in self.rows.items():
            for column, cause in (*self._faults_of_dates(row), *faults_of(row)):
                table.fault(index, column, cause)
        table.refuse_if_any()

    def organisation_ids(self, name: str) -> Coded[str]:
        """Read a column of participant IDs. One that is outside the pool goes by its organisation's reference."""
        return read_known_ids(self.table, self.organisations, name)

    def cases_to_store(self) -> list[tuple[Any, Row]]:
        """Count the rows, and return each that is new or changed with its case, which `store` then saves.

        A case whose row names another participant is taken out, so that nothing of it passes to the new one.
        """
        stored = {case.earlier_reference: case for case in self.workflow.model.objects.exclude(as_loaded=None)}
        rows = {index: row for index, row in self.rows.items() if self._tally(stored.get(row["reference"]), row)}
        if not rows:
            return []
        require_no_issue(INSTEAD[self.workflow.kind])
        found = []
        for index, row in rows.items():
            case, organisation = stored.get(row["reference"]), self.organisations[row["participant"]]
            if case and self._has_moved_on(case):
                cause = f"{case} has moved on since it was brought in. Carry on from its page, or take it out first"
                self.table.fault(index, "reference", cause)
            elif case and case.organisation_id != organisation.pk:
                take_out(actor=self.loading.actor, now=self.loading.now, row=case, reason="Its participant was wrong.")
                case = None
            found.append((case or self.workflow.model(organisation=organisation), row))
        self.table.refuse_if_any()
        return sorted(found, key=lambda each: each[1]["opened_date"])

    def store(self, case: Any, row: Row) -> None:
        """Save a case at its row's state and dates. It already has its title and its workflow's own fields."""
        opened, moved = row["opened_date"], row["state_date"] or row["opened_date"]
        case.earlier_reference, case.as_loaded, case.state = row["reference"], _as_stored(row), row["state"]
        case.opened_at, case.moved_at = (at_local(day, time()) for day in (opened, moved))
        was = f" (was {row['reference']})"
        case.title = case.title[: 300 - len(was)] + was
        since = f", since {moved}" if row["state_date"] else ""
        status = self.workflow.states[case.state].label
        note = f"It was opened on {opened}, as {row['reference']}.\nStatus: {status}{since}."
        reasons = f"\nReasons: {row['reasons']}" if row["reasons"] else ""
        bring_in_case(self.loading.actor, self.loading.now, self.workflow, case, note + reasons)

    def finish(self, totals: Iterable[tuple[str, str]] = ()) -> Outcome:
        """Return the outcome, with a count for each state, more `totals`, and a warning of each deadline gone by."""
        states = [row["state"] for row in self.rows.values()]
        counts = [
            (self.workflow.states[name].label, f"{states.count(name):,}") for name in self._states if name in states
        ]
        self.outcome.totals = [*counts, *totals]
        cases = self.workflow.model.objects.filter(
            earlier_reference__in=[row["reference"] for row in self.rows.values()]
        )
        references = dict(cases.values_list("number", "earlier_reference"))
        late = Deadline.objects.filter(subject__in=list(references), closed_at=None, due_at__lt=self.loading.now)
        self.outcome.warnings += [
            f"{references[each.subject]} is overdue: “{each.title}” was due on {local_date(each.due_at)}."
            for each in late.order_by("due_at", "id")
        ]
        return self.outcome

    def _faults_of_dates(self, row: Row) -> Iterator[Fault]:
        today: date = local_date(self.loading.now)
        for column in ("opened_date", "state_date"):
            if row[column] and row[column] > today:
                yield column, "this is in the future"
        if row["state_date"] is None and row["state"] not in _NEEDS_NO_STATE_DATE:
            yield "state_date", "give the day on which it reached its state, because its clock runs from then"
        if row["state_date"] and row["state_date"] < row["opened_date"]:
            yield "state_date", f"this is before it was opened, on {row['opened_date']}"

    def _tally(self, case: Any, row: Row) -> bool:
        """Count a row against the one that was last loaded for its case, and return whether it needs storing."""
        after = _as_stored(row)
        if case is None:
            self.outcome.added += 1
        elif case.as_loaded == after:
            self.outcome.unchanged += 1
            return False
        else:
            self.outcome.replaced += 1
            for column in dict.fromkeys([*after, *case.as_loaded]):
                if (was := case.as_loaded.get(column, "empty")) != (is_now := after.get(column, "empty")):
                    self.outcome.example(f"{row['reference']}, {column}", shown(was), shown(is_now))
        return True

    def _has_moved_on(self, case: Any) -> bool:
        """Lock a case, and return whether a person has made a move on it here."""
        case.refresh_from_db(from_queryset=self.workflow.model.objects.select_for_update(no_key=True))
        by_people = [name for name, move in self.workflow.moves.items() if not move.automatic]
        return bool(case.events.filter(move__in=by_people).exists())


def _as_stored(row: Row) -> Row:
    stored: Row = json.loads(json.dumps({name: value for name, value in row.items() if value is not None}, default=str))
    return stored
