"""The list of those who are due a statement and would not hear of it."""

from datetime import date
from typing import Any

import django_filters
from django.db.models import Q, QuerySet
from django.utils import timezone

from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import STAFF
from iso_core.accounts.whose import for_staff
from iso_core.desks.sections import Desk
from iso_core.installation.queries import first_period
from iso_core.intervals import Period, local_date
from iso_core.web import columns
from iso_core.web.access import allow
from iso_core.web.filters import PeriodFilter
from iso_core.web.tables import Table
from settlement.cycle.models import Preparation
from settlement.cycle.queries import unissued_periods
from settlement.statements.unheard import REMEDY, due_a_statement, unreachable
from settlement.tariff.queries import timelines


def next_to_issue(today: date) -> Period:
    """Return the period whose statements come next."""
    period = next(iter(unissued_periods(today)), Period.of(today))
    return max(period, first_period() or period)


def _its_page(record: Organisation) -> str | None:
    return record.participant.get_absolute_url() if hasattr(record, "participant") else None


class UnheardTable(Table):
    row_type, whose = Organisation, for_staff()

    participant = columns.LinkColumn(
        "Participant ID", accessor="known_as", order_by="participant__code", linkify=_its_page
    )
    name = columns.Column("Legal name")
    status = columns.BadgeColumn("Status", accessor="participant__status")
    contact_name = columns.Column("Contact", css="wide-only")
    contact_email = columns.Column("Contact's e-mail", css="wide-only")


class UnheardFilter(django_filters.FilterSet):
    period = PeriodFilter(label="Statements for", help_text="By default, the next to be issued.")

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        """Keep to those who are due a pool or tariff statement, whether or not a period is given."""
        period = self.form.cleaned_data.get("period") or next_to_issue(local_date(timezone.now()))
        drafted = Preparation.objects.filter(period=period).values_list("totals", flat=True).first() or {}
        services = (version for versions in timelines().values() for version in versions)
        customers = {each.organisation_id for each, days in services if days.hours_in(period.hours)}
        return queryset.filter(due_a_statement(period) | Q(participant__code__in=list(drafted)) | Q(pk__in=customers))


UNHEARD = Desk(
    "unheard-participants",
    "Who would not hear",
    f"Each is due a statement, and has no active user, no agent who reads statements, and no billing e-mail. {REMEDY}",
    allow(*STAFF),
    lambda actor: unreachable(local_date(timezone.now())),
    UnheardTable,
    filters=UnheardFilter,
    search=["participant__code", "name"],
    file_kind="contacts",
)
