"""The desks of hours that have no price, and of assets' forecast prices."""

from iso_core.desks.forms import DayFilter
from iso_core.desks.sections import Desk
from markets.dispatch.models import AssetForecast, UnpricedHour
from markets.dispatch.price_tables import AssetForecastTable, UnpricedTable
from markets.facilities.access import staff, trading_readers
from markets.facilities.filters import AssetDayFilter
from markets.facilities.queries import TRADED, held_rows

UNPRICED_HOURS = Desk(
    "unpriced-hours",
    "Hours with no price",
    "Open an hour to give it a price, or upload a file of prices. One that lacks only demand is worked out within a "
    "minute of getting it. Rule 201.6(5).",
    staff,
    lambda actor: UnpricedHour.objects.order_by("hour"),
    UnpricedTable,
    filters=DayFilter,
    links=[("Enter demand", "dispatch:demand-new")],
    file_kind="pool-prices",
)
ASSET_FORECASTS = Desk(
    "asset-forecast-prices",
    "Forecast asset prices",
    "The price of the block in which each asset's forecast dispatch lies. One that is not forecast to run has none. "
    "Rule 201.6(7)(3).",
    trading_readers,
    lambda actor: held_rows(actor, AssetForecast.objects.all(), TRADED).order_by("-hour", "holding"),
    AssetForecastTable,
    filters=AssetDayFilter,
    starts_now=True,
)
