"""Telling whether a month's inputs have changed, without reading them all again.

Only fingerprints are kept. A month that has changed is always settled from the database.
"""

from collections.abc import Sequence

from iso_core.intervals import Period
from iso_core.remembering import remembered, version_of
from settlement.runs.inputs import basis_rows, current_basis
from settlement.runs.models import Run
from settlement.runs.rules.basis import fingerprint

_known: dict[Period, tuple[str, str]] = {}


def current_fingerprint(period: Period) -> str:
    """Read a month's inputs, and return the fingerprint that a run of it would now have."""
    return fingerprint(current_basis(period.first_date, period.last_date).to_json())


def outdated(runs: Sequence[Run], *, trust_stamps: bool = False) -> list[Run]:
    """Return those of some runs of whole months whose inputs have changed.

    With `trust_stamps`, a month is read again only if PostgreSQL's row versions show a write to its rows. Then it takes
    one query to learn that none of the months has had one.
    """
    if not runs or not trust_stamps:
        return [run for run in runs if run.fingerprint != current_fingerprint(run.period)]
    months = tuple(sorted({run.period for run in runs}))
    rows = basis_rows(range(months[0].hours.start, months[-1].hours.stop))
    found = remembered(("fingerprints", months), rows, lambda: {month: _stamped_fingerprint(month) for month in months})
    return [run for run in runs if run.fingerprint != found[run.period]]


def _stamped_fingerprint(period: Period) -> str:
    stamp, known = version_of(basis_rows(period.hours)), _known.get(period)
    if known is None or known[0] != stamp:
        known = _known[period] = stamp, current_fingerprint(period)
    return known[1]
