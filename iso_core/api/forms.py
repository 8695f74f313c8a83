"""Taking a page's form through the API, so that both ask the same questions and refuse the same answers."""

from functools import cache
from typing import Any

from django import forms
from rest_framework import serializers
from rest_framework.request import Request


def _field(field: forms.Field) -> serializers.Field:
    described = ". ".join(str(text).rstrip(".") for text in (field.label, field.help_text) if text)
    options: dict[str, Any] = {"required": field.required, "help_text": described or None}
    if hasattr(field, "api_field"):
        return field.api_field(**options)
    nullable = {**options, "allow_null": not field.required}
    # Choices that come from the database are for the form to check, and are no part of the schema.
    listed = getattr(field, "choices", None)
    choices = [each for each in listed if each[0] != ""] if isinstance(listed, list) else []
    if isinstance(field, forms.FileField):
        if field.widget.allow_multiple_selected:
            return serializers.ListField(child=serializers.FileField(), **options)
        return serializers.FileField(**options)
    if isinstance(field, forms.MultipleChoiceField):
        return serializers.ListField(
            child=serializers.ChoiceField(choices) if choices else serializers.CharField(), **options
        )
    if choices:
        return serializers.ChoiceField(choices, allow_blank=not field.required, **options)
    if isinstance(field, forms.BooleanField):
        return serializers.BooleanField(**options)
    if isinstance(field, forms.DecimalField):
        return serializers.DecimalField(field.max_digits, field.decimal_places, **nullable)
    if isinstance(field, forms.IntegerField):
        return serializers.IntegerField(min_value=field.min_value, max_value=field.max_value, **nullable)  # type: ignore[arg-type]
    if isinstance(field, forms.DateTimeField):
        return serializers.DateTimeField(**nullable)
    if isinstance(field, forms.DateField):
        return serializers.DateField(**nullable)
    return serializers.CharField(
        max_length=getattr(field, "max_length", None), allow_blank=not field.required, **options
    )


@cache
def serializer_for(form: type[forms.Form]) -> type[serializers.Serializer]:
    """Return a serializer with the types of a form's fields, for OpenAPI and for reading JSON."""
    app = form.__module__.split(".")[1].title().replace("_", "")
    fields = {name: _field(field) for name, field in form.base_fields.items()}
    return type(
        f"{app}{form.__name__.removesuffix('Form')}Serializer", (serializers.Serializer,), {**fields, "__doc__": " "}
    )


def cleaned(request: Request, form: type[forms.Form], data: Any = None, **options: Any) -> dict[str, Any]:
    """Return the request's body, or `data`, as the form cleans it."""
    return valid_form(request, form, data, **options).cleaned_data


def valid_form(request: Request, form: type[forms.Form], data: Any = None, **options: Any) -> forms.Form:
    """Return the form, filled in from the request's body or `data`. A field left out keeps what a page would show."""
    if not form.base_fields:
        data = {}  # whatever the body is
    files = request.FILES if form.base_fields else None
    typed = serializer_for(form)(data=request.data if data is None else data)
    typed.is_valid(raise_exception=True)
    bound = form({**form(**options).initial, **typed.validated_data}, files, **options)
    if not bound.is_valid():
        errors = {
            "non_field_errors" if name == "__all__" else name: list(found) for name, found in bound.errors.items()
        }
        raise serializers.ValidationError(errors)  # type: ignore[arg-type]
    return bound
