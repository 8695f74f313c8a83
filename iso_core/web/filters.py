"""django-filter, with the portal's own fields and plain wording."""

from typing import Any

import django_filters
from django_filters.widgets import BooleanWidget

from iso_core.web import fields


class DateFilter(django_filters.DateFilter):
    """For an instant, use `lookup_expr="date__gte"` and the like, which count days in Alberta time."""

    field_class = fields.DateField


class PeriodFilter(django_filters.Filter):
    """Matches a column that holds a settlement period."""

    field_class = fields.PeriodField


class FlagFilter(django_filters.BooleanFilter):
    def __init__(self, *args: Any, **options: Any) -> None:
        widget = BooleanWidget()
        widget.choices = [("", "Any"), ("true", "Yes"), ("false", "No")]
        super().__init__(*args, widget=widget, **options)
