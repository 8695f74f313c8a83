"""Each participant's net energy over two months (103.3(3)(1)(a)), looking back and looking forward."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np

from iso_core.intervals import Period, first_hour
from iso_core.money import MISSING, Ints, mwh
from iso_core.remembering import remembered
from registration.participants.queries import Registered, register
from registration.participants.rules import held_hours
from settlement.metering.models import ReadingSeries
from settlement.metering.queries import holdings_with_readings
from settlement.nsi.models import Instruction
from settlement.nsi.queries import in_force
from settlement.runs.inputs import current_basis, instruction_terms, pinned_volumes, volume_rows
from settlement.runs.rules.basis import Basis
from settlement.runs.rules.energy import instruction_volumes, settle_hours

_TWO_MONTHS_HOURS = 61 * 24


class _Purchase(NamedTuple):
    instruction: int
    buyer: int
    seller: int
    mwh: Decimal


class Volumes:
    """The last two fully loaded months before a day.

    A month is fully loaded when a run would find no gap in it, and at least half of the holdings that were read in the
    month before have been read again.
    """

    def __init__(self, day: date) -> None:
        self.day = day
        self.months: list[tuple[Period, Basis, Ints]] = []
        # By participant ID: consumption less production, and instructions bought less instructions sold.
        self.metered, self.bought = defaultdict[int, Decimal](Decimal), defaultdict[int, Decimal](Decimal)
        loaded = ReadingSeries.objects.filter(period__lt=Period.of(day)).values_list("period", flat=True)
        for period in loaded.order_by("-period").distinct():
            basis = current_basis(period.first_date, period.last_date)
            read, held = pinned_volumes(basis), basis.held_array()
            present = held & (read != MISSING)
            before = holdings_with_readings(period.shifted(-1).hours)
            expected = [row for row, each in enumerate(basis.holdings) if each.id in before and each.held]
            has_most = 2 * int(present.any(axis=1)[expected].sum()) >= len(expected)
            if has_most and present.any() and not (present.any(axis=1) & (held & ~present).any(axis=1)).any():
                hourly = settle_hours(replace(basis, prices=[0] * len(basis.hours)), read)
                self.months.insert(0, (period, basis, hourly.metered))
                for totals, series in ((self.metered, hourly.metered), (self.bought, hourly.instructed)):
                    for holding, units in zip(basis.holdings, series.sum(axis=1).tolist(), strict=True):
                        totals[holding.participant_id] += mwh(-units if holding.is_source else units)
            if len(self.months) == 2:
                break
        self.periods = [period for period, _, _ in self.months]

    @cached_property
    def _holdings(self) -> dict[int, Registered]:
        return {each.id: each for each in register().values()}

    @cached_property
    def _ahead(self) -> range:
        count = sum(len(basis.hours) for _, basis, _ in self.months) or _TWO_MONTHS_HOURS
        return range(first_hour(self.day), first_hour(self.day) + count)

    @cached_property
    def _in_force(self) -> list[_Purchase]:
        return self._purchases(list(in_force(self._ahead)))

    def _purchases(self, instructions: Sequence[Instruction]) -> list[_Purchase]:
        hours, holdings = self._ahead, self._holdings
        named = {pk for each in instructions for pk in (each.source_id, each.sink_id)} & holdings.keys()
        return [
            _Purchase(
                terms.id,
                holdings[terms.sink].participant_id,
                holdings[terms.source].participant_id,
                mwh(instruction_volumes(terms, self._readings(terms.source, len(hours)), hours).sum()),
            )
            for terms in instruction_terms(instructions, {pk: held_hours(holdings[pk].spans, hours) for pk in named})
        ]

    def bought_ahead(self, changed: Sequence[Instruction] = ()) -> defaultdict[int, Decimal]:
        """The same, for the instructions in force from the day on, with `changed` ones added or put in their place.

        The months ahead are given as many hours as the months behind, and their readings hour for hour, so that an
        instruction that simply carries on changes nothing.
        """
        replaced, totals = {each.pk for each in changed}, defaultdict[int, Decimal](Decimal)
        for each in (*(each for each in self._in_force if each.instruction not in replaced), *self._purchases(changed)):
            totals[each.buyer] += each.mwh
            totals[each.seller] -= each.mwh
        return totals

    @cached_property
    def _rows(self) -> list[dict[int, int]]:
        return [{pk: row for row, pk in enumerate(basis.holding_ids)} for _, basis, _ in self.months]

    def _readings(self, holding_id: int, count: int) -> Ints:
        parts = [
            metered[rows[holding_id]] if holding_id in rows else np.zeros(len(basis.hours), np.int64)
            for (_, basis, metered), rows in zip(self.months, self._rows, strict=True)
        ]
        return np.concatenate(parts) if parts else np.zeros(count, np.int64)


def volumes_on(day: date) -> Volumes:
    """Remembered, unless the answer rests on months before the last four with readings."""
    loaded = ReadingSeries.objects.filter(period__lt=Period.of(day)).values_list("period", flat=True)
    newest = list(loaded.order_by("-period").distinct()[:5])
    first = min(newest[:4], default=Period.of(day))
    hours = range(first.hours.start, Period.of(day).shifted(4).hours.start)
    found = remembered(("credit volumes", day), volume_rows(hours), lambda: Volumes(day))
    return found if len(newest) < 5 or (len(found.periods) == 2 and found.periods[0] > first) else Volumes(day)
