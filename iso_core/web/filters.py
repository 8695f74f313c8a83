"""django-filter, with the portal's own fields and plain wording."""

from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema_field

from iso_core.web import fields


class DateFilter(django_filters.DateFilter):
    """For an instant, use `lookup_expr="date__gte"` and the like, which count days in Alberta time."""

    field_class = fields.DateField


@extend_schema_field(str)
class PeriodFilter(django_filters.Filter):
    """Matches a column that holds a settlement period."""

    field_class = fields.PeriodField


class FlagFilter(django_filters.BooleanFilter):
    """Yes, no or any. Pages use this in place of django-filter's own, which ignores a value that it cannot read."""

    field_class = fields.FlagField

    def __init__(self, *args: Any, **options: Any) -> None:
        """Make the filter. The override only keeps a released name."""
        super().__init__(*args, **options)
