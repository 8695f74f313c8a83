from typing import Any

import django_filters
from django.db.models import QuerySet, prefetch_related_objects
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.template.loader import select_template
from django.urls import reverse

from iso_core.actions.bulk.views import selecting
from iso_core.cases import queries
from iso_core.cases.actions import readers
from iso_core.cases.declaring import offered_starts
from iso_core.cases.facts import facts
from iso_core.cases.forms import AssignForm, PostForm
from iso_core.cases.models import Case
from iso_core.cases.workflows import WORKFLOWS
from iso_core.deadlines.queries import deadlines
from iso_core.proposals.queries import waiting_on
from iso_core.web import columns
from iso_core.web.access import Request
from iso_core.web.components import badge
from iso_core.web.downloads import file_response
from iso_core.web.tables import Table, list_page


class CaseTable(Table):
    row_type, whose = Case, queries.CASES

    number = columns.LinkColumn("Case", css="nowrap")
    title = columns.Column()
    organisation = columns.OrganisationColumn()
    state = columns.Column("Status")
    next_move = columns.Column(orderable=False)
    assignee = columns.Column("Assigned to", order_by="assignee__name", css="wide-only")
    opened_at = columns.DateColumn("Opened", css="wide-only")

    def render_state(self, record: Case) -> str:
        return badge(record.standing.label, record.standing.tone)


class CaseFilter(django_filters.FilterSet):
    kind = django_filters.ChoiceFilter(
        label="Kind", choices=lambda: [(kind, each.title) for kind, each in WORKFLOWS.items()]
    )
    status = django_filters.ChoiceFilter(
        label="Status", method="by_status", choices=[("open", "Open"), ("closed", "Closed")]
    )

    def by_status(self, rows: QuerySet[Case], name: str, value: str) -> QuerySet[Case]:
        return rows.filter(closed_at__isnull=value == "open")


def _case(request: Request, number: str) -> Any:
    return get_object_or_404(queries.cases(request.actor), number=number).specific


@readers
def case_list(request: Request) -> HttpResponse:
    return list_page(
        request,
        CaseTable,
        queries.cases(request.actor),
        title="Cases",
        actions=[("Start a case", "cases:start")],
        search=["number", "title", "organisation__name", "organisation__participant__code"],
        filters=CaseFilter,
        selection=selecting("cases", by="number"),
        exclude=[] if request.actor.is_staff else ["organisation", "assignee"],
        empty="No cases",
        hint="Applications, updates and other requests appear here, with who has the next move.",
    )


@readers
def start(request: Request) -> HttpResponse:
    return render(request, "cases/start.html", {"starts": offered_starts(request.actor, request.now)})


@readers
def case_detail(request: Request, number: str) -> HttpResponse:
    actor, case = request.actor, _case(request, number)
    prefetch_related_objects([case], *case.prefetched)
    shown = {
        "case": case,
        "facts": facts(case),
        "proposals": waiting_on(actor, case),
        "events": list(queries.timeline(actor, case))[::-1],
        "moves": [
            (move, reverse(f"cases:{case.kind}-{name}", args=[number]))
            for name, move in queries.available_moves(actor, case, request.now)
        ],
        "deadlines": [
            (each, each.status_at(request.now))
            for each in deadlines(actor).filter(subject=number, is_cancelled=False)
            if each.rule or not each.closed_at
        ],
        "form": PostForm(actor=actor, case=case) if queries.may_write(actor, case) else None,
        "assign_form": AssignForm(case=case)
        if actor.has(*case.workflow.staff_workers) and not case.closed_at
        else None,
        "panel": select_template([f"cases/panels/{case.kind}.html", "cases/panels/none.html"]).template,  # type: ignore[attr-defined]
    }
    return render(request, "cases/detail.html", shown)


@readers
def attachment(request: Request, number: str, pk: int) -> HttpResponse:
    found = get_object_or_404(queries.attachments(request.actor, _case(request, number)), pk=pk)
    with found.file.open("rb") as file:
        return file_response(file.read(), found.name, found.content_type)


# Released names
from iso_core.cases.actions import staff_workers as staff_workers
from iso_core.cases.released import assign as assign
from iso_core.cases.released import message as message
from iso_core.cases.released import opening_view as opening_view
from iso_core.cases.released import step_view as step_view
