"""The list of what an earlier system billed, from which a participant disputes it."""

from collections.abc import Callable
from datetime import date
from functools import cache, cached_property
from typing import Any

import django_filters
from rest_framework import serializers

from iso_core.desks.sections import Desk, Section
from iso_core.intervals import Period
from iso_core.web import columns, formats
from iso_core.web.filters import PeriodFilter
from iso_core.web.tables import Table
from settlement.disputes.operations import last_day_to_dispute_earlier
from settlement.runs.rules.codes import describe_code
from settlement.statements.actions import readers
from settlement.statements.earlier_figures import EARLIER_BILLS, earlier_bills
from settlement.statements.models import BilledElsewhere

_DISPUTE_BUTTON = (
    '{% capture as to %}{% url "cases:new-earlier-bill" %}?period={{ record.period }}'
    "&asset={{ record.holding.asset.code|urlencode }}&code={{ record.code }}{% endcapture %}"
    '{% button "Dispute" to tone="small" %}'
)


class EarlierBillTable(Table):
    row_type, whose = BilledElsewhere, EARLIER_BILLS

    period = columns.Column("Month", css="nowrap")
    participant = columns.Column(accessor="participant__code")
    asset = columns.Column("Asset", accessor="holding__asset__code")
    code = columns.Column("Line")
    mwh = columns.EnergyColumn("MWh", css="wide-only")
    amount = columns.MoneyColumn("Before GST", total=True)
    last_day_to_dispute = columns.Column("Last day to dispute", accessor="period", css="nowrap wide-only")
    actions = columns.ActionsColumn(_DISPUTE_BUTTON)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self._last_day = cache(last_day_to_dispute_earlier)

    def render_last_day_to_dispute(self, value: Period) -> str:
        return formats.day(self._last_day(value))

    def value_last_day_to_dispute(self, value: Period) -> date:
        return self._last_day(value)

    def render_code(self, value: str) -> str:
        return describe_code(value).title

    def value_code(self, value: str) -> str:
        return value


class _LastDayField(serializers.DateField):
    """A month's last day to dispute, worked out once for each answer."""

    def to_representation(self, value: Any) -> Any:
        return self._last_day(value).isoformat()

    @cached_property
    def _last_day(self) -> Callable[[Period], date]:
        return cache(last_day_to_dispute_earlier)


class EarlierBillFilter(django_filters.FilterSet):
    period = PeriodFilter(label="Month")


Section("earlier").add(
    "Earlier bills",
    Desk(
        "earlier-bills",
        "Earlier bills",
        "What the earlier system billed for the months before this one took over. A positive amount was owed to the "
        "ISO. After its last day, a dispute goes ahead only if the ISO's counsel admits it.",
        readers,
        earlier_bills,
        EarlierBillTable,
        filters=EarlierBillFilter,
        search=["participant__code", "holding__asset__code", "code"],
        links=[("Statements", "statements:list")],
        api_fields={"last_day_to_dispute": _LastDayField(source="period", read_only=True)},
    ),
)
