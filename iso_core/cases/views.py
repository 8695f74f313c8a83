from collections.abc import Callable
from functools import partial
from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.template.loader import select_template
from django.urls import reverse

from iso_core.accounts.models import User
from iso_core.accounts.roles import MEMBERS, STAFF, Role
from iso_core.cases import operations, queries
from iso_core.cases.doors import Doors, Opening, offered_openings
from iso_core.cases.facts import facts
from iso_core.cases.forms import PostForm
from iso_core.cases.models import Case
from iso_core.cases.workflows import WORKFLOWS
from iso_core.deadlines.queries import deadlines
from iso_core.web import columns
from iso_core.web.access import Request, allow
from iso_core.web.components import badge
from iso_core.web.downloads import file_response
from iso_core.web.forms import button_action, done, form_page
from iso_core.web.tables import Table, list_page

readers = allow(*STAFF, *MEMBERS)
staff_workers = allow(*(role for role in STAFF if role != Role.ISO_AUDITOR))


class CaseTable(Table):
    number = columns.LinkColumn("Case", css="nowrap")
    title = columns.Column()
    organisation = columns.Column(order_by="organisation__name")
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


class AssignForm(forms.Form):
    assignee = forms.ModelChoiceField(User.objects.none(), label="Assigned to", required=False, empty_label="Nobody")

    def __init__(self, *args: Any, case: Case, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["assignee"] = case.assignee_id
        workers = User.objects.filter(is_active=True, roles__overlap=list(case.workflow.staff_workers))
        self.fields["assignee"].queryset = workers.order_by("name")  # type: ignore[attr-defined]


class _PagePostForm(PostForm):
    """The API keeps `internal` for everyone, so that it can refuse a member's note and not send it as a message."""

    def prepare(self) -> None:
        if not self.actor.is_staff:
            del self.fields["internal"]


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
        search=["number", "title", "organisation__name"],
        filters=CaseFilter,
        exclude=[] if request.actor.is_staff else ["organisation", "assignee"],
        empty="No cases",
        hint="Applications, updates and other requests appear here, with who has the next move.",
    )


@readers
def start(request: Request) -> HttpResponse:
    return render(request, "cases/start.html", {"openings": offered_openings(request.actor)})


@readers
def case_detail(request: Request, number: str) -> HttpResponse:
    actor, case = request.actor, _case(request, number)
    shown = {
        "case": case,
        "facts": facts(case),
        "events": list(queries.timeline(actor, case))[::-1],
        "moves": [
            (move, reverse(f"cases:{case.kind}-{name}", args=[number]))
            for name, move in queries.available_moves(actor, case)
        ],
        "deadlines": [
            (each, each.status_at(request.now))
            for each in deadlines(actor).filter(subject=number, is_cancelled=False)
            if each.rule or not each.closed_at
        ],
        "form": _PagePostForm(actor=actor, case=case) if queries.may_write(actor, case) else None,
        "assign_form": AssignForm(case=case)
        if actor.has(*case.workflow.staff_workers) and not case.closed_at
        else None,
        "panel": select_template([f"cases/panels/{case.kind}.html", "cases/panels/none.html"]).template,  # type: ignore[attr-defined]
    }
    return render(request, "cases/detail.html", shown)


@readers
def message(request: Request, number: str) -> HttpResponse:
    case = _case(request, number)

    def act(given: dict[str, Any]) -> HttpResponse:
        operations.post_message(actor=request.actor, now=request.now, case=case, **given)
        return done(request, case, "Added to the case.")

    page = {"title": "Write on the case", "submit": "Send", "cancel": case, "crumbs": [(case, case)]}
    return form_page(request, _PagePostForm, act, actor=request.actor, case=case, **page)


@staff_workers
def assign(request: Request, number: str) -> HttpResponse:
    case = _case(request, number)
    form = AssignForm(request.POST, case=case)
    if not form.is_valid():
        return done(request, case)
    act = partial(operations.assign, actor=request.actor, now=request.now, case=case, **form.cleaned_data)
    return button_action(request, act, back=case, message=f"Assigned to {form.cleaned_data['assignee'] or 'nobody'}.")


@readers
def attachment(request: Request, number: str, pk: int) -> HttpResponse:
    found = get_object_or_404(queries.attachments(request.actor, _case(request, number)), pk=pk)
    with found.file.open("rb") as file:
        return file_response(file.read(), found.name, found.content_type)


def opening_view(opening: Opening) -> Callable[..., HttpResponse]:
    @opening.access
    def view(request: Request) -> HttpResponse:
        def act(given: dict[str, Any]) -> HttpResponse:
            case = opening.operation(actor=request.actor, now=request.now, **given)
            return done(request, case, f"Opened {case}.")

        initial = {name: value for name, value in request.GET.items() if name in opening.form.base_fields}
        page = {"title": opening.title, "intro": opening.intro, "submit": opening.submit}
        return form_page(request, opening.form, act, cancel="cases:list", actor=request.actor, initial=initial, **page)  # type: ignore[arg-type]

    return view


def step_view(doors: Doors, name: str) -> Callable[..., HttpResponse]:
    move, step = doors.workflow.moves[name], doors.all_steps[name]

    @allow(*move.roles)
    def view(request: Request, number: str) -> HttpResponse:
        case = _case(request, number)
        if request.method == "GET":
            operations.check_move(request.actor, case, name)

        def act(given: dict[str, Any]) -> HttpResponse:
            step.take(request.actor, request.now, case, name, given)
            still_visible = queries.cases(request.actor).filter(pk=case.pk).exists()
            return done(request, case if still_visible else "cases:list", f"{move.done}.")

        return form_page(
            request,
            step.form,
            act,
            title=move.label,
            intro=step.intro,
            submit=move.label,
            cancel=case,
            danger=move.abandons,
            crumbs=[(f"{case} {case.title}", case)],
            template="cases/step.html",
            context={"case": case, "facts": facts(case)},
            actor=request.actor,
            case=case,
        )

    return view
