from typing import Any

from django.core.exceptions import ValidationError
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.pagination import CursorPagination

from iso_core.api.unknown import is_strict


class Cursor(CursorPagination):
    """Pages in the order of the view's `ordering`, which must be unique and unchanging."""

    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000

    def get_ordering(self, request: Any, queryset: Any, view: Any) -> tuple[str, ...]:
        return (view.ordering,)

    def get_page_size(self, request: Any) -> int:
        """Return the size that was asked for. One over the limit gets the limit, unless the request is strict."""
        if not (asked := request.query_params.get(self.page_size_query_param)):
            return self.page_size
        field = serializers.IntegerField(min_value=1, max_value=self.max_page_size if is_strict(request) else None)
        try:
            return min(int(field.run_validation(asked)), self.max_page_size)
        except serializers.ValidationError as error:
            fault = f"Enter a whole number from 1 to {self.max_page_size:,}."
            raise serializers.ValidationError({self.page_size_query_param: fault}) from error

    def paginate_queryset(self, queryset: Any, request: Any, view: Any = None) -> list[Any] | None:
        try:
            return super().paginate_queryset(queryset, request, view)
        except (ValueError, ValidationError) as error:  # a cursor from another list, or one that was made up
            raise NotFound(self.invalid_cursor_message) from error
