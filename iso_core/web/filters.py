"""django-filter, with the portal's own fields and plain wording."""

import django_filters

from iso_core.web import fields


class DateFilter(django_filters.DateFilter):
    """For an instant, use `lookup_expr="date__gte"` and the like, which count days in Alberta time."""

    field_class = fields.DateField


class PeriodFilter(django_filters.Filter):
    """Matches a column that holds a settlement period."""

    field_class = fields.PeriodField
