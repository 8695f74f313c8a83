"""A month's readings, added up by holding and by hour."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import numpy as np
from django.urls import reverse

from iso_core.intervals import Period, first_hour
from iso_core.money import ENERGY_PLACES, MISSING, mwh
from iso_core.remembering import Rows
from iso_core.web.charts import Series, scaled_values
from registration.participants.models import Holding
from settlement.metering.queries import readings
from settlement.metering.unheld import held_flags


@dataclass(frozen=True)
class MonthRow:
    holding: Holding
    period: Period
    mwh: Decimal
    peak: Decimal | None
    hours_read: int
    hours_missing: int
    hours_not_settled: int = 0

    def get_absolute_url(self) -> str:
        return reverse("metering:holding", args=[self.holding.pk, self.period])


def summarise_month(held: Rows, period: Period, today: date) -> tuple[list[MonthRow], list[Series]]:
    """Return each holding's totals, and the chart, over the hours held. An hour is missing once its day has ended."""
    chosen, hours = list(held), period.hours
    read = readings([holding.pk for holding in chosen], hours)
    is_held = np.array([held_flags(holding.spans, hours) for holding in chosen], bool).reshape(read.shape)
    unheld = ((read != MISSING) & ~is_held).sum(axis=1)
    read[~is_held] = MISSING
    present, expected = read != MISSING, is_held & (np.array(hours) < first_hour(today))
    values = np.where(present, read, 0)
    figures = (values.sum(axis=1), read.max(axis=1), present.sum(axis=1), (expected & ~present).sum(axis=1), unheld)
    rows = [
        MonthRow(holding, period, mwh(total), mwh(peak) if count else None, count, missing, left_out)
        for holding, (total, peak, count, missing, left_out) in zip(chosen, np.stack(figures, 1).tolist(), strict=True)
        if count or left_out or holding.status == Holding.Status.ACTIVE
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
