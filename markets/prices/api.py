from datetime import UTC, date

import django_filters
from django.db.models import QuerySet
from rest_framework import mixins, serializers

from iso_core.accounts.whose import PUBLIC
from iso_core.api.endpoints import Endpoint
from iso_core.api.fields import DATE_BOUNDS, money
from iso_core.intervals import ONE_DAY, date_and_he, first_hour, start_of
from iso_core.money import dollars
from iso_core.web.access import public
from markets.prices.models import PoolPrice
from markets.prices.queries import current_prices
from markets.prices.rules import Method


class PoolPriceSerializer(serializers.Serializer):
    date = serializers.DateField()
    he = serializers.CharField(help_text="Hour ending in Alberta: 01 to 24, and 02* when the clocks fell back.")
    start_at = serializers.DateTimeField(default_timezone=UTC)
    price = money(help_text="$/MWh")
    method = serializers.CharField(help_text=f"How it was made: {', '.join(Method)}.")

    def to_representation(self, instance: PoolPrice) -> dict[str, object]:
        day, he = date_and_he(instance.hour)
        values = {"date": day, "he": he, "start_at": start_of(instance.hour), "price": dollars(instance.cents)}
        return super().to_representation({**values, "method": instance.method})  # type: ignore[attr-defined]


class PoolPriceFilter(django_filters.FilterSet):
    from_date = django_filters.DateFilter(method="starting", validators=DATE_BOUNDS, help_text="The first day.")
    to_date = django_filters.DateFilter(method="ending", validators=DATE_BOUNDS, help_text="The last day, included.")

    def starting(self, rows: QuerySet[PoolPrice], name: str, day: date) -> QuerySet[PoolPrice]:
        return rows.filter(hour__gte=first_hour(day))

    def ending(self, rows: QuerySet[PoolPrice], name: str, day: date) -> QuerySet[PoolPrice]:
        return rows.filter(hour__lt=first_hour(day + ONE_DAY))


class PoolPrices(mixins.ListModelMixin, Endpoint):
    """The pool price of each hour that has one (201.6(5)), earliest first."""

    access = public
    whose = PUBLIC
    authentication_classes = ()
    serializer_class = PoolPriceSerializer
    filterset_class = PoolPriceFilter
    ordering = "hour"

    def get_queryset(self) -> QuerySet[PoolPrice]:
        return current_prices()
