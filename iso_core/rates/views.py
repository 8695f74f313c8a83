from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.http import HttpResponse

from iso_core.accounts.roles import Role
from iso_core.intervals import local_date
from iso_core.rates.catalogue import RATES, RateDefinition
from iso_core.rates.operations import set_rate
from iso_core.rates.queries import rate_histories
from iso_core.web import columns
from iso_core.web.access import Request, allow, public
from iso_core.web.fields import DateField, FigureField
from iso_core.web.forms import done, form_page
from iso_core.web.tables import Table, list_page


@dataclass(frozen=True)
class RateRow:
    rate: RateDefinition
    start: date | None
    value: Decimal | None
    status: str


class RateTable(Table):
    title = columns.Column("Rate", accessor="rate__title")
    name = columns.Column("Name in files", accessor="rate__name", css="mono wide-only")
    start = columns.DateColumn("From")
    value = columns.RateColumn()
    unit = columns.Column(accessor="rate__unit")
    status = columns.BadgeColumn(tones={"In force": "good", "Coming": "info", "Not set": "warn"})
    rule = columns.Column(accessor="rate__rule")


class RateForm(forms.Form):
    name = forms.ChoiceField(
        label="Rate", choices=lambda: [(rate.name, f"{rate.title} ({rate.unit})") for rate in RATES.values()]
    )
    effective_date = DateField(label="In force from", help_text="Using a date again corrects its value.")
    value = FigureField(places=6)


@public
def rate_list(request: Request) -> HttpResponse:
    today, rows = local_date(request.now), []
    for history in rate_histories():
        in_force = history.on(today)
        current = max((start for start, _ in history.steps if start <= today and in_force is not None), default=None)
        for start, value in reversed(history.steps):
            status = "In force" if start == current else "Coming" if start > today else "Past"
            rows.append(RateRow(history.definition, start, value, status))
        if current is None:
            rows.append(RateRow(history.definition, None, in_force, "Not set" if in_force is None else "In force"))
    return list_page(
        request,
        RateTable,
        rows,
        title="Rates and fees",
        intro="The schedule of ISO fees (103.6(2)), and the other rates that statements use. Fees are before GST.",
        actions=[("Set a rate", "rates:set")],
        search=["rate__title", "rate__name"],
    )


@allow(Role.ISO_SETTLEMENT)
def rate_form(request: Request) -> HttpResponse:
    def act(given: dict[str, Any]) -> HttpResponse:
        definition = RATES[given.pop("name")]
        set_rate(actor=request.actor, now=request.now, definition=definition, **given)
        return done(request, "rates:list", f"Set {definition.title} from {given['effective_date']}.")

    return form_page(request, RateForm, act, title="Set a rate", cancel="rates:list")
