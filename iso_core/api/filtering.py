"""Filtering a list, so that a value which cannot be read is an error and never an unfiltered or empty answer."""

from typing import Any

from django import forms
from django_filters.rest_framework import DjangoFilterBackend

from iso_core.web.fields import FlagField


class CheckedFilters(DjangoFilterBackend):
    """Checks what django-filter would not: that a flag is true or false, and that a case can be in the `state`."""

    def get_filterset(self, request: Any, queryset: Any, view: Any) -> Any:
        """Return the view's filters, bound to the request."""
        filters = super().get_filterset(request, queryset, view)
        if filters is None:
            return None
        fields = filters.form.fields
        for name, field in fields.items():
            if isinstance(field, forms.NullBooleanField):
                fields[name] = FlagField(required=field.required)
        if "state" in fields and (declared := getattr(view, "declared", None)):
            states = list(declared.workflow.states)
            messages = {"invalid_choice": f"There is no such state. The states are {', '.join(states)}."}
            fields["state"] = forms.ChoiceField(
                choices=[(state, state) for state in states], required=False, error_messages=messages
            )
        return filters
