"""Payments on the margin and for dispatch down service, and the hourly charges that recover them (103.4(7)-(15))."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from iso_core.money import ENERGY_SCALE, Ints, divide_array, dollars, mwh
from markets.dispatch.rules import records
from markets.dispatch.rules.planning import DDS, TCR
from settlement.runs.rules import codes
from settlement.runs.rules.basis import Basis
from settlement.runs.rules.energy import Line

# Dispatched energy is unrounded, so it is kept in MW-minutes: sixtieths of the unit that readings are in.
SIXTIETHS = 60
MARGIN_CODES = (codes.UPLIFT_PAYMENT, codes.TCR_PAYMENT, codes.LOAD_MARGIN_CREDIT)
# Each charge, and the payments that it recovers.
SHARED = {
    codes.DDS_CHARGE: codes.DDS_PAYMENT,
    codes.UPLIFT_CHARGE: codes.UPLIFT_PAYMENT,
    codes.LOAD_MARGIN_CHARGE: codes.LOAD_MARGIN_CREDIT,
}
_DDS, _TCR = records.SERVICES.index(DDS), records.SERVICES.index(TCR)


@dataclass(frozen=True)
class Payments:
    """One code's payments: for each, the holding's row and the hour's column in the basis, its energy, and cents.

    `a`, `b`, `c` and `d` are the rule's, for a payment on the margin. All energy is in MW-minutes.
    """

    rows: Ints
    columns: Ints
    energy: Ints
    cents: Ints
    a: Ints | None = None
    b: Ints | None = None
    c: Ints | None = None
    d: Ints | None = None


def _starts(*keys: Ints) -> Ints:
    """Where each run of equal keys begins."""
    changed = np.any([key[1:] != key[:-1] for key in keys], axis=0)
    return np.flatnonzero(np.concatenate([[True], changed])) if len(keys[0]) else np.zeros(0, np.int64)


def payments(basis: Basis, metered: Ints, dispatches: Ints) -> dict[str, Payments]:
    """Dispatches of holdings that are not in the basis, or in hours when they are not held, are passed over."""
    lookup = np.full(max([0, *basis.holding_ids, int(dispatches[:, records.HOLDING].max(initial=0))]) + 1, -1)
    lookup[basis.holding_ids] = np.arange(len(basis.holdings))
    rows, columns = lookup[dispatches[:, records.HOLDING]], dispatches[:, records.HOUR] - basis.hours.start
    counts = rows >= 0
    counts[counts] = basis.held_array()[rows[counts], columns[counts]]
    down = dispatches[:, records.SERVICE] == _DDS
    energy, down = counts & ~down, counts & down
    return {
        **_on_the_margin(basis, metered, rows[energy], columns[energy], dispatches[energy]),
        codes.DDS_PAYMENT: _dispatch_down(basis, rows[down], columns[down], dispatches[down]),
    }


def _on_the_margin(basis: Basis, metered: Ints, rows: Ints, columns: Ints, dispatches: Ints) -> dict[str, Payments]:
    """−min(A − B, C − B) × how far D is past the pool price, rounded for each block and hour."""
    sign = np.array([1 if holding.is_source else -1 for holding in basis.holdings], np.int64)[rows]
    cell = rows * len(basis.hours) + columns
    # One number sorts by holding, hour, place in merit order and service. Prices are within ±$1,000.
    key = (cell * 200_001 + dispatches[:, records.PRICE] * sign + 100_000) * 2 + dispatches[:, records.SERVICE]
    order = np.argsort(key, kind="stable")
    starts = _starts(key[order])
    size = np.add.reduceat((dispatches[:, records.UNITS] * dispatches[:, records.MINUTES])[order], starts)
    first = order[starts]
    rows, columns, sign, d = rows[first], columns[first], sign[first], dispatches[first, records.PRICE]
    before = np.cumsum(size) - size
    cells = _starts(cell[first])
    b = before - np.repeat(before[cells], np.diff(cells, append=len(size)))
    a = metered[rows, columns] * SIXTIETHS
    energy, margin = np.minimum(a - b, size), (d - basis.price_array()[columns]) * sign
    is_due, is_tcr = (energy > 0) & (margin > 0), dispatches[first, records.SERVICE] == _TCR
    cents = -divide_array(np.where(is_due, energy * margin, 0), SIXTIETHS * ENERGY_SCALE)
    masks = (is_due & (sign > 0) & ~is_tcr, is_due & (sign > 0) & is_tcr, is_due & (sign < 0))
    return {
        code: Payments(*(each[mask] for each in (rows, columns, energy, cents, a, b, b + size, d)))
        for code, mask in zip(MARGIN_CODES, masks, strict=True)
    }


def _dispatch_down(basis: Basis, rows: Ints, columns: Ints, dispatches: Ints) -> Payments:
    """103.4(9): each minute's price plus the offer price, if positive, × MW / 60; rounded for each holding and hour."""
    order = np.lexsort((columns, rows))
    rows, columns, dispatches = rows[order], columns[order], dispatches[order]
    prices = np.zeros((len(basis.hours), SIXTIETHS), np.int64)
    for hour, minutes in basis.minute_prices:
        prices[hour - basis.hours.start] = minutes or 0
    start, minute = dispatches[:, [records.START]], np.arange(SIXTIETHS)
    during = (minute >= start) & (minute < start + dispatches[:, [records.MINUTES]])
    worth = (np.maximum(prices[columns] + dispatches[:, [records.PRICE]], 0) * during).sum(axis=1)
    starts, units = _starts(rows, columns), dispatches[:, records.UNITS]
    energy = np.add.reduceat(units * dispatches[:, records.MINUTES], starts)
    cents = -divide_array(np.add.reduceat(worth * units, starts), SIXTIETHS * ENERGY_SCALE)
    return Payments(rows[starts], columns[starts], energy, cents)


def payment_lines(basis: Basis, paid: dict[str, Payments]) -> list[Line]:
    lines = []
    for code, each in paid.items():
        totals = np.zeros((2, len(basis.holdings)), np.int64)
        np.add.at(totals[0], each.rows, each.energy)
        np.add.at(totals[1], each.rows, each.cents)
        units = divide_array(totals[0], SIXTIETHS)
        for row in np.flatnonzero(totals[1]).tolist():
            holding = basis.holdings[row]
            lines.append(Line(holding.participant_id, holding.id, code, mwh(units[row]), dollars(totals[1, row])))
    return lines


class Pot(NamedTuple):
    """What one hour's charge shares out, and the market's whole weight.

    A left-over cent went to each remainder above `cut`, and to those equal to it up to participant `last`.
    """

    hour: int
    cents: int
    whole: int
    cut: int
    last: str

    def share(self, participant: str, weight: int) -> tuple[int, bool]:
        """In cents, and whether that includes a left-over one."""
        part, remainder = divmod(self.cents * weight, self.whole)
        is_lucky = remainder > self.cut or (remainder == self.cut and participant <= self.last)
        return part + is_lucky, is_lucky


def weights(basis: Basis, metered: Ints, charge: str) -> dict[tuple[str, int], Ints]:
    """By participant, lowest ID first: production without imports for dispatch down, and otherwise consumption."""
    rows = defaultdict(list)
    for row, holding in enumerate(basis.holdings):
        if holding.is_source and holding.kind != "import" if charge == codes.DDS_CHARGE else not holding.is_source:
            rows[holding.participant, holding.participant_id].append(row)
    return {who: np.maximum(metered[its].sum(axis=0), 0) for who, its in sorted(rows.items())}


@dataclass(frozen=True)
class Shares:
    lines: list[Line]
    pots: dict[str, list[Pot]]
    unshared: dict[str, list[int]]  # the hours with something to share and nobody to share it


def shares(basis: Basis, metered: Ints, paid: dict[str, Payments]) -> Shares:
    """103.4(10), (14) and (15): each hour's payments, by largest remainder in whole cents."""
    result = Shares([], {}, {})
    for charge, payment in SHARED.items():
        totals = np.zeros(len(basis.hours), np.int64)
        np.add.at(totals, paid[payment].columns, -paid[payment].cents)
        if not totals.any():
            continue
        takers = weights(basis, metered, charge)
        grid = np.array(list(takers.values()), np.int64).reshape(len(takers), len(basis.hours))
        names, cents, units = list(takers), np.zeros(len(takers), np.int64), np.zeros(len(takers), np.int64)
        for column in np.flatnonzero(totals).tolist():
            total, weight, hour = int(totals[column]), grid[:, column], basis.hours[column]
            if not (whole := int(weight.sum())):
                result.unshared.setdefault(charge, []).append(hour)
                continue
            exact = (weight if total * whole < 2**63 else weight.astype(object)) * total
            parts, remainders = (exact // whole).astype(np.int64), (exact % whole).astype(np.int64)
            lucky = np.argsort(-remainders, kind="stable")[: total - int(parts.sum())]
            parts[lucky] += 1
            cents, units = cents + parts, units + weight
            cut = (int(remainders[lucky[-1]]), names[lucky[-1]][0]) if len(lucky) else (whole, "")
            result.pots.setdefault(charge, []).append(Pot(hour, total, whole, *cut))
        result.lines.extend(
            Line(names[at][1], None, charge, mwh(units[at]), dollars(cents[at]))
            for at in np.flatnonzero(cents).tolist()
        )
    return result
