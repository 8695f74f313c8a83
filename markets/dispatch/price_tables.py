"""The tables of minutes' prices, the blocks behind them, hours with no price, and assets' forecasts."""

from datetime import datetime

from iso_core.accounts.whose import PUBLIC, for_staff
from iso_core.web import columns
from iso_core.web.formats import clock
from iso_core.web.tables import Table
from markets.dispatch.models import AssetForecast, UnpricedHour
from markets.dispatch.reasons import BlockRow, CauseRow, MinutePrice
from markets.facilities.queries import TRADED
from markets.facilities.tables import HeldTable
from markets.prices.tables import METHOD_TONES, hour_url


class MinuteTable(Table):
    row_type = MinutePrice
    whose = PUBLIC

    minute = columns.CountColumn("Minute", css="wide-only")
    start_at = columns.MomentColumn("From")
    price = columns.MoneyColumn("Marginal price ($/MWh)")
    first_price = columns.MoneyColumn("Before correction ($/MWh)")
    method = columns.BadgeColumn("How it was made", tones=METHOD_TONES)
    basis = columns.Column("Set by", css="wide-only")

    def render_start_at(self, value: datetime) -> str:
        return clock(value)


class StaffMinuteTable(MinuteTable):
    whose = for_staff()

    price = columns.MoneyColumn(
        "Marginal price ($/MWh)", linkify=lambda record: hour_url(record.hour, "dispatch:minute", minute=record.minute)
    )


class BlockTable(Table):
    row_type = BlockRow
    whose = for_staff()

    id = columns.CountColumn("Rank")
    asset = columns.Column("Asset", css="key")
    participant = columns.Column("Participant", css="wide-only")
    side = columns.Column("Offer or bid", css="wide-only")
    price = columns.MoneyColumn("Price ($/MWh)")
    mw = columns.PowerColumn("Offered (MW)")
    dispatched_mw = columns.PowerColumn("Dispatched (MW)")
    sets_price = columns.FlagColumn("Set the price")
    why = columns.Column("Why not all of it", css="prose")


class CauseTable(Table):
    row_type = CauseRow
    whose = for_staff()

    cause = columns.Column("Cause")
    mw = columns.PowerColumn("MW")


class UnpricedTable(Table):
    row_type = UnpricedHour
    whose = for_staff()

    hour = columns.IntervalColumn("Hour", linkify=lambda record: hour_url(record.hour))
    lacks = columns.Column("Why it has no price")


class AssetForecastTable(HeldTable):
    row_type = AssetForecast
    whose = TRADED

    hour = columns.IntervalColumn("Hour")
    mw = columns.PowerColumn("Forecast dispatch (MW)")
    price = columns.MoneyColumn("Forecast marginal price ($/MWh)")
    published_at = columns.MomentColumn("Published", css="wide-only")
