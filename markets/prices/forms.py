"""The forms that choose which days' prices are shown, and that give a price."""

from typing import Any

from django import forms

from iso_core.desks.forms import HourForm
from iso_core.web.fields import DateField, MoneyField

MOST_DAYS = 366


class RangeForm(forms.Form):
    first = DateField(label="From")
    last = DateField(label="To")

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if not self.errors and not 0 <= (given["last"] - given["first"]).days < MOST_DAYS:
            raise forms.ValidationError(f"Choose from 1 to {MOST_DAYS} days, with the earlier date first.")
        return given


class PriceForm(HourForm):
    price = MoneyField(unit="$/MWh")
    first_minute = forms.IntegerField(
        label="From minute", required=False, help_text="0 to 59. Leave both minutes empty to price the whole hour."
    )
    last_minute = forms.IntegerField(
        label="To minute", required=False, help_text="Included. The pool price is then the mean of all 60."
    )
    reason = forms.CharField(max_length=1000, widget=forms.Textarea({"rows": 3}), help_text="It is published.")
