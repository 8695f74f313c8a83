"""Fields and filters that every endpoint spells the same way."""

from typing import Any

import django_filters
from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from rest_framework import serializers

from iso_core.errors import Refusal
from iso_core.intervals import Period
from iso_core.web.fields import FIRST_DATE, LAST_DATE

DATE_BOUNDS = [MinValueValidator(FIRST_DATE), MaxValueValidator(LAST_DATE)]


def money(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=20, decimal_places=2, **options)


def energy(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=20, decimal_places=4, **options)


def day(**options: Any) -> serializers.DateField:
    return serializers.DateField(validators=DATE_BOUNDS, **options)


class _PeriodInput(forms.CharField):
    def clean(self, value: Any) -> Period | None:
        try:
            return Period.parse(text) if (text := super().clean(value)) else None
        except Refusal as refusal:
            raise forms.ValidationError(refusal.message) from refusal


class PeriodFilter(django_filters.CharFilter):
    field_class = _PeriodInput
