from datetime import timedelta

from django.http import HttpResponse
from django.shortcuts import render

from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import MEMBERS, Role
from iso_core.cases.queries import cases
from iso_core.errors import Refusal
from iso_core.intervals import local_date
from iso_core.money import ZERO
from iso_core.web import columns
from iso_core.web.access import Request, allow
from iso_core.web.charts import Chart, Series, day_labels
from iso_core.web.tables import Table, listing
from registration.applications.models import Application
from settlement.credit import forms, queries
from settlement.credit.actions import ORGANISATION
from settlement.credit.models import DailyPosition, Security, SecurityDemand
from settlement.credit.needs import needs_of, shown_position
from settlement.credit.outlook import outlook
from settlement.credit.positions import Market, Position
from settlement.credit.rules.amounts import EXPIRY_WARNING_DAYS
from settlement.credit.workflows import HELD

readers = allow(*MEMBERS, *queries.STAFF_READERS).within(Role.SETTLEMENT)


class PositionTable(Table):
    row_type, whose = Position, queries.POSITIONS

    name = columns.LinkColumn("Organisation", accessor="organisation__name")
    participant = columns.Column("ID")
    rating = columns.Column()
    obligation = columns.MoneyColumn("Obligations", total=True)
    unsecured_limit = columns.MoneyColumn("Unsecured", total=True, css="wide-only")
    security_held = columns.MoneyColumn("Security", total=True, css="wide-only")
    headroom = columns.MoneyColumn()


@readers
def overview(request: Request) -> HttpResponse:
    if request.actor.organisation:
        return position(request, request.actor.organisation.reference)
    today, form = local_date(request.now), forms.StressForm(request.GET)
    market = Market(today, form.cleaned_data["price"] if form.is_valid() else None)
    try:
        positions, refused = market.positions(), None
    except Refusal as refusal:
        positions, refused = [], refusal
    positions.sort(key=lambda each: (not each.obligation, each.headroom))
    soon = today + timedelta(days=EXPIRY_WARNING_DAYS)
    shown = {
        "refused": refused,
        "listing": listing(
            request,
            PositionTable,
            positions,
            name="Credit positions",
            form=form,
            search=["participant", "organisation__name"],
            empty="No positions",
        ),
        "stress": market.stress,
        "price": next((each.price for each in positions if each.file.price is None), None),
        "periods": market.volumes.periods,
        "obligations": sum((each.obligation for each in positions), ZERO),
        "short": [each for each in positions if each.shortfall],
        "shortfall": sum((each.shortfall for each in positions), ZERO),
        "expiring": cases(request.actor, Security)
        .filter(state__in=HELD, expiry_date__lte=soon)
        .order_by("expiry_date"),
        "demands": cases(request.actor, SecurityDemand).filter(closed_at=None),
        "applications": cases(request.actor, Application).filter(closed_at=None),
        "today": today,
        "repeated": queries.repeated_securities(request.actor),
        "guarantors": Organisation.objects.filter(credit_file__is_guarantor=True).order_by("name"),
    }
    return render(request, "credit/overview.html", shown)


@readers
def position(request: Request, reference: str) -> HttpResponse:
    organisation, today = ORGANISATION.find(request.actor, reference), local_date(request.now)
    history = list(
        DailyPosition.objects.filter(organisation=organisation, date__gt=today - timedelta(days=365)).order_by("date")
    )
    series = [
        Series("Obligations", [each.obligation for each in history]),
        Series("Cover", [each.cover for each in history], "step", True),
    ]
    shown: dict[str, object] = {
        "organisation": organisation,
        "trend": Chart("Obligations and cover", day_labels(each.date for each in history), series, unit="$")
        if history
        else None,
        "demands": cases(request.actor, SecurityDemand).filter(organisation=organisation, closed_at=None),
        "needs": needs_of(request.actor, request.now, organisation),
    }
    try:
        found = shown_position(request.actor, request.now, organisation)
        readable = (
            cases(request.actor).filter(pk__in=[each.case.pk for each in found.counted]).values_list("pk", flat=True)
        )
        shown |= {"position": found, "readable": set(readable), "outlook": outlook(request.actor, found)}
    except Refusal as refusal:
        shown["refused"] = refusal
    return render(request, "credit/position.html", shown)


# Released names
from settlement.credit.actions import analysts as analysts
from settlement.credit.released import file_form as file_form
from settlement.credit.released import guarantor_form as guarantor_form
from settlement.credit.released import rating_form as rating_form
