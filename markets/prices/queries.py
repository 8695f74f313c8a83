"""Prices are public, so these reads take no actor."""

from django.db.models import Case, Exists, Max, OuterRef, QuerySet, Value, When
from django.db.models.functions import Coalesce

from markets.prices.models import MarginalPrices, PoolPrice
from markets.prices.rules import Method


def current_prices() -> QuerySet[PoolPrice]:
    """Return the newest version of each hour's price, with the `method` by which it was made."""
    newest = PoolPrice.objects.filter(~Exists(PoolPrice.objects.filter(hour=OuterRef("hour"), id__gt=OuterRef("id"))))
    usual = Case(When(load=None, then=Value(Method.DISPATCHED.value)), default=Value(Method.LOADED.value))
    return newest.annotate(method=Coalesce("made__method", usual))


def price_methods(hours: range) -> dict[int, str]:
    """Return how each hour's price was made, for the hours that have one."""
    rows = current_prices().filter(hour__gte=hours.start, hour__lt=hours.stop)
    return dict(rows.values_list("hour", "method"))  # type: ignore[misc]


def pool_prices(hours: range) -> dict[int, int]:
    """Cents per MWh by interval, in order, for the hours that have a price."""
    versions = PoolPrice.objects.filter(hour__gte=hours.start, hour__lt=hours.stop).order_by("hour", "id")
    return dict(versions.values_list("hour", "cents"))


def marginal_prices(hours: range) -> dict[int, list[int]]:
    """The 60 one-minute prices, in cents, by interval, for the hours that have them."""
    versions = MarginalPrices.objects.filter(hour__gte=hours.start, hour__lt=hours.stop).order_by("hour", "id")
    return dict(versions.values_list("hour", "minutes"))


def minute_versions(hour: int) -> list[list[int]]:
    """Return every version of an hour's one-minute prices, oldest first."""
    return list(MarginalPrices.objects.filter(hour=hour).order_by("id").values_list("minutes", flat=True))


def last_priced_hour() -> int | None:
    last: int | None = PoolPrice.objects.aggregate(last=Max("hour"))["last"]
    return last
