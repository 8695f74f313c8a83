"""A form's entries, as the person who is asked to approve them reads them."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django import forms

from iso_core.web import formats


def terms_of(form: forms.BaseForm) -> list[tuple[str, str]]:
    """Return the label and value of each field that was filled in, leaving out files."""
    fields = [field for field in form if not isinstance(field.field, forms.FileField)]
    return [(str(field.label), words) for field in fields if (words := _in_words(field.field, field.data))]


def _in_words(field: Any, entered: Any) -> str:
    if isinstance(field, forms.BooleanField):
        return "Yes" if field.to_python(entered) else "No"
    if entered in (None, "", []):
        return ""
    if isinstance(field, forms.ChoiceField):
        labels = {str(key): str(label) for key, label in field.choices}  # type: ignore[union-attr, misc]
        chosen = entered if isinstance(entered, list) else [entered]
        return ", ".join(labels.get(str(key), str(key)) for key in chosen)
    value = field.to_python(entered)
    if isinstance(value, Decimal):
        unit = getattr(field, "unit", "")
        return formats.money(value) if unit == "$" else f"{formats.rate(value)} {unit}".strip()
    if isinstance(value, date):
        return formats.moment(value) if isinstance(value, datetime) else formats.day(value)
    return str(value)
