"""Readings as they stand now. What a statement was calculated from is in that statement's own detail."""

from datetime import date
from decimal import Decimal
from functools import partial
from itertools import compress
from typing import NamedTuple
from urllib.parse import urlencode

from django.db.models import Exists, Max, OuterRef
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from iso_core.accounts.roles import MEMBERS, STAFF
from iso_core.intervals import Period, date_and_he, local_date
from iso_core.money import ENERGY_PLACES, MISSING
from iso_core.remembering import remembered
from iso_core.web import columns
from iso_core.web.access import Request, allow
from iso_core.web.charts import Chart, Series, hour_labels, scaled_values
from iso_core.web.tables import Table, listing
from iso_core.words import some_of
from registration.participants.queries import held_between, holdings, register_rows
from settlement.metering import forms, summaries
from settlement.metering.models import ReadingSeries
from settlement.metering.queries import MONTHS, READINGS, reading_loads
from settlement.metering.unheld import held_flags, readings_shown, unheld_warning


class MonthTable(Table):
    row_type = summaries.MonthRow
    whose = MONTHS

    asset = columns.LinkColumn(accessor="holding__asset__code")
    name = columns.Column(accessor="holding__asset__name")
    participant = columns.Column(accessor="holding__participant__code")
    direction = columns.Column("Type", accessor="holding__asset__direction")
    mwh = columns.EnergyColumn("MWh")
    peak = columns.EnergyColumn("Highest hour (MWh)", css="wide-only")
    hours_read = columns.NumberColumn("Hours read")
    hours_missing = columns.NumberColumn("Hours missing")
    hours_not_settled = columns.NumberColumn("Hours not settled")


class Reading(NamedTuple):
    date: date
    he: str
    mwh: Decimal
    load: int


class HourTable(Table):
    row_type = Reading
    whose = READINGS

    date = columns.DateColumn()
    he = columns.Column("HE")
    mwh = columns.EnergyColumn("MWh")
    load = columns.NumberColumn("From load")


@allow(*STAFF, *MEMBERS)
def volumes(request: Request) -> HttpResponse:
    today = local_date(request.now)
    newest = ReadingSeries.objects.aggregate(newest=Max("period"))["newest"] or Period.of(today)
    form = forms.MonthForm(
        {"period": request.GET.get("period") or str(newest), "participant": request.GET.get("participant")}
    )
    if not request.actor.is_staff:
        del form.fields["participant"]
    period = form.cleaned_data["period"] if form.is_valid() else newest
    is_read = Exists(ReadingSeries.objects.filter(holding=OuterRef("pk"), period=period))
    held = holdings(request.actor).filter(held_between(period.first_date, period.last_date) | is_read)
    held = held.exclude(asset__kind="forward")
    if code := form.cleaned_data.get("participant"):
        held = held.filter(participant__code=code.upper())

    summarise = partial(summaries.summarise_month, held, period, today)
    sources = [*register_rows(), ReadingSeries.objects.filter(period=period)]
    is_market = request.actor.is_staff and not code
    rows, series = remembered(("volumes", period, today), sources, summarise) if is_market else summarise()
    unsettled = [str(row.holding) for row in rows if row.hours_not_settled]
    table = listing(
        request,
        MonthTable,
        rows,
        name=f"Volumes {period}",
        form=form,
        search=["holding__asset__code", "holding__asset__name"],
        exclude=[*([] if request.actor.is_staff else ["participant"]), *([] if unsettled else ["hours_not_settled"])],
        empty="No metered assets in this month",
    )
    chart = Chart("Metered energy", hour_labels(period.hours), series, unit="MWh", places=1) if series else None
    shown = {"period": period, "listing": table, "chart": chart, "unsettled": some_of(unsettled)}
    return render(request, "metering/volumes.html", shown)


@allow(*STAFF, *MEMBERS)
def holding_volumes(request: Request, pk: int, period: Period) -> HttpResponse:
    holding = get_object_or_404(holdings(request.actor), pk=pk)
    read = readings_shown(request.actor, holding, period.hours)
    values = scaled_values(read, ENERGY_PLACES)
    unheld = (read != MISSING) & ~held_flags(holding.spans, period.hours)
    left_out = list(compress(period.hours, unheld))
    loads = reading_loads([pk], period.hours)[0].tolist()
    rows = [
        Reading(*date_and_he(hour), value, load)
        for hour, value, load in zip(period.hours, values, loads, strict=True)
        if value is not None
    ]
    shown = {
        "holding": holding,
        "unsettled": left_out and unheld_warning(str(holding), left_out, int(read[unheld].sum())),
        "period": period,
        "crumbs": [(period.name, f"{reverse('metering:volumes')}?{urlencode({'period': period})}")],
        "chart": Chart(
            "Readings", hour_labels(period.hours), [Series(holding.asset.code, values)], unit="MWh", places=4
        ),
        "listing": listing(
            request,
            HourTable,
            rows,
            name=f"{holding.asset} {period}",
            per_page=48,
            empty="No readings",
            owner=holding.participant.organisation,
        ),
    }
    return render(request, "metering/holding.html", shown)


# Released names
from settlement.metering.forms import MonthForm as MonthForm
from settlement.metering.summaries import MonthRow as MonthRow
