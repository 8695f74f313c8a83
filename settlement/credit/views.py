from datetime import timedelta
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import MEMBERS, Role
from iso_core.cases.queries import cases
from iso_core.errors import Refusal
from iso_core.intervals import local_date
from iso_core.money import ZERO
from iso_core.web import columns
from iso_core.web.access import Request, allow
from iso_core.web.charts import Chart, Series, day_labels
from iso_core.web.forms import done, form_page
from iso_core.web.tables import Table, listing
from settlement.credit import forms
from settlement.credit.cover import Cover
from settlement.credit.models import DailyPosition, Security, SecurityDemand
from settlement.credit.operations import monitoring
from settlement.credit.outlook import outlook
from settlement.credit.positions import Market
from settlement.credit.rules.amounts import EXPIRY_WARNING_DAYS
from settlement.credit.workflows import HELD, ISO

readers = allow(
    *MEMBERS, Role.ISO_CREDIT, Role.ISO_APPROVER, Role.ISO_SETTLEMENT, Role.ISO_REGISTRATION, Role.ISO_AUDITOR
)
analysts = allow(*ISO)


class PositionTable(Table):
    name = columns.LinkColumn("Organisation", accessor="organisation__name")
    participant = columns.Column("ID")
    rating = columns.Column()
    obligation = columns.MoneyColumn("Obligations", total=True)
    unsecured_limit = columns.MoneyColumn("Unsecured", total=True, css="wide-only")
    security_held = columns.MoneyColumn("Security", total=True, css="wide-only")
    headroom = columns.MoneyColumn()


def _organisation(request: Request, reference: str) -> Organisation:
    rows = (
        Organisation.objects.all()
        if request.actor.is_staff
        else Organisation.objects.filter(pk=getattr(request.actor.organisation, "pk", 0))
    )
    return get_object_or_404(rows, reference=reference)


def _page(organisation: Organisation) -> str:
    return reverse("credit:position", args=[organisation.reference])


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
        "guarantors": Organisation.objects.filter(credit_file__is_guarantor=True).order_by("name"),
    }
    return render(request, "credit/overview.html", shown)


@readers
def position(request: Request, reference: str) -> HttpResponse:
    organisation, today = _organisation(request, reference), local_date(request.now)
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
    }
    try:
        found = Market(today).position(organisation)
        readable = (
            cases(request.actor).filter(pk__in=[each.case.pk for each in found.counted]).values_list("pk", flat=True)
        )
        shown |= {"position": found, "readable": set(readable), "outlook": outlook(request.actor, found)}
    except Refusal as refusal:
        shown["refused"] = refusal
    return render(request, "credit/position.html", shown)


@analysts
def rating_form(request: Request, reference: str) -> HttpResponse:
    organisation = _organisation(request, reference)

    def act(given: dict[str, Any]) -> HttpResponse:
        monitoring.set_rating(actor=request.actor, now=request.now, organisation=organisation, **given)
        return done(request, _page(organisation), "Recorded, and every position is recalculated.")

    return form_page(
        request, forms.RatingForm, act, title=f"Record a rating of {organisation}", cancel=_page(organisation)
    )


@analysts
def file_form(request: Request, reference: str) -> HttpResponse:
    organisation = _organisation(request, reference)
    file = Cover(local_date(request.now)).file(organisation.pk)

    def act(given: dict[str, Any]) -> HttpResponse:
        monitoring.update_file(actor=request.actor, now=request.now, organisation=organisation, **given)
        return done(request, _page(organisation), "Saved, and every position is recalculated.")

    initial = {name: getattr(file, name) for name in forms.FileForm.base_fields}
    return form_page(
        request,
        forms.FileForm,
        act,
        title=f"Credit file of {organisation}",
        cancel=_page(organisation),
        initial=initial,
    )


@analysts
def guarantor_form(request: Request) -> HttpResponse:
    def act(given: dict[str, Any]) -> HttpResponse:
        return done(
            request,
            _page(monitoring.add_guarantor(actor=request.actor, now=request.now, **given)),
            "Now record its ratings.",
        )

    return form_page(request, forms.GuarantorForm, act, title="Add a guarantor", cancel="credit:overview")
