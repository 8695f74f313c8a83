from django import forms

from iso_core.web.fields import PeriodField


class MonthForm(forms.Form):
    period = PeriodField()
    participant = forms.CharField(label="Participant ID", required=False, max_length=20)
