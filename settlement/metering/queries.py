"""Readings as arrays. Callers get their holdings from a query that is scoped to the actor."""

from collections.abc import Iterator, Sequence

import numpy as np
from django.db.models import Max

from iso_core.accounts.whose import of_one_owner, owned_by
from iso_core.db import fetch_binary
from iso_core.intervals import overlap, periods_of
from iso_core.money import MISSING, Ints
from iso_core.series import columns, unpack
from settlement.metering.models import ReadingSeries

MONTHS = owned_by("holding__participant__organisation")
READINGS = of_one_owner()
# Past this many holdings it is quicker to fetch the whole market's rows than to name each one.
_MOST_NAMED = 500


def readings(holding_ids: Sequence[int], hours: range, through_load: int | None = None) -> Ints:
    """Return ten-thousandths of a MWh, a row per holding and a column per hour, with MISSING for no reading.

    With `through_load`, the readings as they stood just after that load.
    """
    result = np.full((len(holding_ids), len(hours)), MISSING)
    for row, _, where, values in _layers(holding_ids, hours, through_load):
        np.copyto(result[row, where], values, where=values != MISSING)
    return result


def reading_loads(holding_ids: Sequence[int], hours: range, through_load: int | None = None) -> Ints:
    """Return the ID of the load that each of `readings` came from, or 0."""
    result = np.zeros((len(holding_ids), len(hours)), np.int64)
    for row, load_id, where, values in _layers(holding_ids, hours, through_load):
        result[row, where][values != MISSING] = load_id
    return result


def _layers(
    holding_ids: Sequence[int], hours: range, through_load: int | None
) -> Iterator[tuple[int, int, slice, Ints]]:
    rows = {holding_id: row for row, holding_id in enumerate(holding_ids)}
    series = ReadingSeries.objects.filter(period__in=periods_of(hours), first_hour__lt=hours.stop)
    if not rows:
        return
    if len(rows) <= _MOST_NAMED:
        series = series.filter(holding_id__in=rows)
    if through_load is not None:
        series = series.filter(load_id__lte=through_load)
    found = fetch_binary(series.values_list("load_id", "holding_id", "first_hour", "length", "packed"))
    found.sort(key=lambda each: each[0])
    for load_id, holding_id, first_hour, length, packed in found:
        covered = range(first_hour, first_hour + length)
        if holding_id in rows and (wanted := overlap(covered, hours)):
            yield rows[holding_id], load_id, columns(wanted, hours), unpack(packed, length)[columns(wanted, covered)]


def last_load(hours: range) -> int:
    """Return the newest load with readings in the periods of those hours, or 0. Pinning it pins every reading."""
    return ReadingSeries.objects.filter(period__in=periods_of(hours)).aggregate(last=Max("load_id"))["last"] or 0


def holdings_with_readings(hours: range) -> set[int]:
    series = ReadingSeries.objects.filter(period__in=periods_of(hours))
    return set(series.values_list("holding_id", flat=True).distinct())
