from urllib.parse import urlencode

from django.urls import reverse

from iso_core.web import columns
from iso_core.web.tables import Table
from settlement.runs import queries
from settlement.runs.comparison import HourMovement, Movement
from settlement.runs.detail import DayDetail, HourDetail
from settlement.runs.models import Run, RunLine
from settlement.runs.positions import AssetPosition
from settlement.runs.workings import Working


class RunTable(Table):
    row_type = Run
    whose = queries.RUNS

    id = columns.LinkColumn("Run")
    period = columns.Column(css="nowrap")
    standing = columns.BadgeColumn("Status", orderable=False, tones={"Calculated": "good", "Indicative": "info"})
    money_in = columns.MoneyColumn("Energy purchased", accessor="balance__money_in", orderable=False)
    remainder = columns.MoneyColumn(accessor="balance__remainder", orderable=False)
    created_by = columns.Column("By", css="wide-only")
    created_at = columns.MomentColumn("When")


class RunLineTable(Table):
    row_type = RunLine
    whose = queries.RUN_LINES

    participant = columns.Column(
        accessor="participant__code", linkify=lambda record: record.participant.get_absolute_url()
    )
    asset = columns.Column(accessor="holding__asset__code")
    code = columns.Column("Item", accessor="definition__title", order_by="code")
    mwh = columns.EnergyColumn("MWh")
    amount = columns.MoneyColumn(linkify=lambda record: reverse("runs:line", args=[record.run_id, record.pk]))


class DayTable(Table):
    row_type = DayDetail
    whose = queries.WORKINGS

    date = columns.DateColumn("Day", linkify=lambda record: f"?date={record.date}#hours")
    metered_mwh = columns.EnergyColumn("Metered (MWh)", total=True)
    instructed_mwh = columns.EnergyColumn("Instructions (MWh)", total=True)
    mwh = columns.EnergyColumn("Charged on (MWh)", total=True)
    amount = columns.RateColumn("Amount ($)", total=True)


class HourTable(Table):
    row_type = HourDetail
    whose = queries.WORKINGS

    date = columns.DateColumn("Day")
    he = columns.Column("HE", linkify=lambda record: f"?date={record.date}&he={record.he}#working")
    metered_mwh = columns.EnergyColumn("Metered (MWh)")
    instructed_mwh = columns.EnergyColumn("Instructions (MWh)")
    price = columns.RateColumn("Price ($/MWh)")
    amount = columns.RateColumn("Amount ($)", total=True)
    note = columns.Column(default="")


class WorkingTable(Table):
    row_type = Working
    whose = queries.WORKINGS

    date = columns.DateColumn("Day")
    he = columns.Column("HE")
    a = columns.RateColumn("A (MWh)")
    b = columns.RateColumn("B (MWh)")
    c = columns.RateColumn("C (MWh)")
    d = columns.MoneyColumn("D ($/MWh)")
    pool_price = columns.MoneyColumn("Pool price")
    working = columns.Column(orderable=False, css="prose")
    amount = columns.MoneyColumn(total=True)


class PositionTable(Table):
    row_type = AssetPosition
    whose = queries.POSITIONS

    asset = columns.Column(css="key")
    participant = columns.Column()
    direction = columns.Column("Type")
    metered_mwh = columns.EnergyColumn("Metered (MWh)")
    contracted_mwh = columns.EnergyColumn("Contracted (MWh)")
    open_mwh = columns.EnergyColumn("Left to the pool (MWh)")
    hours_short = columns.NumberColumn("Hours over-contracted")
    amount = columns.MoneyColumn("At pool price", total=True)


def _line_address(record: Movement, table: Table) -> str:
    return f"?{urlencode({'against': table.request.GET.get('against', ''), 'line': record.key})}#hours"


class MovementTable(Table):
    row_type = Movement
    whose = queries.WORKINGS

    participant = columns.Column()
    period = columns.Column(css="nowrap")
    asset = columns.Column()
    title = columns.Column("Item")
    before = columns.MoneyColumn(css="wide-only")
    after = columns.MoneyColumn(css="wide-only")
    difference = columns.MoneyColumn(total=True, linkify=_line_address)
    volume_effect = columns.MoneyColumn("Volume", total=True)
    instruction_effect = columns.MoneyColumn("Instructions", total=True)
    price_effect = columns.MoneyColumn("Price", total=True)


class HourMovementTable(Table):
    row_type = HourMovement
    whose = queries.WORKINGS

    date = columns.DateColumn("Day")
    he = columns.Column("HE")
    difference = columns.MoneyColumn()
    volume_effect = columns.MoneyColumn("Volume")
    instruction_effect = columns.MoneyColumn("Instructions")
    price_effect = columns.MoneyColumn("Price")
    cause = columns.Column()
