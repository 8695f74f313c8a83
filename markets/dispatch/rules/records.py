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
    running: dict[tuple[tuple[int, str, int], int], list[int]] = {}
    for minute, parts in enumerate(by_minute):
        merged: dict[tuple[int, str, int], int] = {}
        for holding, service, price, units in parts:
            key = holding, service, price
            merged[key] = merged.get(key, 0) + units
        current = {}
        for block in merged.items():
            if (row := running.get(block)) is None:
                (holding, service, price), units = block
                if service not in SERVICES:
                    continue
                rows.append(row := [hour, holding, SERVICES.index(service), price, units, minute, 0])
            row[MINUTES] += 1
            current[block] = row
        running = current
    return as_matrix(rows)
