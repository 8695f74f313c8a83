"""Storing dispatch records. New rows for a holding and hour replace all of its old ones."""

from typing import NamedTuple

import numpy as np

from iso_core.db import copy_rows
from iso_core.loads.models import Load
from iso_core.money import Ints
from iso_core.series import pack
from markets.dispatch.models import DispatchedHour
from markets.dispatch.queries import dispatch_records
from markets.dispatch.rules.planning import DDS
from markets.dispatch.rules.records import HOLDING, HOUR, SERVICE, SERVICES, as_matrix

_COLUMNS = {"hour": "int4", "packed": "bytea", "row_count": "int4", "has_dispatch_down": "bool", "load_id": "int8"}


class Stored(NamedTuple):
    """Counts of holdings' hours."""

    added: int
    replaced: int
    unchanged: int


def _split(matrix: Ints, column: int) -> dict[int, Ints]:
    keys, starts = np.unique(matrix[:, column], return_index=True)
    return dict(zip(keys.tolist(), np.split(matrix, starts[1:]), strict=False))


def store_records(rows: Ints, load: Load | None = None) -> Stored:
    """The caller holds the lock on loads."""
    new = _split(as_matrix(rows), HOUR)
    old = _split(dispatch_records(range(min(new), max(new) + 1)), HOUR) if new else {}
    added = replaced = unchanged = 0
    versions = []
    for hour, given in new.items():
        merged, named = given, np.unique(given[:, HOLDING])
        was = _split(old[hour], HOLDING) if hour in old else {}
        known = len(was.keys() & named.tolist())
        same = 0
        if known:
            same = sum(np.array_equal(was.get(pk, ()), its) for pk, its in _split(given, HOLDING).items())
        added, replaced, unchanged = added + len(named) - known, replaced + known - same, unchanged + same
        if same == len(named):
            continue
        if was:
            merged = as_matrix(np.concatenate([old[hour][~np.isin(old[hour][:, HOLDING], named)], given]))
        has_down = bool((merged[:, SERVICE] == SERVICES.index(DDS)).any())
        versions.append((hour, pack(merged.ravel()), len(merged), has_down, load and load.pk))
    copy_rows(DispatchedHour, _COLUMNS, versions)
    return Stored(added, replaced, unchanged)
