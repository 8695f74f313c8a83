"""Readings as they stand now. What a statement was calculated from is in that statement's own detail."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial
from urllib.parse import urlencode

import numpy as np
from django import forms
from django.db.models import Max
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from iso_core.accounts.roles import MEMBERS, STAFF
from iso_core.intervals import Period, date_and_he, first_hour, local_date, overlap
from iso_core.money import ENERGY_PLACES, MISSING, mwh
from iso_core.remembering import Rows, remembered
from iso_core.series import columns as columns_of
from iso_core.web import columns
from iso_core.web.access import Request, allow
from iso_core.web.charts import Chart, Series, hour_labels, scaled_values
from iso_core.web.fields import PeriodField
from iso_core.web.tables import Table, listing
from registration.participants.models import Holding
from registration.participants.queries import held_between, holdings, register_rows
from registration.participants.rules import held_hours
from settlement.metering.models import ReadingSeries
from settlement.metering.queries import reading_loads, readings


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


class MonthTable(Table):
    asset = columns.LinkColumn(accessor="holding__asset__code")
    name = columns.Column(accessor="holding__asset__name")
    participant = columns.Column(accessor="holding__participant__code")
    direction = columns.Column("Type", accessor="holding__asset__direction")
    mwh = columns.EnergyColumn("MWh")
    peak = columns.EnergyColumn("Highest hour (MWh)", css="wide-only")
    hours_read = columns.NumberColumn("Hours read")
    hours_missing = columns.NumberColumn("Hours missing")


class HourTable(Table):
    date = columns.DateColumn()
    he = columns.Column("HE")
    mwh = columns.EnergyColumn("MWh")
    load = columns.NumberColumn("From load")


class MonthForm(forms.Form):
    period = PeriodField()
    participant = forms.CharField(label="Participant ID", required=False, max_length=20)


def _summarise(held: Rows, period: Period, today: date) -> tuple[list[MonthRow], list[Series]]:
    chosen, hours = list(held), period.hours
    read = readings([holding.pk for holding in chosen], hours)
    present = read != MISSING
    values = np.where(present, read, 0)
    elapsed = overlap(hours, range(first_hour(today)))
    rows = []
    for row, holding in enumerate(chosen):
        count = int(present[row].sum())
        missing = sum(
            int((~present[row, columns_of(part, hours)]).sum()) for part in held_hours(holding.spans, elapsed)
        )
        if count or holding.status == Holding.Status.ACTIVE:
            peak = mwh(read[row].max()) if count else None
            rows.append(MonthRow(holding, period, mwh(values[row].sum()), peak, count, missing))

    sources = np.array([holding.asset.direction == "source" for holding in chosen], bool)
    series = [
        Series(
            name, scaled_values(np.where(present[side].any(axis=0), values[side].sum(axis=0), MISSING), ENERGY_PLACES)
        )
        for name, side in (("Supply", sources), ("Consumption", ~sources))
        if present[side].any()
    ]
    return rows, series


@allow(*STAFF, *MEMBERS)
def volumes(request: Request) -> HttpResponse:
    today = local_date(request.now)
    newest = ReadingSeries.objects.aggregate(newest=Max("period"))["newest"] or Period.of(today)
    form = MonthForm(
        {"period": request.GET.get("period") or str(newest), "participant": request.GET.get("participant")}
    )
    if not request.actor.is_staff:
        del form.fields["participant"]
    period = form.cleaned_data["period"] if form.is_valid() else newest
    held = (
        holdings(request.actor).filter(held_between(period.first_date, period.last_date)).exclude(asset__kind="forward")
    )
    if code := form.cleaned_data.get("participant"):
        held = held.filter(participant__code=code.upper())

    summarise = partial(_summarise, held, period, today)
    sources = [*register_rows(), ReadingSeries.objects.filter(period=period)]
    is_market = request.actor.is_staff and not code
    rows, series = remembered(("volumes", period, today), sources, summarise) if is_market else summarise()
    table = listing(
        request,
        MonthTable,
        rows,
        name=f"Volumes {period}",
        form=form,
        search=["holding__asset__code", "holding__asset__name"],
        exclude=[] if request.actor.is_staff else ["participant"],
        empty="No metered assets in this month",
    )
    chart = Chart("Metered energy", hour_labels(period.hours), series, unit="MWh", places=1) if series else None
    return render(request, "metering/volumes.html", {"period": period, "listing": table, "chart": chart})


@allow(*STAFF, *MEMBERS)
def holding_volumes(request: Request, pk: int, period: Period) -> HttpResponse:
    holding = get_object_or_404(holdings(request.actor), pk=pk)
    values = scaled_values(readings([pk], period.hours)[0], ENERGY_PLACES)
    loads = reading_loads([pk], period.hours)[0].tolist()
    rows = [
        dict(zip(("date", "he", "mwh", "load"), (*date_and_he(hour), value, load), strict=True))
        for hour, value, load in zip(period.hours, values, loads, strict=True)
        if value is not None
    ]
    shown = {
        "holding": holding,
        "period": period,
        "crumbs": [(period.name, f"{reverse('metering:volumes')}?{urlencode({'period': period})}")],
        "chart": Chart(
            "Readings", hour_labels(period.hours), [Series(holding.asset.code, values)], unit="MWh", places=4
        ),
        "listing": listing(
            request, HourTable, rows, name=f"{holding.asset} {period}", per_page=48, empty="No readings"
        ),
    }
    return render(request, "metering/holding.html", shown)
