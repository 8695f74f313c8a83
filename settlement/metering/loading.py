"""Storing a file's readings as new versions."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from iso_core.db import copy_rows
from iso_core.files import FileRefused, Problems
from iso_core.intervals import Period, describe_hour, describe_hours, periods_of
from iso_core.loads.kinds import MAX_EXAMPLES, Loading, Outcome
from iso_core.money import MISSING, Flags, mwh
from iso_core.series import pack
from registration.participants.models import Asset, Holding
from settlement.metering.hooks import billing_warnings
from settlement.metering.layouts import Volumes, read_volumes
from settlement.metering.matching import Matcher
from settlement.metering.models import ReadingSeries
from settlement.metering.queries import readings

_COLUMNS = {
    "holding_id": "int8",
    "period": "text",
    "load_id": "int8",
    "first_hour": "int4",
    "length": "int2",
    "packed": "bytea",
}


def load_volumes(loading: Loading) -> Outcome:
    volumes = read_volumes(loading.source, loading.options, _asset_codes)
    outcome = Outcome("reading", warnings=list(volumes.warnings))
    if not len(volumes.hours):
        return outcome
    span = range(int(volumes.hours.min()), int(volumes.hours.max()) + 1)
    outcome.span = describe_hours(span)
    ids = Matcher(loading, volumes, outcome).holding_ids()
    if volumes.dated_by_option:
        _refuse_second_file_for_day(loading, set(np.unique(ids).tolist()))
    periods, changed = periods_of(span), []
    for period in periods:
        hours = period.hours
        chosen = slice(None) if len(periods) == 1 else (volumes.hours >= hours.start) & (volumes.hours < hours.stop)
        if len(ids[chosen]):
            before = outcome.added + outcome.replaced
            _store(loading, outcome, period, volumes, ids, chosen)
            changed += [period] if outcome.added + outcome.replaced > before else []
    warned = loading.batch.setdefault("months warned of", set())
    if unwarned := [period for period in changed if period not in warned]:
        outcome.warnings += [each for answer in billing_warnings(loading.now, unwarned) for each in answer]
        warned.update(unwarned)
    return outcome


def _asset_codes() -> set[str]:
    return set(Asset.objects.values_list("code", flat=True))


def _refuse_second_file_for_day(loading: Loading, holding_ids: set[int]) -> None:
    """Two undated reports with one --date are surely two days, and the second would silently replace the first."""
    seen = loading.batch.setdefault("holdings dated by option", set())
    if seen & holding_ids:
        raise FileRefused(
            f"{loading.source.name} and an earlier file both take their day from --date, and have holdings in common. "
            "Load each day with its own --date."
        )
    seen |= holding_ids


def _store(
    loading: Loading, outcome: Outcome, period: Period, volumes: Volumes, ids: NDArray[np.int32], chosen: Flags | slice
) -> None:
    ids, hours = ids[chosen], volumes.hours[chosen]
    span = range(int(hours.min()), int(hours.max()) + 1)
    in_file = np.zeros(ids.max() + 1, bool)
    in_file[ids] = True
    holding_ids = np.flatnonzero(in_file).tolist()
    cells = (np.cumsum(in_file) - 1)[ids] * len(span) + (hours - span.start)
    given = np.full((len(holding_ids), len(span)), MISSING)
    given.reshape(-1)[cells] = volumes.values[chosen]
    present = given != MISSING
    if np.count_nonzero(present) != len(cells):
        _refuse_repeats(loading, cells, volumes.rows[chosen], hours)

    stored = readings(holding_ids, span)
    changed = present & (given != stored)
    replaced = changed & (stored != MISSING)
    changes, replacements = int(np.count_nonzero(changed)), int(np.count_nonzero(replaced))
    outcome.added += changes - replacements
    outcome.replaced += replacements
    outcome.unchanged += len(cells) - changes
    for row, column in np.argwhere(replaced)[: MAX_EXAMPLES - len(outcome.examples)].tolist():
        holding = Holding.objects.select_related("participant", "asset").get(pk=holding_ids[row])
        outcome.example(f"{holding} {describe_hour(span[column])}", mwh(stored[row, column]), mwh(given[row, column]))

    given[~changed] = MISSING
    firsts, stops = changed.argmax(axis=1).tolist(), (len(span) - changed[:, ::-1].argmax(axis=1)).tolist()

    def series() -> Iterator[tuple[object, ...]]:
        for row in np.flatnonzero(changed.any(axis=1)).tolist():
            values = given[row, firsts[row] : stops[row]]
            yield holding_ids[row], str(period), loading.load.pk, span[firsts[row]], len(values), pack(values)

    copy_rows(ReadingSeries, _COLUMNS, series())


def _refuse_repeats(
    loading: Loading, cells: NDArray[np.integer], rows: NDArray[np.int32], hours: NDArray[np.int32]
) -> None:
    """The reader finds most repeats, but not one row that names the participant against one that leaves it out."""
    problems = Problems(loading.source.name)
    order = np.argsort(cells, kind="stable")
    for at in np.flatnonzero(np.diff(cells[order]) == 0).tolist():
        first, second = order[at], order[at + 1]
        cause = f"row {rows[first]} already has a reading for this holding and hour"
        problems.add(int(rows[second]), "he", describe_hour(int(hours[second])), cause)
    problems.refuse_if_any()
