from typing import Any

from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from iso_core.accounts.queries import delegations_on
from iso_core.accounts.roles import MEMBERS, STAFF, Role
from iso_core.intervals import local_date
from iso_core.web.access import Request, allow, public
from iso_core.web.tables import list_page, listing
from registration.participants import queries
from registration.participants.models import Holding
from registration.participants.tables import (
    AgentTable,
    HoldingTable,
    ParticipantTable,
    PublicHoldingTable,
    PublicParticipantTable,
)


@allow(*STAFF)
def participant_list(request: Request) -> HttpResponse:
    active = queries.with_status(Holding.objects.all(), local_date(request.now)).filter(current_status="active")
    return list_page(
        request,
        ParticipantTable,
        queries.participants(request.actor).annotate(assets=Count("holdings", Q(holdings__in=active.values("pk")))),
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
        queries.with_status(queries.holdings(request.actor).filter(participant=participant), local_date(request.now)),
        name="Assets",
        search=["asset__code", "asset__name"],
        exclude=["participant", "holder"],
        empty="No assets",
    )
    shown = {"participant": participant, "holdings": holdings, "reads_money": request.actor.may_read(Role.SETTLEMENT)}
    return render(request, "participants/detail.html", shown)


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
    rows = queries.with_status(queries.public_holdings(), local_date(request.now))
    return _register_page(request, PublicHoldingTable, rows, "Assets", search)


@public
def public_agents(request: Request) -> HttpResponse:
    return _register_page(
        request, AgentTable, delegations_on(local_date(request.now)), "Agents", ["agent__name", "principal__name"]
    )


# Released names
from registration.participants.forms import BillingForm as BillingForm
from registration.participants.released import billing_form as billing_form
