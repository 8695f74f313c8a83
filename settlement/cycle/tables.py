from iso_core.web import columns
from iso_core.web.tables import Table
from settlement.cycle import queries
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
