from functools import cached_property

from django.urls import reverse
from django.utils.html import format_html

from iso_core.cases.queries import cases
from iso_core.web import columns
from iso_core.web.tables import Table
from settlement.cycle import queries
from settlement.cycle.other_amounts import OtherAmount
from settlement.cycle.review import AssetMovement, CarriedMonth


class BalanceTable(Table):
    row_type = CarriedMonth
    whose = queries.REVIEWS

    period = columns.Column("Month", accessor="run__period", css="nowrap")
    basis_name = columns.Column("Basis")
    run = columns.LinkColumn(orderable=False, css="nowrap", linkify=lambda record: record.run.get_absolute_url())
    supply = columns.EnergyColumn("Supply (MWh)", accessor="run__balance__supply_mwh")
    consumption = columns.EnergyColumn("Consumption (MWh)", accessor="run__balance__consumption_mwh")
    apart = columns.NumberColumn("Apart (%)", places=2, accessor="run__balance__imbalance_percent")
    remainder = columns.MoneyColumn("Money in less out", accessor="run__balance__remainder")


class AssetMovementTable(Table):
    row_type = AssetMovement
    whose = queries.REVIEWS

    asset = columns.Column()
    participant = columns.Column()
    period = columns.Column("Month", css="nowrap")
    against = columns.Column(css="nowrap")
    mwh_before = columns.EnergyColumn("Before (MWh)")
    mwh = columns.EnergyColumn("Now (MWh)")
    change = columns.MoneyColumn("Change in amount")

    def render_asset(self, record: AssetMovement) -> str:
        return f"{record.asset_name} ({record.asset})"

    def render_participant(self, record: AssetMovement) -> str:
        return f"{record.participant_name} ({record.participant})"


class OtherAmountTable(Table):
    row_type = OtherAmount
    whose = queries.REVIEWS

    participant = columns.Column()
    title = columns.Column("Kind")
    description = columns.Column("For")
    reference = columns.Column("Case", css="nowrap")
    preliminary = columns.MoneyColumn("Preliminary", total=True)
    amount = columns.MoneyColumn("Final", total=True)
    change = columns.MoneyColumn("Change", total=True)

    def render_participant(self, record: OtherAmount) -> str:
        return f"{record.participant_name} ({record.participant})"

    def render_reference(self, value: str) -> str:
        if value not in self._readable:
            return value
        return format_html('<a href="{}">{}</a>', reverse("cases:detail", args=[value]), value)

    @cached_property
    def _readable(self) -> set[str]:
        """The numbers of the cases that the reader may open."""
        named = cases(self.request.actor).filter(number__in={each.reference for each in self.data.data})
        return set(named.values_list("number", flat=True))
