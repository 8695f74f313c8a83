"""The hour grid, and who has not offered."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render

from iso_core.errors import Refusal
from iso_core.intervals import ONE_DAY, date_and_he, hours_between, local_date, start_of
from iso_core.web import columns
from iso_core.web.access import Request
from iso_core.web.fields import DateField
from iso_core.web.forms import done
from iso_core.web.tables import Table, list_page
from iso_core.words import count_of, some_of
from markets.facilities.forms import staff, traders
from markets.facilities.queries import facilities
from markets.offers import rules
from markets.offers.forms import BLOCKS_HELP, ConstraintsForm, GridChoiceForm, HourTermsForm
from markets.offers.models import Offer
from markets.offers.operations import Entry, submit_entries
from markets.offers.queries import missing_offers, offers_in


def acknowledged(made: list[Offer]) -> str:
    numbers = sorted({offer.acknowledgement for offer in made})
    return f"Received and valid: {count_of(len(made), 'hour')}, acknowledged as {some_of(numbers)}."


def _initial(offer: Offer | None) -> dict[str, Any]:
    if offer is None:
        return {}
    figures = {
        name: getattr(offer, name) for name in ("available_mw", "minimum_stable_mw", "ramp_rate", "start_up_hours")
    }
    return {"blocks": offer.written, **{name: f"{n.normalize():f}" for name, n in figures.items() if n is not None}}


def _edited(rows: dict[int, HourTermsForm], common: ConstraintsForm, current: dict[int, Offer]) -> list[Entry]:
    """For an hour that has an offer, only what was changed; for one that has none, everything, if it has blocks."""
    entries = []
    for hour, row in rows.items():
        is_first = hour not in current
        edits = {
            name: value
            for form in (row, common)
            for name, value in form.cleaned_data.items()
            if is_first or name in form.changed_data
        }
        if edits and not (is_first and edits["blocks"] is None):
            entries.append(Entry(hour, **edits))
    return entries


@traders
def grid(request: Request) -> HttpResponse:
    first = facilities(request.actor).first()
    defaults = {"asset": first.holding.asset.code if first else "", "date": str(local_date(request.now) + ONE_DAY)}
    choice = GridChoiceForm({key: request.GET.get(key) or each for key, each in defaults.items()}, actor=request.actor)
    shown: dict[str, Any] = {"choice": choice if first else None, "help": BLOCKS_HELP}
    if not choice.is_valid():
        return render(request, "offers/grid.html", shown)
    asset, day = choice.cleaned_data["asset"], choice.cleaned_data["date"]
    hours = [hour for hour in hours_between(day, day) if start_of(hour + 1) > request.now]
    current = {hour: each for (_, hour), each in offers_in(hours_between(day, day), holding_ids=[asset.pk]).items()}
    posted = request.POST if request.method == "POST" else None
    rows = {hour: HourTermsForm(posted, prefix=str(hour), initial=_initial(current.get(hour))) for hour in hours}
    common = ConstraintsForm(posted, initial=_initial(current.get(hours[-1]) if hours else None))
    for each in (common, *rows.values()):
        for control in each.fields.values():
            control.show_hidden_initial = True  # so that only what was edited replaces what is in force by then
    for hour, form in rows.items():
        for field in form:
            field.field.widget.attrs["aria-label"] = f"{field.label}, HE {date_and_he(hour)[1]}"
    if posted and all([common.is_valid(), *(form.is_valid() for form in rows.values())]):
        note = common.cleaned_data.pop("note")
        entries = _edited(rows, common, current)
        try:
            if not entries:
                raise Refusal("Nothing was changed, so there is nothing to submit.")
            made = submit_entries(actor=request.actor, now=request.now, asset=asset, entries=entries, note=note)
            return done(request, request.get_full_path(), acknowledged(made))
        except Refusal as refusal:
            shown["refused"] = refusal
    shown |= {
        "asset": asset,
        "common": common,
        "gate": rules.noon_gate(day),
        "rows": [
            (date_and_he(hour)[1], form, current.get(hour), request.now >= start_of(hour) - rules.TWO_HOURS)
            for hour, form in rows.items()
        ],
    }
    return render(request, "offers/grid.html", shown)


class DayForm(forms.Form):
    date = DateField(label="Day")


class MissingTable(Table):
    participant = columns.Column()
    asset = columns.Column(css="key")
    maximum_mw = columns.PowerColumn("Maximum capability (MW)")
    count = columns.CountColumn("Hours without an offer")
    hours = columns.Column("Hour endings")


@staff
def missing(request: Request) -> HttpResponse:
    form = DayForm({"date": request.GET.get("date") or str(local_date(request.now) + ONE_DAY)})
    rows = [
        {
            "participant": str(facility.holding.participant.organisation),
            "asset": facility.holding.asset.code,
            "maximum_mw": facility.maximum_mw,
            "count": len(hours),
            "hours": some_of([date_and_he(hour)[1] for hour in hours], 8),
        }
        for facility, hours in (missing_offers(form.cleaned_data["date"]) if form.is_valid() else [])
    ]
    return list_page(
        request,
        MissingTable,
        rows,
        title="Who has not offered",
        intro="Every source asset of 5 MW or more must offer for every hour, by noon on the day before. Rule 203.1(3).",
        form=form,
        empty="Everyone has offered",
    )
