"""Dispatches as settlement takes them: a matrix with a row for each block and stretch of minutes."""

from collections.abc import Sequence

import numpy as np

from iso_core.money import Ints
from markets.dispatch.rules.planning import DDS, ENERGY, TCR, Part

# At one price, energy lies below rebalancing, so their numbers are in that order.
SERVICES = (ENERGY, TCR, DDS)
HOUR, HOLDING, SERVICE, PRICE, UNITS, START, MINUTES = range(7)
WIDTH = 7


def as_matrix(rows: Sequence[Sequence[int]] | Ints) -> Ints:
    """In one order, so that the same dispatches always compare equal."""
    matrix = np.array(rows, np.int64).reshape(-1, WIDTH)
    return matrix[np.lexsort(matrix.T[::-1])]


def hour_rows(hour: int, by_minute: Sequence[Sequence[Part]]) -> Ints:
    """From what was dispatched in each minute. Must-run energy is paid by its contract, so it is left out."""
    rows: list[list[int]] = []
    running: dict[Part, list[int]] = {}
    for minute, parts in enumerate(by_minute):
        merged: dict[tuple[int, str, int], int] = {}
        for part in parts:
            merged[part[:3]] = merged.get(part[:3], 0) + part.units
        current = {}
        for part in (Part(*key, units) for key, units in merged.items() if key[1] in SERVICES):
            if part not in running:
                rows.append([hour, part.holding, SERVICES.index(part.service), part.price, part.units, minute, 0])
            current[part] = running.get(part) or rows[-1]
            current[part][MINUTES] += 1
        running = current
    return as_matrix(rows)
