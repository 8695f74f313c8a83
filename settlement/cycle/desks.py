"""The audit's pages and routes, which are a tab of Books."""

import django_filters
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from rest_framework import serializers

from iso_core.accounts.actors import Actor
from iso_core.actions.declaring import Action, Page
from iso_core.desks.sections import Desk
from iso_core.web import columns
from iso_core.web.access import Request, allow
from iso_core.web.tables import Table
from settlement.books.desks import section
from settlement.cycle import load_settlement_desk  # noqa: F401 (it adds its tab)
from settlement.cycle.audit_jobs import AUDITORS, AUDITS, start_audit
from settlement.cycle.models import Audit

auditors = allow(*AUDITORS)
_TONES = {"running": "info", "passed": "good", "failed": "bad", "unfinished": "warn"}


class AuditRunTable(Table):
    row_type, whose = Audit, AUDITS

    id = columns.CountColumn("Number", css="key", linkify=lambda record: record.get_absolute_url())
    started_at = columns.MomentColumn("Started")
    started_by = columns.Column("By")
    status = columns.BadgeColumn("Status", orderable=False, tones=_TONES)
    statement_count = columns.CountColumn("Statements")
    fault_count = columns.CountColumn("Faults", orderable=False)


class AuditRunFilter(django_filters.FilterSet):
    id = django_filters.NumberFilter(label="Number")


def audits(actor: Actor) -> QuerySet[Audit]:
    """Return the audits that staff have started, newest first."""
    return AUDITS.visible(actor, Audit.objects.select_related("job").order_by("-id"))


@auditors
def audit_detail(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(audits(request.actor), pk=pk)
    return render(request, "books/audit.html", {"audit": found, "tone": _TONES[found.status]})


START = Action(
    "new",
    "Run the audit",
    auditors,
    start_audit,
    intro="It runs in the background, and changes nothing. You can leave the page and come back.",
    is_repeatable=True,  # one that is under way is not started again
    page=Page(submit="Run the audit", then=lambda attempt: attempt.result.job),
)
section.add(
    "Audit",
    Desk(
        "audits",
        "Audits",
        "The audit recomputes every issued statement, and proves the ledger, cash collateral and payment runs.",
        auditors,
        audits,
        AuditRunTable,
        [START],
        filters=AuditRunFilter,
        api_fields={"faults": serializers.ListField(child=serializers.CharField(), read_only=True)},
    ),
)
section.page("", "audit", "audits/<int:pk>/", audit_detail)
