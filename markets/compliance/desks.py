import django_filters
from django.db.models import QuerySet

from iso_core.accounts.roles import Role
from iso_core.actions.declaring import Action, only_if
from iso_core.actions.subjects import EACH_ROW
from iso_core.desks.sections import Desk, Section
from iso_core.web.access import allow
from iso_core.web.filters import FlagFilter
from iso_core.words import count_of
from markets.compliance.forms import ExceptionForm, MonitorForm
from markets.compliance.models import Finding
from markets.compliance.monitoring import monitor
from markets.compliance.operations import excuse, pursue
from markets.compliance.queries import findings
from markets.compliance.tables import FindingTable
from markets.compliance.workflows import ANALYSTS
from markets.facilities.filters import AssetFilter

analysts = allow(*ANALYSTS)
_is_open = only_if(lambda attempt: attempt.row.is_open, "That finding has already been dealt with.")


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
        findings,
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
