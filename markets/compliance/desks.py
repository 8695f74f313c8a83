import django_filters
from django import forms
from django.db.models import QuerySet

from iso_core.accounts.roles import Role
from iso_core.actions.declaring import Action, only_if
from iso_core.actions.subjects import EACH_ROW
from iso_core.cases.forms import CaseForm
from iso_core.desks.sections import Desk, Section
from iso_core.web import columns
from iso_core.web.access import allow
from iso_core.web.fields import DateField
from iso_core.web.filters import FlagFilter
from iso_core.words import count_of
from markets.compliance.models import Finding
from markets.compliance.monitoring import ANALYSTS, monitor
from markets.compliance.operations import excuse, pursue
from markets.facilities.forms import AssetFilter, HeldTable
from markets.facilities.queries import held_rows

analysts = allow(*ANALYSTS)
_is_open = only_if(lambda attempt: attempt.row.is_open, "That finding has already been dealt with.")


class MonitorForm(CaseForm):
    date = DateField(label="Day")


class ExceptionForm(CaseForm):
    exception = forms.CharField(
        max_length=300, help_text="Such as governor response, or another of 203.4(6) or 103.12(13)."
    )


class FindingTable(HeldTable):
    start_at = columns.MomentColumn("When", order_by="minute")
    kind = columns.Column("Finding", css="phrase")
    working = columns.Column(css="prose")
    exception = columns.Column()
    case = columns.Column(
        "Case",
        accessor="inquiry__number",
        css="nowrap",
        linkify=lambda record: record.inquiry and record.inquiry.get_absolute_url(),
    )


class FindingFilter(AssetFilter):
    kind = django_filters.ChoiceFilter(label="Finding", choices=Finding.Kind.choices)
    open = FlagFilter(label="Open", method="by_state")

    def by_state(self, rows: QuerySet[Finding], name: str, is_open: bool) -> QuerySet[Finding]:
        return (rows.filter if is_open else rows.exclude)(exception="", inquiry=None)


Section("compliance").add(
    "Findings",
    Desk(
        "findings",
        "Compliance findings",
        "What daily monitoring has noticed. Participants do not see these. Rule 103.12.",
        allow(*ANALYSTS, Role.ISO_AUDITOR),
        lambda actor: held_rows(actor, Finding.objects.select_related("inquiry")).order_by("-minute"),
        FindingTable,
        [
            Action(
                "new",
                "Monitor a day",
                analysts,
                monitor,
                MonitorForm,
                many=True,
                done=lambda attempt: f"{count_of(len(attempt.result), 'new finding')}.",
                is_repeatable=True,
            ),
            Action(
                "pursue", "Open a case", analysts, pursue, on=EACH_ROW, when=_is_open, done="Opened {result.inquiry}."
            ),
            Action("excuse", "Record an exception", analysts, excuse, ExceptionForm, on=EACH_ROW, when=_is_open),
        ],
        FindingFilter,
    ),
)
