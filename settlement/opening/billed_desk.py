"""The list of what an earlier system billed, with the forms that take a row or a month out."""

import django_filters
from django import forms

from iso_core.accounts.roles import Role
from iso_core.accounts.whose import for_staff
from iso_core.actions.declaring import Action, Page
from iso_core.actions.subjects import EACH_ROW
from iso_core.desks.sections import Desk
from iso_core.web import columns
from iso_core.web.access import allow
from iso_core.web.fields import PeriodField
from iso_core.web.filters import PeriodFilter
from iso_core.web.tables import Table
from settlement.opening import billed
from settlement.opening.window import unless_fixed
from settlement.statements.models import BilledElsewhere

READERS = (*billed.KEEPERS, Role.ISO_APPROVER, Role.ISO_AUDITOR)


class BilledMonthForm(forms.Form):
    period = PeriodField()


class BilledElsewhereTable(Table):
    row_type, whose = BilledElsewhere, for_staff(*READERS)

    period = columns.Column("Month", css="nowrap")
    participant = columns.Column("ID", accessor="participant__code", css="key")
    name = columns.Column("Participant", accessor="participant__organisation__name", css="wide-only")
    asset = columns.Column("Asset", accessor="holding__asset__code")
    code = columns.Column("Code")
    mwh = columns.EnergyColumn("MWh", css="wide-only")
    amount = columns.MoneyColumn("Before GST", total=True)


class BilledElsewhereFilter(django_filters.FilterSet):
    period = PeriodFilter("period", label="Month")
    participant = django_filters.CharFilter("participant__code", lookup_expr="iexact", label="Participant ID")


BILLED = Desk(
    "billed-elsewhere",
    "Billed elsewhere",
    "What the earlier system billed. Later bases of months before the first period are differences from it.",
    allow(*READERS),
    lambda actor: billed.billed_rows(),
    BilledElsewhereTable,
    [
        Action(
            "remove",
            "Take out",
            allow(*billed.KEEPERS),
            billed.remove_line,
            on=EACH_ROW,
            when=unless_fixed(billed.INSTEAD),
            done=lambda attempt: f"Took out {billed.describe(attempt.result)}.",
        ),
        Action(
            "remove-month",
            "Take a month out",
            allow(*billed.KEEPERS),
            billed.remove_month,
            BilledMonthForm,
            "All of its lines go. Unless you load it again, the month gets no interim or final basis here.",
            many=True,
            is_repeatable=True,  # a month with no lines is refused
            done="Took out what was billed for {given[period].name}.",
            page=Page(is_dangerous=True),
        ),
    ],
    filters=BilledElsewhereFilter,
    search=["participant__code", "participant__organisation__name", "holding__asset__code", "code"],
    file_kind="billed",
)
