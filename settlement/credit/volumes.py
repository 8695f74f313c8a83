"""Each participant's net energy over two months (103.3(3)(1)(a)), looking back and looking forward."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property

import numpy as np

from iso_core.intervals import Period, first_hour
from iso_core.money import MISSING, Ints, mwh
from registration.participants.queries import register
from registration.participants.rules import held_hours
from settlement.metering.models import ReadingSeries
from settlement.metering.queries import holdings_with_readings
from settlement.nsi.models import Instruction
from settlement.nsi.queries import in_force
from settlement.runs.inputs import current_basis, instruction_terms, pinned_volumes
from settlement.runs.rules.basis import Basis
from settlement.runs.rules.energy import Hourly, instruction_volumes, settle_hours

_TWO_MONTHS_HOURS = 61 * 24


class Volumes:
    """The last two fully loaded months before a day.

    A month is fully loaded when a run would find no gap in it, and at least half of the holdings that were read in the
    month before have been read again.
    """

    def __init__(self, day: date) -> None:
        self.day = day
        self.months: list[tuple[Period, Basis, Hourly]] = []
        loaded = ReadingSeries.objects.filter(period__lt=Period.of(day)).values_list("period", flat=True)
        for period in loaded.order_by("-period").distinct():
            basis = current_basis(period.first_date, period.last_date)
            read, held = pinned_volumes(basis), basis.held_array()
            present = held & (read != MISSING)
            before = holdings_with_readings(period.shifted(-1).hours)
            expected = [row for row, each in enumerate(basis.holdings) if each.id in before and each.held]
            has_most = 2 * int(present.any(axis=1)[expected].sum()) >= len(expected)
            if has_most and present.any() and not (present.any(axis=1) & (held & ~present).any(axis=1)).any():
                self.months.insert(
                    0, (period, basis, settle_hours(replace(basis, prices=[0] * len(basis.hours)), read))
                )
            if len(self.months) == 2:
                break
        self.periods = [period for period, _, _ in self.months]

    @cached_property
    def metered(self) -> defaultdict[int, Decimal]:
        """Consumption less production, by participant ID."""
        return self._by_participant("metered")

    @cached_property
    def bought(self) -> defaultdict[int, Decimal]:
        """Instructions bought less instructions sold."""
        return self._by_participant("instructed")

    def _by_participant(self, series: str) -> defaultdict[int, Decimal]:
        totals: defaultdict[int, Decimal] = defaultdict(Decimal)
        for _, basis, hourly in self.months:
            for holding, units in zip(basis.holdings, getattr(hourly, series).sum(axis=1).tolist(), strict=True):
                totals[holding.participant_id] += mwh(-units if holding.is_source else units)
        return totals

    def bought_ahead(self, changed: Sequence[Instruction] = ()) -> defaultdict[int, Decimal]:
        """The same, for the instructions in force from the day on, with `changed` ones added or put in their place.

        The months ahead are given as many hours as the months behind, and their readings hour for hour, so that an
        instruction that simply carries on changes nothing.
        """
        count = sum(len(basis.hours) for _, basis, _ in self.months) or _TWO_MONTHS_HOURS
        hours = range(first_hour(self.day), first_hour(self.day) + count)
        holdings = {each.id: each for each in register().values()}
        instructions = [*in_force(hours).exclude(pk__in=[each.pk for each in changed if each.pk]), *changed]
        totals: defaultdict[int, Decimal] = defaultdict(Decimal)
        for terms in instruction_terms(
            instructions, {pk: held_hours(each.spans, hours) for pk, each in holdings.items()}
        ):
            volume = mwh(instruction_volumes(terms, self._readings(terms.source, count), hours).sum())
            totals[holdings[terms.sink].participant_id] += volume
            totals[holdings[terms.source].participant_id] -= volume
        return totals

    @cached_property
    def _rows(self) -> list[dict[int, int]]:
        return [{pk: row for row, pk in enumerate(basis.holding_ids)} for _, basis, _ in self.months]

    def _readings(self, holding_id: int, count: int) -> Ints:
        parts = [
            hourly.metered[rows[holding_id]] if holding_id in rows else np.zeros(len(basis.hours), np.int64)
            for (_, basis, hourly), rows in zip(self.months, self._rows, strict=True)
        ]
        return np.concatenate(parts) if parts else np.zeros(count, np.int64)
