from django import forms

from iso_core.rates.catalogue import RATES
from iso_core.web.fields import DateField, FigureField


class RateForm(forms.Form):
    name = forms.ChoiceField(
        label="Rate", choices=lambda: [(rate.name, f"{rate.title} ({rate.unit})") for rate in RATES.values()]
    )
    effective_date = DateField(label="In force from", help_text="Using a date again corrects its value.")
    value = FigureField(places=6)
