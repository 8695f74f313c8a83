"""Each participant's net energy over two months (103.3(3)(1)(a)), looking back and looking forward."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np

from iso_core.intervals import Period, first_hour
from iso_core.money import MISSING, Ints, mwh
from iso_core.remembering import remembered
from registration.participants.queries import Registered, register, register_rows
from registration.participants.rules import held_hours
from settlement.metering.models import ReadingSeries
from settlement.metering.queries import holdings_with_readings
from settlement.nsi.models import Instruction
from settlement.nsi.queries import in_force
from settlement.runs.inputs import instruction_terms, pinned_volumes, volume_basis, volume_rows
from settlement.runs.rules.basis import Basis
from settlement.runs.rules.energy import instruction_volumes, net_hours

_TWO_MONTHS_HOURS = 61 * 24


class _Purchase(NamedTuple):
    instruction: int
    buyer: int
    seller: int
    mwh: Decimal


class _Month(NamedTuple):
    """`totals` has each participant's metered and bought energy, with what it produced or sold as negative."""

    basis: Basis
    metered: Ints
    totals: dict[int, tuple[Decimal, Decimal]]
    version: object  # a new one each time that the month is read


def _read_month(period: Period) -> _Month | None:
    """None unless the month is fully loaded."""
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
    return _Month(basis, metered, {pk: (mwh(used), mwh(bought)) for pk, (used, bought) in units.items()}, object())


def _remembered_month(period: Period) -> _Month | None:
    sources = [*volume_rows(period.hours), ReadingSeries.objects.filter(period=period.shifted(-1))]
    return remembered(("credit month", period), sources, lambda: _read_month(period))


class Volumes:
    """The last two fully loaded months before a day.

    A month is fully loaded when a run would find no gap in it, and at least half of the holdings that were read in the
    month before have been read again. Each is remembered by itself, so today's trading does not have it read again.
    """

    def __init__(self, day: date) -> None:
        self.day = day
        self.months: list[tuple[Period, Basis, Ints]] = []
        # By participant ID: consumption less production, and instructions bought less instructions sold.
        self.metered, self.bought = defaultdict[int, Decimal](Decimal), defaultdict[int, Decimal](Decimal)
        self._versions: list[object] = []
        period: Period | None = Period.of(day)
        while len(self.months) < 2 and (period := _loaded_before(period)):
            if month := _remembered_month(period):
                self.months.insert(0, (period, month.basis, month.metered))
                self._versions.append(month.version)
                for pk, (metered, bought) in month.totals.items():
                    self.metered[pk] += metered
                    self.bought[pk] += bought
        self.periods = [period for period, _, _ in self.months]

    @cached_property
    def _holdings(self) -> dict[int, Registered]:
        return remembered("register", register_rows(), lambda: {each.id: each for each in register().values()})

    @cached_property
    def _ahead(self) -> range:
        count = sum(len(basis.hours) for _, basis, _ in self.months) or _TWO_MONTHS_HOURS
        return range(first_hour(self.day), first_hour(self.day) + count)

    @cached_property
    def _in_force(self) -> list[_Purchase]:
        ahead, key = in_force(self._ahead), ("credit purchases", self.day, *self._versions)
        return remembered(key, [*register_rows(), ahead], lambda: self._purchases(list(ahead)))

    def _purchases(self, instructions: Sequence[Instruction]) -> list[_Purchase]:
        if not instructions:
            return []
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


def _loaded_before(period: Period | None) -> Period | None:
    return ReadingSeries.objects.filter(period__lt=period).order_by("period").values_list("period", flat=True).last()


volumes_on = Volumes  # its other released name
