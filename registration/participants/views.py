from typing import Any

from django import forms
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from iso_core.accounts.roles import MEMBERS, STAFF
from iso_core.web.access import Request, allow
from iso_core.web.forms import done, form_page
from iso_core.web.tables import list_page, listing
from registration.participants import operations, queries
from registration.participants.tables import HoldingTable, ParticipantTable


class BillingForm(forms.Form):
    name = forms.CharField(label="Legal name", max_length=200)
    address = forms.CharField(required=False, max_length=500, widget=forms.Textarea({"rows": 3}))
    gst_number = forms.CharField(label="GST number", required=False, max_length=20)
    gst_exempt = forms.BooleanField(label="Exempt from GST", required=False)


@allow(*STAFF)
def participant_list(request: Request) -> HttpResponse:
    return list_page(
        request,
        ParticipantTable,
        queries.participants(request.actor).annotate(assets=Count("holdings", Q(holdings__status="active"))),
        title="Participants",
        search=["code", "organisation__name"],
        empty="Nobody is registered",
        hint="Load the asset list on the Data loads page.",
    )


@allow(*STAFF, *MEMBERS)
def participant_detail(request: Request, code: str) -> HttpResponse:
    participant = get_object_or_404(queries.participants(request.actor), code=code)
    holdings = listing(
        request,
        HoldingTable,
        queries.holdings(request.actor).filter(participant=participant),
        name="Assets",
        search=["asset__code", "asset__name"],
        exclude=["participant", "holder"],
        empty="No assets",
    )
    return render(request, "participants/detail.html", {"participant": participant, "holdings": holdings})


@allow(*operations.REGISTRARS)
def billing_form(request: Request, code: str) -> HttpResponse:
    participant = get_object_or_404(queries.participants(request.actor), code=code)

    def act(given: dict[str, Any]) -> HttpResponse:
        operations.set_billing_details(actor=request.actor, now=request.now, participant=participant, **given)
        return done(request, participant, "Saved. Statements that are already issued stay as they were.")

    initial = {name: getattr(participant.organisation, name) for name in BillingForm.base_fields}
    crumbs = [(participant.code, participant)]
    return form_page(
        request, BillingForm, act, title="Billing details", cancel=participant, crumbs=crumbs, initial=initial
    )
