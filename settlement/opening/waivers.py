"""The opening file of waivers and variances: those in force at the takeover, and requests that are still open."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial
from typing import Any

from iso_core.files import BadValue, Coded, Column, Layout, Table, read_table
from iso_core.files.values import parse_text
from iso_core.intervals import FIRST_YEAR, LAST_YEAR, local_date
from iso_core.loads.kinds import Loading, Outcome
from registration.waivers.models import Waiver
from registration.waivers.operations import add_obligation
from registration.waivers.rules import CRITERIA, GROUNDS, can_be_waived
from registration.waivers.workflows import GRANTED, WAIVER
from settlement.opening.case_files import COLUMNS, CaseFile, Fault, Row, long_text, spellings

_STATES = ("submitted", "in_review", "waiting", *GRANTED)
_PROSE = ("requirement", "explanation", "extent", "conditions")
_DATES = ("effective_date", "expiry_date", "proposal_date")
_TERMS = ("outcome", "criteria", "extent", "effective_date", "expiry_date", "conditions", "milestones")
_ONLY_IN = {"proposal": ("on_notice",), "proposal_date": ("on_notice",), "transferee": ("offered", "transferring")}
LAYOUT = Layout(
    "a file of waivers and variances",
    [
        *COLUMNS,
        Column("relief"),
        Column("section", "rule"),
        Column("requirement"),
        Column("facility"),
        *(Column(name, optional=True) for name in ("predecessor", "grounds", "explanation", "reasons")),
        *(Column(name, optional=True) for name in (*_TERMS, *_ONLY_IN)),
    ],
)


def load_waivers(loading: Loading) -> Outcome:
    """Bring in waivers, variances and requests for them, at the state that they have reached."""
    file = CaseFile(loading, WAIVER, read_table(loading.source, loading.options, LAYOUT), _STATES)
    file.read(_read_columns(file.table) | {"transferee": file.organisation_ids("transferee")}, _faults)
    for case, row in file.cases_to_store():
        _fill(case, row)
        case.counterparty = file.organisations.get(row["transferee"])
        file.store(case, row)
        case.obligations.all().delete()
        for due_date, title in row["milestones"] or ():
            add_obligation(case.moved_at, case, title, due_date)
        if case.expiry_date and case.expiry_date < local_date(loading.now):
            file.outcome.warnings.append(f"{row['reference']} ended on {case.expiry_date}, and will close as expired.")
    milestones = sum(len(row["milestones"] or ()) for row in file.rows.values())
    return file.finish([("Milestones and reports", f"{milestones:,}")])


def _read_columns(table: Table) -> dict[str, Coded[Any]]:
    grants = [each for each in Waiver.Outcome.choices if each[0] != Waiver.Outcome.DENIED]
    return {
        "relief": table.choices("relief", spellings(Waiver.Relief.choices)),
        "section": table.parsed("section", _section),
        "grounds": table.parsed("grounds", partial(_letters, GROUNDS)),
        "criteria": table.parsed("criteria", partial(_letters, CRITERIA)),
        "outcome": table.choices("outcome", spellings(grants)),
        "milestones": table.parsed("milestones", _milestones),
        "proposal": table.choices("proposal", Waiver.Proposal.values),
        **{name: table.texts(name) for name in ("predecessor", "facility")},
        **{name: table.parsed(name, long_text) for name in (*_PROSE, "reasons")},
        **{name: table.dates(name) for name in _DATES},
    }


def _section(text: str) -> str:
    section = text.replace(",", ".")  # a spreadsheet takes it for a number, and may write a decimal comma
    if not can_be_waived(section):
        raise BadValue("only 304.3, 304.9 and the sections of Division 502 can be waived or varied (103.14(2))")
    return section


def _letters(choices: Sequence[tuple[str, str]], text: str) -> tuple[str, ...]:
    """Read a list such as "(a), (g)", in the rule's own order."""
    known, given = [name for name, _ in choices], set(re.findall(r"[^\s,;()]+", text.lower()))
    if not given or given - set(known):
        raise BadValue(f"it must be one or more of {', '.join(known)}")
    return tuple(name for name in known if name in given)


def _milestones(text: str) -> tuple[tuple[date, str], ...]:
    """Read due dates and titles. Each after the first is on a new line, or follows a semicolon."""
    found = []
    for entry in filter(str.strip, re.split(r"\n|;(?=\s*(?:[0-9]|$))", long_text(text))):
        day, _, title = entry.strip().partition(" ")
        try:
            due_date = date.fromisoformat(day.rstrip(":"))
        except ValueError:
            due_date = date.min
        if not title.strip() or not FIRST_YEAR <= due_date.year <= LAST_YEAR:
            raise BadValue("write each as a date and a title, such as 2026-03-31 Test report; 2026-09-30 Relay fitted")
        found.append((due_date, parse_text(title)))
    return tuple(found)


def _faults(row: Row) -> Iterator[Fault]:
    if row["state"] in GRANTED:
        yield from _faults_of_grant(row)
    else:
        yield from ((name, "a request that is still open has no terms") for name in _TERMS if row[name])
        if not row["grounds"]:
            yield "grounds", "a request needs at least one ground (103.14(3))"
    for name, states in _ONLY_IN.items():
        if bool(row[name]) != (row["state"] in states):
            yield name, f"it is needed in the state {' or '.join(states)}, and is empty in any other"
    if row["transferee"] == row["participant"]:
        yield "transferee", "this is its holder"


def _faults_of_grant(row: Row) -> Iterator[Fault]:
    if row["effective_date"] is None:
        yield "effective_date", "a grant needs an effective date (103.14(7))"
    elif row["expiry_date"] and row["expiry_date"] < row["effective_date"]:
        yield "expiry_date", f"it cannot expire before it takes effect, on {row['effective_date']}"
    if row["outcome"] == Waiver.Outcome.PART and not row["extent"]:
        yield "extent", "say which part is granted (103.14(2)(2))"


def _fill(case: Waiver, row: Row) -> None:
    """Set a waiver's own fields from its row. A grant is in whole unless the row says otherwise."""
    for name in ("relief", "section", "predecessor", "facility", "proposal", *_PROSE):
        setattr(case, name, row[name] or "")
    for name in _DATES:
        setattr(case, name, row[name])
    case.grounds, case.criteria = list(row["grounds"] or ()), list(row["criteria"] or ())
    case.outcome = (row["outcome"] or Waiver.Outcome.WHOLE) if row["state"] in GRANTED else ""
    case.title = f"Section {case.section} at {case.facility}"
