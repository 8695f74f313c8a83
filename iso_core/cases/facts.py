"""A case's `shown` values, as people read them."""

from datetime import date, datetime
from decimal import Decimal

from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import FieldDoesNotExist
from django.db.models import DecimalField, Field
from django.utils.text import capfirst

from iso_core.cases.models import Case
from iso_core.web import formats


def facts(case: Case) -> list[tuple[str, str]]:
    """Each label and value, leaving out the empty ones."""
    found = []
    for name in case.shown_on_page():
        value = getattr(case, name)
        try:
            field = case._meta.get_field(name)
        except FieldDoesNotExist:
            field = None
        if value not in (None, "", []):
            label = field.verbose_name if isinstance(field, Field) else name.replace("_", " ")
            found.append((capfirst(str(label)), _in_words(value, field)))
    return found


def _in_words(value: object, field: object) -> str:
    if isinstance(value, list):
        return "\n".join(_in_words(each, field.base_field if isinstance(field, ArrayField) else None) for each in value)
    if isinstance(field, Field) and field.choices:
        return str(dict(field.flatchoices).get(value, value))
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, Decimal):
        is_money = not isinstance(field, DecimalField) or field.decimal_places == 2
        return formats.money(value) if is_money else formats.rate(value)
    if isinstance(value, date):
        return formats.moment(value) if isinstance(value, datetime) else formats.day(value)
    return str(value)
