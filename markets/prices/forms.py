"""The form that chooses which days' prices are shown."""

from typing import Any

from django import forms

from iso_core.web.fields import DateField

MOST_DAYS = 366


class RangeForm(forms.Form):
    first = DateField(label="From")
    last = DateField(label="To")

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if not self.errors and not 0 <= (given["last"] - given["first"]).days < MOST_DAYS:
            raise forms.ValidationError(f"Choose from 1 to {MOST_DAYS} days, with the earlier date first.")
        return given
