"""Each participant's net energy over two months (103.3(3)(1)(a)), looking back and looking forward."""

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from iso_core.intervals import Period, first_hour
from iso_core.money import MISSING, Flags, Ints, divide_array, mwh
from iso_core.remembering import remembered
from iso_core.series import columns
from registration.participants.rules import Days, held_hours
from settlement.credit.holders import Transfer, remembered_holders
from settlement.credit.rules.amounts import TWO_MONTHS_DAYS
from settlement.metering.models import ReadingSeries
from settlement.metering.queries import holdings_with_readings
from settlement.nsi.models import Instruction
from settlement.nsi.queries import in_force
from settlement.runs.inputs import instruction_terms, pinned_volumes, volume_basis, volume_rows
from settlement.runs.rules.basis import Basis
from settlement.runs.rules.energy import instruction_volumes, net_hours


class _Purchase(NamedTuple):
    instruction: int
    buyer: int
    seller: int
    mwh: Decimal


class _Month(NamedTuple):
    """`totals` has each participant's metered and bought energy, with what it produced or sold as negative.

    `rows` gives a holding's place in `metered`, and in `instructed`, which has the month's total of its instructions.
    """

    basis: Basis
    metered: Ints
    instructed: Ints
    rows: dict[int, int]
    totals: dict[int, tuple[Decimal, Decimal]]
    version: object  # a new one each time that the month is read


def _read_month(period: Period) -> _Month | None:
    """Return a month's volumes, or None unless it is fully loaded."""
    basis = volume_basis(period.hours)
    read, held = pinned_volumes(basis), basis.held_array()
    present = held & (read != MISSING)
    has_some, before = present.any(axis=1), holdings_with_readings(period.shifted(-1).hours)
    expected = [row for row, each in enumerate(basis.holdings) if each.id in before and each.held]
    has_gap = (has_some & (held & ~present).any(axis=1)).any()
    if has_gap or not has_some.any() or 2 * int(has_some[expected].sum()) < len(expected):
        return None
    metered, instructed = net_hours(basis, read)
    units: defaultdict[int, Ints] = defaultdict(lambda: np.zeros(2, np.int64))
    for holding, both in zip(basis.holdings, np.stack([metered.sum(axis=1), instructed.sum(axis=1)], 1), strict=True):
        units[holding.participant_id] += -both if holding.is_source else both
    totals = {pk: (mwh(used), mwh(bought)) for pk, (used, bought) in units.items()}
    rows = {pk: row for row, pk in enumerate(basis.holding_ids)}
    return _Month(basis, metered, instructed.sum(axis=1), rows, totals, object())


def _remembered_month(period: Period) -> _Month | None:
    sources = [*volume_rows(period.hours), ReadingSeries.objects.filter(period=period.shifted(-1))]
    return remembered(("credit month", period), sources, lambda: _read_month(period))


class Volumes:
    """The last two fully loaded months before a day, counted for whoever holds each asset on that day.

    A month is fully loaded when a run would find no gap in it, and at least half of the holdings that were read in the
    month before have been read again. Each is remembered by itself, so today's trading does not have it read again.

    The totals are by participant ID. `metered` is consumption less production, and `bought` is instructions bought less
    instructions sold. `metered_ahead` gives each hour to whoever holds the asset in the matching hour from the day on.
    `taken_over` and `taken_over_ahead` are the parts of those that are on assets which others held before.
    """

    def __init__(self, day: date) -> None:
        self.day = day
        self._months: list[_Month] = []
        self.months: list[tuple[Period, Basis, Ints]] = []
        period: Period | None = Period.of(day)
        while len(self.months) < 2 and (period := _loaded_before(period)):
            if month := _remembered_month(period):
                self.months.insert(0, (period, month.basis, month.metered))
                self._months.insert(0, month)
        self.periods = [period for period, _, _ in self.months]
        self.holders, self._is_what_if = remembered_holders(), False
        self._count_on(day)

    def on(self, day: date, transfer: Transfer | None = None) -> "Volumes":
        """Return the same months as they will count on a later day, or would after a transfer."""
        volumes = copy(self)
        if transfer:
            volumes.holders, volumes._is_what_if = self.holders.after(transfer), True
        volumes._count_on(day)
        return volumes

    def _count_on(self, day: date) -> None:
        self.day = day
        count = sum(len(month.basis.hours) for month in self._months) or TWO_MONTHS_DAYS * 24
        self._ahead = range(first_hour(day), first_hour(day) + count)
        self._purchased: list[_Purchase] | None = None
        self.metered, self.bought = defaultdict[int, Decimal](Decimal), defaultdict[int, Decimal](Decimal)
        for month in self._months:
            for pk, (metered, bought) in month.totals.items():
                self.metered[pk] += metered
                self.bought[pk] += bought
        self.metered_ahead = self.metered.copy()
        self.taken_over, self.taken_over_ahead = defaultdict[int, Decimal](Decimal), defaultdict[int, Decimal](Decimal)
        behind, self._passed_ahead = self._pass_on()
        taken_over = {each.holding for each in self.holders.taken_over}
        for pk, units in behind.items():
            holding = self.holders.holdings[pk]
            whose, sign = holding.participant_id, -1 if holding.direction == "source" else 1
            own, ahead = int(self._own_readings(pk).sum()), int(self._passed_ahead[pk].sum())
            self.metered[whose] += mwh(sign * (units - own))
            self.metered_ahead[whose] += mwh(sign * (ahead - own))
            if pk in taken_over:
                self.taken_over[whose] += mwh(sign * units)
                self.taken_over_ahead[whose] += mwh(sign * ahead)
            if not holding.is_held_on(day):  # its instructions ended with it (103.5(5))
                instructed = sum(int(month.instructed[month.rows[pk]]) for month in self._months if pk in month.rows)
                self.bought[whose] -= mwh(sign * instructed)

    def _pass_on(self) -> tuple[dict[int, int], dict[int, Ints]]:
        """Return the total that counts on the day, and the hours ahead, for holdings of assets that change hands."""
        behind = defaultdict[int, int](int)
        ahead = defaultdict[int, Ints](lambda: np.zeros(len(self._ahead), np.int64))
        for line in self.holders.lines:
            first = line[0]
            if not any(first.holding in month.rows for month in self._months):
                continue
            is_in_span = np.concatenate([_among(first.days, month.basis.hours) for month in self._months])
            readings = self._own_readings(first.holding) * is_in_span
            for holding, days, share in line:
                part = divide_array(readings * share.numerator, share.denominator)
                behind[holding] += int(part.sum()) if days.includes(self.day) else 0
                if hours := days.hours_in(self._ahead):
                    ahead[holding][columns(hours, self._ahead)] += part[columns(hours, self._ahead)]
        return behind, {pk: ahead[pk] for pk in behind}

    @property
    def _in_force(self) -> list[_Purchase]:
        if self._purchased is None and self._is_what_if:
            self._purchased = self._purchases(list(in_force(self._ahead)))
        elif self._purchased is None:
            ahead, versions = in_force(self._ahead), (month.version for month in self._months)
            key = ("credit purchases", self.day, self.holders, *versions)
            self._purchased = remembered(key, [ahead], lambda: self._purchases(list(ahead)))
        return self._purchased

    def _purchases(self, instructions: Sequence[Instruction]) -> list[_Purchase]:
        if not instructions:
            return []
        hours, holdings = self._ahead, self.holders.holdings
        named = {pk for each in instructions for pk in (each.source_id, each.sink_id)} & holdings.keys()
        return [
            _Purchase(
                terms.id,
                holdings[terms.sink].participant_id,
                holdings[terms.source].participant_id,
                mwh(instruction_volumes(terms, self._readings_ahead(terms.source), hours).sum()),
            )
            for terms in instruction_terms(instructions, {pk: held_hours(holdings[pk].spans, hours) for pk in named})
        ]

    def bought_ahead(self, changed: Sequence[Instruction] = ()) -> defaultdict[int, Decimal]:
        """Return `bought` for the instructions in force from the day on, with `changed` ones added or put in place.

        The months ahead are given as many hours as the months behind, and their readings hour for hour, so that an
        instruction that simply carries on changes nothing.
        """
        replaced, totals = {each.pk for each in changed}, defaultdict[int, Decimal](Decimal)
        for each in (*(each for each in self._in_force if each.instruction not in replaced), *self._purchases(changed)):
            totals[each.buyer] += each.mwh
            totals[each.seller] -= each.mwh
        return totals

    def _readings_ahead(self, holding_id: int) -> Ints:
        return self._passed_ahead[holding_id] if holding_id in self._passed_ahead else self._own_readings(holding_id)

    def _own_readings(self, holding_id: int) -> Ints:
        parts = [
            month.metered[month.rows[holding_id]]
            if holding_id in month.rows
            else np.zeros(len(month.basis.hours), np.int64)
            for month in self._months
        ]
        return np.concatenate(parts) if parts else np.zeros(len(self._ahead), np.int64)


def _among(days: Days, hours: range) -> Flags:
    """Return whether each hour falls on one of the days."""
    part, every = days.hours_in(hours), np.arange(hours.start, hours.stop)
    return (every >= part.start) & (every < part.stop)


def _loaded_before(period: Period | None) -> Period | None:
    return ReadingSeries.objects.filter(period__lt=period).order_by("period").values_list("period", flat=True).last()


volumes_on = Volumes  # its other released name
