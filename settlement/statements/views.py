from decimal import Decimal

import django_filters
from django.db.models import Q
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render

from iso_core.accounts.roles import STAFF
from iso_core.intervals import local_date
from iso_core.web import columns
from iso_core.web.access import Request, allow
from iso_core.web.filters import PeriodFilter
from iso_core.web.tables import Table, list_page
from settlement.ledger.models import Payment
from settlement.ledger.queries import open_items, total_of
from settlement.runs.drilling import comparison_page, dispatch_detail, drill_down
from settlement.statements import actions, documents, queries
from settlement.statements.earlier_figures import earlier_bills
from settlement.statements.instructions import payment_instructions
from settlement.statements.models import Kind, PendingItem, Statement


class StatementTable(Table):
    row_type = Statement
    whose = queries.STATEMENTS

    number = columns.LinkColumn("Statement", css="nowrap")
    period = columns.Column(accessor="issue__period", css="nowrap")
    kind = columns.BadgeColumn(accessor="issue__kind")
    participant_code = columns.Column("ID")
    name = columns.Column("Participant")
    issued_at = columns.DateColumn("Issued", accessor="issue__issued_at", css="wide-only")
    due_date = columns.DateColumn("Settles", css="wide-only")
    total = columns.MoneyColumn("Net amount", linkify=lambda record: record.get_absolute_url())
    owed = columns.Column("Direction", orderable=False, css="wide-only")


class HeldItemTable(Table):
    row_type = PendingItem
    whose = queries.HELD_ITEMS

    organisation = columns.OrganisationColumn(css="key")
    code = columns.Column("Unknown code")
    reference = columns.Column(css="nowrap")
    description = columns.Column()
    created_at = columns.DateColumn("Raised", css="wide-only")
    amount = columns.MoneyColumn("Before GST", total=True)
    actions = columns.ActionsColumn(
        '{% button "Give it a code" "statements:recode_item" record.pk tone="small" %} '
        '{% button "Cancel it" "statements:cancel_item" record.pk tone="small" %}'
    )


class StatementFilter(django_filters.FilterSet):
    period = PeriodFilter("issue__period", label="Period")
    kind = django_filters.ChoiceFilter("issue__kind", label="Kind", choices=Kind.choices)


class StaffStatementFilter(StatementFilter):
    participant = django_filters.CharFilter("participant_code", lookup_expr="iexact", label="Participant ID")


@actions.readers
def statement_list(request: Request) -> HttpResponse:
    is_staff = request.actor.is_staff
    return list_page(
        request,
        StatementTable,
        queries.statements(request.actor),
        title="Statements",
        intro="Preliminary on the 5th business day after each month, final on the 15th, and settled on the 20th.",
        actions=[("Earlier bills", "earlier:earlier-bills")] if earlier_bills(request.actor).exists() else [],
        search=["number", "name"],
        filters=StaffStatementFilter if is_staff else StatementFilter,
        exclude=[] if is_staff else ["participant_code", "name"],
        empty="No statements yet",
        hint="Issue them from a run of a whole month." if is_staff else "The first comes after your first month ends.",
    )


def _left_to_pay(request: Request, statement: Statement) -> Decimal | None:
    """Return what is unpaid of a statement today, even if written off, or None if the reader sees no such debt."""
    if (item := open_items(request.actor).filter(reference=statement.number).first()) is None:
        return None
    is_not_paid = Q(payment__kind=Payment.Kind.WRITE_OFF) | Q(payment__date__gt=local_date(request.now))
    return item.outstanding + total_of(item.allocations.filter(is_not_paid))


@actions.readers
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
        "left_to_pay": _left_to_pay(request, statement),
        "instructions": payment_instructions(statement),
        "notes": queries.notes(statement, parts),
        "twin": None if statement.is_tariff else twins.exclude(pk=statement.pk).first(),
    }
    return render(request, "statements/detail.html", shown)


@actions.readers
def line_detail(request: Request, number: str, position: int) -> HttpResponse:
    line = get_object_or_404(queries.statement_lines(request.actor), statement__number=number, position=position)
    owner = line.statement.organisation
    shown = {
        "line": line,
        "crumbs": [(number, line.statement)],
        **drill_down(request, line.code, queries.line_hours(line), owner),
        **dispatch_detail(request, line.code, queries.line_workings(line), owner),
    }
    if line.is_tax:
        on_its_side = line.statement.lines.filter(is_taxed=True, tax_class=line.code)
        shown["taxed"] = [each for each in on_its_side if each.applied_percent == line.applied_percent]
    elif line.basis and line.basis != line.Basis.INITIAL:
        shown["earlier"] = queries.billed_before(line)
    return render(request, "statements/line.html", shown)


@actions.readers
def document(request: Request, number: str, extension: str) -> HttpResponse:
    if extension not in documents.FORMATS:
        raise Http404
    return documents.download(get_object_or_404(queries.statements(request.actor), number=number), extension)


@allow(*STAFF)
def held_item_list(request: Request) -> HttpResponse:
    return list_page(
        request,
        HeldItemTable,
        queries.held_items(),
        title="Held items",
        intro="These amounts were raised under a line code that is not defined. Statements go out without them.",
        empty="Nothing is held",
    )


@actions.readers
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
        later.organisation,
    )


# Released names
from settlement.statements.actions import readers as readers
from settlement.statements.forms import IssueForm as IssueForm
from settlement.statements.released import issue_form as issue_form
