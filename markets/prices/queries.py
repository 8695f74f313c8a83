"""Prices are public, so these reads take no actor."""

from django.db.models import Exists, Max, OuterRef, QuerySet

from markets.prices.models import MarginalPrices, PoolPrice


def current_prices() -> QuerySet[PoolPrice]:
    """The newest version of each hour's price."""
    return PoolPrice.objects.filter(~Exists(PoolPrice.objects.filter(hour=OuterRef("hour"), id__gt=OuterRef("id"))))


def pool_prices(hours: range) -> dict[int, int]:
    """Cents per MWh by interval, in order, for the hours that have a price."""
    versions = PoolPrice.objects.filter(hour__gte=hours.start, hour__lt=hours.stop).order_by("hour", "id")
    return dict(versions.values_list("hour", "cents"))


def marginal_prices(hours: range) -> dict[int, list[int]]:
    """The 60 one-minute prices, in cents, by interval, for the hours that have them."""
    versions = MarginalPrices.objects.filter(hour__gte=hours.start, hour__lt=hours.stop).order_by("hour", "id")
    return dict(versions.values_list("hour", "minutes"))


def last_priced_hour() -> int | None:
    last: int | None = PoolPrice.objects.aggregate(last=Max("hour"))["last"]
    return last
