"""The filters that the markets' lists share."""

import django_filters

from iso_core.desks.forms import DayFilter


class AssetFilter(django_filters.FilterSet):
    asset = django_filters.CharFilter("holding__asset__code", lookup_expr="iexact", label="Asset")


class AssetDayFilter(AssetFilter, DayFilter):
    pass
