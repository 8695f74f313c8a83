from typing import Any

import django_filters
from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render

from iso_core.accounts.roles import MEMBERS, STAFF
from iso_core.web import columns
from iso_core.web.access import Request, allow
from iso_core.web.filters import PeriodFilter
from iso_core.web.forms import done, form_page
from iso_core.web.tables import Table, list_page
from settlement.runs.drilling import comparison_page, dispatch_detail, drill_down
from settlement.runs.queries import runs
from settlement.statements import documents, operations, queries
from settlement.statements.models import Kind
from settlement.statements.rules import tax_code

readers = allow(*STAFF, *MEMBERS)


class StatementTable(Table):
    number = columns.LinkColumn("Statement", css="nowrap")
    period = columns.Column(accessor="issue__period", css="nowrap")
    kind = columns.BadgeColumn(accessor="issue__kind")
    participant_code = columns.Column("ID")
    name = columns.Column("Participant")
    issued_at = columns.DateColumn("Issued", accessor="issue__issued_at", css="wide-only")
    due_date = columns.DateColumn("Settles", css="wide-only")
    total = columns.MoneyColumn("Net amount", linkify=lambda record: record.get_absolute_url())
    owed = columns.Column("Direction", orderable=False, css="wide-only")


class StatementFilter(django_filters.FilterSet):
    period = PeriodFilter("issue__period", label="Period")
    kind = django_filters.ChoiceFilter("issue__kind", label="Kind", choices=Kind.choices)


class StaffStatementFilter(StatementFilter):
    participant = django_filters.CharFilter("participant_code", lookup_expr="iexact", label="Participant ID")


class IssueForm(forms.Form):
    kind = forms.ChoiceField(label="Statements to issue", widget=forms.RadioSelect)

    def __init__(self, *args: Any, kinds: list[Kind], **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["kind"].choices = [(kind.value, kind.label) for kind in kinds]  # type: ignore[attr-defined]


@readers
def statement_list(request: Request) -> HttpResponse:
    is_staff = request.actor.is_staff
    return list_page(
        request,
        StatementTable,
        queries.statements(request.actor),
        title="Statements",
        intro="Preliminary on the 5th business day after each month, final on the 15th, and settled on the 20th.",
        search=["number", "name"],
        filters=StaffStatementFilter if is_staff else StatementFilter,
        exclude=[] if is_staff else ["participant_code", "name"],
        empty="No statements yet",
        hint="Issue them from a run of a whole month." if is_staff else "The first comes after your first month ends.",
    )


@readers
def statement_detail(request: Request, number: str) -> HttpResponse:
    statement = get_object_or_404(queries.statements(request.actor), number=number)
    lines = list(statement.lines.all())
    parts = queries.sections(lines)
    twins = queries.statements(request.actor).filter(
        organisation=statement.organisation_id, issue__in=queries.pool_issues(statement.issue.period)
    )
    shown = {
        "statement": statement,
        "sections": parts,
        "tax_lines": [line for line in lines if line.is_tax],
        "notes": queries.notes(statement, parts),
        "twin": None if statement.is_tariff else twins.exclude(pk=statement.pk).first(),
    }
    return render(request, "statements/detail.html", shown)


@readers
def line_detail(request: Request, number: str, position: int) -> HttpResponse:
    line = get_object_or_404(queries.statement_lines(request.actor), statement__number=number, position=position)
    shown = {
        "line": line,
        "crumbs": [(number, line.statement)],
        **drill_down(request, line.code, queries.line_hours(line)),
        **dispatch_detail(request, line.code, queries.line_workings(line)),
    }
    if line.is_tax:
        shown["taxed"] = [
            each for each in line.statement.lines.all() if each.is_taxed and tax_code(each.code) == line.code
        ]
    elif line.basis and line.basis != line.Basis.INITIAL:
        shown["earlier"] = queries.billed_before(line)
    return render(request, "statements/line.html", shown)


@readers
def document(request: Request, number: str, extension: str) -> HttpResponse:
    if extension not in documents.FORMATS:
        raise Http404
    return documents.download(get_object_or_404(queries.statements(request.actor), number=number), extension)


@allow(*operations.ISSUERS[Kind.PRELIMINARY])
def issue_form(request: Request, run_id: int) -> HttpResponse:
    run = get_object_or_404(runs(request.actor), pk=run_id)
    issued = queries.pool_issues(run.period).order_by("kind")
    kinds = [kind for kind, roles in operations.ISSUERS.items() if request.actor.has(*roles)]

    def act(given: dict[str, Any]) -> HttpResponse:
        return done(
            request, operations.request_issue(actor=request.actor, now=request.now, run=run, kind=Kind(given["kind"]))
        )

    return form_page(
        request,
        IssueForm,
        act,
        title=f"Issue statements for {run.period.name}",
        intro="Participants see them at once, and nobody can change them afterwards. Finals need an approver.",
        submit="Issue the statements",
        cancel=run,
        crumbs=[(run, run)],
        template="statements/issue.html",
        context={"issued": issued},
        kinds=kinds,
        initial={"kind": kinds[-1] if issued else kinds[0]},
    )


@readers
def comparison(request: Request, number: str) -> HttpResponse:
    later = get_object_or_404(queries.statements(request.actor), number=number)
    others = queries.statements(request.actor).filter(organisation=later.organisation_id).exclude(pk=later.pk)
    choices = {
        each.number: each
        for each in sorted(
            (each for each in others if each.is_tariff == later.is_tariff),
            key=lambda each: (each.pk > later.pk, -each.pk),
        )
    }
    return comparison_page(
        request,
        later,
        {key: f"{key} {each.title}" for key, each in choices.items()},
        lambda key: queries.compare_statements(choices[key], later),
    )
