from typing import Any

from django import forms
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from iso_core.accounts.queries import delegations_on
from iso_core.accounts.roles import MEMBERS, STAFF
from iso_core.intervals import local_date
from iso_core.web.access import Request, allow, public
from iso_core.web.forms import done, form_page
from iso_core.web.tables import list_page, listing
from registration.participants import operations, queries
from registration.participants.tables import AgentTable, HoldingTable, ParticipantTable, PublicParticipantTable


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


def _register_page(request: Request, table: Any, rows: Any, name: str, search: list[str]) -> HttpResponse:
    intro = "The pool's participants, their assets, and their agents (201.1(6), 201.2(6))."
    return list_page(
        request,
        table,
        rows,
        title="Public register",
        intro=intro,
        name=name,
        search=search,
        template="participants/register.html",
    )


@public
def public_participants(request: Request) -> HttpResponse:
    return _register_page(
        request, PublicParticipantTable, queries.public_participants(), "Participants", ["code", "organisation__name"]
    )


@public
def public_assets(request: Request) -> HttpResponse:
    search = ["asset__code", "asset__name", "participant__code", "participant__organisation__name"]
    return _register_page(request, HoldingTable, queries.public_holdings(), "Assets", search)


@public
def public_agents(request: Request) -> HttpResponse:
    return _register_page(
        request, AgentTable, delegations_on(local_date(request.now)), "Agents", ["agent__name", "principal__name"]
    )
