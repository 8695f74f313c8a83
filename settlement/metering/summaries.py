"""A month's readings, added up by holding and by hour."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import numpy as np
from django.urls import reverse

from iso_core.intervals import Period, first_hour, overlap
from iso_core.money import ENERGY_PLACES, MISSING, mwh
from iso_core.remembering import Rows
from iso_core.series import columns
from iso_core.web.charts import Series, scaled_values
from registration.participants.models import Holding
from registration.participants.rules import held_hours
from settlement.metering.queries import readings


@dataclass(frozen=True)
class MonthRow:
    holding: Holding
    period: Period
    mwh: Decimal
    peak: Decimal | None
    hours_read: int
    hours_missing: int

    def get_absolute_url(self) -> str:
        return reverse("metering:holding", args=[self.holding.pk, self.period])


def summarise_month(held: Rows, period: Period, today: date) -> tuple[list[MonthRow], list[Series]]:
    """An hour is missing only once its day has ended."""
    chosen, hours = list(held), period.hours
    read = readings([holding.pk for holding in chosen], hours)
    present, expected = read != MISSING, np.zeros(read.shape, bool)
    values, elapsed = np.where(present, read, 0), overlap(hours, range(first_hour(today)))
    for row, holding in enumerate(chosen):
        for part in held_hours(holding.spans, elapsed):
            expected[row, columns(part, hours)] = True
    figures = (values.sum(axis=1), read.max(axis=1), present.sum(axis=1), (expected & ~present).sum(axis=1))
    rows = [
        MonthRow(holding, period, mwh(total), mwh(peak) if count else None, count, missing)
        for holding, (total, peak, count, missing) in zip(chosen, np.stack(figures, 1).tolist(), strict=True)
        if count or holding.status == Holding.Status.ACTIVE
    ]
    sources = np.array([holding.asset.direction == "source" for holding in chosen], bool)
    series = [
        Series(
            name, scaled_values(np.where(present[side].any(axis=0), values[side].sum(axis=0), MISSING), ENERGY_PLACES)
        )
        for name, side in (("Supply", sources), ("Consumption", ~sources))
        if present[side].any()
    ]
    return rows, series
